#include "gridrisk/maintenance/omissions.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/maintenance/packing.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

/// A task that has no option.
Omission without_option(const CandidateTask& task, int periods) {
    std::vector<Bar> bars;
    for (int start = 0; start + task.duration <= periods; ++start) {
        // What the user rules out counts first, so that insecurity is blamed only where it alone is at fault.
        bars.push_back(*std::max_element(task.bar.begin() + start, task.bar.begin() + start + task.duration));
    }
    switch (bars.empty() ? Bar::past : std::ranges::min(bars)) {
    case Bar::none:
        return {"no_gain", "it would not reduce risk in any period that is open to it"};
    case Bar::insecure:
        return {"infeasible", "its outage is insecure or infeasible in every period that is open to it"};
    case Bar::blocked:
        return {"blocked", "every start would meet a blocked period"};
    case Bar::outside_window:
        return {"window", "it fits in none of its windows"};
    default:
        return {"too_long", "it cannot end within the horizon"};
    }
}

class Explainer {
public:
    Explainer(const SelectionProblem& problem, const TaskStarts& starts)
        : problem_(problem), starts_(starts), packing_(problem, Packing::Keep::oversize),
          empty_(packing_, packing_.nothing()), usage_(packing_, packing_.choice_of(starts)) {}

    /// The reason is empty if nothing would.
    Omission alone(int index) const { return among(empty_, index); }

    Omission in_plan(int index) const {
        const CandidateTask& task = problem_.tasks[index];
        if (task.state == TaskState::done) {
            return {"done", "it is done"};
        }
        if (task.state == TaskState::under_way) {
            return {"under_way", "it has begun"};
        }
        if (starts_[index] != not_chosen) {
            return {};
        }
        for (int other = 0; other < problem_.task_count(); ++other) {
            const CandidateTask& rival = problem_.tasks[other];
            if (rival.asset == task.asset &&
                (starts_[other] != not_chosen || rival.state == TaskState::done)) {
                return {"other_task", "its asset has " + in_quotes(rival.name) + " instead"};
            }
        }
        Omission omission = alone(index);
        omission = omission.reason.empty() ? among(usage_, index) : omission;
        return omission.reason.empty() ? Omission{"not_taken", "it would fit, but the solver left it out"}
                                       : omission;
    }

private:
    Omission among(const Usage& usage, int index) const {
        int best = not_chosen;
        for (int start = 0; start < problem_.periods; ++start) {
            const int option = packing_.option_at(index, start);
            if (option == not_chosen) {
                continue;
            }
            if (usage.fits(option)) {
                return {};
            }
            const auto merit = [&](int each) { return std::pair(empty_.fits(each), packing_.value(each)); };
            best = best == not_chosen || merit(option) > merit(best) ? option : best;
        }
        return best == not_chosen ? without_option(problem_.tasks[index], problem_.periods)
                                  : short_of(usage, best);
    }

    Omission short_of(const Usage& usage, int option) const {
        const int index = usage.blocking_row(option);
        const Packing::Row& row = packing_.row(index);
        const std::span<const Packing::Use> uses = packing_.uses(option);
        const std::string needed = with_commas(std::ranges::find(uses, index, &Packing::Use::row)->amount);
        const std::string left = with_commas(std::max(usage.room(index), 0.0));
        const std::string best =
            fmt::format("no start has room; its best, for ${}, ", with_commas(packing_.value(option)));
        switch (row.kind) {
        case Packing::RowKind::budget:
            return {"budget", fmt::format("it costs ${} and would gain at most ${}; ${} is left", needed,
                                          with_commas(packing_.value(option)), left)};
        case Packing::RowKind::crew:
            return {"crew", best + fmt::format("needs {} hours in period {}, where {} are left", needed,
                                               row.period + 1, left)};
        case Packing::RowKind::risk:
            return {"risk_cap", best + fmt::format("adds ${} of risk in period {}, where ${} is left", needed,
                                                   row.period + 1, left)};
        default:
            return {"overlap",
                    best + fmt::format("would overlap {} in period {}", in_the_way(row), row.period + 1)};
        }
    }

    std::string in_the_way(const Packing::Row& row) const {
        std::vector<std::string> names;
        for (const int task : problem_.exclusions[row.owner].tasks) {
            if (starts_[task] != not_chosen && starts_[task] <= row.period &&
                row.period < starts_[task] + problem_.tasks[task].duration) {
                names.push_back(in_quotes(problem_.tasks[task].name));
            }
        }
        return listed(names);
    }

    const SelectionProblem& problem_;
    const TaskStarts& starts_;
    Packing packing_;
    Usage empty_;
    Usage usage_;
};

} // namespace

Omission omission_alone(const SelectionProblem& problem, int task) {
    const TaskStarts none(problem.tasks.size(), not_chosen);
    return Explainer(problem, none).alone(task);
}

std::vector<Omission> explain_omissions(const SelectionProblem& problem, const TaskStarts& starts) {
    const Explainer explainer(problem, starts);
    std::vector<Omission> omissions;
    omissions.reserve(problem.tasks.size());
    for (int task = 0; task < problem.task_count(); ++task) {
        omissions.push_back(explainer.in_plan(task));
    }
    return omissions;
}

} // namespace gridrisk
