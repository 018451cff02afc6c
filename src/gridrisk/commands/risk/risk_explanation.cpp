#include "gridrisk/commands/risk/risk_explanation.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/dispatch/plain_islands.hpp"
#include "gridrisk/grid/lasting_outages.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/commands/risk/cell_findings.hpp"
#include "gridrisk/study/run/json_text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t rows_shown = 15;

const char* status_name(DispatchStatus status) {
    if (status == DispatchStatus::optimal) {
        return "optimal";
    }
    return status == DispatchStatus::infeasible ? "infeasible" : "unsolved";
}

double cost_of(const OperatingPoint& point) {
    return point.status == DispatchStatus::optimal ? point.cost_per_hour : std::nan("");
}

std::string value_line(const char* name, double value, const char* otherwise, const char* unit = "$/h") {
    return std::isnan(value) ? fmt::format("  {:<18}{:>16}\n", name, otherwise)
                             : fmt::format("  {:<18}{:>16} {}\n", name, with_commas(value, 2), unit);
}

std::string consequence_line(double consequence, Severity severity) {
    const char* unit = severity == Severity::load_lost ? "MW of load lost" : "overload severity";
    return value_line("Consequence", consequence, "none", severity == Severity::cost ? "$/h" : unit);
}

/// Why a consequence is not the difference of the two costs.
std::string remark(const CellDetail& detail, Severity severity) {
    constexpr double half_a_cent = 0.005;
    if (severity == Severity::overload) {
        return "\nThe severity is that of the flows before any redispatch.\n";
    }
    if (const double saving = cost_of(detail.intact) - cost_of(detail.redispatched); saving > half_a_cent) {
        return fmt::format("\nThe hour costs {} $/h less after the outage, and a saving counts as no "
                           "consequence. It comes from a\n"
                           "looser rating, or from losing a unit that was committed for the sake of other "
                           "hours or of reserve.\n",
                           with_commas(saving, 2));
    }
    return "";
}

std::vector<std::string> planned_outages(const ExplainedCell& cell) {
    std::vector<std::string> names;
    for (const auto& [hours, outage] : cell.system.calendar) {
        if (hours.first <= cell.hour && cell.hour < hours.end()) {
            names.push_back(outage_name(outage));
        }
    }
    return names;
}

std::string section(const Finding& finding) {
    std::vector<TextTable::Column> columns{{"element"}, {"label"}};
    for (const Finding::Quantity& quantity : finding.quantities) {
        columns.push_back({quantity.heading, TextTable::right});
    }
    TextTable table(columns);
    for (const Finding::Entry& entry :
         std::span(finding.entries).first(std::min(finding.entries.size(), rows_shown))) {
        std::vector<std::string> cells{entry.element, entry.label};
        for (const double value : entry.values) {
            cells.push_back(with_commas(value, 2));
        }
        table.add_row(cells);
    }
    return table.section(finding.title, finding.entries.size());
}

std::string in_brackets(const std::string& text) {
    return text.empty() ? "" : " (" + printable(text) + ")";
}

std::string costs_text(const ExplainedPart& part) {
    const CellDetail& detail = part.detail;
    const Severity severity = part.system.rules.severity;
    return value_line("Intact cost", cost_of(detail.intact), status_name(detail.intact.status)) +
           value_line("After the outage", cost_of(detail.redispatched),
                      status_name(detail.redispatched.status)) +
           consequence_line(detail.consequence, severity) + remark(detail, severity);
}

std::string findings_text(const ExplainedPart& part) {
    const std::vector<Finding> findings = findings_of(part);
    std::string text;
    if (findings.front().entries.empty() && part.detail.intact.status == DispatchStatus::optimal) {
        text += "\nNo branch overloads.\n";
    }
    for (const Finding& finding : findings) {
        text += section(finding);
    }
    return text;
}

std::string calendar_text(const ExplainedCell& cell) {
    const std::vector<std::string> planned = planned_outages(cell);
    return planned.empty() ? "" : fmt::format("\nOut by the calendar: {}.\n", listed(planned, rows_shown));
}

