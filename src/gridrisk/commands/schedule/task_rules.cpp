#include "gridrisk/commands/schedule/task_rules.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/place_of_name.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/named_row.hpp"
#include "gridrisk/commands/schedule/task_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <ranges>
#include <utility>

namespace gridrisk {
namespace {

constexpr double largest_amount = 1e12;

/// Finds what the cells of a table name.
class Lookup {
public:
    Lookup(const Table& table, const SelectionProblem& problem)
        : table_(table), problem_(problem), tasks_(column(problem.tasks, &CandidateTask::name)),
          categories_(column(problem.categories, &TaskCategory::name)) {}

    int task(int row) const { return find(row, "task", tasks_, "a task"); }
    int category(int row) const { return find(row, "category", categories_, "a category"); }

    /// Those that match all of the row's `task`, `asset` and `category` that are not blank.
    std::vector<int> picked_tasks(int row) const {
        const auto given = [&](std::string_view name, const auto& read) {
            return table_.has(row, name) ? read() : any;
        };
        const int one = given("task", [&] { return task(row); });
        const int asset = given("asset", [&] { return find(row, "asset", problem_.assets, "an asset"); });
        const int kind = given("category", [&] { return category(row); });
        std::vector<int> tasks = tasks_where([&](int index, const CandidateTask& each) {
            return (one == any || index == one) && (asset == any || each.asset == asset) &&
                   (kind == any || each.category == kind);
        });
        if (tasks.empty()) {
            throw InputError(table_.where(row), "no task matches all of this row's task, asset and category");
        }
        return tasks;
    }

    /// The task of that name, or else the tasks of the asset of that name.
    std::vector<int> task_or_asset(int row, std::string_view name) const {
        const std::string_view text = table_.text(row, table_.column(name));
        if (const int task = place_of_name(tasks_, text); task < std::ssize(tasks_)) {
            return {task};
        }
        const int asset = find(row, name, problem_.assets, "a task or an asset");
        return tasks_where([&](int, const CandidateTask& each) { return each.asset == asset; });
    }

    /// From `first_period` to `last_period`, as far as they are within the horizon.
    auto periods(int row, InputLog& log) const {
        const int first = period(row, "first_period", 1);
        const int last = period(row, "last_period", first);
        if (first > problem_.periods) {
            log.warn(table_.where(row),
                     fmt::format("period {} is after the last, {}", first, problem_.periods));
        }
        return std::views::iota(std::min(first - 1, problem_.periods), std::min(last, problem_.periods));
    }

    /// From 1.
    int period(int row, std::string_view name, int least) const {
        const std::int64_t value = table_.whole_number(row, table_.column(name));
        if (value < least || value > most_periods) {
            throw table_.bad_cell(row, table_.column(name),
                                  fmt::format("a period from {} to {}", least, most_periods));
        }
        return static_cast<int>(value);
    }

private:
    static constexpr int any = -1;

    int find(int row, std::string_view name, const std::vector<std::string>& known,
             std::string_view thing) const {
        const std::string_view text = table_.text(row, table_.column(name));
        const int place = place_of_name(known, text);
        if (place == std::ssize(known)) {
            throw table_.bad_cell(row, table_.column(name),
                                  fmt::format("{} of maintenance.tasks{}", thing, suggestion(text, known)));
        }
        return place;
    }

    template <class Test>
    std::vector<int> tasks_where(Test test) const {
        std::vector<int> tasks;
        for (int index = 0; index < problem_.task_count(); ++index) {
            if (test(index, problem_.tasks[index])) {
                tasks.push_back(index);
            }
        }
        return tasks;
    }

