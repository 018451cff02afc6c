#include "gridrisk/commands/schedule/schedule_sweep.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/commands/commit/commit_sweep.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/commands/risk/pair_screen.hpp"
#include "gridrisk/commands/schedule/maintenance_plan.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"

#include <fmt/core.h>

#include <sstream>
#include <utility>

namespace gridrisk {
namespace {

/// All that the hourly engine's batches depend on. Budgets, crews and the discount rate are not among it.
std::string assessment_fingerprint(const Study& study, const ScheduleStudy& schedule) {
    std::string text = fmt::format("{} {} {} {}\n", schedule.problem.periods, schedule.period_hours,
                                   schedule.sampled_hours, schedule.first_period);
    for (const CandidateTask& task : schedule.problem.tasks) {
        text += fmt::format("{} {}\n", task.outage, task.state == TaskState::under_way ? task.duration : 0);
    }
    std::istringstream lines(study.resolved_toml);
    bool counts = true;
    for (std::string line; std::getline(lines, line);) {
        counts = line.starts_with('[') ? !line.starts_with("[maintenance") : counts;
        text += counts ? line + '\n' : "";
    }
    return text;
}

Outcomes outcomes_of(const MaintenancePlan& plan) {
    OutcomeList gains{"risk_reduction", "$", column(plan.problem.tasks, &CandidateTask::name), {}};
    for (int task = 0; task < plan.problem.task_count(); ++task) {
        gains.values.push_back(
            plan.is_chosen(task) ? plan.problem.tasks[task].risk_reduction[plan.selection.starts[task]] : 0);
    }
    return {{{"objective", "$", plan.selection.objective},
             {"bound", "$", plan.selection.bound},
             {"tasks", "1", static_cast<double>(plan.chosen_tasks().size())},
             {"cost", "$", plan.cost()}},
            {gains},
            plan.fault()};
}

/// With a network, the commitment, the screen of pairs and the two batches of the assessment come first. The
/// selection and its check are one task.
class ScheduleJob : public SweepJob {
public:
    explicit ScheduleJob(PointInput point)
        : point_(std::move(point)),
          study_(load_study_to_schedule(point_.input, point_.overrides, point_.cache.get())),
          schedule_(read_schedule_study(study_)), step_(schedule_.assets ? Step::commit : Step::select) {
        Study with_schedule = study_;
        require_scheduled(with_schedule, read_commitment_setup(with_schedule), schedule_.hours());
        note_point(point_, with_schedule);
    }

    std::optional<Stage> next_stage(const Bytes& handed) override {
        if (std::optional<Stage> stage = step_ == Step::commit ? commit(handed) : std::nullopt) {
            return stage;
        }
        switch (std::exchange(step_, static_cast<Step>(static_cast<int>(step_) + 1))) {
        case Step::commit:
            if (!study_.pair_candidates.empty()) {
                return pair_screen_stage(study_, schedule_.hours());
            }
            step_ = Step::outages;
            return period_stage();
        case Step::periods:
            add_screened_pairs(study_, handed);
            return period_stage();
        case Step::outages:
            return outage_stage(handed);
        case Step::select:
            return selection_stage(handed);
        default:
            return std::nullopt;
        }
    }

    std::vector<Outcomes> outcomes() const override { return {outcomes_}; }

    std::size_t bytes() const override {
        constexpr std::size_t bytes_per_start = 400;
        return 3 * study_bytes(study_, true) +
               bytes_per_start * schedule_.problem.tasks.size() * schedule_.problem.periods;
    }

private:
    enum class Step { commit, periods, outages, select, end };

    std::optional<Stage> commit(const Bytes& handed) {
        if (study_.system.rules.commitment != CommitmentMethod::scheduled) {
            return std::nullopt;
        }
        if (!commitment_) {
            commitment_ = std::make_unique<CommitmentStages>(study_, schedule_.hours(), point_);
        }
        return commitment_->next_stage(handed);
    }

    Stage shared_stage(const std::string& name, int tasks, TaskFunction function) {
        const auto results = std::make_shared<std::vector<Bytes>>();
        return {tasks, std::move(function),
                [results](const TaskResult& result) {
                    if (result.failed()) {
                        throw std::runtime_error("the hourly engine failed: " + result.reason());
                    }
                    results->push_back(result.bytes);
                },
                [results] { return pack(std::exchange(*results, {})); },
                name + "\n" + assessment_fingerprint(study_, schedule_)};
    }

    Stage period_stage() {
        assessment_ = std::make_unique<TaskAssessment>(study_, schedule_);
        return shared_stage("schedule, periods", assessment_->period_count(),
                            [this](std::int64_t task) { return assessment_->assess_period(task); });
    }

    Stage outage_stage(const Bytes& handed) {
        assessment_->take_periods(unpack<std::vector<Bytes>>(handed));
        return shared_stage("schedule, outages", assessment_->outage_count(),
                            [this](std::int64_t task) { return assessment_->assess_outage(task); });
    }

    Stage selection_stage(const Bytes& handed) {
        if (assessment_) {
            assessment_->take_outages(unpack<std::vector<Bytes>>(handed));
        }
        return {1,
                [this](std::int64_t) {
                    return pack_outcomes(
                        outcomes_of(plan_maintenance(schedule_, assessment_.get(), one_after_another)));
                },
                [this](const TaskResult& result) {
                    outcomes_ =
                        result.failed() ? Outcomes{{}, {}, result.reason()} : unpack_outcomes(result.bytes);
                }};
    }

    PointInput point_;
    Study study_;
    ScheduleStudy schedule_;
    Step step_;
    std::unique_ptr<CommitmentStages> commitment_;
    std::unique_ptr<TaskAssessment> assessment_;
    Outcomes outcomes_;
};

} // namespace

Sweepable sweepable_schedule() {
    return {.name = "schedule",
            .check = [](const PointInput& point) { const ScheduleJob reads_everything(point); },
            .start =
                [](const std::vector<PointInput>& points) {
                    return std::make_unique<ScheduleJob>(points.front());
                }};
}

} // namespace gridrisk
