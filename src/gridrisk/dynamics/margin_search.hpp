#pragma once

#include "gridrisk/dynamics/ramp_batches.hpp"
#include "gridrisk/numeric/interior_point/interior_point.hpp"

namespace gridrisk {

struct MarginIteration {
    std::int32_t iteration = 0;
    std::int32_t trials = 0;  ///< Ramps simulated to find this iterate.
    std::int32_t stopped = 0; ///< Those of them that were hopeless or failed.
    double penalty = 0;
    double objective = 0;
    double excursion = 0; ///< See `Extremes::excursion`.
    double step = 0;      ///< The share of the solver's step that was taken.
    double barrier = 0;
};

struct SearchSettings {
    int variables = 96;
    int iterations = 10;
    GradientMethod gradient = GradientMethod::adjoint;
    ControlRanges ranges{};
    std::function<void(const MarginIteration&)> on_iteration{};
};

struct MarginSearch {
    InteriorStatus status = InteriorStatus::optimal;
    std::vector<MarginIteration> history;
    std::vector<Vector> targets; ///< One for each iteration.
};

/// Minimises the objective over some controls, within their bounds and the path limits. `idle` is the score
/// of moving none.
MarginSearch search_margins(const RampBatches& batches, const std::vector<Control>& variables,
                            const RampScore& idle, const SearchSettings& settings);

} // namespace gridrisk
