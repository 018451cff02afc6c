#include "gridrisk/commands/risk/risk_explanation.hpp"

#include "gridrisk/commands/risk/cell_findings.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/dispatch/plain_islands.hpp"
#include "gridrisk/grid/lasting_outages.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/severity_words.hpp"

#include <fmt/core.h>

#include <cmath>

namespace gridrisk {
namespace {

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
        return fmt::format(
            "\nThe hour costs {} $/h less after the contingency, and a saving counts as no consequence.\n"
            "It comes from a looser rating, or from losing a unit that was committed for other hours or for "
            "reserve.\n",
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

std::string in_brackets(const std::string& text) {
    return text.empty() ? "" : " (" + printable(text) + ")";
}

std::string costs_text(const ExplainedPart& part) {
    const CellDetail& detail = part.detail;
    const Severity severity = part.system.rules.severity;
    return value_line("Intact cost", cost_of(detail.intact), status_name(detail.intact.status)) +
           value_line("Post-contingency", cost_of(detail.redispatched),
                      status_name(detail.redispatched.status)) +
           consequence_line(detail.consequence, severity) + remark(detail, severity);
}

std::string calendar_text(const ExplainedCell& cell) {
    const std::vector<std::string> planned = planned_outages(cell);
    return planned.empty() ? "" : fmt::format("\nOut by the calendar: {}.\n", listed(planned, rows_shown));
}

double share_of(const ExplainedCell& cell) {
    return emergency_share(cell.system.rules, cell.contingency.repair_hours);
}

const ResultTable<ExplainedCell> cell_table{
    {"", Shape::single, "The cell that `--explain` shows.", "/"},
    {{"hour", "1", "The hour, from 1.", [](const ExplainedCell& cell) { return cell.hour + 1; }},
     {"time", "text", "Its time.",
      [](const ExplainedCell& cell) { return cell.system.profiles.time(cell.hour); }},
     {"contingency", "text", "The elements that are lost.",
      [](const ExplainedCell& cell) { return cell.contingency.name; }},
     {"label", "text", "Their label.", [](const ExplainedCell& cell) { return cell.contingency.label; }},
     {"severity", "text", "What the consequence measures.",
      [](const ExplainedCell& cell) { return severity_words(cell.system.rules.severity).name; }},
     {"repair_hours", "h", "The time to repair.",
      [](const ExplainedCell& cell) { return cell.contingency.repair_hours; }},
     {"emergency_share", "1", "The share of that time that falls in the emergency hours.", share_of},
     {"consequence", "$/h", "The mean over the repair.", &ExplainedCell::consequence}}};

const auto planned_table =
    json_texts("planned_outages", "With `--explain`, what the calendar has out in that hour.");

ResultTable<CellDetail> part_table(const std::string& json, const std::string& meaning,
                                   const char* consequence) {
    return {{"", Shape::single, meaning, json},
            {{"status", "text", "`optimal`, `infeasible` or `unsolved`.",
              [](const CellDetail& part) {
                  const bool has_dispatch = part.intact.status == DispatchStatus::optimal;
                  return status_name(has_dispatch ? part.redispatched.status : part.intact.status);
              }},
             {"base_cost", "$/h", "The least cost of the intact hour.",
              [](const CellDetail& part) { return cost_of(part.intact); }},
             {"outage_cost", "$/h", "The least cost after the contingency.",
              [](const CellDetail& part) { return cost_of(part.redispatched); }},
             {consequence, "$/h", "The consequence in this part of the repair.", &CellDetail::consequence}}};
}

const auto first_table = part_table(
    "/", "With `--explain`, the emergency hours. The lists of findings beside them are theirs too.",
    "first_consequence");
const auto lasting_table = part_table(
    "/lasting",
    "With `--explain`, the rest of the repair, with its own lists of findings; null if it is the same.",
    "consequence");

std::string both_parts_text(const ExplainedCell& cell, const std::string& first, const std::string& lasting) {
    const DispatchRules& rules = cell.system.rules;
    const double repair_hours = cell.contingency.repair_hours;
    return consequence_line(cell.consequence(), rules.severity) +
           fmt::format(
               "\nThat is the mean over a repair of {:g} hours: {:.3g}% of the first part below, and {:.3g}% "
               "of the second.\n",
               repair_hours, 100 * share_of(cell), 100 * (1 - share_of(cell))) +
           calendar_text(cell) + fmt::format("\nTHE FIRST {:g} HOURS\n\n{}", rules.emergency_hours, first) +
           fmt::format("\nTHE OTHER {:g} HOURS, at rate A, with {}islands that supply themselves\n\n{}",
                       repair_hours - rules.emergency_hours,
                       lasting_rules(rules).counts_no_load_cost ? "every unit free to run and " : "",
                       lasting);
}

} // namespace

double ExplainedCell::consequence() const {
    return lasting && !std::isnan(first.consequence)
               ? over_repair(share_of(*this), first.consequence, lasting->consequence)
               : first.consequence;
}

Output explanation(const ExplainedCell& cell) {
    const PowerSystem& system = cell.system;
    const ExplainedPart first{system, cell.hour, cell.contingency, cell.first};
    Output output = findings_of(first, "");
    output.sheets.insert(output.sheets.begin(), {cell_table.of_one(cell), first_table.of_one(cell.first),
                                                 planned_table.of(planned_outages(cell))});
    output.sheets.push_back(cell.lasting ? lasting_table.of_one(*cell.lasting) : lasting_table.none());
    if (cell.lasting) {
        const PowerSystem later = lasting_system(system);
        const ExplainedPart lasting{later, cell.hour, cell.contingency, *cell.lasting};
        Output found = findings_of(lasting, lasting_table.json);
        std::ranges::move(found.sheets, std::back_inserter(output.sheets));
        output.text =
            both_parts_text(cell, costs_text(first) + output.text, costs_text(lasting) + found.text);
    } else {
        output.text = costs_text(first) + calendar_text(cell) + output.text;
    }
    if (plain::is_all_planned(system, cell.hour, cell.contingency.outage)) {
        output.text =
            value_line("Intact cost", cost_of(cell.first.intact), status_name(cell.first.intact.status)) +
            consequence_line(cell.first.consequence, system.rules.severity) +
            "\nThe calendar has all of this out already, so its loss is no event.\n";
    }
    output.text = fmt::format("Hour {}{}, loss of {}{}\n\n{}", cell.hour + 1,
                              in_brackets(system.profiles.time(cell.hour)), cell.contingency.name,
                              in_brackets(cell.contingency.label), output.text);
    output.failure = std::isnan(cell.consequence()) ? "the cell has no value" : "";
    return output;
}

std::vector<const TableSchema*> explanation_tables() {
    std::vector<const TableSchema*> tables = finding_tables();
    tables.insert(tables.begin(), {&cell_table, &first_table, &planned_table, &lasting_table});
    return tables;
}

} // namespace gridrisk
