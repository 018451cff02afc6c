#include "gridrisk/commands/simulate/simulation_summary.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/study/run/answer_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

/// With fewer, the spread of the samples says little about the spread of their mean.
constexpr std::int64_t enough_samples_with_loss = 30;

std::string amount(double value, const SampledQuantity& quantity) {
    return with_commas(value, std::string_view(quantity.units) == "$" ? 0 : 3);
}

std::string estimate_section(const SimulationTotals& total) {
    TextTable table(
        {{"quantity"}, {"mean", TextTable::right}, {"standard error", TextTable::right}, {"units"}});
    for (std::size_t index = 0; const SampledQuantity& quantity : sampled_quantities) {
        const MeanEstimate& estimate = total.estimates[index++];
        table.add_row({quantity.title, amount(estimate.mean, quantity),
                       amount(estimate.standard_error, quantity),
                       std::string_view(quantity.units) == "1" ? "" : quantity.units});
    }
    return table.section("Over all hours");
}

std::string year_section(const Study& study, const SimulationOutcome& outcome) {
    std::vector<TextTable::Column> columns{{"year", TextTable::right}};
    for (const SampledQuantity& quantity : sampled_quantities) {
        columns.push_back({quantity.name, TextTable::right});
    }
    TextTable table(columns);
    for (std::size_t year = 0; year < outcome.years.size() && outcome.years.size() > 1; ++year) {
        std::vector<std::string> cells{std::to_string(study.years[year].number)};
        for (std::size_t index = 0; const SampledQuantity& quantity : sampled_quantities) {
            const MeanEstimate& estimate = outcome.years[year].estimates[index++];
            cells.push_back(amount(estimate.mean, quantity) + " +- " +
                            amount(estimate.standard_error, quantity));
        }
        table.add_row(std::move(cells));
    }
    return table.section("By year");
}

std::string cautions(const SimulationTotals& total) {
    std::string text;
    if (total.samples_with_loss < enough_samples_with_loss) {
        text += fmt::format(
            "\n{} lost load: too few to trust the figures for lost load or their standard errors.\n"
            "Raise simulation.samples.\n",
            counted(total.samples_with_loss, "sample"));
    }
    const std::string failure = total.outcomes().failure;
    return failure.empty() ? text : text + "\nFAILED: " + printable(failure) + "\n";
}

void add_totals(Json& object, const SimulationTotals& totals) {
    object["hours"] = totals.hours;
    for (const Outcome& number : totals.outcomes().numbers) {
        object[number.name] = number.value;
    }
    object["samples_with_loss"] = totals.samples_with_loss;
    object["failed"] = totals.failed_hours;
}

std::string simulation_json(const Study& study, const SimulationOutcome& outcome, const RunRecord& run) {
    Json summary{{"study", study.name}, {"samples", study.sampling.samples}, {"seed", study.sampling.seed}};
    add_totals(summary, outcome.total);
    for (std::size_t year = 0; year < outcome.years.size(); ++year) {
        add_totals(summary["years"].emplace_back(Json{{"year", study.years[year].number}}),
                   outcome.years[year]);
    }
    return answer_json(std::move(summary), study, run);
}

} // namespace

Answer simulation_answer(const Study& study, const SimulationOutcome& outcome, const RunRecord& run) {
    const std::string text =
        fmt::format("{}: {} of {}, with {}\n", printable(study.name),
                    counted(study.sampling.samples, "sample"), counted(outcome.total.hours, "hour"),
                    counted(study.sampling.failures.size(), "cause of outage", "causes of outage")) +
        estimate_section(outcome.total) + year_section(study, outcome) + cautions(outcome.total) +
        fmt::format("\nWrote {} in {}.\n", printable(run.result.string()), format_duration(run.seconds()));
    return {text, simulation_json(study, outcome, run),
            outcome.total.failed_hours == 0 ? ExitStatus::done : ExitStatus::unsound};
}

} // namespace gridrisk
