#pragma once

#include "gridrisk/dynamics/ramp_model.hpp"

namespace gridrisk {

/// Derivatives by the controls' targets.
struct RampGradient {
    Vector objective;
    Vector limit_measure;

    static auto members(auto& self) { return std::tie(self.objective, self.limit_measure); }
};

/// By every control, from one simulation and one sweep back over its samples. Nothing if the simulation does
/// not finish.
std::optional<RampGradient> adjoint_gradient(const RampModel& model, const Vector& target);

} // namespace gridrisk
