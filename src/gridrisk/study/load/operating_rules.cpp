#include "gridrisk/study/load/operating_rules.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/grid/system_load.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/grid_tables/calendar_table.hpp"
#include "gridrisk/io/grid_tables/network_tables.hpp"
#include "gridrisk/study/load/element_filter.hpp"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Some programs write a rating of 1 for one that is not known. No real branch at this voltage is so small,
/// but for one of a network equivalent, whose impedance lets hardly more pass.
constexpr double least_transmission_kv = 100;
constexpr double least_real_transfer_mva = 10;

bool drop_placeholders(Branch& branch, const Network& network) {
    if (std::max(network.buses[branch.from].base_kv, network.buses[branch.to].base_kv) <
            least_transmission_kv ||
        network.base_mva < least_real_transfer_mva * std::hypot(branch.resistance_pu, branch.reactance_pu)) {
        return false;
    }
    bool had_any = false;
    for (double* rating_mw : {&branch.rate_a_mw, &branch.rate_b_mw, &branch.rate_c_mw}) {
        if (*rating_mw == 1) {
            *rating_mw = 0;
            had_any = true;
        }
    }
    return had_any;
}

/// Returns whether the rating was below rate A.
bool raise_to_rate_a(double& rating_mw, const Branch& branch) {
    const bool is_below = rating_mw > 0 && rating_mw < branch.rate_a_mw;
    rating_mw = is_below ? branch.rate_a_mw : rating_mw;
    return is_below;
}

/// Leaves no emergency rating below the normal one, so that flows which the intact network allows are allowed
/// after a contingency too. Warns of each kind of change.
void settle_ratings(Network& network, Rating after_outage, InputLog& log) {
    const auto warn_where = [&](const std::string& text, auto settle) {
        std::vector<std::string> names;
        for (const BranchIndex index : network.branches.indices()) {
            if (Branch& branch = network.branches[index]; settle(branch) && branch.in_service) {
                names.push_back(element_name(index));
            }
        }
        if (!names.empty()) {
            log.warnings.push_back(fmt::format(
                "{} {}: {}", counted(names.size(), "branch has", "branches have"), text, listed(names)));
        }
    };
    const auto stand_in = [&](char letter, double Branch::*rating_mw) {
        warn_where(fmt::format("no rate A, so rate {} holds all the time", letter), [&](Branch& branch) {
            const bool stands_in = branch.rate_a_mw == 0 && branch.*rating_mw > 0;
            branch.rate_a_mw = stands_in ? branch.*rating_mw : branch.rate_a_mw;
            return stands_in;
        });
    };
    warn_where("a rating of 1 MVA, which is taken for a placeholder and counts as missing",
               [&](Branch& branch) { return drop_placeholders(branch, network); });
    if (after_outage == Rating::b) {
        stand_in('B', &Branch::rate_b_mw);
    }
    stand_in('C', &Branch::rate_c_mw);
    warn_where("no rate A or rate C, and so no limit",
               [](const Branch& branch) { return branch.rate_a_mw == 0; });
    warn_where("rate C below rate A, which holds in its place",
               [](Branch& branch) { return raise_to_rate_a(branch.rate_c_mw, branch); });
    warn_where("rate B below rate A, which holds in its place", [&](Branch& branch) {
        return after_outage == Rating::b && raise_to_rate_a(branch.rate_b_mw, branch);
    });
}

constexpr const char* method_key = "commitment.method";
constexpr const char* file_key = "commitment.file";
constexpr const char* resorts_key = "commitment.last_resorts";

std::vector<GeneratorIndex> units_in_service(const Network& network) {
    std::vector<GeneratorIndex> units;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (network.generators[index].in_service && network.generators[index].unit) {
            units.push_back(index);
        }
    }
    return units;
}

constexpr std::string_view minutes_key = "rules.redispatch_minutes";
constexpr std::string_view emergency_key = "rules.emergency_hours";
constexpr std::string_view fast_starts_key = "rules.fast_starts";

