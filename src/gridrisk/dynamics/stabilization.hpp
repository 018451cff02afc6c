#pragma once

#include "gridrisk/dynamics/margin_search.hpp"

namespace gridrisk {

enum class StabilizationEnd : std::int32_t {
    verified,            ///< The replay of the answer keeps every path limit.
    start_beyond_limits, ///< So no ramp can keep them. The answer goes little further than the start.
    limits_broken,       ///< No ramp that was tried keeps them. The answer is the one that comes nearest.
    unstable,            ///< Left alone, or nudged, the grid does not reach the horizon. There is no answer.
};

std::string_view name_of(StabilizationEnd end);

struct ControlAction {
    Control control;
    double target = 0;
    /// Its share of the objective's fall: the move, times the mean gradient on the way from no action to all.
    double benefit = 0;
};

struct Stabilization {
    StabilizationEnd end = StabilizationEnd::unstable;
    InteriorStatus search = InteriorStatus::evaluation_failed;
    std::vector<Control> controls;
    Vector slopes;                    ///< Of the objective by each control, with no action.
    std::vector<std::int32_t> chosen; ///< Positions in `controls`.
    std::vector<MarginIteration> history;
    std::vector<ControlAction> actions; ///< The most useful first.
    RampReplay before;
    RampReplay after;

    static auto members(auto& self) {
        return std::tie(self.end, self.search, self.controls, self.slopes, self.chosen, self.history,
                        self.actions, self.before, self.after);
    }
};

/// Selects controls, optimises them, and checks the answer at a tighter tolerance.
Stabilization stabilize(const RampModel& model, const SearchSettings& settings, const FanOut& run);

} // namespace gridrisk
