#pragma once

#include "gridrisk/maintenance/relaxation.hpp"
#include "gridrisk/parallel/fan_out.hpp"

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

/// What the relaxation gains if one limit alone is multiplied by `factor`.
struct ResourcePoint {
    Packing::RowKind kind = Packing::RowKind::budget;
    int category = 0; ///< Not for the cap on risk.
    double factor = 1;
    double gain = 0;
};

/// What more or other resources would buy. The multipliers are those of the paper's relaxation.
struct ResourceAdvice {
    double lp_bound = 0;
    std::vector<CategoryShare> categories;
    std::vector<std::vector<double>> gain_per_labour_hour; ///< By category and period.
    std::vector<double> gain_per_outage_risk;              ///< By period.
    std::vector<ResourcePoint> curves;
    std::vector<Allocation> reallocation;
};

ResourceAdvice advise_on_resources(const SelectionProblem& problem, int reallocation_steps, double dp_share,
                                   const FanOut& fan_out);

} // namespace gridrisk
