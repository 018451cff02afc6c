#include "gridrisk/study/outages/outages_command.hpp"

#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/commitment_setup.hpp"
#include "gridrisk/study/engine_pool.hpp"
#include "gridrisk/study/input_cache.hpp"
#include "gridrisk/study/outages/outage_planner.hpp"
#include "gridrisk/study/outages/outages_result.hpp"
#include "gridrisk/study/outages/outages_summary.hpp"
#include "gridrisk/study/study_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <utility>

namespace gridrisk::outages {
namespace {

/// A batch's results on their way from rank 0 to all.
class Gathered {
public:
    void add(const TaskBatch& batch, const TaskResult& result) {
        if (result.failed() && failure_.empty()) {
            failure_ = fmt::format("task {} of the {} failed: {}", result.report.task + 1, batch.unit,
                                   result.reason());
        }
        results_.put_bytes(result.bytes);
    }

    Bytes finish() && {
        ByteWriter out;
        put(out, failure_);
        out.put_bytes(std::move(results_).finish());
        return std::move(out).finish();
    }

    /// Returns why a task failed; then the batch takes nothing.
    static std::string hand_to(const TaskBatch& batch, const Bytes& finished) {
        ByteReader in(finished);
        std::string failure;
        get(in, failure);
        ByteReader results(in.get_bytes());
        for (std::int64_t task = 0; failure.empty() && task < batch.tasks; ++task) {
            batch.take(task, results.get_bytes());
        }
        return failure;
    }

private:
    std::string failure_;
    ByteWriter results_;
};

using NextBatch = std::optional<TaskBatch> (OutagePlanner::*)();

void run_batches(StudyRun& run, OutagePlanner& planner, NextBatch next) {
    bool was_costing = false;
    while (const std::optional<TaskBatch> batch = (planner.*next)()) {
        if (std::exchange(was_costing, batch->costs_scenarios) && !batch->costs_scenarios) {
            run.end_phase("scenarios");
        }
        Gathered gathered;
        run.fan_out({batch->tasks, batch->tasks, batch->unit, 1}, batch->task,
                    [&](const TaskResult& result) { gathered.add(*batch, result); });
        if (const std::string failure = Gathered::hand_to(*batch, broadcast(std::move(gathered).finish()));
            !failure.empty()) {
            throw std::runtime_error(failure);
        }
    }
    run.end_phase(was_costing ? "scenarios" : "outages");
}

std::unique_ptr<OutagePlanner> make_planner(const Study& study, const OutageStudy& outages) {
    std::unique_ptr<OutagePlanner> planner;
    succeed_or_fail_together([&] { planner = std::make_unique<OutagePlanner>(study, outages); });
    return planner;
}

/// Any other key counts, so that a new one can only cost time.
std::string keys_that_cost_scenarios(const Study& study) {
    constexpr std::array ignored{"labour_",    "most_tasks",    "resources",  "interval_blocks", "midterm_",
                                 "short_term", "moves_per_day", "candidates", "working_"};
    std::istringstream lines(study.resolved_toml);
    std::string keys;
    bool is_own = false;
    for (std::string line; std::getline(lines, line);) {
        is_own = line.starts_with('[') ? line == "[outages]" : is_own;
        if (!is_own ||
            std::ranges::none_of(ignored, [&](const char* key) { return line.starts_with(key); })) {
            keys += line + '\n';
        }
    }
    return keys;
}

class OutagesJob : public SweepJob {
public:
    explicit OutagesJob(const PointInput& point)
        : study_(load_cached_study(point.input, point.overrides, point.cache.get())),
          outages_(read_outage_study(study_, read_commitment_setup(study_))) {
        note_point(point, study_);
    }

    std::optional<Stage> next_stage(const Bytes& handed) override {
        if (!planner_) {
            planner_ = make_planner(study_, outages_);
        } else if (const std::string failure = Gathered::hand_to(*batch_, handed); !failure.empty()) {
            throw InputError(failure); // Which fails the point, and lets the others go on.
        }
        batch_ = planner_->next_batch();
        if (!batch_) {
            return std::nullopt;
        }
        return Stage{batch_->tasks, batch_->task,
                     [this](const TaskResult& result) { gathered_.add(*batch_, result); },
                     [this] { return std::exchange(gathered_, {}).finish(); },
                     batch_->costs_scenarios ? batch_->unit + "\n" + keys_that_cost_scenarios(study_) : ""};
    }

    std::vector<Outcomes> outcomes() const override {
        const OutagePlan plan = planner_->plan();
        return {
            {figures_of(outages_, plan), {}, plan.insecure_hours() > 0 ? "some hours are not secure" : ""}};
    }

    std::size_t bytes() const override { return 2 * study_bytes(study_, true); }

private:
    Study study_;
    OutageStudy outages_;
    std::unique_ptr<OutagePlanner> planner_;
    std::optional<TaskBatch> batch_;
    Gathered gathered_;
};

} // namespace

OutagePlan plan_outages(StudyRun& run, const OutageStudy& outages) {
    const std::unique_ptr<OutagePlanner> planner = make_planner(run.study(), outages);
    run_batches(run, *planner, &OutagePlanner::next_batch);
    return planner->plan();
}

} // namespace gridrisk::outages

namespace gridrisk {

ExitStatus run_outages(const CommonOptions& common, const SolverExchange& exchange) {
    using namespace outages;
    OutageStudy own;
    StudyRun run(common, "outages", [&](const auto& input, const auto& overrides) {
        Study study = load_study(input, overrides);
        own = read_outage_study(study, read_commitment_setup(study));
        return study;
    });
    const Study& study = run.study();
    const std::unique_ptr<OutagePlanner> planner = make_planner(study, own);
    if (exchange.writes()) {
        claim_mps_file(exchange, common, study);
        run.announce();
        run_batches(run, *planner, &OutagePlanner::next_batch_for_program);
        return export_program(exchange, common, [&] { return planner->program(); });
    }
    const std::optional<TextFile> solution = load_solution(exchange, common, run.study());
    run.open_result();
    run.announce();
    if (solution) {
        run_batches(run, *planner, &OutagePlanner::next_batch_for_program);
        succeed_or_fail_together([&] { planner->follow(*solution); });
    }
    run_batches(run, *planner, &OutagePlanner::next_batch);

    const OutagePlan plan = planner->plan();
    on_first_rank([&] { write_outage_plan(run.result(), study, own, plan); });
    run.end_phase("write");
    return run.finish([&](const RunRecord& record) { return outages_answer(study, own, plan, record); });
}

Sweepable sweepable_outages() {
    return {.name = "outages",
            .check = [](const PointInput& point) { const outages::OutagesJob job(point); },
            .start =
                [](const std::vector<PointInput>& points) {
                    return std::make_unique<outages::OutagesJob>(points.front());
                }};
}

} // namespace gridrisk
