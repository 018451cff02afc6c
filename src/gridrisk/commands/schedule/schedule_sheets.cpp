#include "gridrisk/commands/schedule/schedule_sheets.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double hours_per_quarter = 8760.0 / 4;

struct Totals {
    int tasks = 0;
    double cost = 0;
    double labour_hours = 0;
    double risk_reduction = 0;
    double outage_risk = 0;

    Totals& operator+=(const Totals& other) {
        tasks += other.tasks;
        cost += other.cost;
        labour_hours += other.labour_hours;
        risk_reduction += other.risk_reduction;
        outage_risk += other.outage_risk;
        return *this;
    }
};

class PlanSheets {
public:
    explicit PlanSheets(const MaintenancePlan& plan)
        : plan_(plan), problem_(plan.problem), starts_(plan.selection.starts),
          totals_(problem_.categories.size(), std::vector<Totals>(problem_.periods)) {
        for (int index = 0; index < problem_.task_count(); ++index) {
            const CandidateTask& task = problem_.tasks[index];
            const int start = starts_[index];
            if (plan.is_chosen(index)) {
                totals_[task.category][start] += {1, task.cost, 0, task.risk_reduction[start]};
            }
            for (int period = start; start != not_chosen && period < start + task.duration; ++period) {
                totals_[task.category][period] += {0, 0, task.labour_hours, 0, task.outage_risk[period]};
            }
        }
    }

    Sheet chosen() const {
        Sheet sheet{"chosen",
                    {{"task", "text"},
                     {"start", "count"},
                     {"duration_periods", "count"},
                     {"asset", "text"},
                     {"category", "text"},
                     {"outage", "text"},
                     {"outage_hours", "whole hours"},
                     {"cost", "$"},
                     {"labour_hours", "h"},
                     {"risk_reduction", "$"}}};
        for (const int index : plan_.chosen_tasks()) {
            const CandidateTask& task = problem_.tasks[index];
            sheet.rows.push_back(
                {task.name, starts_[index] + 1, task.duration, problem_.assets[task.asset],
                 name_of(task.category), task.outage,
                 task.outage_hours > 0 ? task.outage_hours : task.duration * plan_.period_hours, task.cost,
                 task.labour_hours, task.risk_reduction[starts_[index]]});
        }
        return sheet;
    }

    Sheet left_out() const {
        Sheet sheet{"left_out",
                    {{"task", "text"},
                     {"asset", "text"},
                     {"category", "text"},
                     {"cost", "$"},
                     {"best_risk_reduction", "$"},
                     {"reason", "text"},
                     {"detail", "text"}}};
        for (int index = 0; index < problem_.task_count(); ++index) {
            if (const CandidateTask& task = problem_.tasks[index]; !plan_.is_chosen(index)) {
                sheet.rows.push_back({task.name, problem_.assets[task.asset], name_of(task.category),
                                      task.cost, best_reduction(task), plan_.omissions[index].reason,
                                      plan_.omissions[index].detail});
            }
        }
        return sheet;
    }

    Sheet categories() const {
        Sheet sheet{"categories",
                    {{"category", "text"},
                     {"tasks", "count"},
                     {"cost", "$"},
                     {"budget", "$"},
                     {"labour_hours", "h"},
                     {"labour_hours_available", "h"},
                     {"risk_reduction", "$"},
                     {"gain_per_dollar", "$/$"},
                     {"gain_per_labour_hour", "$/h"}}};
        for (int category = 0; category < problem_.category_count(); ++category) {
            const auto [sum, available] = sum_over(category, plan_.first_period, problem_.periods);
            const CategoryShare& share = plan_.advice.categories[category];
            sheet.rows.push_back({name_of(category), sum.tasks, sum.cost, share.budget, sum.labour_hours,
                                  available, sum.risk_reduction, share.gain_per_dollar,
                                  share.gain_per_labour_hour});
        }
        return sheet;
    }

    Sheet quarters() const {
        Sheet sheet{"quarters",
                    {{"quarter", "count"},
                     {"category", "text"},
                     {"tasks", "count"},
                     {"cost", "$"},
                     {"labour_hours", "h"},
                     {"labour_hours_available", "h"},
                     {"risk_reduction", "$"}}};
        for (int first = plan_.first_period, end = first; first < problem_.periods; first = end) {
            while (end < problem_.periods && quarter_of(end) == quarter_of(first)) {
                ++end;
            }
            for (int category = 0; category < problem_.category_count(); ++category) {
                const auto [sum, available] = sum_over(category, first, end);
                sheet.rows.push_back({quarter_of(first), name_of(category), sum.tasks, sum.cost,
                                      sum.labour_hours, available, sum.risk_reduction});
            }
        }
        return sheet;
    }

