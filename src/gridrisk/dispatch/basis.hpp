#pragma once

#include "gridrisk/flow/row_set.hpp"
#include "gridrisk/numeric/small_inverse.hpp"

#include <algorithm>
#include <vector>

namespace gridrisk {

/// A row that is held at a limit.
struct BindingRow {
    int row = 0;
    int side = 0; ///< +1 at its upper limit, -1 at its lower one, 0 for an equation.
};

/// A variable that lies between two corners and so sets a price.
struct Marginal {
    int offer = 0;  ///< For a circulation, its number.
    int corner = 0; ///< The lower of the two.
    double price = 0;
};

/// The binding rows, as many marginal variables, and where all other offers rest. None of it depends on the
/// hour.
struct Basis {
    int size() const { return static_cast<int>(rows.size()); }
    /// A bound on the prices at the rare sites, from the spread of each binding row.
    double highest_rare_price(const RowSet& all) const {
        double highest = 0;
        for (int binding = 0; binding < size(); ++binding) {
            const FactorSpread& spread = all.spread(rows[binding].row);
            highest += std::max(dual[binding] * spread.rare_lowest, dual[binding] * spread.rare_highest);
        }
        return highest;
    }

    std::vector<BindingRow> rows;
    std::vector<Marginal> marginals; ///< Circulations first.
    int circulations = 0;
    std::vector<double> dual; ///< By binding row: $/MWh for raising its flow.
    SmallInverse inverse;     ///< Of the binding rows' factors for the marginal variables.

    std::vector<int> corner; ///< By offer; `no_corner` if it is marginal or pinned.
    /// How many offers are priced: the frequent ones, with the rare ones all idle, or all.
    int priced = 0;
};

} // namespace gridrisk
