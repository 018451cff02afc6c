#include "gridrisk/commands/stabilize/stabilize_settings.hpp"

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

} // namespace

DynamicsSettings read_dynamics_settings(const Settings& keys) {
    const auto recovery = [&](const std::string& prefix) {
        return Recovery{keys.number(prefix + "recovery_s"), keys.number(prefix + "steady_exponent"),
                        keys.number(prefix + "transient_exponent")};
    };
    return {.recovery = {recovery("dynamics.load_p_"), recovery("dynamics.load_q_")},
            .tolerance = keys.number("dynamics.tolerance")};
}

MachineDefaults read_machine_defaults(const Settings& keys) {
    return {keys.text("dynamics.model") == "classical" ? MachineModel::classical : MachineModel::flux_decay,
            keys.number("dynamics.droop_pu")};
}

EmergencySettings read_emergency_settings(const Settings& keys) {
    return {.duration_s = keys.number("emergency.duration_s"),
            .sample_s = keys.number("emergency.sample_s"),
            .settled_within_pu = keys.number("emergency.settled_within_pu"),
            .collapse_load_share = keys.number("emergency.collapse_load_share"),
            .relays = read_relay_settings(keys)};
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

SearchSettings read_search_settings(const Settings& keys) {
    return {.variables = keys.whole_number("stabilize.variables"),
            .iterations = keys.whole_number("stabilize.iterations"),
            .gradient = keys.text("stabilize.gradient") == "adjoint" ? GradientMethod::adjoint
                                                                     : GradientMethod::finite_difference,
            .ranges = {keys.number("stabilize.voltage_range_pu"), keys.number("stabilize.max_shed_share")}};
}

} // namespace gridrisk
