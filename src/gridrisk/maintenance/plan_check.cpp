// The problem's added risks come from sampled hours, one outage at a time, and they do not sum. Where a plan
// fails the full assessment, its outages are measured one by one and then narrowed to a set that still fails.
// That set is forbidden in the period, and in every other in which the sampled hours show it to fail, so that
// the next plan does not just move it by a week.

#include "gridrisk/maintenance/plan_check.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/risk/intervals.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace gridrisk {
namespace {

/// Each search moves many tasks and so makes new overlaps. Later rounds disturb the plan less, so that it
/// settles.
constexpr int rounds_that_search = 4;
constexpr int rounds_that_refill = 12;
constexpr int most_rounds = 60;

/// Places in `TaskOutages::distinct`, in rising order.
using OutageSet = std::vector<int>;

struct Finding {
    OutageEffect whole;
    std::vector<OutageEffect> singles = {}; ///< This and the rest only if the whole fails.
    OutageSet culprits = {};
    OutageEffect of_culprits = {};
    std::vector<int> periods = {}; ///< In which the culprits fail.
};

Bytes pack(const Finding& finding) {
    ByteWriter out;
    out.put(finding.whole);
    out.put_list(finding.singles);
    out.put_list(finding.culprits);
    out.put(finding.of_culprits);
    out.put_list(finding.periods);
    return std::move(out).finish();
}

Finding unpack_finding(const Bytes& bytes) {
    ByteReader in(bytes);
    return {in.get<OutageEffect>(), in.get_list<OutageEffect>(), in.get_list<int>(), in.get<OutageEffect>(),
            in.get_list<int>()};
}

class Checker {
public:
    Checker(SelectionProblem& problem, const TaskOutages& outages, const OutageAssessor& assessor)
        : problem_(problem), outages_(outages), assessor_(assessor) {}

    /// Adds a round to `check`.
    void check(const TaskStarts& starts, const FanOut& fan_out, PlanCheck& check) {
        std::vector<Case> cases;
        std::vector<Case> new_cases;
        for (int period = 0; period < problem_.periods; ++period) {
            cases.emplace_back(period, outages_in(period, starts));
            if (!cases.back().second.empty() && !findings_.contains(cases.back())) {
                new_cases.push_back(cases.back());
            }
        }
        const std::vector<Bytes> results =
            fan_out(static_cast<int>(new_cases.size()), "periods checked", [&](std::int64_t task) {
                return pack(examine(new_cases[task].first, new_cases[task].second));
            });
        for (std::size_t task = 0; task < results.size(); ++task) {
            findings_[new_cases[task]] = unpack_finding(results[task]);
        }
        ++check.rounds;
        check.periods.clear();
        failed_.clear();
        for (const Case& each : cases) {
            const Finding& finding = findings_[each];
            check.periods.push_back(finding.whole);
            if (!finding.culprits.empty()) {
                failed_.push_back(each);
                std::vector<int> tasks = tasks_with(finding.culprits);
                std::erase_if(tasks, [&](int task) { return !is_under_way(task, each.first, starts); });
                check.offences.push_back({check.rounds, each.first, tasks, finding.of_culprits});
            }
        }
    }

    /// Enters the last round's findings in the problem.
    void forbid() {
        for (const auto& [period, set] : failed_) {
            const Finding& finding = findings_[{period, set}];
            for (std::size_t place = 0; place < set.size(); ++place) {
                for (const int task : tasks_with({set[place]})) {
                    enter_effect(finding.singles[place], period, problem_.tasks[task]);
                }
            }
            if (finding.culprits.size() > 1) {
                problem_.exclusions.push_back({tasks_with(finding.culprits),
                                               static_cast<int>(finding.culprits.size()) - 1,
                                               finding.periods});
            }
        }
    }

private:
    using Case = std::pair<int, OutageSet>;

    bool is_under_way(int task, int period, const TaskStarts& starts) const {
        return starts[task] != not_chosen && starts[task] <= period &&
               period < starts[task] + problem_.tasks[task].duration;
    }

