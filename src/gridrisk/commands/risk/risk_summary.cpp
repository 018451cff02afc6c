#include "gridrisk/commands/risk/risk_summary.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/hour_names.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"
#include "gridrisk/grid/severity_words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace gridrisk {
namespace {

using use::drawn;
using use::file_only;
using use::json_only;

constexpr auto right = TextTable::right;
constexpr std::size_t contingencies_shown = 10;
constexpr std::size_t hours_shown = 5;

/// The columns of the whole run, or after `columns` those of each year.
template <class Row>
std::vector<Column<Row>> with_sums(std::vector<Column<Row>> columns) {
    const bool is_whole = columns.empty();
    const unsigned swept = is_whole ? use::swept : 0;
    const unsigned count = is_whole ? json_only : drawn;
    const unsigned expected = is_whole ? swept | drawn : 0;
    columns.insert(
        columns.end(),
        {{"hours", "h", "The hours that were assessed.", &RiskSums::hours, count},
         {"total_risk", "$", "Probability times consequence, summed over the hours and the contingencies.",
          &RiskSums::total_risk, swept | drawn},
         {"production_cost", "$", "The cost of the intact hours, and of any starts and stops.",
          &RiskSums::production_cost, swept | drawn},
         {"failed", "1", "The cells that have no value.", &RiskSums::failed_cells, swept | count},
         {"expected_cost", "$",
          "The production cost plus the risk in $. It is NaN under the overload severity.",
          [](const RiskSums& sums) { return sums.expected_cost(sums.severity); }, expected},
         {"energy_not_served_mwh", "MWh",
          "The expected energy not served (EENS), with and without a contingency. It is NaN under the "
          "overload "
          "severity.",
          [](const RiskSums& sums) { return sums.expected_energy_not_served_mwh(sums.severity); }, expected},
         {"failed_hours", "h", "The hours that have no intact dispatch.", &RiskSums::failed_hours, json_only},
         {"verified", "1", "The cells that `--verify` solved again.", &RiskSums::verified, json_only},
         {"mismatches", "1", "Those of them that disagree with the plain LP.", &RiskSums::mismatches,
          json_only}});
    if (is_whole) {
        columns.emplace_back(
            "contingencies", "1", "The number of contingencies.",
            [](const RiskSums& sums) { return sums.contingencies.size(); }, json_only);
    }
    return columns;
}

const ResultTable<RiskSums> sum_table{
    {"/risk", Shape::single, "The sums over all hours, and over all years if the study has several.", "/"},
    with_sums<RiskSums>({})};

const ResultTable<YearRisk> year_table{
    {"/risk/years", Shape::rows,
     "The years, if the study has several. `/year/N/risk` then has all that `/risk` has with `years.only = "
     "N`, "
     "to the bit, and `/risk` keeps only the contingencies and the sums.",
     "/years"},
    with_sums<YearRisk>(
        {{"year", "1", "Its number, from 1.", [](const YearRisk& row) { return row.year.number; }, drawn},
         {"profiles", "text", "The file of its profiles.",
          [](const YearRisk& row) { return row.year.profiles; }, drawn},
         {"load_factor", "1", "The factor on its loads.",
          [](const YearRisk& row) { return row.year.load_factor; }, drawn}})};

struct Method {
    int first_hour;
    SeverityWords words;
    double first_hours_risk;
    const PairScreen& screen;
};

const ResultTable<Method> method_table{
    {"/risk", Shape::single, "How one year was assessed.", "/"},
    {{"first_hour", "1", "The first hour, from 1.", &Method::first_hour, json_only},
     {"severity", "text", "`cost`, `load_lost` or `overload`.",
      [](const Method& row) { return row.words.name; }},
     {"risk_units", "text", "The units of every risk, which the severity decides.",
      [](const Method& row) { return row.words.risk_units; }, json_only},
     {"first_hours_risk", "$", "The part of the total risk that falls in the emergency hours.",
      &Method::first_hours_risk, json_only},
     {"pairs_screened", "1", "The pairs of branches that were screened.",
      [](const Method& row) { return row.screen.pairs; }, json_only},
     {"pairs_kept", "1", "Those of them that became contingencies.",
      [](const Method& row) { return row.screen.kept; }, json_only}}};

const ResultTable<RiskTotals> count_table{
    {"/risk/counts", Shape::single,
     "How the cells were settled. One whose two parts of a repair differ is screened or solved twice.", "/"},
    {{"screened", "1", "The cells shown to cost nothing without an LP.",
      [](const RiskTotals& totals) { return totals.counts.screened; }},
     {"solved", "1", "The cells that needed an LP.",
      [](const RiskTotals& totals) { return totals.counts.solved; }},
     {"pivots", "1", "The pivots of the dual simplex.",
      [](const RiskTotals& totals) { return totals.counts.pivots; }},
     {"fallbacks", "1", "The LPs that Clp took over.",
      [](const RiskTotals& totals) { return totals.counts.fallbacks; }},
     {"failed", "1", "The cells that have no value.", &RiskTotals::failed_cells, file_only | drawn}}};

struct Repair {
    double hours;
    double emergency_share;
    double first_hours_risk;
};

const ResultTable<double> cumulative_table{
    {"/risk", Shape::rows, "The risk of each contingency.", {}, drawn, "/risk/contingency"},
    {{"cumulative", "$", "Probability times consequence, summed over the hours.", std::identity()}}};

const ResultTable<Repair> repair_table{
    {"/risk", Shape::rows, "The repair of each contingency.", {}, drawn, "/risk/contingency"},
    {{"repair_hours", "h", "The time to repair.", &Repair::hours},
     {"emergency_share", "1", "The share of that time that falls in the emergency hours.",
      &Repair::emergency_share},
     {"first_hours_risk", "$", "The part of `cumulative` that falls in them.", &Repair::first_hours_risk}}};

struct HourRisk {
    int hour;
    std::string time;
    double risk;
};

struct NamedRisk {
    std::string name;
    std::string label;
    double risk;
};

const ResultTable<NamedRisk> swept_table{
    {"", Shape::rows, "What a sweep keeps of each contingency."},
    {{"contingency", "text", "Its elements.", &NamedRisk::name},
     {"cumulative", "$", "Its risk, summed over the hours and the years.", &NamedRisk::risk, use::swept}}};

const ResultTable<NamedRisk> riskiest_table{
    {"", Shape::rows, "The ten contingencies with the most risk.", "/riskiest_outages"},
    {{"contingency", "text", "Its elements.", &NamedRisk::name},
     {"label", "text", "Its label.", &NamedRisk::label},
     {"risk", "$", "Its risk, summed over the hours.", &NamedRisk::risk}}};

const ResultTable<HourRisk> worst_hour_table{
    {"", Shape::rows, "The five hours with the most risk.", "/worst_hours"},
    {{"hour", "1", "The hour, from 1.", &HourRisk::hour},
     {"time", "text", "Its time.", &HourRisk::time},
     {"risk", "$", "Its risk, summed over the contingencies.", &HourRisk::risk}}};

std::string risk_units(const RiskSums& sums) {
    return severity_words(sums.severity).risk_units;
}

/// Energy and overload come in far smaller numbers than dollars.
std::string risk_text(const RiskSums& sums, double risk, int dollar_decimals = 0) {
    return with_commas(risk, sums.severity == Severity::cost ? dollar_decimals : 4);
}

NamedRisk contingency_risk(const RiskSums& sums, std::size_t place) {
    return {sums.contingencies[place].name, sums.contingencies[place].label, sums.cumulative[place]};
}

RiskSums sum_of(std::span<const YearRisk> years) {
    RiskSums sums{{}, years.front().severity};
    for (const YearRisk& year : years) {
        sums.add(year);
    }
    return sums;
}

/// The risk, with the expected total cost and energy not served beside it.
std::string expectation_text(const RiskSums& sums) {
    const Severity severity = sums.severity;
    const SeverityWords words = severity_words(severity);
    const auto dollars = [](double value) {
        return std::isnan(value) ? "not known" : "$" + with_commas(value);
    };
    std::vector<std::pair<std::string, std::string>> lines{
        {words.total, severity == Severity::cost ? dollars(sums.total_risk)
                                                 : with_commas(sums.total_risk, 4) + " " + words.risk_units},
        {"Production cost", dollars(sums.production_cost)}};
    if (severity != Severity::overload) {
        const double lost_mwh = sums.energy_not_served_mwh;
        lines.emplace_back("Expected total cost", dollars(sums.expected_cost(severity)));
        lines.emplace_back("Expected energy not served",
                           with_commas(lost_mwh, lost_mwh < 1 ? 4 : 1) + " MWh");
    }
    std::size_t width = 0;
    for (const auto& [title, value] : lines) {
        width = std::max(width, title.size() + value.size());
    }
    std::string text;
    for (const auto& [title, value] : lines) {
        text += fmt::format("  {}  {:>{}}\n", title, value, width - title.size());
    }
    return severity == Severity::overload ? text + "\nThis severity prices no redispatch, so there is no "
                                                   "expected total cost or energy not served.\n"
                                          : text;
}

/// The sums, under a headline that says which hours they cover.
Output headline(const std::string& name, const std::string& span, const RiskSums& sums) {
    const std::string units = risk_units(sums);
    const auto row_of = [&, place = std::size_t{0}](double) mutable {
        return contingency_risk(sums, place++);
    };
    return {{sum_table.of_one(sums).in_units(units, {"total_risk"}),
             swept_table.of(sums.cumulative, row_of).in_units(units, {"cumulative"})},
            fmt::format("{}: {}, {}\n\n{}", printable(name), span,
                        counted(sums.contingencies.size(), "contingency", "contingencies"),
                        expectation_text(sums)),
            sums.failure};
}

void add_contingencies(Output& output, const RiskSums& sums, const std::string& title) {
    const std::vector<NamedRisk> rows =
        column(riskiest(sums.cumulative, contingencies_shown),
               [&](std::size_t place) { return contingency_risk(sums, place); });
    TextTable table({{"contingency"}, {"label"}, {"risk " + risk_units(sums), right}, {"share", right}});
    for (const NamedRisk& row : rows) {
        table.add_row({row.name, row.label, risk_text(sums, row.risk),
                       fmt::format("{:.1f}%", 100 * row.risk / sums.total_risk)});
    }
    output.sheets.push_back(cumulative_table.of(sums.cumulative).in_units(risk_units(sums), {"cumulative"}));
    output.sheets.push_back(riskiest_table.of(rows));
    output.text += table.section(title);
}

void add_worst_hours(Output& output, const RiskLayout& layout, const RiskTotals& totals,
                     const RiskSums& sums) {
    std::vector<HourRisk> rows;
    TextTable table({{"hour", right}, {"time"}, {"risk " + risk_units(sums), right}});
    for (const std::size_t place : riskiest(totals.hourly_risk, hours_shown)) {
        const int hour = layout.hours.first + static_cast<int>(place);
        rows.push_back({hour + 1, layout.system.profiles.time(hour), totals.hourly_risk[place]});
        table.add_row({std::to_string(hour + 1), rows.back().time, risk_text(sums, rows.back().risk, 2)});
    }
    output.sheets.push_back(worst_hour_table.of(rows));
    output.text += table.section("Worst hours");
}

/// Returns the part of the total risk that falls in the emergency hours.
double add_repairs(Output& output, const RiskLayout& layout, const RiskTotals& totals, const RiskSums& sums) {
    const DispatchRules& rules = layout.system.rules;
    std::vector<Repair> repairs;
    double first_hours_risk = 0;
    for (std::size_t place = 0; const Contingency& contingency : layout.contingencies) {
        const double share = emergency_share(rules, contingency.repair_hours);
        const double as_in_first_hours =
            totals.cumulative[place] - contingency.probability * totals.lasting_excess[place];
        repairs.push_back({contingency.repair_hours, share, share * std::max(as_in_first_hours, 0.0)});
        first_hours_risk += repairs[place++].first_hours_risk;
    }
    output.sheets.push_back(repair_table.of(repairs).in_units(risk_units(sums), {"first_hours_risk"}));
    if (has_lasting_part(rules) && totals.total_risk > 0) {
        output.text += fmt::format(
            "\n{:.1f}% of the risk falls in the first {:g} hours of repairs, and the rest after them.\n",
            100 * first_hours_risk / totals.total_risk, rules.emergency_hours);
    }
    return first_hours_risk;
}

std::string failure_section(const RiskLayout& layout, const RiskTotals& totals) {
    TextTable table = cell_text_table({{"reason"}});
    for (const auto& [hour, contingency, label, reason] : totals.first_failures) {
        table.add_row(
            {std::to_string(hour + 1), layout.system.profiles.time(hour), contingency, reason, label});
    }
    const std::string whole_hours =
        totals.failed_hours == 0 ? ""
                                 : " (" + counted(totals.failed_hours, "hour") + " with no intact dispatch)";
    return table.section(
        fmt::format("FAILED: {}{}, left out of the sums", counted(totals.failed_cells, "cell"), whole_hours),
        totals.failures);
}

/// The year that loses most in full, and the others by number.
std::string base_loss_section(std::span<const YearRisk> years) {
    const YearRisk& worst =
        *std::ranges::max_element(years, {}, [](const YearRisk& row) { return row.base_losses.energy_mwh; });
    std::vector<std::string> others;
    for (const YearRisk& row : years) {
        if (row.base_losses.hours > 0 && &row != &worst) {
            others.push_back(
                fmt::format("year {} ({} MWh)", row.year.number, with_commas(row.base_losses.energy_mwh, 1)));
        }
    }
    return base_loss_text(worst.base_losses, fmt::format(" of year {}", worst.year.number)) +
           (others.empty() ? "" : "Load is lost in " + listed(others) + " too.\n\n");
}

std::string year_section(std::span<const YearRisk> years, const RiskSums& whole) {
    TextTable table({{"year", right},
                     {"profiles"},
                     {"load", right},
                     {"risk " + risk_units(whole), right},
                     {"production cost $", right},
                     {"failed cells", right}});
    const auto add_row = [&](std::string year, std::string profiles, std::string load, const RiskSums& sums) {
        table.add_row({std::move(year), std::move(profiles), std::move(load),
                       risk_text(sums, sums.total_risk), with_commas(sums.production_cost),
                       sums.failed_cells > 0 ? std::to_string(sums.failed_cells) : ""});
    };
    for (const YearRisk& row : years) {
        add_row(std::to_string(row.year.number), row.year.profiles,
                fmt::format("{:.1f}%", 100 * row.year.load_factor), row);
    }
    add_row("all", "", "", whole);
    return table.section("By year");
}

std::string year_verdicts(std::span<const YearRisk> years, const RiskSums& whole) {
    std::string text;
    if (whole.verified > 0) {
        text += fmt::format("\nVerified {} against the plain LP: {}.\n", counted(whole.verified, "cell"),
                            whole.mismatches == 0 ? "no mismatch"
                                                  : "MISMATCH in " + std::to_string(whole.mismatches));
    }
    std::vector<std::string> failed;
    for (const YearRisk& row : years) {
        if (!row.failure.empty()) {
            failed.push_back(std::to_string(row.year.number));
        }
    }
    if (!failed.empty()) {
        text += fmt::format("\nFAILED in year {}. Failed cells are left out of the sums; "
                            "gridrisk export RESULT failed --year {} lists them.\n",
                            listed(failed), failed.front());
    }
    return text;
}

} // namespace

