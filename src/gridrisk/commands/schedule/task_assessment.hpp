#pragma once

#include "gridrisk/commands/schedule/schedule_study.hpp"

namespace gridrisk {

/// The hourly engine's part in a schedule. It has two batches of tasks: the periods with nothing planned, and
/// then each outage that a task needs.
class TaskAssessment {
public:
    /// Collective, as is the destructor. The study must have its commitment, and both must outlive this.
    TaskAssessment(const Study& study, const ScheduleStudy& schedule);

    int period_count() const { return assessor_.grid().periods; }
    Bytes assess_period(std::int64_t period) const { return assessor_.baseline(static_cast<int>(period)); }
    void take_periods(const std::vector<Bytes>& results) { assessor_.set_baselines(results); }

    int outage_count() const { return static_cast<int>(outages_.distinct.size()); }
    Bytes assess_outage(std::int64_t outage) const;
    void take_outages(const std::vector<Bytes>& results);

    /// Both batches.
    void run(const FanOut& fan_out);

    // After both batches.

    const SelectionProblem& problem() const { return problem_; }
    /// By task and period of start.
    const std::vector<std::vector<RiskReduction>>& terms() const { return terms_; }
    /// Without those of tasks under way, which are in every assessment.
    const TaskOutages& outages() const { return outages_; }
    const OutageAssessor& assessor() const { return assessor_; }

private:
    const ScheduleStudy& schedule_;
    TaskOutages outages_;
    PowerSystem system_;
    OutageAssessor assessor_;
    SelectionProblem problem_;
    std::vector<std::vector<RiskReduction>> terms_;
};

} // namespace gridrisk
