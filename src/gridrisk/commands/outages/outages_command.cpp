#include "gridrisk/commands/outages/outages_command.hpp"

#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/study/input/input_cache.hpp"
#include "gridrisk/commands/outages/outage_planner.hpp"
#include "gridrisk/commands/outages/outages_result.hpp"
#include "gridrisk/commands/outages/outages_summary.hpp"
#include "gridrisk/study/study_run.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"

#include <algorithm>
#include <array>
#include <sstream>
#include <utility>

namespace gridrisk::outages {
namespace {

void hand_to(const TaskBatch& batch, const std::vector<Bytes>& results) {
    for (std::int64_t task = 0; const Bytes& result : results) {
        batch.take(task++, result);
    }
}

/// What a sweep's stage hands on. A task that fails there ends its own point alone.
struct Gathered {
    std::vector<Bytes> results;
    std::string failure;

    void add(const TaskResult& result, const std::string& unit) {
        if (result.failed() && failure.empty()) {
            failure = failure_of(result, unit);
        }
        results.push_back(result.bytes);
    }

    static auto members(auto& self) { return std::tie(self.results, self.failure); }
};

using NextBatch = std::optional<TaskBatch> (OutagePlanner::*)();

void run_batches(StudyRun& run, OutagePlanner& planner, NextBatch next) {
    bool was_costing = false;
    while (const std::optional<TaskBatch> batch = (planner.*next)()) {
        if (std::exchange(was_costing, batch->costs_scenarios) && !batch->costs_scenarios) {
            run.end_phase("scenarios");
        }
        hand_to(*batch, run.over_ranks()(batch->tasks, batch->unit, batch->task));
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
        } else if (const auto gathered = unpack<Gathered>(handed); gathered.failure.empty()) {
            hand_to(*batch_, gathered.results);
        } else {
            throw InputError(gathered.failure); // Which fails the point, and lets the others go on.
        }
        batch_ = planner_->next_batch();
        if (!batch_) {
            return std::nullopt;
        }
        return Stage{batch_->tasks, batch_->task,
                     [this](const TaskResult& result) { gathered_.add(result, batch_->unit); },
                     [this] { return pack(std::exchange(gathered_, {})); },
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