    const Table& table_;
    const SelectionProblem& problem_;
    std::vector<std::string> tasks_;
    std::vector<std::string> categories_;
};

/// By task: whether each period is among those of the rows that pick it. Empty if no row does.
std::vector<std::vector<bool>> periods_by_task(TextFile file, const SelectionProblem& problem,
                                               InputLog& log) {
    // Any other column could be a misspelt one, without which a row would pick every task.
    const std::vector<std::string> known{"first_period", "last_period", "task", "asset", "category", "note"};
    InputLog reading;
    const Table table(std::move(file), {known[0], known[1]}, reading, {known.begin() + 2, known.end()});
    for (const std::string& name : table.names()) {
        if (!name.empty() && std::ranges::count(known, folded(name), folded) == 0) {
            throw InputError(table.where(-1),
                             fmt::format("there is a column {}; expected only {}{}", in_quotes(name),
                                         listed(known, known.size()), suggestion(name, known)));
        }
    }
    std::ranges::move(reading.warnings, std::back_inserter(log.warnings));
    const Lookup lookup(table, problem);
    std::vector<std::vector<bool>> marked(problem.tasks.size());
    table.for_each_row([&](int row) {
        const auto periods = lookup.periods(row, log);
        for (const int task : lookup.picked_tasks(row)) {
            marked[task].resize(problem.periods);
            std::ranges::for_each(periods, [&](int period) { marked[task][period] = true; });
        }
    });
    return marked;
}

void bar_where(const std::vector<std::vector<bool>>& marked, bool mark, Bar bar, SelectionProblem& problem) {
    for (std::size_t task = 0; task < marked.size(); ++task) {
        for (std::size_t period = 0; period < marked[task].size(); ++period) {
            if (Bar& present = problem.tasks[task].bar[period]; marked[task][period] == mark) {
                present = std::max(present, bar);
            }
        }
    }
}

} // namespace

void read_blocked_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    bar_where(periods_by_task(std::move(file), problem, log), true, Bar::blocked, problem);
}

void read_window_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    bar_where(periods_by_task(std::move(file), problem, log), false, Bar::outside_window, problem);
}

void read_apart_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    const Table table(std::move(file), {"first", "second"}, log, {"note"});
    const Lookup lookup(table, problem);
    std::vector<int> periods(problem.periods);
    std::iota(periods.begin(), periods.end(), 0);
    table.for_each_row([&](int row) {
        std::vector<int> tasks = lookup.task_or_asset(row, "first");
        const std::vector<int> others = lookup.task_or_asset(row, "second");
        if (problem.tasks[tasks.front()].asset == problem.tasks[others.front()].asset) {
            log.warn(table.where(row), "both are of one asset, which gets at most one task anyway");
            return;
        }
        tasks.insert(tasks.end(), others.begin(), others.end());
        problem.exclusions.push_back({std::move(tasks), 1, periods});
    });
}

void read_limit_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    const Table table(std::move(file), {"first_period", "last_period"}, log,
                      {"category", "labour_hours", "max_outage_risk", "note"});
    const Lookup lookup(table, problem);
    table.for_each_row([&](int row) {
        const NamedRow cells(table, row);
        if (cells.is_blank("labour_hours") && cells.is_blank("max_outage_risk")) {
            throw InputError(table.where(row),
                             "this row sets no limit; expected labour_hours or max_outage_risk");
        }
        if (cells.is_blank("labour_hours") != cells.is_blank("category")) {
            throw InputError(table.where(row), "expected both category and labour_hours, or neither");
        }
        for (const int period : lookup.periods(row, log)) {
            cells.read_if_given("max_outage_risk", problem.max_outage_risk[period], 0, largest_amount);
            if (!cells.is_blank("category")) {
                problem.categories[lookup.category(row)].labour_hours[period] =
                    cells.number("labour_hours", 0, largest_amount);
            }
        }
    });
}

std::vector<DoneTask> read_done_table(TextFile file, const SelectionProblem& problem, int first_period,
                                      InputLog& log) {
    const Table table(std::move(file), {"task"}, log, {Table::any_column});
    const Lookup lookup(table, problem);
    std::vector<DoneTask> done;
    std::vector<int> line_of_asset(problem.assets.size());
    table.for_each_row([&](int row) {
        DoneTask& entry = done.emplace_back(DoneTask{lookup.task(row)});
        const CandidateTask& task = problem.tasks[entry.task];
        if (const int earlier = std::exchange(line_of_asset[task.asset], table.line(row)); earlier != 0) {
            throw InputError(table.where(row),
                             fmt::format("asset {} has a task on line {} already; expected at most one",
                                         in_quotes(problem.assets[task.asset]), earlier));
        }
        entry.cost = task.cost;
        NamedRow(table, row).read_if_given("cost", entry.cost, 0, largest_amount);
        if (table.has(row, "start")) {
            const int start = lookup.period(row, "start", 1) - 1;
            if (start >= first_period) {
                throw table.bad_cell(
                    row, table.column("start"),
                    fmt::format("a period before maintenance.first_period, which is {}", first_period + 1));
            }
            entry.periods_left = std::max(std::min(start + task.duration, problem.periods) - first_period, 0);
        }
    });
    return done;
}

} // namespace gridrisk