// The screen of pairs may keep other contingencies in each year.
void RiskSums::add(const RiskSums& more) {
    *this += more;
    hours += more.hours;
    failed_cells += more.failed_cells;
    failed_hours += more.failed_hours;
    verified += more.verified;
    mismatches += more.mismatches;
    failure = failure.empty() ? more.failure : failure;

    std::unordered_map<std::string, std::size_t> places;
    for (const Contingency& known : contingencies) {
        places.emplace(known.name, places.size());
    }
    for (std::size_t at = 0; const Contingency& contingency : more.contingencies) {
        const auto [place, is_new] = places.try_emplace(contingency.name, contingencies.size());
        if (is_new) {
            contingencies.push_back(contingency);
            cumulative.push_back(0);
        }
        cumulative[place->second] += more.cumulative[at++];
    }
}

YearRisk sum_year(const StudyYear& year, const RiskLayout& layout, const RiskTotals& totals) {
    RiskSums sums{totals, layout.system.rules.severity, layout.hours.count, totals.failed_cells,
                  totals.failed_hours};
    sums.contingencies.assign(layout.contingencies.begin(), layout.contingencies.end());
    sums.cumulative = totals.cumulative;
    if (totals.failures > 0) {
        const ListedFailure& first = totals.first_failures.front();
        sums.failure = fmt::format(
            "cells with no value are left out of the sums; the first is in year {}, hour {}: {}, {}",
            year.number, first.hour + 1, first.contingency, first.reason);
    }
    return {std::move(sums), year, {}};
}