std::string both_parts_text(const ExplainedCell& cell, const CellDetail& lasting) {
    const DispatchRules& rules = cell.system.rules;
    const double repair_hours = cell.contingency.repair_hours;
    const double share = emergency_share(rules, repair_hours);
    const ExplainedPart first{cell.system, cell.hour, cell.contingency, cell.first};
    const PowerSystem system = lasting_system(cell.system);
    const ExplainedPart rest{system, cell.hour, cell.contingency, lasting};
    return consequence_line(cell.consequence(), rules.severity) +
           fmt::format(
               "\nThat is the mean over a repair of {:g} hours: {:.3g}% of the first part below, and {:.3g}% "
               "of the second.\n",
               repair_hours, 100 * share, 100 * (1 - share)) +
           calendar_text(cell) + fmt::format("\nTHE FIRST {:g} HOURS\n\n", rules.emergency_hours) +
           costs_text(first) + findings_text(first) +
           fmt::format("\nTHE OTHER {:g} HOURS, at rate A, with {}islands that supply themselves\n\n",
                       repair_hours - rules.emergency_hours,
                       system.rules.counts_no_load_cost ? "every unit free to run and " : "") +
           costs_text(rest) + findings_text(rest);
}

Json part_json(const ExplainedPart& part) {
    const CellDetail& detail = part.detail;
    const bool intact_solved = detail.intact.status == DispatchStatus::optimal;
    Json object{{"status", status_name(intact_solved ? detail.redispatched.status : detail.intact.status)},
                {"base_cost", cost_of(detail.intact)},
                {"outage_cost", cost_of(detail.redispatched)},
                {"consequence", detail.consequence}};
    for (const Finding& finding : findings_of(part)) {
        object[finding.key] = column(finding.entries, [&](const Finding::Entry& entry) {
            Json row{{"element", entry.element}, {"label", entry.label}};
            for (std::size_t index = 0; index < entry.values.size(); ++index) {
                row[finding.quantities[index].key] = entry.values[index];
            }
            return row;
        });
    }
    return object;
}

} // namespace

double ExplainedCell::consequence() const {
    return lasting && !std::isnan(first.consequence)
               ? over_repair(emergency_share(system.rules, contingency.repair_hours), first.consequence,
                             lasting->consequence)
               : first.consequence;
}

std::string explanation_text(const ExplainedCell& cell) {
    const PowerSystem& system = cell.system;
    const std::string title = fmt::format("Hour {}{}, loss of {}{}\n\n", cell.hour + 1,
                                          in_brackets(system.profiles.time(cell.hour)), cell.contingency.name,
                                          in_brackets(cell.contingency.label));
    if (plain::is_all_planned(system, cell.hour, cell.contingency.outage)) {
        return title +
               value_line("Intact cost", cost_of(cell.first.intact), status_name(cell.first.intact.status)) +
               consequence_line(cell.first.consequence, system.rules.severity) +
               "\nThe calendar has all of this out already, so its loss is no event.\n";
    }
    if (cell.lasting) {
        return title + both_parts_text(cell, *cell.lasting);
    }
    const ExplainedPart whole{system, cell.hour, cell.contingency, cell.first};
    return title + costs_text(whole) + calendar_text(cell) + findings_text(whole);
}

// The findings at the top are those of the first hours.
std::string explanation_json(const ExplainedCell& cell) {
    const PowerSystem& system = cell.system;
    Json object{{"hour", cell.hour + 1},
                {"time", system.profiles.time(cell.hour)},
                {"contingency", cell.contingency.name},
                {"label", cell.contingency.label},
                {"severity", severity_words(system.rules.severity).name},
                {"repair_hours", cell.contingency.repair_hours},
                {"emergency_share", emergency_share(system.rules, cell.contingency.repair_hours)},
                {"first_consequence", cell.first.consequence},
                {"planned_outages", planned_outages(cell)}};
    object.update(part_json({system, cell.hour, cell.contingency, cell.first}));
    object["consequence"] = cell.consequence();
    object["lasting"] = cell.lasting
                            ? part_json({lasting_system(system), cell.hour, cell.contingency, *cell.lasting})
                            : Json();
    return json_text(object);
}

} // namespace gridrisk
