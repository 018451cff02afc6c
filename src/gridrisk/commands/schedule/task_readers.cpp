#include "gridrisk/commands/schedule/task_readers.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <ranges>
#include <set>
#include <utility>

namespace gridrisk {
namespace {

constexpr double largest_money = 1e12;
constexpr double most_outage_hours = 1e6;
constexpr std::size_t most_names = 10;

using Places = std::map<std::string, int, std::less<>>;

void set_categories(SelectionProblem& problem, std::span<const TaskRow> rows,
                    const std::vector<std::string>& wanted, bool takes_any) {
    std::vector<std::string> names = column(problem.categories, &TaskCategory::name);
    if (!takes_any) {
        require_known(problem.tasks, rows, wanted, names, "category", "maintenance.category");
    }
    for (std::size_t task = 0; task < wanted.size(); ++task) {
        const int place = place_of_name(names, wanted[task]);
        if (place == std::ssize(names)) {
            names.push_back(wanted[task]);
            problem.categories.push_back({wanted[task]});
        }
        problem.tasks[task].category = place;
    }
}

/// Finds what the cells of a table name.
class Lookup {
public:
    Lookup(const Table& table, const SelectionProblem& problem)
        : table_(table), problem_(problem), tasks_(column(problem.tasks, &CandidateTask::name)),
          categories_(column(problem.categories, &TaskCategory::name)) {
        for (const std::string& name : tasks_) {
            place_of_task_.emplace(name, place_of_task_.size());
        }
    }

    int task(int row) const {
        const auto exact = place_of_task_.find(NamedRow(table_, row).text("task"));
        return exact != place_of_task_.end() ? exact->second : find(row, "task", tasks_, "a task");
    }
    int category(int row) const { return find(row, "category", categories_, "a category"); }

