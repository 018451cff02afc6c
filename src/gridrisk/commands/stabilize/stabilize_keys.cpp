#include "gridrisk/commands/stabilize/stabilize_input.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

RelaySettings read_relay_settings(const Settings& keys) {
    const auto number = [&](const std::string& name) { return keys.number("relays." + name); };
    return {.enabled = keys.boolean("relays.enabled"),
            .overload_pickup = number("overload_pickup"),
            .overload_delay_s = number("overload_delay_s"),
            .under_voltage_pu = number("under_voltage_pu"),
            .under_voltage_delay_s = number("under_voltage_delay_s"),
            .under_voltage_share = number("under_voltage_share"),
            .under_frequency_drops_hz = keys.numbers("relays.under_frequency_drops_hz"),
            .under_frequency_delay_s = number("under_frequency_delay_s"),
            .under_frequency_share = number("under_frequency_share"),
            .generator_drop_hz = number("generator_drop_hz"),
            .generator_rise_hz = number("generator_rise_hz"),
            .generator_min_voltage_pu = number("generator_min_voltage_pu"),
            .generator_max_voltage_pu = number("generator_max_voltage_pu"),
            .generator_delay_s = number("generator_delay_s")};
}

RampSettings read_ramp_settings(const Settings& keys) {
    using enum Quantity;
    const auto number = [&](const std::string& name) { return keys.number("stabilize." + name); };
    RampSettings settings{number("ramp_s"), number("horizon_s"), number("sample_s")};
    if (settings.horizon_s < settings.ramp_s) {
        throw InputError(
            keys.where(keys.is_default("stabilize.horizon_s") ? "stabilize.ramp_s" : "stabilize.horizon_s"),
            fmt::format("stabilize.horizon_s is {}; expected at least stabilize.ramp_s, which is {}",
                        settings.horizon_s, settings.ramp_s));
    }
    PenaltySettings& penalties = settings.penalties;
    penalties.scales[angle] = number("angle_scale_deg");
    penalties.scales[voltage] = number("voltage_scale_pu");
    penalties.scales[frequency] = number("frequency_scale_hz");
    for (const Quantity quantity : all_quantities) {
        penalties.weights[quantity] = number(std::string(name_of(quantity)) + "_weight");
    }
    penalties.final_weight = number("final_weight");

    auto& [least, most] = settings.limits;
    most[angle] = number("max_angle_deg");
    least[angle] = -most[angle];
    least[voltage] = number("min_voltage_pu") - 1;
    most[voltage] = number("max_voltage_pu") - 1;
    least[frequency] = -number("max_drop_hz");
    most[frequency] = number("max_rise_hz");
    return settings;
}

