#pragma once

#include "gridrisk/maintenance/relaxation.hpp"

namespace gridrisk {

/// A category's resources and their multipliers.
struct CategoryShare {
    double budget = 0;
    double labour_hours = 0; ///< The mean over the periods.
    double gain_per_dollar = 0;
    double gain_per_labour_hour = 0; ///< For one more hour in every period.
};

struct Allocation {
    std::vector<CategoryShare> categories;
    double objective = 0; ///< By RLP-DPH.
};

std::vector<CategoryShare> category_shares(const Packing& packing, const RowPrices& prices);

/// Moves money and crew hours between the categories (Jiang et al., 2006, section 7.C). Returns the problem's
/// own allocation and then each that gained, out of `steps` tried; or nothing if there is nothing to move.
std::vector<Allocation> reallocate(SelectionProblem problem, int steps, double dp_share);

} // namespace gridrisk
