#include "gridrisk/commands/simulate/simulate_command.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/load/study_years.hpp"
#include "gridrisk/commands/simulate/simulation_summary.hpp"
#include "gridrisk/study/study_run.hpp"

#include <numeric>

namespace gridrisk {
namespace {

using Integers = std::vector<std::int32_t>;
using Numbers = std::vector<double>;

Integers counting_from(std::int64_t first, std::size_t count) {
    Integers numbers(count);
    std::iota(numbers.begin(), numbers.end(), static_cast<std::int32_t>(first));
    return numbers;
}

/// A group of columns that grow together. The first is the year, and the second counts within it.
class YearlyRows {
public:
    struct Column {
        std::string name;
        std::string units;
    };

    YearlyRows(ResultWriter& file, const std::string& counter, const std::vector<Column>& columns)
        : group_("/simulation/" + counter + "s/"),
          year_(file.add_growing({group_ + "year", "1"}, Integers())),
          counter_(file.add_growing({group_ + counter, "1"}, Integers())) {
        for (const Column& each : columns) {
            columns_.push_back(
                file.add_growing({group_ + each.name, each.units, group_ + counter}, Numbers()));
        }
    }

    void append(int year, std::int64_t first, const std::vector<Numbers>& columns) {
        year_.append(Integers(columns.front().size(), year));
        counter_.append(counting_from(first, columns.front().size()));
        for (std::size_t index = 0; index < columns.size(); ++index) {
            columns_[index].append(columns[index]);
        }
    }

private:
    std::string group_;
    GrowingDataset year_;
    GrowingDataset counter_;
    std::vector<GrowingDataset> columns_;
};

std::vector<YearlyRows::Column> sample_columns() {
    auto columns = column(sampled_quantities, [](const SampledQuantity& quantity) {
        return YearlyRows::Column{quantity.name, quantity.units};
    });
    columns.push_back({"failed", "1"});
    return columns;
}

std::vector<Numbers> sample_values(const std::vector<SampleSums>& samples) {
    auto columns = column(sampled_quantities,
                          [&](const SampledQuantity& quantity) { return column(samples, quantity.of); });
    columns.push_back(
        column(samples, [](const SampleSums& sums) { return static_cast<double>(sums.failed_hours); }));
    return columns;
}

struct SimulationTables {
    explicit SimulationTables(ResultWriter& file)
        : samples(file, "sample", sample_columns()),
          hours(file, "hour", {{"loss_of_load_probability", "1"}, {"expected_load_lost_mw", "MW"}}) {}

    YearlyRows samples;
    YearlyRows hours;
};

/// The tables and the totals are rank 0's.
SimulationTotals simulate_year(StudyRun& run, const Study& study, HourRange hours, SimulationTables* tables) {
    const RiskEngine engine(study.system, {});
    run.end_phase("factorise");

    const int year = study.years.front().number;
    YearSimulation simulation(study, engine, hours);
    run.fan_out(
        {simulation.tasks(), study.sampling.samples, "samples of year " + std::to_string(year),
         simulation.samples_per_task()},
        [&](std::int64_t task) { return simulation.run(task); },
        [&](const TaskResult& result) {
            tables->samples.append(year, result.report.task * simulation.samples_per_task() + 1,
                                   sample_values(simulation.take(result)));
        });
    on_first_rank([&] {
        tables->hours.append(year, hours.first + 1,
                             {simulation.loss_of_load_probability(), simulation.expected_load_lost_mw()});
    });
    run.end_phase("simulate");
    return simulation.totals();
}

void write_totals(ResultWriter& file, const Study& study, const SimulationOutcome& outcome) {
    const std::string by_year = "/simulation/years/year";
    file.write({by_year, "1"}, column(study.years, &StudyYear::number));
    for (std::size_t index = 0; const Outcome& total : outcome.total.outcomes().numbers) {
        file.write_single({"/simulation/" + total.name, total.units}, Numbers{total.value});
        file.write({"/simulation/years/" + total.name, total.units, by_year},
                   column(outcome.years, [&](const SimulationTotals& year) {
                       return year.outcomes().numbers[index].value;
                   }));
        ++index;
    }

    const std::vector<FailureProcess>& failures = study.sampling.failures;
    const std::string by_outage = "/simulation/rates/outage";
    file.write({by_outage, "text"}, column(failures, &FailureProcess::name));
    file.write(
        {"/simulation/rates/failures_per_year", "1/year", by_outage},
        column(failures, [](const FailureProcess& process) { return process.rate.failures_per_year; }));
    file.write({"/simulation/rates/repair_hours", "h", by_outage},
               column(failures, [](const FailureProcess& process) { return process.rate.repair_hours; }));
}

} // namespace

ExitStatus run_simulate(const CommonOptions& common, const std::optional<std::string>& hours) {
    StudyRun run(common, "simulate", [&](const auto& input, const auto& overrides) {
        Study study = load_study(input, overrides);
        require_costs(study);
        parse_hours(hours, study);
        std::ranges::move(relax_for_simulation(study.system), std::back_inserter(study.assumptions));
        return study;
    });
    run.open_result();
    run.announce();

    const Study& whole = run.study();
    SimulationOutcome outcome;
    std::unique_ptr<SimulationTables> tables;
    on_first_rank([&] { tables = std::make_unique<SimulationTables>(run.result()); });
    for (const StudyYear& year : whole.years) {
        std::optional<Study> later;
        if (year.number != whole.years.front().number) {
            later = load_year(whole, year, common.input, common.overrides);
            relax_for_simulation(later->system);
        }
        const Study& study = later ? *later : whole;
        outcome.years.push_back(simulate_year(run, study, parse_hours(hours, study), tables.get()));
        outcome.total += outcome.years.back();
    }
    on_first_rank([&] {
        tables.reset();
        write_totals(run.result(), whole, outcome);
    });
    return run.finish([&](const RunRecord& record) { return simulation_answer(whole, outcome, record); });
}

} // namespace gridrisk