    Sheet periods() const {
        Sheet sheet{"periods",
                    {{"period", "count"},
                     {"quarter", "count"},
                     {"tasks", "count"},
                     {"outage_risk", "$"},
                     {"max_outage_risk", "$"},
                     {"gain_per_outage_risk", "$/$"}}};
        if (plan_.check) {
            sheet.columns.insert(sheet.columns.end(),
                                 {{"checked_outage_risk", "$"}, {"checked_outage_cost", "$"}});
        }
        for (int period = 0; period < problem_.periods; ++period) {
            Totals sum;
            for (const std::vector<Totals>& of_category : totals_) {
                sum += of_category[period];
            }
            auto& row = sheet.rows.emplace_back();
            row = {period + 1,
                   quarter_of(period),
                   sum.tasks,
                   sum.outage_risk,
                   problem_.max_outage_risk[period],
                   plan_.advice.gain_per_outage_risk[period]};
            if (plan_.check) {
                row.insert(row.end(),
                           {plan_.check->periods[period].added_risk, plan_.check->periods[period].cost});
            }
        }
        return sheet;
    }

    Sheet crews() const {
        Sheet sheet{"crews",
                    {{"category", "text"},
                     {"period", "count"},
                     {"labour_hours", "h"},
                     {"labour_hours_available", "h"},
                     {"gain_per_labour_hour", "$/h"}}};
        for (int category = 0; category < problem_.category_count(); ++category) {
            for (int period = 0; period < problem_.periods; ++period) {
                sheet.rows.push_back({name_of(category), period + 1, totals_[category][period].labour_hours,
                                      problem_.categories[category].labour_hours[period],
                                      plan_.advice.gain_per_labour_hour[category][period]});
            }
        }
        return sheet;
    }

    Sheet more_resources() const {
        Sheet sheet{"more_resources",
                    {{"resource", "text"}, {"category", "text"}, {"factor", "1"}, {"gain", "$"}}};
        for (const auto& [kind, category, factor, gain] : plan_.advice.curves) {
            const bool is_cap = kind == Packing::RowKind::risk;
            const char* resource = is_cap                           ? "max_outage_risk"
                                   : kind == Packing::RowKind::crew ? "labour_hours"
                                                                    : "budget";
            sheet.rows.push_back({resource, is_cap ? "" : name_of(category), factor, gain});
        }
        return sheet;
    }

    Sheet reallocation() const {
        Sheet sheet{"reallocation",
                    {{"step", "count"},
                     {"category", "text"},
                     {"budget", "$"},
                     {"labour_hours", "h"},
                     {"gain_per_dollar", "$/$"},
                     {"gain_per_labour_hour", "$/h"},
                     {"objective", "$"}}};
        for (int step = 0; const Allocation& allocation : plan_.advice.reallocation) {
            for (int category = 0; const CategoryShare& share : allocation.categories) {
                sheet.rows.push_back({step, name_of(category++), share.budget, share.labour_hours,
                                      share.gain_per_dollar, share.gain_per_labour_hour,
                                      allocation.objective});
            }
            ++step;
        }
        return sheet;
    }

    Sheet offences() const {
        Sheet sheet{"offences",
                    {{"round", "count"},
                     {"period", "count"},
                     {"tasks", "text"},
                     {"fault", "text"},
                     {"outage_risk", "$"}}};
        for (const Offence& offence : plan_.check ? plan_.check->offences : std::vector<Offence>{}) {
            std::string names;
            for (const int task : offence.tasks) {
                names += (names.empty() ? "" : " + ") + problem_.tasks[task].name;
            }
            sheet.rows.push_back({offence.round, offence.period + 1, names,
                                  offence.effect.insecure ? "insecure" : "risk_cap",
                                  offence.effect.added_risk});
        }
        return sheet;
    }

private:
    const std::string& name_of(int category) const { return problem_.categories[category].name; }

    /// From 1, by the period's middle.
    int quarter_of(int period) const {
        return 1 + static_cast<int>((period + 0.5) * plan_.period_hours / hours_per_quarter);
    }

    /// With the crew's hours.
    std::pair<Totals, double> sum_over(int category, int first, int end) const {
        std::pair<Totals, double> sums;
        for (int period = first; period < end; ++period) {
            sums.first += totals_[category][period];
            sums.second += problem_.categories[category].labour_hours[period];
        }
        return sums;
    }

    double best_reduction(const CandidateTask& task) const {
        double best = std::numeric_limits<double>::quiet_NaN();
        for (int start = 0; start + task.duration <= problem_.periods; ++start) {
            best = task.bar_on(start) == Bar::none ? std::fmax(best, task.risk_reduction[start]) : best;
        }
        return best;
    }

    const MaintenancePlan& plan_;
    const SelectionProblem& problem_;
    const TaskStarts& starts_;
    /// By category and period. A task's count, cost and gain are in the period of its start.
    std::vector<std::vector<Totals>> totals_;
};

} // namespace

std::vector<Sheet> schedule_sheets(const MaintenancePlan& plan) {
    const PlanSheets make(plan);
    return {make.chosen(), make.left_out(),       make.categories(),   make.quarters(), make.periods(),
            make.crews(),  make.more_resources(), make.reallocation(), make.offences()};
}

} // namespace gridrisk
