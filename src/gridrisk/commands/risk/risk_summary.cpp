#include "gridrisk/commands/risk/risk_summary.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/lasting_outages.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/study/run/answer_json.hpp"

#include <cmath>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <numeric>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto right = TextTable::right;
constexpr std::size_t rows_shown = 10;

/// Of those with any risk.
std::vector<std::size_t> riskiest_outages(const RiskTotals& totals) {
    std::vector<std::size_t> order = rank_by_risk(totals.cumulative);
    order.resize(std::min(order.size(), rows_shown));
    std::erase_if(order, [&](std::size_t outage) { return totals.cumulative[outage] <= 0; });
    return order;
}

SeverityWords words_of(const Study& study) {
    return severity_words(study.system.rules.severity);
}

/// Energy and overload come in far smaller numbers than dollars.
std::string risk_text(const Study& study, double risk, int dollar_decimals = 0) {
    return with_commas(risk, study.system.rules.severity == Severity::cost ? dollar_decimals : 4);
}

std::string risk_heading(const Study& study) {
    return fmt::format("risk {}", words_of(study).risk_units);
}

std::string headline(const Study& study, const RiskOutcome& outcome) {
    const HourRange hours = outcome.hours;
    const std::string span = hours.count == study.system.profiles.hours
                                 ? counted(hours.count, "hour")
                                 : fmt::format("hours {} to {}", hours.first + 1, hours.end());
    return fmt::format("{}: {}, {}\n\n", printable(study.name), span,
                       counted(study.contingencies.size(), "outage")) +
           expectation_text(outcome.totals, study.system.rules.severity);
}

std::string emergency_remark(const Study& study, const RiskTotals& totals) {
    const DispatchRules& rules = study.system.rules;
    return has_lasting_part(rules) && totals.total_risk > 0
               ? fmt::format("\n{:.1f}% of the risk falls in the first {:g} hours of repairs, and the rest "
                             "after them.\n",
                             100 * totals.first_hours_risk / totals.total_risk, rules.emergency_hours)
               : "";
}

std::string pair_section(const PairScreen& screen) {
    if (screen.hours == 0) {
        return "";
    }
    const std::string share = screen.risk > 0 ? fmt::format(", with {:.1f}% of their estimated risk",
                                                            100 * screen.kept_risk / screen.risk)
                                              : "; none had any risk";
    const std::string failed =
        screen.failed_pairs > 0 ? fmt::format(" {} had cells with no value.", screen.failed_pairs) : "";
    return fmt::format("\nScreened {} of branches on {} and kept {}{}.{}\n", counted(screen.pairs, "pair"),
                       counted(screen.hours, "hour"), screen.kept, share, failed);
}

std::string outage_section(const Study& study, const RiskTotals& totals) {
    TextTable table({{"outage"}, {"label"}, {risk_heading(study), right}, {"share", right}});
    for (const std::size_t outage : riskiest_outages(totals)) {
        const double risk = totals.cumulative[outage];
        table.add_row({study.contingencies[outage].name, study.contingencies[outage].label,
                       risk_text(study, risk), fmt::format("{:.1f}%", 100 * risk / totals.total_risk)});
    }
    return table.section("Riskiest outages");
}

std::string hour_section(const Study& study, const RiskTotals& totals) {
    TextTable table({{"hour", right}, {"time"}, {risk_heading(study), right}});
    for (const auto& [hour, risk] : totals.worst_hours) {
        table.add_row(
            {std::to_string(hour + 1), study.system.profiles.time(hour), risk_text(study, risk, 2)});
    }
    return table.section("Worst hours");
}

std::string failure_section(const RiskTotals& totals) {
    TextTable table({{"hour", right}, {"outage"}, {"reason"}});
    for (const ListedFailure& failure : totals.first_failures) {
        table.add_row({std::to_string(failure.hour + 1), failure.contingency, failure.reason});
    }
    const std::string whole_hours =
        totals.failed_hours == 0 ? ""
                                 : " (" + counted(totals.failed_hours, "hour") + " with no intact dispatch)";
    return table.section(
        fmt::format("FAILED: {}{}, left out of the sums", counted(totals.failed_cells, "cell"), whole_hours),
        totals.failures);
}