Recovery read_recovery(const Settings& keys, const std::string& prefix) {
    return {keys.number(prefix + "recovery_s"), keys.number(prefix + "steady_exponent"),
            keys.number(prefix + "transient_exponent")};
}

} // namespace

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
        {"dynamics.machines",
         file,
         {},
         "",
         "A table of machine data, or a PSS/E `.dyr` file. Typical values by size stand in for whatever it "
         "does not give."},
        {"dynamics.model",
         word,
         "flux_decay",
         "",
         "The model of the machines whose model is not given.",
         {},
         "flux_decay|classical"},
        {"dynamics.droop_pu",
         number,
         "0.05",
         "p.u.",
         "The droop of the machines whose droop is not given. With 0, only damping holds the frequency.",
         {0, 10}},
        {"dynamics.frequency_hz",
         number,
         "",
         "Hz",
         "The nominal frequency. Without it, that is a RAW case's own, or else 60.",
         {10, 1000}},
        {"dynamics.reactive_limits", boolean, "false", "",
         "Whether the starting power flow keeps the units' reactive limits."},
        {"dynamics.load_p_recovery_s", number, "10", "s",
         "The time constant with which a load's active power recovers after a change of voltage.", seconds},
        {"dynamics.load_p_steady_exponent", number, "0", "",
         "The exponent of the voltage in a load's active power once it has recovered. If the transient "
         "exponent and this are both 2, a load is an impedance.",
         exponent},
        {"dynamics.load_p_transient_exponent", number, "2", "",
         "The exponent of the voltage in a load's active power at first.", exponent},
        {"dynamics.load_q_recovery_s", number, "10", "s",
         "The time constant with which a load's reactive power recovers.", seconds},
        {"dynamics.load_q_steady_exponent", number, "0", "",
         "The exponent of the voltage in a load's reactive power once it has recovered.", exponent},
        {"dynamics.load_q_transient_exponent", number, "2", "",
         "The exponent of the voltage in a load's reactive power at first.", exponent},
        {"dynamics.tolerance",
         number,
         "1e-6",
         "",
         "The integrator's tolerance, both relative and absolute.",
         {1e-10, 1e-3}},

        {"emergency.events",
         file,
         {},
         "",
         "A table of faults and trips. Without it nothing disturbs the grid."},
        {"emergency.start",
         file,
         {},
         "",
         "An earlier result, whose end states replace the simulation. They must balance this study's network "
         "and machines."},
        {"emergency.scenarios", texts, "[]", "",
         "The names of the scenarios to run. With none, all are run."},
        {"emergency.duration_s", number, "300", "s", "The longest that an emergency is simulated.", seconds},
        {"emergency.sample_s", number, "0.1", "s", "The time between an emergency's samples.", {1e-4, 1}},
        {"emergency.settled_within_pu", number, "2e-4", "p.u.",
         "The simulation ends when no state has moved this far for 5 s and nothing is pending. With 0 it "
         "runs to the end.",
         share},
        {"emergency.collapse_load_share", number, "0.5", "",
         "Losing more than this share of the load is a collapse.", share},

        {"relays.enabled", boolean, "true", "",
         "Whether the relays act. If they do not, a loss of step is a collapse."},
        {"relays.overload_pickup",
         number,
         "1.5",
         "",
         "A monitored branch trips above this multiple of its post-contingency rating.",
         {0.1, 1e6}},
        {"relays.overload_delay_s", number, "5", "s",
         "How long such an overload lasts before the branch trips.", seconds},
        {"relays.under_voltage_pu", number, "0.8", "p.u.",
         "Load is shed at a bus whose voltage is below this.", low_voltage},
        {"relays.under_voltage_delay_s", number, "3", "s",
         "How long the low voltage lasts before load is shed. More is shed after each such delay.", seconds},
        {"relays.under_voltage_share",
         number,
         "0.25",
         "",
         "The share of the load's nominal power that is shed each time.",
         {0.01, 1}},
        {"relays.under_frequency_drops_hz", numbers, "[0.7, 1.1, 1.5]", "Hz",
         "The stages of under-frequency load shedding, as drops from the nominal frequency.", hertz},
        {"relays.under_frequency_delay_s", number, "0.2", "s",
         "How long the frequency is below a stage before that sheds.", seconds},
        {"relays.under_frequency_share", number, "0.1", "",
         "The share of nominal power that each stage sheds, once, from every load in the island.", share},
        {"relays.generator_drop_hz", number, "3", "Hz",
         "A unit trips when its frequency is this far below nominal.", hertz},
        {"relays.generator_rise_hz", number, "2", "Hz",
         "A unit trips when its frequency is this far above nominal.", hertz},
        {"relays.generator_min_voltage_pu", number, "0.7", "p.u.",
         "A unit trips when its voltage is below this.", low_voltage},
        {"relays.generator_max_voltage_pu", number, "1.2", "p.u.",
         "A unit trips when its voltage is above this.", high_voltage},
        {"relays.generator_delay_s", number, "1", "s",
         "How long a unit's frequency or voltage is beyond its setting before it trips.", seconds},

        {"stabilize.optimise", boolean, "true", "",
         "Whether to search for actions. If not, the emergency is only simulated."},
        {"stabilize.variables", whole_number, "96", "", "How many controls may move.", {1, 2000}},
        {"stabilize.iterations",
         whole_number,
         "10",
         "",
         "The most iterations of the search. Stopping there is success.",
         {1, 1e4}},
        {"stabilize.gradient",
         word,
         "adjoint",
         "",
         "How the objective's gradient is found.",
         {},
         "adjoint|finite_difference"},
        {"stabilize.ramp_s", number, "20", "s", "The time in which the controls move.", {0.1, 1e5}},
        {"stabilize.horizon_s",
         number,
         "60",
         "s",
         "The whole time that is judged, from the start of the ramp.",
         {0.1, 1e5}},
        {"stabilize.sample_s",
         number,
         "0.2",
         "s",
         "The time between the samples of the penalties, and of the adjoint.",
         {1e-3, 1}},
        {"stabilize.voltage_range_pu", number, "0.1", "p.u.", "How far a voltage set-point may move.", share},
        {"stabilize.max_shed_share", number, "1", "",
         "How much more of each load may be shed, as a share of its nominal power. With 0, load is only "
         "restored.",
         share},
        {"stabilize.angle_scale_deg", number, "100", "degrees",
         "The scale of the penalty on a rotor's angle.", degrees},
        {"stabilize.voltage_scale_pu",
         number,
         "0.075",
         "p.u.",
         "The scale of the penalty on a bus's voltage.",
         {1e-3, 1}},
        {"stabilize.frequency_scale_hz", number, "1", "Hz",
         "The scale of the penalty on a machine's frequency.", hertz},
        {"stabilize.angle_weight", number, "1", "", "The weight of the penalty on rotor angles.", weight},
        {"stabilize.voltage_weight", number, "1", "", "The weight of the penalty on voltages.", weight},
        {"stabilize.frequency_weight", number, "1", "", "The weight of the penalty on frequencies.", weight},
        {"stabilize.line_weight", number, "1", "", "The weight of the penalty on the branches' loading.",
         weight},
        {"stabilize.load_weight", number, "10", "",
         "The weight of the penalty on loads that are off their nominal power.", weight},
        {"stabilize.overload_weight", number, "1", "",
         "The weight of the penalty on loading beyond 0.9 of a rating.", weight},
        {"stabilize.unserved_weight", number, "20", "",
         "The weight of the penalty on the share of the load that is shed.", weight},
        {"stabilize.final_weight", number, "1", "",
         "The weight of the horizon's end against the mean over time.", weight},
        {"stabilize.max_angle_deg", number, "100", "degrees", "The path limit on rotor angles.", degrees},
        {"stabilize.min_voltage_pu", number, "0.7", "p.u.", "The lower path limit on voltage.", low_voltage},
        {"stabilize.max_voltage_pu", number, "1.2", "p.u.", "The upper path limit on voltage.", high_voltage},
        {"stabilize.max_drop_hz", number, "3", "Hz",
         "The path limit on how far the frequency falls below nominal.", hertz},
        {"stabilize.max_rise_hz", number, "2", "Hz",
         "The path limit on how far the frequency rises above nominal.", hertz},
    };
}

StabilizeSettings::StabilizeSettings(const Settings& keys)
    : dynamics{.recovery = {read_recovery(keys, "dynamics.load_p_"), read_recovery(keys, "dynamics.load_q_")},
               .tolerance = keys.number("dynamics.tolerance")},
      typical{keys.text("dynamics.model") == "classical" ? MachineModel::classical : MachineModel::flux_decay,
              keys.number("dynamics.droop_pu")},
      emergency{.duration_s = keys.number("emergency.duration_s"),
                .sample_s = keys.number("emergency.sample_s"),
                .settled_within_pu = keys.number("emergency.settled_within_pu"),
                .collapse_load_share = keys.number("emergency.collapse_load_share"),
                .relays = read_relay_settings(keys)},
      optimise(keys.boolean("stabilize.optimise")), ramp(read_ramp_settings(keys)),
      search{.variables = keys.whole_number("stabilize.variables"),
             .iterations = keys.whole_number("stabilize.iterations"),
             .gradient = keys.text("stabilize.gradient") == "adjoint" ? GradientMethod::adjoint
                                                                      : GradientMethod::finite_difference,
             .ranges = {keys.number("stabilize.voltage_range_pu"), keys.number("stabilize.max_shed_share")}} {
}

} // namespace gridrisk