    OutageSet outages_in(int period, const TaskStarts& starts) const {
        std::set<int> set;
        for (int task = 0; task < problem_.task_count(); ++task) {
            if (outages_.of_task[task] != not_chosen && is_under_way(task, period, starts)) {
                set.insert(outages_.of_task[task]);
            }
        }
        return {set.begin(), set.end()};
    }

    std::vector<int> tasks_with(const OutageSet& set) const {
        std::vector<int> tasks;
        for (int task = 0; task < problem_.task_count(); ++task) {
            if (contains(set, outages_.of_task[task])) {
                tasks.push_back(task);
            }
        }
        return tasks;
    }

    Outage together(const OutageSet& set) const {
        constexpr HourRange any_hour{0, 1};
        std::vector<PlannedOutage> planned;
        for (const int outage : set) {
            planned.push_back({any_hour, outages_.distinct[outage]});
        }
        return cut_into_intervals(any_hour, planned).front().outage;
    }

    Finding examine(int period, const OutageSet& set) const {
        const double cap = problem_.max_outage_risk[period];
        Finding finding{assessor_.measure(period, together(set))};
        if (!finding.whole.breaks(cap)) {
            return finding;
        }
        for (const int outage : set) {
            finding.singles.push_back(set.size() == 1 ? finding.whole
                                                      : assessor_.measure(period, together({outage})));
            if (finding.singles.back().breaks(cap)) {
                finding.culprits = {outage};
                finding.of_culprits = finding.singles.back();
            }
        }
        if (finding.culprits.empty()) {
            narrow(period, set, finding);
        }
        return finding;
    }

    /// Tries the set without each outage in turn, the least risky first.
    void narrow(int period, const OutageSet& set, Finding& finding) const {
        finding.culprits = set;
        finding.of_culprits = finding.whole;
        OutageSet order = set;
        std::ranges::stable_sort(order, {}, [&](int outage) {
            return finding.singles[std::ranges::find(set, outage) - set.begin()].added_risk;
        });
        for (auto outage = order.begin(); outage != order.end() && finding.culprits.size() > 2; ++outage) {
            OutageSet others = finding.culprits;
            std::erase(others, *outage);
            if (const OutageEffect effect = assessor_.measure(period, together(others));
                effect.breaks(problem_.max_outage_risk[period])) {
                finding.culprits = std::move(others);
                finding.of_culprits = effect;
            }
        }
        const std::vector<OutageEffect> effects = assessor_.estimate(together(finding.culprits));
        for (int other = 0; other < problem_.periods; ++other) {
            if (other == period || effects[other].breaks(problem_.max_outage_risk[other])) {
                finding.periods.push_back(other);
            }
        }
    }

    SelectionProblem& problem_;
    const TaskOutages& outages_;
    const OutageAssessor& assessor_;
    std::map<Case, Finding> findings_;
    std::vector<Case> failed_;
};

} // namespace

void enter_effect(const OutageEffect& effect, int period, CandidateTask& task) {
    task.outage_risk[period] = std::max(effect.added_risk, 0.0);
    if (effect.insecure && task.bar[period] == Bar::none) {
        task.bar[period] = Bar::insecure;
    }
}

PlanCheck check_plan(SelectionProblem& problem, Selection& selection, const TaskOutages& outages,
                     const OutageAssessor& assessor, const SelectionSetup* setup, const FanOut& fan_out) {
    Checker checker(problem, outages, assessor);
    PlanCheck check;
    checker.check(selection.starts, fan_out, check);
    while (!check.passed() && setup != nullptr && check.rounds < most_rounds) {
        checker.forbid();
        const Mending mending = check.rounds <= rounds_that_search   ? Mending::search
                                : check.rounds <= rounds_that_refill ? Mending::refill
                                                                     : Mending::drop;
        selection = mend_selection(problem, selection, mending, *setup, fan_out);
        checker.check(selection.starts, fan_out, check);
    }
    if (check.rounds > 1 && setup != nullptr && setup->method == SelectionMethod::search) {
        selection.bound =
            std::min(selection.bound, adopt_selection(problem, selection.starts, fan_out).bound);
    }
    return check;
}

} // namespace gridrisk