    /// Those that match all of the row's `task`, `asset` and `category` that are not blank.
    std::vector<int> picked_tasks(int row) const {
        const int one = table_.has(row, "task") ? task(row) : any;
        const int asset = table_.has(row, "asset") ? find(row, "asset", problem_.assets, "an asset") : any;
        const int kind = table_.has(row, "category") ? category(row) : any;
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
        const int first = NamedRow(table_, row).whole_number("first_period", 1, most_periods);
        const int last = NamedRow(table_, row).whole_number("last_period", first, most_periods);
        if (first > problem_.periods) {
            log.warn(table_.where(row),
                     fmt::format("period {} is after the last, {}", first, problem_.periods));
        }
        return std::views::iota(std::min(first - 1, problem_.periods), std::min(last, problem_.periods));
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
    Places place_of_task_; ///< A table of benefits has too many rows for a search in each.
};

/// Bars each task that some row picks: in the periods of those rows if `within`, else in all others.
void bar_periods(TextFile file, bool within, Bar bar, SelectionProblem& problem, InputLog& log) {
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
    for (std::size_t task = 0; task < marked.size(); ++task) {
        for (std::size_t period = 0; period < marked[task].size(); ++period) {
            if (Bar& present = problem.tasks[task].bar[period]; marked[task][period] == within) {
                present = std::max(present, bar);
            }
        }
    }
}

/// A task that is under way goes on, whatever would have barred it.
void set_under_way(CandidateTask& task, int first_period, int periods_left) {
    task.state = TaskState::under_way;
    task.duration = periods_left;
    task.cost = 0;
    std::ranges::fill(task.risk_reduction, 0);
    std::ranges::fill(task.bar, Bar::past);
    std::fill_n(task.bar.begin() + first_period, periods_left, Bar::none);
}

} // namespace

void require_known(std::span<const CandidateTask> tasks, std::span<const TaskRow> rows,
                   std::span<const std::string> wanted, std::span<const std::string> known,
                   std::string_view thing, std::string_view source) {
    const std::vector<std::string> plain = column(known, folded);
    const std::set<std::string> names(plain.begin(), plain.end());
    std::vector<std::size_t> faulty;
    for (std::size_t task = 0; task < tasks.size(); ++task) {
        if (!wanted[task].empty() && !names.contains(folded(wanted[task]))) {
            faulty.push_back(task);
        }
    }
    if (faulty.empty()) {
        return;
    }
    const std::size_t first = faulty.front();
    const std::vector<std::string> others = column(std::span(faulty).subspan(1), [&](std::size_t task) {
        return fmt::format("{} ({})", in_quotes(tasks[task].name), in_quotes(wanted[task]));
    });
    throw InputError(
        rows[first].where,
        fmt::format("task {} has the {} {}, which is not in {}{}{}", in_quotes(tasks[first].name), thing,
                    in_quotes(wanted[first]), source,
                    others.empty() ? "" : ", and the same goes for " + listed(others, most_names),
                    suggestion(wanted[first], known)));
}

std::vector<TaskRow> read_task_table(TextFile file, bool has_resources, int period_hours,
                                     SelectionProblem& problem, InputLog& log) {
    ColumnSpecs required{{"task", {"work order", "job"}}, asset_column(), {"duration_periods", {"periods"}}};
    ColumnSpecs optional{"action",
                         {"outage", {"outage element", "elements out"}},
                         {"outage_hours", {"outage duration", "outage time", "downtime"}},
                         {"restoration_cost", {"replacement cost", "failure cost"}, "$"}};
    ColumnSpecs& resources = has_resources ? required : optional;
    resources.insert(resources.end(), {{"category", {"crew"}},
                                       {"labour_hours", {"man hours", "crew hours", "person hours"}},
                                       {"cost", {"task cost", "estimated cost", "total cost"}, "$"}});
    const Table table(std::move(file), required, log, optional);
    optional.insert(optional.end(), required.begin(), required.end());
    refuse_lookalike(table, optional, "restoration_cost", {"restorationcost", "replacementcost", "restore"});
    refuse_lookalike(table, optional, "outage_hours", {"outagehour", "outagelength", "hoursout"});
    table.require_rows("task");

    std::vector<TaskRow> rows;
    std::vector<std::string> categories;
    Places lines;
    Places assets;
    table.for_each_row([&](int row) {
        const NamedRow cells(table, row);
        const auto amount = [&](std::string_view name) {
            return !has_resources && cells.is_blank(name) ? 0 : cells.number(name, 0, largest_money);
        };
        const std::string name = cells.name("task");
        if (const auto [earlier, is_new] = lines.emplace(name, table.line(row)); !is_new) {
            throw InputError(table.where(row),
                             fmt::format("task {} is on line {} already", in_quotes(name), earlier->second));
        }
        const auto [asset, is_new] =
            assets.emplace(folded(cells.name("asset")), static_cast<int>(assets.size()));
        if (is_new) {
            problem.assets.push_back(cells.name("asset"));
        }
        CandidateTask task{name,
                           asset->second,
                           0,
                           cells.whole_number("duration_periods", 1, most_periods),
                           amount("labour_hours"),
                           amount("cost")};
        if (!cells.is_blank("outage_hours")) {
            task.outage_hours =
                static_cast<int>(std::ceil(cells.number("outage_hours", 1, most_outage_hours)));
        }
        if (const int most = task.duration * period_hours; task.outage_hours > most) {
            throw InputError(table.where(row),
                             fmt::format("outage_hours is {}; expected at most the task's {} hours",
                                         task.outage_hours, most));
        }
        problem.tasks.push_back(std::move(task));
        categories.push_back(!has_resources && cells.is_blank("category") ? "all" : cells.name("category"));
        rows.push_back(
            {table.where(row), cells.is_blank("action") ? categories.back() : cells.name("action"),
             std::string(cells.text("outage")),
             cells.is_blank("restoration_cost") ? std::nullopt : std::optional(amount("restoration_cost"))});
    });
    set_categories(problem, rows, categories, !has_resources);
    return rows;
}

void set_periods(SelectionProblem& problem, int periods, Bar bar) {
    problem.periods = periods;
    for (CandidateTask& task : problem.tasks) {
        task.risk_reduction.assign(periods, 0);
        task.outage_risk.assign(periods, 0);
        task.bar.assign(periods, bar);
    }
}

void read_benefit_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    const Table table(std::move(file), {"task", "period", "risk_reduction"}, log,
                      {"outage_risk", "feasible", "from_failures", "from_life", "outage_cost"});
    table.require_rows("task and period");
    std::vector<int> periods;
    table.for_each_row([&](int row) {
        periods.push_back(NamedRow(table, row).whole_number("period", 1, most_periods) - 1);
    });
    const int last = std::ranges::max(periods) + 1;
    set_periods(problem, problem.periods > 0 ? problem.periods : last, Bar::insecure);
    if (last > problem.periods) {
        log.warn({table.file()},
                 fmt::format("rows after period {} are left out (maintenance.periods)", problem.periods));
    }