std::string verification_section(const Study& study, const RiskOutcome& outcome) {
    const std::vector<CheckedCell> mismatches = outcome.mismatches();
    if (!outcome.verified.empty() && mismatches.empty()) {
        return fmt::format("\nVerified {} against the plain LP: no mismatch.\n",
                           counted(outcome.verified.size(), "cell"));
    }
    TextTable table({{"hour", right},
                     {"outage"},
                     {fmt::format("consequence ({})", words_of(study).consequence_units), right},
                     {"plain LP", right},
                     {"intact $/h", right},
                     {"plain LP", right},
                     {"note"}});
    for (const CheckedCell& cell : std::span(mismatches).first(std::min(mismatches.size(), rows_shown))) {
        const bool unsolved = cell.plain_status == DispatchStatus::unsolved;
        table.add_row({std::to_string(cell.hour + 1), study.contingencies[cell.contingency].name,
                       with_commas(cell.consequence, 2),
                       unsolved ? "unsolved" : with_commas(cell.plain_consequence, 2),
                       with_commas(cell.base_cost, 2), with_commas(cell.plain_base_cost, 2),
                       cell.wrong_dispatch ? "the intact dispatch is infeasible or not of least cost" : ""});
    }
    return table.section(fmt::format("MISMATCH with the plain LP in {} of {}", mismatches.size(),
                                     counted(outcome.verified.size(), "verified cell")),
                         mismatches.size());
}

std::string footer(const RiskOutcome& outcome) {
    const RunRecord& run = outcome.run;
    std::string text = "\n";
    if (const std::int64_t fallbacks = outcome.totals.counts.fallbacks; fallbacks > 0) {
        text += fmt::format("Clp took over {} from the fast solver.\n", counted(fallbacks, "LP"));
    }
    const int threads = std::accumulate(run.threads.begin(), run.threads.end(), 0);
    return text + fmt::format("Wrote {} in {} ({}{}).\n", printable(run.result.string()),
                              format_duration(run.seconds()),
                              run.hosts.size() > 1 ? counted(run.hosts.size(), "rank") + ", " : "",
                              counted(threads, "thread"));
}

} // namespace

std::vector<CheckedCell> RiskOutcome::mismatches() const {
    std::vector<CheckedCell> found;
    std::ranges::remove_copy_if(verified, std::back_inserter(found), &CheckedCell::agrees);
    return found;
}

bool RiskOutcome::is_sound() const {
    return totals.failures == 0 && ac.failed_cells == 0 && mismatches().empty();
}

std::string expectation_text(const Expectation& sums, Severity severity) {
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

std::string summary_text(const Study& study, const RiskOutcome& outcome) {
    return base_loss_text(outcome.base_losses) + headline(study, outcome) +
           emergency_remark(study, outcome.totals) + (outcome.commitment ? outcome.commitment->text : "") +
           pair_section(outcome.pair_screen) + outage_section(study, outcome.totals) +
           hour_section(study, outcome.totals) + failure_section(outcome.totals) + outcome.ac.text +
           verification_section(study, outcome) + footer(outcome);
}

std::string summary_json(const Study& study, const RiskOutcome& outcome) {
    const RiskTotals& totals = outcome.totals;
    const auto outage_entry = [&](std::size_t outage) {
        return Json{{"contingency", study.contingencies[outage].name},
                    {"label", study.contingencies[outage].label},
                    {"risk", totals.cumulative[outage]}};
    };
    const auto hour_entry = [&](const HourRisk& worst) {
        return Json{
            {"hour", worst.hour + 1}, {"time", study.system.profiles.time(worst.hour)}, {"risk", worst.risk}};
    };
    Json summary{
        {"study", study.name},
        {"hours", outcome.hours.count},
        {"first_hour", outcome.hours.first + 1},
        {"contingencies", study.contingencies.size()},
        {"total_risk", totals.total_risk},
        {"severity", words_of(study).name},
        {"risk_units", words_of(study).risk_units},
        {"first_hours_risk", totals.first_hours_risk},
        {"production_cost", totals.production_cost},
        {"expected_cost", totals.expected_cost(study.system.rules.severity)},
        {"energy_not_served_mwh", totals.expected_energy_not_served_mwh(study.system.rules.severity)},
        {"base_losses", Json::parse(base_loss_json(outcome.base_losses))},
        {"commitment", outcome.commitment ? Json::parse(outcome.commitment->json) : Json()},
        {"failed", totals.failed_cells},
        {"failed_hours", totals.failed_hours},
        {"screened", totals.counts.screened},
        {"solved", totals.counts.solved},
        {"pivots", totals.counts.pivots},
        {"fallbacks", totals.counts.fallbacks},
        {"pairs_screened", outcome.pair_screen.pairs},
        {"pairs_kept", outcome.pair_screen.kept},
        {"ac", Json::parse(outcome.ac.json)},
        {"verified", outcome.verified.size()},
        {"mismatches", outcome.mismatches().size()},
        {"riskiest_outages", column(riskiest_outages(totals), outage_entry)},
        {"worst_hours", column(totals.worst_hours, hour_entry)},
    };
    return answer_json(std::move(summary), study, outcome.run);
}

} // namespace gridrisk
