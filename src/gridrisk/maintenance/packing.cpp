#include "gridrisk/maintenance/packing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gridrisk {

Packing::Packing(const SelectionProblem& problem, Keep keep)
    : periods_(problem.periods), categories_(problem.category_count()), exclusion_rows_(problem.tasks.size()),
      option_at_(problem.tasks.size() * periods_, not_chosen), required_(problem.assets.size()) {
    add_rows(problem);
    std::vector<std::vector<int>> tasks_of(problem.assets.size());
    for (int index = 0; index < problem.task_count(); ++index) {
        tasks_of[problem.tasks[index].asset].push_back(index);
    }
    for (int asset = 0; asset < assets(); ++asset) {
        first_option_.push_back(option_count());
        std::vector<int>& tasks = tasks_of[asset];
        const auto settled = std::ranges::find_if(
            tasks, [&](int index) { return problem.tasks[index].state != TaskState::open; });
        if (settled != tasks.end()) {
            required_[asset] = problem.tasks[*settled].is_required();
            tasks = required_[asset] ? std::vector{*settled} : std::vector<int>{};
        }
        for (const int index : tasks) {
            for (int start = 0; start + problem.tasks[index].duration <= periods_; ++start) {
                add_option(problem.tasks[index], index, start, keep);
            }
        }
    }
    first_option_.push_back(option_count());
}

void Packing::add_rows(const SelectionProblem& problem) {
    for (int category = 0; category < categories_; ++category) {
        rows_.push_back({RowKind::budget, category, 0, problem.categories[category].budget});
    }
    for (int category = 0; category < categories_; ++category) {
        for (int period = 0; period < periods_; ++period) {
            rows_.push_back(
                {RowKind::crew, category, period, problem.categories[category].labour_hours[period]});
        }
    }
    for (int period = 0; period < periods_; ++period) {
        rows_.push_back({RowKind::risk, 0, period, problem.max_outage_risk[period]});
    }
    for (int index = 0; const Exclusion& exclusion : problem.exclusions) {
        for (const int period : exclusion.periods) {
            for (const int task : exclusion.tasks) {
                exclusion_rows_[task].push_back(row_count());
            }
            rows_.push_back({RowKind::exclusion, index, period, static_cast<double>(exclusion.most)});
        }
        ++index;
    }
}

void Packing::add_option(const CandidateTask& task, int index, int start, Keep keep) {
    if (task.bar_on(start) != Bar::none || (task.risk_reduction[start] <= 0 && !task.is_required())) {
        return;
    }
    const auto first_use = static_cast<int>(uses_.size());
    bool fits = true;
    const auto use = [&](int row, double amount) {
        if (amount > 0 && std::isfinite(rows_[row].limit)) {
            uses_.push_back({row, amount});
            fits = fits && amount <= rows_[row].ceiling();
        }
    };
    use(budget_row(task.category), task.cost);
    for (int period = start; period < start + task.duration; ++period) {
        use(crew_row(task.category, period), task.labour_hours);
        use(risk_row(period), task.outage_risk[period]);
    }
    for (const int row : exclusion_rows_[index]) {
        if (rows_[row].period >= start && rows_[row].period < start + task.duration) {
            use(row, 1);
        }
    }
    if (!fits && keep == Keep::fitting) {
        uses_.resize(first_use);
        return;
    }
    option_at_[index * periods_ + start] = option_count();
    options_.push_back(
        {index, task.asset, start, first_use, static_cast<int>(uses_.size()), task.risk_reduction[start]});
}

double Packing::value_of(const Choice& choice) const {
    double sum = 0;
    for (const int index : choice) {
        sum += value(index);
    }
    return sum;
}

TaskStarts Packing::starts_of(const Choice& choice) const {
    TaskStarts starts(exclusion_rows_.size(), not_chosen);
    for (const int index : choice) {
        if (index != not_chosen) {
            starts[options_[index].task] = options_[index].start;
        }
    }
    return starts;
}

Choice Packing::choice_of(const TaskStarts& starts) const {
    Choice choice = nothing();
    for (int task = 0; task < std::ssize(starts); ++task) {
        if (const int index = option_at(task, starts[task]); index != not_chosen) {
            choice[options_[index].asset] = index;
        }
    }
    return choice;
}

Usage::Usage(const Packing& packing, const Choice& choice)
    : packing_(&packing), choice_(packing.nothing()), used_(packing.row_count()) {
    for (int asset = 0; asset < packing.assets(); ++asset) {
        set(asset, choice[asset]);
    }
}

int Usage::blocking_row(int option) const {
    for (const auto& [row, amount] : packing_->uses(option)) {
        if (amount > room(row)) {
            return row;
        }
    }
    return not_chosen;
}

bool Usage::is_feasible() const {
    const auto is_missing = [&](int asset) {
        return packing_->is_required(asset) && choice_[asset] == not_chosen;
    };
    return std::ranges::none_of(std::views::iota(0, packing_->assets()), is_missing) &&
           std::ranges::all_of(std::views::iota(0, packing_->row_count()),
                               [&](int row) { return room(row) >= 0; });
}

void Usage::set(int asset, int option) {
    for (const auto& [index, sign] : {std::pair{choice_[asset], -1.0}, {option, 1.0}}) {
        if (index != not_chosen) {
            for (const auto& [row, amount] : packing_->uses(index)) {
                used_[row] += sign * amount;
            }
        }
    }
    choice_[asset] = option;
}

std::optional<Choice> fitting_part(const Packing& packing, Choice wanted) {
    Usage usage(packing, packing.nothing());
    for (int asset = 0; asset < packing.assets(); ++asset) {
        if (packing.is_required(asset)) {
            usage.set(asset, std::exchange(wanted[asset], not_chosen));
        }
    }
    if (!usage.is_feasible()) {
        return std::nullopt;
    }
    std::erase(wanted, not_chosen);
    std::ranges::stable_sort(wanted, std::greater(), [&](int option) { return packing.value(option); });
    for (const int option : wanted) {
        if (usage.fits(option)) {
            usage.set(packing.option(option).asset, option);
        }
    }
    return usage.choice();
}

Choice fill_up(const Packing& packing, const Choice& choice) {
    Usage usage(packing, choice);
    for (bool gained = true; gained;) {
        gained = false;
        for (int asset = 0; asset < packing.assets(); ++asset) {
            const int before = usage.choice()[asset];
            int best = before;
            usage.set(asset, not_chosen);
            for (const int option : packing.options_of(asset)) {
                if (packing.value(option) > packing.value(best) && usage.fits(option)) {
                    best = option;
                }
            }
            usage.set(asset, best);
            gained = gained || best != before;
        }
    }
    return usage.choice();
}

} // namespace gridrisk
