// Sequential Monte Carlo: each sample draws a history of failures and repairs, and dispatches its hours.

#include "gridrisk/commands/commit/engine_pool.hpp"
#include "gridrisk/commands/simulate/simulation_tables.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/load/load_study.hpp"
#include "gridrisk/study/load/study_years.hpp"

#include <algorithm>
#include <limits>
#include <optional>

namespace gridrisk {
namespace {

/// Short samples go together, so that a task outweighs its messages.
constexpr int least_hours_in_task = 2000;

/// The samples of one year, as tasks and the fold of their results.
class YearSimulation {
public:
    YearSimulation(const ModelledStudy& model, HourRange hours)
        : model_(model), sampling_(model.study), hours_(hours),
          samples_per_task_(std::max(least_hours_in_task / hours.count, 1)),
          totals_{.year = model.study.years.front().number, .hours = hours.count},
          sums_by_hour_(hours.count) {}

    Workload workload() const {
        return {(sampling_.samples + samples_per_task_ - 1) / samples_per_task_, sampling_.samples,
                "samples of year " + std::to_string(totals_.year), samples_per_task_};
    }

    Bytes solve(std::int64_t task) const {
        ByteWriter out;
        for (std::int64_t sample = task * samples_per_task_; sample < end_of(task); ++sample) {
            const HistoryKey key{sampling_.seed, totals_.year, sample};
            const SampledYear year =
                dispatch_history(*model_.engine, hours_, draw_history(sampling_.failures, hours_, key));
            out.put(year.sums);
            out.put_list(year.losses);
        }
        return std::move(out).finish();
    }

    /// In task order. The samples of a task that broke down cost NaN, and count in no mean.
    std::vector<NumberedSample> take(const TaskResult& result) {
        constexpr double nan = std::numeric_limits<double>::quiet_NaN();
        if (result.failed() && totals_.error.empty()) {
            totals_.error = result.reason();
        }
        ByteReader in(result.bytes);
        std::vector<NumberedSample> samples;
        for (std::int64_t sample = result.report.task * samples_per_task_;
             sample < end_of(result.report.task); ++sample) {
            samples.push_back({result.failed() ? SampleSums{nan, nan, 0, 0, hours_.count} : take_sample(in),
                               static_cast<std::int32_t>(sample + 1)});
            totals_.failed_hours += samples.back().failed_hours;
        }
        return samples;
    }

    SimulationTotals totals() const {
        SimulationTotals totals = totals_;
        std::ranges::transform(means_, totals.estimates.begin(), &SampleMean::estimate);
        return totals;
    }

    std::vector<SampledHour> hours() const {
        std::vector<SampledHour> means;
        means.reserve(sums_by_hour_.size());
        for (int number = hours_.first; const SampledHour& sums : sums_by_hour_) {
            means.push_back({++number, sums.loss_of_load_probability / samples_taken_,
                             sums.expected_load_lost_mw / samples_taken_});
        }
        return means;
    }

private:
    std::int64_t end_of(std::int64_t task) const {
        return std::min((task + 1) * samples_per_task_, sampling_.samples);
    }

    SampleSums take_sample(ByteReader& in) {
        const auto sums = in.get<SampleSums>();
        ++samples_taken_;
        totals_.samples_with_loss += sums.loss_of_load_hours > 0 ? 1 : 0;
        for (std::size_t quantity = 0; quantity < means_.size(); ++quantity) {
            means_[quantity].add(sampled_quantities[quantity].of(sums));
        }
        for (const HourLoss& loss : in.get_list<HourLoss>()) {
            sums_by_hour_[loss.hour - hours_.first].loss_of_load_probability += 1;
            sums_by_hour_[loss.hour - hours_.first].expected_load_lost_mw += loss.mw;
        }
        return sums;
    }

    const ModelledStudy& model_;
    Sampling sampling_;
    HourRange hours_;
    std::int64_t samples_per_task_;
    SimulationTotals totals_;
    std::vector<SampledHour> sums_by_hour_;
    std::array<SampleMean, sampled_quantities.size()> means_;
    double samples_taken_ = 0;
};

class SimulateJob : public Job {
public:
    explicit SimulateJob(const Request& request) : Job(load_study(request)) {
        require_costs(study);
        if (const std::optional<std::string> text = request.text("--hours")) {
            hours_ = parse_hours(text, study);
        }
        if (study.years.size() > 1) {
            request_.emplace(request);
        }
        if (study.system.rules.commitment == CommitmentMethod::scheduled) {
            study.assumptions.emplace_back(
                "simulate makes no commitment: every unit that is not out may run anywhere from 0 to "
                "its maximum, with its no-load cost spread over its output, and no start-up cost.");
        }
        if (study.system.rules.preventive) {
            study.assumptions.emplace_back(
                "simulate dispatches for the outages that have happened, not preventively.");
        }
    }

    void compute(Run& run) override {
        std::optional<SimulationWriter> writer;
        on_first_rank([&] {
            if (run.has_file()) {
                writer.emplace(run.file(), study.years);
            }
        });
        std::vector<SimulationTotals> years(study.years.size());
        run.side_by_side(std::ssize(years), "years", [&](Run& own, std::int64_t year) {
            years[year] = simulate_year(own, year, writer);
        });
        run.add_on_first_rank([&] {
            writer.reset();
            return simulation_output(study, years);
        });
    }

private:
    /// The totals are rank 0's.
    SimulationTotals simulate_year(Run& run, std::size_t place,
                                   std::optional<SimulationWriter>& writer) const {
        Study year = place == 0 ? study : load_year(*request_, study.years[place].number);
        year.system.rules = lasting_rules(year.system.rules);
        year.contingencies.clear();
        const auto model = model_study(run, std::move(year));
        run.end_phase("factorise");

        YearSimulation simulation(*model, hours_.value_or(HourRange{0, study.years[place].hours}));
        run.fan_out(
            simulation.workload(), [&](std::int64_t task) { return simulation.solve(task); },
            [&](const TaskResult& result) {
                const std::vector<NumberedSample> samples = simulation.take(result);
                if (writer) {
                    writer->add_samples(place, samples);
                }
            });
        on_first_rank([&] {
            if (writer) {
                writer->end_year(place, simulation.hours());
            }
        });
        run.end_phase("simulate");
        return simulation.totals();
    }

    std::optional<HourRange> hours_;      ///< Of each year, if not all.
    std::optional<StudyRequest> request_; ///< For the years after the first.
};

} // namespace

Command simulate_command() {
    return {
        .name = "simulate",
        .summary = "Draw failures and repairs, and estimate cost and lost load",
        .page = "many-years.md",
        .options = {hours_option()},
        .examples = {"gridrisk simulate configs/demo.toml --set simulation.samples=200"},
        .keys = {{"simulation.samples",
                  KeyType::whole_number,
                  "100",
                  "",
                  "How many histories of failures and repairs are drawn for each year.",
                  {2, 1e9}},
                 {"simulation.seed", KeyType::whole_number, "1", "", "The seed of those draws.", {0, 2e9}}},
        .tables = simulation_tables(),
        .main_tables = {"/simulation/years"},
        .prepare = make_job<SimulateJob>,
    };
}

} // namespace gridrisk
