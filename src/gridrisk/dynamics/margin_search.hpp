#pragma once

#include "gridrisk/dynamics/adjoint.hpp"
#include "gridrisk/dynamics/controls.hpp"
#include "gridrisk/numeric/interior_point/interior_point.hpp"
#include "gridrisk/parallel/fan_out.hpp"

namespace gridrisk {

enum class GradientMethod { adjoint, finite_difference };

/// Every simulation of a search, as a batch of tasks. If batches are journalled, a resumed search retraces
/// its steps without simulating.
class RampBatches {
public:
    RampBatches(const RampModel& model, FanOut run) : model_(model), run_(std::move(run)) {}

    const RampModel& model() const { return model_; }

    RampScore score(const Vector& target) const;
    std::vector<RampReplay> replay(const std::vector<Vector>& targets) const;
    /// By the controls given, in their order. Nothing if a simulation does not finish.
    std::optional<RampGradient> gradient(GradientMethod method, const Vector& target,
                                         const std::vector<Control>& controls) const;
    std::vector<std::optional<RampGradient>> adjoints(const std::vector<Vector>& targets,
                                                      const std::vector<Control>& controls) const;

private:
    std::optional<RampGradient> differences(const Vector& target, const std::vector<Control>& controls) const;

    const RampModel& model_;
    FanOut run_;
};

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