Output year_output(const std::string& name, const RiskLayout& layout, const RiskTotals& totals,
                   const YearRisk& year, const PairScreen& screen, const std::string& basis) {
    const HourRange hours = layout.hours;
    Output output =
        headline(name,
                 hours.count == layout.system.profiles.hours ? counted(hours.count, "hour")
                                                             : hours_name(layout.system.profiles, hours),
                 year);
    output.text.insert(0, base_loss_text(year.base_losses));
    const double first_hours_risk = add_repairs(output, layout, totals, year);
    output.sheets.push_back(
        method_table.of_one({hours.first + 1, severity_words(year.severity), first_hours_risk, screen}));
    output.sheets.push_back(count_table.of_one(totals));
    std::ranges::move(base_loss_sheets(year.base_losses), std::back_inserter(output.sheets));
    output.text += basis;
    add_contingencies(output, year, "Riskiest contingencies");
    add_worst_hours(output, layout, totals, year);
    output.text += failure_section(layout, totals);
    if (totals.counts.fallbacks > 0) {
        output.text +=
            fmt::format("\nClp took over {} from the fast solver.\n", counted(totals.counts.fallbacks, "LP"));
    }
    return output;
}

Output years_output(const std::string& name, std::span<const YearRisk> years) {
    const RiskSums whole = sum_of(years);
    Output output =
        headline(name, counted(years.size(), "year") + ", " + counted(whole.hours, "hour"), whole);
    output.sheets.push_back(contingency_sheet(whole.contingencies));
    output.sheets.push_back(year_table.of(years).in_units(risk_units(whole), {"total_risk"}));
    for (std::size_t entry = 0; entry < years.size(); ++entry) {
        std::ranges::move(base_loss_sheets(years[entry].base_losses, entry),
                          std::back_inserter(output.sheets));
    }
    output.text = base_loss_section(years) + output.text + year_section(years, whole);
    add_contingencies(output, whole, "Riskiest contingencies over all years");
    output.text += year_verdicts(years, whole);
    return output;
}

Output swept_output(std::span<const YearRisk> years) {
    return headline("", "", sum_of(years));
}

std::vector<const TableSchema*> risk_summary_tables() {
    return {&sum_table,  &method_table,   &cumulative_table, &repair_table, &count_table,
            &year_table, &riskiest_table, &worst_hour_table, &swept_table};
}

} // namespace gridrisk
