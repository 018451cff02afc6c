#pragma once

#include "gridrisk/grid/network.hpp"

namespace gridrisk {

enum class MachineModel { flux_decay, classical };

/// A machine as its user describes it. Per-unit values are on `base_mva`.
struct MachineData {
    MachineModel model = MachineModel::flux_decay;
    double base_mva = 0;
    double inertia_s = 0;  ///< H; 0 stands for an infinite bus.
    double damping_pu = 0; ///< Torque per unit of speed above nominal.
    double damper_pu = 0;  ///< Torque per unit of speed above the island's mean.
    double xd_pu = 0;
    double xq_pu = 0;
    double xd_transient_pu = 0;
    double field_time_s = 0; ///< T'do.
    double exciter_gain = 0; ///< 0 holds the field voltage constant.
    double exciter_time_s = 0;
    double min_field_pu = 0;
    double max_field_pu = 0;
    double turbine_time_s = 0;
    double droop_pu = 0; ///< 0 is no governor.
    double min_turbine_mw = 0;
    double max_turbine_mw = 0;
};

/// What a study assumes of every machine that it has no data for.
struct MachineDefaults {
    MachineModel model = MachineModel::flux_decay;
    double droop_pu = 0.05;
};

/// Typical values for a unit of this size, which is judged from its ratings and its stored output.
MachineData typical_machine(const Generator& unit, double system_base_mva, const MachineDefaults& defaults);

PerGenerator<MachineData> typical_machines(const Network& network, const MachineDefaults& defaults);

} // namespace gridrisk
