#include "gridrisk/dynamics/machine_data.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double rated_power_factor = 0.85;
constexpr double smallest_mva = 1;
/// Cases write 9999 and the like for a limit that is not known.
constexpr double placeholder_limit = 9000;

struct SizeClass {
    double below_mva;
    double inertia_s;
    double xd_pu;
    double xq_pu;
    double xd_transient_pu;
    double field_time_s;
};

constexpr std::array<SizeClass, 3> size_classes{{
    {50, 3.0, 1.6, 1.5, 0.25, 5},
    {300, 4.0, 1.7, 1.6, 0.27, 6},
    {no_limit, 4.5, 1.8, 1.7, 0.30, 7},
}};

double known(double limit) {
    return std::abs(limit) < placeholder_limit ? std::abs(limit) : 0;
}

/// A machine base that equals the system's is taken for a placeholder.
double size_mva(const Generator& unit, double system_base_mva) {
    const double output_mva = std::hypot(unit.output_mw, unit.output_mvar);
    if (unit.base_mva != system_base_mva && unit.base_mva >= std::max(output_mva, smallest_mva)) {
        return unit.base_mva;
    }
    const double rated_mw = std::max({known(unit.max_mw), known(unit.min_mw), std::abs(unit.output_mw)});
    return std::max({rated_mw / rated_power_factor, known(unit.max_mvar), output_mva, smallest_mva});
}

} // namespace

MachineData typical_machine(const Generator& unit, double system_base_mva, const MachineDefaults& defaults) {
    const double base_mva = size_mva(unit, system_base_mva);
    const SizeClass& size =
        *std::ranges::find_if(size_classes, [&](const SizeClass& each) { return base_mva < each.below_mva; });
    return {.model = defaults.model,
            .base_mva = base_mva,
            .inertia_s = size.inertia_s,
            .damping_pu = 1,
            .damper_pu = 8,
            .xd_pu = size.xd_pu,
            .xq_pu = size.xq_pu,
            .xd_transient_pu = size.xd_transient_pu,
            .field_time_s = size.field_time_s,
            .exciter_gain = 25,
            .exciter_time_s = 0.2,
            .min_field_pu = 0,
            .max_field_pu = 3,
            .turbine_time_s = 0.5,
            .droop_pu = unit.max_mw > 0 ? defaults.droop_pu : 0,
            .min_turbine_mw = unit.min_mw > -placeholder_limit ? std::min(unit.min_mw, 0.0) : 0,
            .max_turbine_mw = unit.max_mw < placeholder_limit ? unit.max_mw : base_mva};
}

PerGenerator<MachineData> typical_machines(const Network& network, const MachineDefaults& defaults) {
    PerGenerator<MachineData> machines;
    for (const Generator& unit : network.generators) {
        machines.push_back(typical_machine(unit, network.base_mva, defaults));
    }
    return machines;
}

} // namespace gridrisk
