#include "gridrisk/commands/schedule/task_assessment.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/health/outlook.hpp"

namespace gridrisk {
namespace {

/// Moves the outages of tasks under way to the calendar.
PowerSystem with_work_under_way(PowerSystem system, const ScheduleStudy& schedule, TaskOutages& outages) {
    for (std::size_t index = 0; const CandidateTask& task : schedule.problem.tasks) {
        if (int& outage = outages.of_task[index++];
            task.state == TaskState::under_way && outage != not_chosen) {
            system.calendar.push_back(
                {{schedule.first_period * schedule.period_hours, task.duration * schedule.period_hours},
                 outages.distinct[outage]});
            outage = not_chosen;
        }
    }
    return system;
}

} // namespace

TaskAssessment::TaskAssessment(const Study& study, const ScheduleStudy& schedule)
    : schedule_(schedule), outages_(schedule.assets->outages),
      system_(with_work_under_way(study.system, schedule, outages_)),
      assessor_(system_, study.contingencies, schedule.grid(), schedule.sampled_hours),
      problem_(schedule.problem) {}

Bytes TaskAssessment::assess_outage(std::int64_t outage) const {
    ByteWriter out;
    out.put_list(assessor_.estimate(outages_.distinct[outage]));
    return std::move(out).finish();
}

void TaskAssessment::take_outages(const std::vector<Bytes>& results) {
    const TaskAssets& assets = *schedule_.assets;
    const Discounting discounting{schedule_.discount_rate, schedule_.period_hours / (24 * days_per_year),
                                  schedule_.first_period};
    const std::vector<double> zeros(problem_.periods);
    for (int index = 0; index < problem_.task_count(); ++index) {
        CandidateTask& task = problem_.tasks[index];
        std::vector<OutageEffect> effects(problem_.periods);
        if (const int outage = outages_.of_task[index]; outage != not_chosen) {
            effects = ByteReader(results[outage]).get_list<OutageEffect>();
        }
        for (int period = 0; period < problem_.periods; ++period) {
            enter_effect(effects[period], period, task);
        }
        const int contingency = assets.contingency[index];
        // An outage that relieves congestion is no reason for maintenance.
        terms_.push_back(risk_reduction_by_start(
            task.state == TaskState::under_way ? TaskGains{} : assets.gains[index], task.duration,
            contingency == not_chosen ? zeros : assessor_.consequence(contingency),
            column(effects, [](const OutageEffect& effect) { return std::max(effect.cost, 0.0); }),
            discounting));
        task.risk_reduction = column(terms_.back(), &RiskReduction::total);
    }
}

void TaskAssessment::run(const FanOut& fan_out) {
    take_periods(
        fan_out(period_count(), "periods assessed", [&](std::int64_t task) { return assess_period(task); }));
    take_outages(
        fan_out(outage_count(), "outages assessed", [&](std::int64_t task) { return assess_outage(task); }));
}

} // namespace gridrisk
