#include "gridrisk/study/load/operating_rules.hpp"

#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/io/calendar_table.hpp"
#include "gridrisk/io/control_tables.hpp"
#include "gridrisk/study/load/branch_ratings.hpp"
#include "gridrisk/study/load/element_filter.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace gridrisk {
namespace {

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
    const std::vector<std::int64_t>* rows = settings.rows(key);
    const bool takes_all = rows == nullptr && settings.text(key) == "all";
    if (!takes_all && !filter.key_in_use().empty()) {
        throw InputError(settings.where(filter.key_in_use()),
                         fmt::format("{} is set, but only narrows \"all\"; expected it or {}, not both",
                                     filter.key_in_use(), key));
    }
    for (Branch& branch : network.branches) {
        branch.monitored = takes_all && filter.takes(branch);
    }
    for (const std::int64_t row : rows != nullptr ? *rows : std::vector<std::int64_t>()) {
        const Contingency named =
            parse_contingency(fmt::format("branch:{}", row), network, settings.where(key));
        network.branches[named.outage.branches.front()].monitored = true;
    }
}

} // namespace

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