    const Lookup lookup(table, problem);
    const int reduction = table.column("risk_reduction");
    const int risk = table.column("outage_risk");
    const int feasible = table.column("feasible");
    std::vector lines(problem.tasks.size(), std::vector<int>(problem.periods)); // 0 without a row.
    table.for_each_row([&](int row) {
        const auto money = [&](int column, double least) {
            const double value = table.number(row, column);
            if (value < least || value > largest_money) {
                throw table.bad_cell(row, column,
                                     fmt::format("a number from {:g} to {:g}", least, largest_money));
            }
            return value;
        };
        const int index = lookup.task(row);
        const int period = periods[row];
        if (period >= problem.periods) {
            return;
        }
        CandidateTask& task = problem.tasks[index];
        if (const int earlier = std::exchange(lines[index][period], table.line(row)); earlier != 0) {
            throw InputError(table.where(row), fmt::format("task {} has period {} on line {} already",
                                                           in_quotes(task.name), period + 1, earlier));
        }
        task.risk_reduction[period] = money(reduction, -largest_money);
        task.outage_risk[period] = risk == table.column_count() ? 0 : money(risk, 0);
        if (feasible == table.column_count() || table.flag(row, feasible)) {
            task.bar[period] = Bar::none;
        }
    });

    std::vector<std::string> with_gaps;
    for (std::size_t index = 0; const CandidateTask& task : problem.tasks) {
        if (const auto missing = std::ranges::count(lines[index++], 0); missing > 0) {
            with_gaps.push_back(fmt::format("{} ({})", in_quotes(task.name), counted(missing, "period")));
        }
    }
    if (!with_gaps.empty()) {
        log.warn({table.file()}, "periods with no row count as infeasible, for " + listed(with_gaps));
    }
}

void read_blocked_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    bar_periods(std::move(file), true, Bar::blocked, problem, log);
}

void read_window_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    bar_periods(std::move(file), false, Bar::outside_window, problem, log);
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
            cells.read_if_given("max_outage_risk", problem.max_outage_risk[period], 0, largest_money);
            if (!cells.is_blank("category")) {
                problem.categories[lookup.category(row)].labour_hours[period] =
                    cells.number("labour_hours", 0, largest_money);
            }
        }
    });
}

std::vector<double> read_done_table(TextFile file, SelectionProblem& problem, int first_period,
                                    InputLog& log) {
    const Table table(std::move(file), {"task"}, log, {Table::any_column});
    const Lookup lookup(table, problem);
    std::vector<double> spent(problem.categories.size());
    std::vector<int> line_of_asset(problem.assets.size());
    table.for_each_row([&](int row) {
        const NamedRow cells(table, row);
        CandidateTask& task = problem.tasks[lookup.task(row)];
        if (const int earlier = std::exchange(line_of_asset[task.asset], table.line(row)); earlier != 0) {
            throw InputError(table.where(row),
                             fmt::format("asset {} has a task on line {} already; expected at most one",
                                         in_quotes(problem.assets[task.asset]), earlier));
        }
        spent[task.category] += cells.is_blank("cost") ? task.cost : cells.number("cost", 0, largest_money);
        task.state = TaskState::done;
        if (cells.is_blank("start")) {
            return;
        }
        const int start = cells.whole_number("start", 1, most_periods) - 1;
        if (start >= first_period) {
            throw cells.bad_cell("start", fmt::format("a period before maintenance.first_period, which is {}",
                                                      first_period + 1));
        }
        if (const int end = std::min(start + task.duration, problem.periods); end > first_period) {
            set_under_way(task, first_period, end - first_period);
        }
    });
    return spent;
}

} // namespace gridrisk
