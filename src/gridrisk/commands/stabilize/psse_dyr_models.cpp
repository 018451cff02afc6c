// A control of the form K (1 + s Ta) / ((1 + s Tb) (1 + s Tc)) becomes K / (1 + s T) with T = Tb + Tc - Ta.
// The two agree to first order in s, so the gain at rest and the mean delay are kept.

#include "gridrisk/commands/stabilize/psse_dyr_models.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gridrisk {
namespace {

namespace range = machine_range;

constexpr range::Range time_or_none_s{0, range::time_s.most};
constexpr double shortest_lag_s = 0.01;

/// `number` counts the record's constants from 1.
PsseColumn constant_column(int number, std::string_view name) {
    return {dyr_first_constant + number - 1, name};
}

double constant(const PsseRecord& record, int number, std::string_view name, range::Range within) {
    const PsseColumn column = constant_column(number, name);
    const double value = record.number(column);
    if (value < within.least || value > within.most) {
        throw record.bad_field(column, fmt::format("a number from {} to {}", within.least, within.most));
    }
    return value;
}

struct Lag {
    double time_s = 0;
    bool is_exact = false;
};

Lag one_lag(double lead_s, double first_lag_s, double second_lag_s) {
    const double time_s = std::max(first_lag_s + second_lag_s - lead_s, std::min(first_lag_s, second_lag_s));
    const bool cancels = lead_s == first_lag_s || lead_s == second_lag_s;
    return {std::max(time_s, shortest_lag_s), cancels && time_s >= shortest_lag_s};
}

std::string_view reduce_gencls(const PsseRecord& record, MachineData& machine) {
    machine.model = MachineModel::classical;
    machine.inertia_s = constant(record, 1, "H", range::inertia_s);
    machine.damping_pu = constant(record, 2, "D", range::damping_pu);
    machine.damper_pu = 0;
    return "";
}

/// GENROU and GENSAL both have H, D, Xd, Xq and X'd in a row.
std::string_view reduce_windings(const PsseRecord& record, int inertia_at, MachineData& machine) {
    machine.model = MachineModel::flux_decay;
    machine.field_time_s = constant(record, 1, "T'do", range::time_s);
    machine.inertia_s = constant(record, inertia_at, "H", range::inertia_s);
    machine.damping_pu = constant(record, inertia_at + 1, "D", range::damping_pu);
    machine.xd_pu = constant(record, inertia_at + 2, "Xd", range::reactance_pu);
    machine.xq_pu = constant(record, inertia_at + 3, "Xq", range::reactance_pu);
    machine.xd_transient_pu =
        constant(record, inertia_at + 4, "X'd", {range::reactance_pu.least, machine.xd_pu});
    return "a typical damping torque stands in for the damper windings, and saturation is left out";
}

std::string_view reduce_genrou(const PsseRecord& record, MachineData& machine) {
    return reduce_windings(record, 5, machine);
}

std::string_view reduce_gensal(const PsseRecord& record, MachineData& machine) {
    return reduce_windings(record, 4, machine);
}

std::string_view reduce_sexs(const PsseRecord& record, MachineData& machine) {
    const double lead_share = constant(record, 1, "TA/TB", range::gain);
    const double lag_s = constant(record, 2, "TB", time_or_none_s);
    machine.exciter_gain = constant(record, 3, "K", range::gain);
    const Lag lag = one_lag(lead_share * lag_s, lag_s, constant(record, 4, "TE", time_or_none_s));
    machine.exciter_time_s = lag.time_s;
    machine.min_field_pu = constant(record, 5, "EMIN", range::level_pu);
    machine.max_field_pu = constant(record, 6, "EMAX", {machine.min_field_pu, range::level_pu.most});
    return lag.is_exact ? ""
                        : "one lag with the same gain and mean delay stands in for the lead and the lags";
}

std::string_view reduce_tgov1(const PsseRecord& record, MachineData& machine) {
    machine.droop_pu = constant(record, 1, "R", range::droop_pu);
    const double valve_s = constant(record, 2, "T1", time_or_none_s);
    const double least_pu = constant(record, 4, "VMIN", range::level_pu);
    machine.min_turbine_mw = least_pu * machine.base_mva;
    machine.max_turbine_mw = constant(record, 3, "VMAX", {least_pu, range::level_pu.most}) * machine.base_mva;
    const double lead_s = constant(record, 5, "T2", time_or_none_s);
    const Lag lag = one_lag(lead_s, valve_s, constant(record, 6, "T3", time_or_none_s));
    machine.turbine_time_s = lag.time_s;
    machine.damping_pu += constant(record, 7, "Dt", range::damping_pu);
    return lag.is_exact
               ? ""
               : "one lag with the same droop and mean delay stands in for the valve and the reheater";
}

constexpr std::array<DyrModel, 5> models{{
    {"GENCLS", DyrRole::machine, 2, reduce_gencls},
    {"GENROU", DyrRole::machine, 14, reduce_genrou},
    {"GENSAL", DyrRole::machine, 12, reduce_gensal},
    {"SEXS", DyrRole::exciter, 6, reduce_sexs},
    {"TGOV1", DyrRole::governor, 7, reduce_tgov1},
}};

} // namespace

const DyrModel* find_dyr_model(std::string_view name) {
    const auto* found = std::ranges::find(models, name, &DyrModel::name);
    return found == models.end() ? nullptr : found;
}

DyrRole guess_dyr_role(std::string_view name) {
    const auto starts_with_any = [&](std::initializer_list<std::string_view> starts) {
        return std::ranges::any_of(starts, [&](std::string_view start) { return name.starts_with(start); });
    };
    if (starts_with_any(
            {"EX", "ES", "IEEET", "IEEEX", "IEET", "IEEX", "AC", "DC", "SCRX", "REX", "URST", "BBSEX"}) ||
        (name.starts_with("ST") && name.size() <= std::string_view("ST10C").size() &&
         !name.starts_with("STAB"))) {
        return DyrRole::exciter;
    }
    if (name.find("GOV") != std::string_view::npos ||
        starts_with_any(
            {"GAST", "IEEEG", "IEESGO", "WSIEG", "WSHY", "WPIDHY", "HYG", "CRCMGV", "URGS", "TURCZT"})) {
        return DyrRole::governor;
    }
    return DyrRole::other;
}

} // namespace gridrisk
