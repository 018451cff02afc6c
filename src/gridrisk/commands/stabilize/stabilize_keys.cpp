#include "gridrisk/commands/stabilize/stabilize_keys.hpp"

namespace gridrisk {

std::vector<StudyKey> stabilize_keys() {
    using enum KeyType;
    constexpr KeyRange seconds{1e-3, 1e5};
    constexpr KeyRange exponent{0, 10};
    constexpr KeyRange share{0, 1};
    constexpr KeyRange weight{0, 1e9};
    constexpr KeyRange hertz{1e-3, 30};
    constexpr KeyRange low_voltage{0, 0.999};
    constexpr KeyRange high_voltage{1.001, 10};
    constexpr KeyRange degrees{1, 360};
    // The scales, the path limits and the count of variables are those of Hoffman et al. (2020).
    return {
        {"dynamics.machines", file, {}, "", ""},
        {"dynamics.model", word, "flux_decay", "", "", {}, "flux_decay|classical"},
        {"dynamics.droop_pu", number, "0.05", "", "", {0, 10}},
        {"dynamics.frequency_hz", number, "", "", "", {10, 1000}},
        {"dynamics.reactive_limits", boolean, "false", "", ""},
        {"dynamics.load_p_recovery_s", number, "10", "", "", seconds},
        {"dynamics.load_p_steady_exponent", number, "0", "", "", exponent},
        {"dynamics.load_p_transient_exponent", number, "2", "", "", exponent},
        {"dynamics.load_q_recovery_s", number, "10", "", "", seconds},
        {"dynamics.load_q_steady_exponent", number, "0", "", "", exponent},
        {"dynamics.load_q_transient_exponent", number, "2", "", "", exponent},
        {"dynamics.tolerance", number, "1e-6", "", "", {1e-10, 1e-3}},

        {"emergency.events", file, {}, "", ""},
        {"emergency.start", file, {}, "", ""},
        {"emergency.scenarios", texts, "[]", "", ""},
        {"emergency.duration_s", number, "300", "", "", seconds},
        {"emergency.sample_s", number, "0.1", "", "", {1e-4, 1}},
        {"emergency.settled_within_pu", number, "2e-4", "", "", share},
        {"emergency.collapse_load_share", number, "0.5", "", "", share},

        {"relays.enabled", boolean, "true", "", ""},
        {"relays.overload_pickup", number, "1.5", "", "", {0.1, 1e6}},
        {"relays.overload_delay_s", number, "5", "", "", seconds},
        {"relays.under_voltage_pu", number, "0.8", "", "", low_voltage},
        {"relays.under_voltage_delay_s", number, "3", "", "", seconds},
        {"relays.under_voltage_share", number, "0.25", "", "", {0.01, 1}},
        {"relays.under_frequency_drops_hz", numbers, "[0.7, 1.1, 1.5]", "", "", hertz},
        {"relays.under_frequency_delay_s", number, "0.2", "", "", seconds},
        {"relays.under_frequency_share", number, "0.1", "", "", share},
        {"relays.generator_drop_hz", number, "3", "", "", hertz},
        {"relays.generator_rise_hz", number, "2", "", "", hertz},
        {"relays.generator_min_voltage_pu", number, "0.7", "", "", low_voltage},
        {"relays.generator_max_voltage_pu", number, "1.2", "", "", high_voltage},
        {"relays.generator_delay_s", number, "1", "", "", seconds},

        {"stabilize.optimise", boolean, "true", "", ""},
        {"stabilize.variables", whole_number, "96", "", "", {1, 2000}},
        {"stabilize.iterations", whole_number, "10", "", "", {1, 1e4}},
        {"stabilize.gradient", word, "adjoint", "", "", {}, "adjoint|finite_difference"},
        {"stabilize.ramp_s", number, "20", "", "", {0.1, 1e5}},
        {"stabilize.horizon_s", number, "60", "", "", {0.1, 1e5}},
        {"stabilize.sample_s", number, "0.2", "", "", {1e-3, 1}},
        {"stabilize.voltage_range_pu", number, "0.1", "", "", share},
        {"stabilize.max_shed_share", number, "1", "", "", share},
        {"stabilize.angle_scale_deg", number, "100", "", "", degrees},
        {"stabilize.voltage_scale_pu", number, "0.075", "", "", {1e-3, 1}},
        {"stabilize.frequency_scale_hz", number, "1", "", "", hertz},
        {"stabilize.angle_weight", number, "1", "", "", weight},
        {"stabilize.voltage_weight", number, "1", "", "", weight},
        {"stabilize.frequency_weight", number, "1", "", "", weight},
        {"stabilize.line_weight", number, "1", "", "", weight},
        {"stabilize.load_weight", number, "10", "", "", weight},
        {"stabilize.overload_weight", number, "1", "", "", weight},
        {"stabilize.unserved_weight", number, "20", "", "", weight},
        {"stabilize.final_weight", number, "1", "", "", weight},
        {"stabilize.max_angle_deg", number, "100", "", "", degrees},
        {"stabilize.min_voltage_pu", number, "0.7", "", "", low_voltage},
        {"stabilize.max_voltage_pu", number, "1.2", "", "", high_voltage},
        {"stabilize.max_drop_hz", number, "3", "", "", hertz},
        {"stabilize.max_rise_hz", number, "2", "", "", hertz},
    };
}

} // namespace gridrisk
