#include "gridrisk/commands/commit/commit_summary.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/commands/commit/commitment_result.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/commands/commit/commitment_brief.hpp"
#include "gridrisk/study/run/answer_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto right = TextTable::right;
/// Less than this is rounding.
constexpr double noticeable_mw = 1e-5;

std::string gap_text(double gap) {
    return fmt::format("{:.2f}%", 100 * gap);
}

/// Another solver's solution is followed as a schedule from a file is.
std::string method_of(const Study& study, const CommitmentSetup& setup) {
    return setup.solver == CommitmentSolver::file ? "file" : study.settings->text("commitment.method");
}

std::string headline(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed) {
    const HourRange hours = committed.hours;
    const std::string span = hours.count == study.system.profiles.hours
                                 ? counted(hours.count, "hour")
                                 : fmt::format("hours {} to {}", hours.first + 1, hours.end());
    const std::string cost = "$" + with_commas(committed.cost());
    return fmt::format("{}: {}, method {}\n\n  Cost         {}\n  Lower bound  {:>{}}  (gap {})\n",
                       printable(study.name), span, method_of(study, setup), cost,
                       "$" + with_commas(committed.bound), cost.size(),
                       gap_text(relative_gap(committed.cost(), committed.bound)));
}

std::string cost_section(const CommittedHours& committed) {
    const HourAccount total = committed.total();
    TextTable table({{"part"}, {"cost $", right}});
    table.add_row({"running", with_commas(total.running_cost)});
    table.add_row({counted(committed.starts.size(), "start"), with_commas(committed.start_cost())});
    table.add_row({counted(committed.stops.size(), "stop"), with_commas(committed.shutdown_cost())});
    if (total.penalty_cost >= 0.5) {
        table.add_row({"last resorts", with_commas(total.penalty_cost)});
    }
    return table.section("Costs");
}

std::string fuel_section(const Network& network, const CommittedHours& committed) {
    const PerGenerator<UnitTotals> totals = unit_totals(committed);
    std::map<std::string, UnitTotals> by_fuel;
    for (const GeneratorIndex index : totals.indices()) {
        const Generator& generator = network.generators[index];
        if (totals[index].energy_mwh != 0 || totals[index].running_cost != 0) {
            const std::string kind = generator.unit ? "units with unit data" : "other generators";
            UnitTotals& sum = by_fuel[generator.fuel.empty() ? kind : generator.fuel];
            sum.energy_mwh += totals[index].energy_mwh;
            sum.starts += totals[index].starts;
            sum.running_cost += totals[index].running_cost;
            sum.switching_cost += totals[index].switching_cost;
        }
    }
    std::vector<std::pair<std::string, UnitTotals>> rows(by_fuel.begin(), by_fuel.end());
    std::ranges::stable_sort(rows, std::greater(), [](const auto& row) { return row.second.energy_mwh; });
    TextTable table({{"source"}, {"energy MWh", right}, {"starts", right}, {"cost $", right}});
    for (const auto& [fuel, sum] : rows) {
        table.add_row({fuel, with_commas(sum.energy_mwh), with_commas(sum.starts),
                       with_commas(sum.running_cost + sum.switching_cost)});
    }
    return table.section("Generation");
}

std::string last_resort_section(const CommittedHours& committed) {
    TextTable table({{"kind"}, {"MWh", right}, {"hours", right}, {"first in hour", right}});
    for (const auto& [kind, field] : {std::pair{"load lost", &HourAccount::load_lost_mw},
                                      {"spill", &HourAccount::spill_mw},
                                      {"reserve shortfall", &HourAccount::shortfall_mw},
                                      {"FAILED: beyond the network's limits", &HourAccount::overload_mw}}) {
        const auto uses = [member = field](const HourAccount& hour) { return hour.*member > noticeable_mw; };
        if (const auto first = std::ranges::find_if(committed.accounts, uses);
            first != committed.accounts.end()) {
            table.add_row({kind, with_commas(committed.total().*field, 2),
                           std::to_string(std::ranges::count_if(committed.accounts, uses)),
                           std::to_string(committed.hours.first + 1 + (first - committed.accounts.begin()))});
        }
    }
    return table.section("Last resorts in the commitment");
}

std::string footer(const CommitmentSetup& setup, const CommittedHours& committed, const RunRecord& record) {
    std::string text = "\n";
    if (setup.solver == CommitmentSolver::milp) {
        text += fmt::format("Cbc searched {} in {}; the widest gap left in one is {}.\n",
                            counted(committed.nodes, "node"), counted(committed.windows, "window"),
                            gap_text(committed.widest_window_gap));
    }
    return text + fmt::format("Wrote {} in {}.\n", printable(record.result.string()),
                              format_duration(record.seconds()));
}

Json figures(const CommittedHours& committed) {
    const HourAccount total = committed.total();
    return {
        {"cost", committed.cost()},
        {"bound", committed.bound},
        {"gap", relative_gap(committed.cost(), committed.bound)},
        {"running_cost", total.running_cost},
        {"start_cost", committed.start_cost()},
        {"shutdown_cost", committed.shutdown_cost()},
        {"penalty_cost", total.penalty_cost},
        {"starts", committed.starts.size()},
        {"load_lost_mwh", total.load_lost_mw},
        {"spill_mwh", total.spill_mw},
        {"reserve_shortfall_mwh", total.shortfall_mw},
        {"overload_mwh", total.overload_mw},
        {"windows", committed.windows},
        {"widest_window_gap", committed.widest_window_gap},
        {"nodes", committed.nodes},
    };
}

std::string summary_json(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed,
                         const RunRecord& record) {
    Json summary{{"study", study.name},
                 {"method", method_of(study, setup)},
                 {"hours", committed.hours.count},
                 {"first_hour", committed.hours.first + 1}};
    summary.update(figures(committed));
    return answer_json(std::move(summary), study, record);
}

} // namespace

bool is_overloaded(const CommittedHours& committed) {
    return committed.total().overload_mw > noticeable_mw;
}

Answer commit_answer(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed,
                     const RunRecord& record) {
    return {headline(study, setup, committed) + cost_section(committed) +
                fuel_section(study.system.network, committed) + last_resort_section(committed) +
                footer(setup, committed, record),
            summary_json(study, setup, committed, record),
            is_overloaded(committed) ? ExitStatus::unsound : ExitStatus::done};
}

CommitmentBrief brief_of(const CommittedHours& committed) {
    const std::string text = fmt::format(
        "\nThe production cost includes ${} for {} and {}. The commitment is within {} of its bound.\n",
        with_commas(committed.start_cost() + committed.shutdown_cost()),
        counted(committed.starts.size(), "start"), counted(committed.stops.size(), "stop"),
        gap_text(relative_gap(committed.cost(), committed.bound)));
    return {text + last_resort_section(committed), figures(committed).dump()};
}

} // namespace gridrisk
