#pragma once

#include "gridrisk/dynamics/adjoint.hpp"
#include "gridrisk/dynamics/controls.hpp"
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

} // namespace gridrisk
