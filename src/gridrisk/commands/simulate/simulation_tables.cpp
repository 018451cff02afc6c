#include "gridrisk/commands/simulate/simulation_tables.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"

#include <fmt/core.h>

#include <utility>

namespace gridrisk {

constexpr std::array<SampledQuantity, 4> sampled_quantities{{
    {"cost", "$", "Cost", "cost of dispatch and lost load", [](const SampleSums& sums) { return sums.cost; }},
    {"loss_of_load_hours", "h", "Loss-of-load expectation", "number of hours in which load is shed",
     [](const SampleSums& sums) -> double { return sums.loss_of_load_hours; }},
    {"loss_of_load_events", "1", "Loss-of-load events",
     "number of unbroken runs of hours in which load is shed",
     [](const SampleSums& sums) -> double { return sums.loss_of_load_events; }},
    {"energy_not_served_mwh", "MWh", "Energy not served", "energy that is not served",
     [](const SampleSums& sums) { return sums.energy_not_served_mwh; }},
}};

namespace {

using use::as_real;
using use::drawn;

/// With fewer, the spread of the samples says little about the spread of their mean.
constexpr std::int64_t enough_samples_with_loss = 30;

const ResultTable<Sampling> sampling_table{
    {"", Shape::single, "What was drawn.", "/"},
    {{"samples", "1", "The sampled histories of each year.", &Sampling::samples},
     {"seed", "1", "The seed of the draws.", &Sampling::seed}}};

std::vector<Column<SimulationTotals>> totals_columns(bool is_by_year) {
    const unsigned uses = is_by_year ? 0 : use::swept | drawn;
    std::vector<Column<SimulationTotals>> columns;
    if (is_by_year) {
        columns.emplace_back("year", "1", "The year, from 1.", &SimulationTotals::year, drawn);
    }
    columns.emplace_back("hours", "1", "The hours that one sample covers.", &SimulationTotals::hours,
                         use::json_only);
    for (std::size_t index = 0; const auto& [name, units, title, meaning, of] : sampled_quantities) {
        columns.emplace_back(
            name, units, fmt::format("The expected {}.", meaning),
            [index](const SimulationTotals& totals) { return totals.estimates[index].mean; }, uses | drawn);
        columns.emplace_back(
            name + std::string("_se"), units, "Its standard error.",
            [index](const SimulationTotals& totals) { return totals.estimates[index].standard_error; }, uses);
        ++index;
    }
    columns.emplace_back("samples_with_loss", "1", "The sampled years in which load is shed.",
                         &SimulationTotals::samples_with_loss, uses | as_real);
    columns.emplace_back("failed", "1", "The sampled hours with no dispatch, which the sums leave out.",
                         &SimulationTotals::failed_hours, uses | as_real);
    return columns;
}

const ResultTable<SimulationTotals> total_table{
    {"/simulation", Shape::single, "The Monte Carlo estimates, summed over all years.", "/"},
    totals_columns(false)};
const ResultTable<SimulationTotals> years_table{
    {"/simulation/years", Shape::rows, "The estimates of each year.", "/years"}, totals_columns(true)};

std::vector<Column<NumberedSample>> sample_columns() {
    std::vector<Column<NumberedSample>> columns{
        {"sample", "1", "Its number in its year, from 1.", &NumberedSample::number}};
    for (const auto& [name, units, title, meaning, of] : sampled_quantities) {
        const bool is_count = std::string_view(name).starts_with("loss_of_load");
        columns.emplace_back(name, units, fmt::format("The {}.", meaning), of, is_count ? 0 : drawn);
    }
    columns.emplace_back("failed", "1", "Its hours with no dispatch.", &NumberedSample::failed_hours,
                         as_real);
    return columns;
}

const ResultTable<NumberedSample> samples_table{
    {"/simulation/samples", Shape::rows, "The sums of each sample of each year."}, sample_columns()};

const ResultTable<SampledHour> hours_table{
    {"/simulation/hours", Shape::rows, "Each hour of each year, over all its samples."},
    {{"hour", "1", "The hour of its year, from 1.", &SampledHour::number, drawn},
     {"loss_of_load_probability", "1", "The share of the samples that shed load in it (LOLP).",
      &SampledHour::loss_of_load_probability},
     {"expected_load_lost_mw", "MW", "The mean of the load that they shed.",
      &SampledHour::expected_load_lost_mw, drawn}}};

/// The year is a table of its own, as it does not name the rows of the other columns.
ResultTable<std::int32_t> year_beside(const TableSchema& table) {
    return {table, {{"year", "1", "The year, from 1.", std::identity()}}};
}

const auto sample_years_table = year_beside(samples_table);
const auto hour_years_table = year_beside(hours_table);

const ResultTable<FailureProcess> rates_table{
    {"/simulation/rates", Shape::rows, "Each process of failure and repair that is drawn."},
    {{"outage", "text", "The elements that it takes out.", &FailureProcess::name},
     {"failures_per_year", "1/year", "Its failure rate.",
      [](const FailureProcess& process) { return process.rate.failures_per_year; }},
     {"repair_hours", "h", "Its mean time to repair.",
      [](const FailureProcess& process) { return process.rate.repair_hours; }}}};

/// The years' draws are independent, so their variances add.
SimulationTotals sum_of(const std::vector<SimulationTotals>& years) {
    SimulationTotals total;
    for (const SimulationTotals& year : years) {
        for (std::size_t quantity = 0; quantity < total.estimates.size(); ++quantity) {
            total.estimates[quantity] += year.estimates[quantity];
        }
        total.hours += year.hours;
        total.samples_with_loss += year.samples_with_loss;
        total.failed_hours += year.failed_hours;
        total.error = total.error.empty() ? year.error : total.error;
    }
    return total;
}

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

std::string year_section(const std::vector<SimulationTotals>& years) {
    std::vector<TextTable::Column> columns{{"year", TextTable::right}};
    for (const SampledQuantity& quantity : sampled_quantities) {
        columns.push_back({quantity.name, TextTable::right});
    }
    TextTable table(columns);
    for (std::size_t year = 0; year < years.size() && years.size() > 1; ++year) {
        std::vector<std::string> cells{std::to_string(years[year].year)};
        for (std::size_t index = 0; const SampledQuantity& quantity : sampled_quantities) {
            const MeanEstimate& estimate = years[year].estimates[index++];
            cells.push_back(amount(estimate.mean, quantity) + " +- " +
                            amount(estimate.standard_error, quantity));
        }
        table.add_row(std::move(cells));
    }
    return table.section("By year");
}

} // namespace

SimulationWriter::SimulationWriter(ResultWriter& file, const std::vector<StudyYear>& years)
    : sample_years_(file, sample_years_table.none()), samples_(file, samples_table.none()),
      hour_years_(file, hour_years_table.none()), hours_(file, hours_table.none()) {
    for (const StudyYear& year : years) {
        years_.push_back({year.number});
    }
}

void SimulationWriter::add_samples(std::size_t year, const std::vector<NumberedSample>& samples) {
    years_[year].samples.insert(years_[year].samples.end(), samples.begin(), samples.end());
    write_due_rows();
}

void SimulationWriter::end_year(std::size_t year, std::vector<SampledHour> hours) {
    years_[year].hours = std::move(hours);
    write_due_rows();
}

void SimulationWriter::write_due_rows() {
    for (; due_ < years_.size(); ++due_) {
        HeldYear& year = years_[due_];
        if (!year.samples.empty()) {
            sample_years_.append(sample_years_table.of(std::vector(year.samples.size(), year.number)));
            samples_.append(samples_table.of(std::exchange(year.samples, {})));
        }
        if (year.hours.empty()) {
            return;
        }
        hour_years_.append(hour_years_table.of(std::vector(year.hours.size(), year.number)));
        hours_.append(hours_table.of(std::exchange(year.hours, {})));
    }
}

Output simulation_output(const Study& study, const std::vector<SimulationTotals>& years) {
    const Sampling sampling(study);
    const SimulationTotals total = sum_of(years);
    Output output{{sampling_table.of_one(sampling), total_table.of_one(total), years_table.of(years),
                   rates_table.of(sampling.failures)},
                  fmt::format("{}: {} of {}, with {}\n{}{}", printable(study.name),
                              counted(sampling.samples, "sample"), counted(total.hours, "hour"),
                              counted(sampling.failures.size(), "cause of outage", "causes of outage"),
                              estimate_section(total), year_section(years))};
    if (total.samples_with_loss < enough_samples_with_loss) {
        output.text += fmt::format(
            "\n{} lost load: too few to trust the figures for lost load or their standard errors.\n"
            "Raise simulation.samples.\n",
            counted(total.samples_with_loss, "sample"));
    }
    if (total.failed_hours > 0) {
        output.failure = counted(total.failed_hours, "sampled hour") +
                         " with no dispatch, left out of the sums" +
                         (total.error.empty() ? "" : "; error: " + total.error);
        output.text += "\nFAILED: " + printable(output.failure) + "\n";
    }
    return output;
}

std::vector<const TableSchema*> simulation_tables() {
    return {&sampling_table, &total_table,      &years_table, &sample_years_table,
            &samples_table,  &hour_years_table, &hours_table, &rates_table};
}

} // namespace gridrisk
