#pragma once

#include "gridrisk/maintenance/reallocation.hpp"
#include "gridrisk/parallel/fan_out.hpp"

namespace gridrisk {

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