void read_switches(const Settings& settings, DispatchRules& rules) {
    const std::string& rating = settings.text("rules.rating_after_outage");
    rules.rating_after_outage = rating == "a" ? Rating::a : rating == "b" ? Rating::b : Rating::c;
    if (settings.has_value(minutes_key)) {
        rules.redispatch_minutes = settings.number(minutes_key);
    }
    if (settings.has_value(emergency_key)) {
        rules.emergency_hours = settings.number(emergency_key);
    }
    rules.fast_starts = !settings.has_value(fast_starts_key) || settings.boolean(fast_starts_key);
    rules.islands_supply_themselves = settings.boolean("rules.islands_supply_themselves");
    rules.preventive = settings.boolean("rules.preventive");
    for (const Severity severity : {Severity::cost, Severity::load_lost, Severity::overload}) {
        if (settings.text("rules.severity") == severity_words(severity).name) {
            rules.severity = severity;
        }
    }
}

/// A rule that could change nothing must not look as if it had been applied.
void review_unit_rules(const StudySource& source, const PowerSystem& system) {
    const auto any_unit = [&](bool (*condition)(const UnitData&)) {
        return std::ranges::any_of(system.network.generators, [&](const Generator& generator) {
            return generator.in_service && generator.unit && condition(*generator.unit);
        });
    };
    const auto has_ramp = [](const UnitData& unit) {
        return std::isfinite(unit.ramp_up_mw_per_minute) || std::isfinite(unit.ramp_down_mw_per_minute);
    };
    const Settings& settings = source.settings;
    if (settings.has_value(minutes_key) && !any_unit(has_ramp)) {
        throw InputError(settings.where(minutes_key),
                         fmt::format("{} is set, but no unit has a ramp rate; expected units.file too, with "
                                     "ramp_mw_per_minute",
                                     minutes_key));
    }
    const bool asks_for_starts = settings.has_value(fast_starts_key) && system.rules.fast_starts;
    if (asks_for_starts && !any_unit([](const UnitData& unit) { return unit.fast_start; })) {
        throw InputError(
            settings.where(fast_starts_key),
            fmt::format("{} is true, but no unit is a fast-start one; expected units.file too, with "
                        "fast_start",
                        fast_starts_key));
    }
    if (asks_for_starts && system.rules.commitment != CommitmentMethod::scheduled) {
        source.log.warn(settings.where(fast_starts_key),
                        fmt::format("{} changes nothing, as no unit is ever off with this commitment.method",
                                    fast_starts_key));
    }
}

void choose_monitored(const Settings& settings, Network& network) {
    constexpr std::string_view key = "monitored.branches";
    const ElementFilter filter(settings, "monitored", network);
    const auto named = listed_elements(settings, key, network, "branch");
    const bool takes_all = !named && settings.text(key) == "all";
    if (!takes_all && !filter.key_in_use().empty()) {
        throw InputError(settings.where(filter.key_in_use()),
                         fmt::format("{} is set, but only narrows \"all\"; expected it or {}, not both",
                                     filter.key_in_use(), key));
    }
    for (Branch& branch : network.branches) {
        branch.monitored = takes_all && filter.takes(branch);
    }
    for (const Contingency& each : named.value_or(std::vector<Contingency>())) {
        network.branches[each.outage.branches.front()].monitored = true;
    }
}

} // namespace

void choose_last_resorts(Settings& settings, bool is_any_price_given) {
    if (!settings.has_value(resorts_key)) {
        settings.set(fmt::format("{}={}", resorts_key, is_any_price_given ? "priced" : "avoided"));
    }
}

void choose_commitment_method(Settings& settings, PowerSystem& system, InputLog& log) {
    if (!settings.has_value(method_key)) {
        std::string preset = "file";
        if (!settings.has_value(file_key)) {
            const bool has_unit_data =
                std::ranges::any_of(system.network.generators,
                                    [](const Generator& each) { return each.in_service && each.unit; });
            preset = has_unit_data ? "fast" : "none";
            log.assumptions.emplace_back(
                has_unit_data ? "Units are committed by the fast method (commitment.method)."
                              : "No commitment: every unit in service may run anywhere from 0 to "
                                "its maximum, with no constant cost (commitment.method).");
        }
        settings.set(fmt::format("{}={}", method_key, preset));
    }
    const std::string& method = settings.text(method_key);
    if (method == "file" && !settings.has_value(file_key)) {
        throw InputError(
            settings.where(method_key),
            "commitment.method is \"file\", but no schedule is named; expected commitment.file too");
    }
    if (method != "file" && settings.has_value(file_key)) {
        log.warn(settings.where(file_key),
                 "commitment.file is not used, as commitment.method is " + in_quotes(method));
    }
    system.rules.commitment = method == "none"   ? CommitmentMethod::none
                              : method == "case" ? CommitmentMethod::as_case
                                                 : CommitmentMethod::scheduled;
    if (system.rules.commitment == CommitmentMethod::scheduled) {
        const auto is_given = [&](const char* key) { return !settings.is_default(key); };
        choose_last_resorts(settings, std::ranges::any_of(penalty_price_keys, is_given));
    }
}

void set_spinning_reserve(const Settings& settings, PowerSystem& system) {
    constexpr std::string_view fixed_key = "reserve.spinning_mw";
    constexpr std::string_view share_key = "reserve.spinning_share_of_load";
    if (!settings.has_value(fixed_key) && !settings.has_value(share_key)) {
        for (ReserveRequirement& reserve : system.reserves) {
            reserve.hourly_mw.resize(system.profiles.hours, reserve.hourly_mw.front());
        }
        return;
    }
    system.reserves.clear();
    const double fixed_mw = settings.has_value(fixed_key) ? settings.number(fixed_key) : 0;
    const double share = settings.has_value(share_key) ? settings.number(share_key) : 0;
    if (fixed_mw == 0 && share == 0) {
        return;
    }
    ReserveRequirement reserve{
        "spinning", units_in_service(system.network), settings.number("reserve.minutes"), {}};
    if (reserve.providers.empty()) {
        const std::string_view key = fixed_mw > 0 ? fixed_key : share_key;
        throw InputError(
            settings.where(key),
            fmt::format("{} is set, but no generator has unit data; expected units.file too", key));
    }
    const SystemLoad load = system_load(system.network, system.profiles);
    for (int hour = 0; hour < system.profiles.hours; ++hour) {
        reserve.hourly_mw.push_back(fixed_mw + share * std::max(load.total_mw(hour), 0.0));
    }
    system.reserves.push_back(std::move(reserve));
}

void settle_emergency_hours(Settings& settings, InputLog& log) {
    if (!settings.has_value(emergency_key) && settings.is_default("rules.rating_after_outage")) {
        settings.set(fmt::format("{}=4", emergency_key));
        log.assumptions.push_back(fmt::format(
            "Emergency ratings hold for 4 hours of a repair. For the rest, rate A holds, standby units "
            "run and islands supply themselves ({}).",
            emergency_key));
    }
}

void read_operating_rules(const StudySource& source, PowerSystem& system) {
    const Settings& settings = source.settings;
    Network& network = system.network;
    read_switches(settings, system.rules);
    review_unit_rules(source, system);
    settle_ratings(network, system.rules.rating_after_outage, source.log);
    choose_monitored(settings, network);
    if (settings.has_value("interfaces.file")) {
        network.interfaces = read_interface_table(source.read("interfaces.file"), network, source.log);
    }
    if (settings.has_value("phase_shifters.file")) {
        read_shifter_table(source.read("phase_shifters.file"), network, source.log);
    }
    if (settings.has_value("calendar.file")) {
        system.calendar =
            read_calendar_table(source.read("calendar.file"), network, system.profiles, source.log);
    }
}

} // namespace gridrisk
