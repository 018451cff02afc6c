#include "gridrisk/commands/schedule/task_table.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/place_of_name.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/asset_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace gridrisk {
namespace {

constexpr double largest_money = 1e12;
constexpr double most_outage_hours = 1e6;
constexpr std::size_t most_names = 10;

using Places = std::map<std::string, int, std::less<>>;

int period_count(const Table& table, int row, int column) {
    const std::int64_t count = table.whole_number(row, column);
    if (count < 1 || count > most_periods) {
        throw table.bad_cell(row, column, fmt::format("a whole number from 1 to {}", most_periods));
    }
    return static_cast<int>(count);
}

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

bool is_true(const Table& table, int row, int column) {
    const std::string_view text = table.text(row, column);
    if (text == "1" || text == "0") {
        return text == "1";
    }
    const std::string word = folded(text);
    if (word == "true" || word == "yes" || word == "false" || word == "no") {
        return word == "true" || word == "yes";
    }
    if (const bool is_number = text.find_first_of("01") != std::string_view::npos;
        !is_number || (table.number(row, column) != 0 && table.number(row, column) != 1)) {
        throw table.bad_cell(row, column, "1 or 0");
    }
    return table.number(row, column) == 1;
}

class BenefitReader {
public:
    BenefitReader(TextFile file, SelectionProblem& problem, InputLog& log)
        : table_(std::move(file), {"task", "period", "risk_reduction"}, log,
                 {"outage_risk", "feasible", "from_failures", "from_life", "outage_cost"}),
          problem_(problem), log_(log) {
        table_.require_rows("task and period");
        for (int index = 0; const CandidateTask& task : problem.tasks) {
            tasks_[task.name] = index++;
        }
    }

    void read() {
        std::vector<int> periods;
        periods.reserve(table_.row_count());
        table_.for_each_row([&](int row) { periods.push_back(period_count(table_, row, period_) - 1); });
        const int last = std::ranges::max(periods) + 1;
        problem_.periods = problem_.periods > 0 ? problem_.periods : last;
        if (last > problem_.periods) {
            log_.warn({table_.file()}, fmt::format("rows after period {} are left out (maintenance.periods)",
                                                   problem_.periods));
        }
        lines_.resize(problem_.tasks.size() * problem_.periods);
        for (CandidateTask& task : problem_.tasks) {
            task.risk_reduction.assign(problem_.periods, 0);
            task.outage_risk.assign(problem_.periods, 0);
            task.bar.assign(problem_.periods, Bar::insecure);
        }
        table_.for_each_row([&](int row) {
            if (const int task = task_of(row); periods[row] < problem_.periods) {
                read_row(row, task, periods[row]);
            }
        });
        warn_of_gaps();
    }

private:
    int task_of(int row) const {
        const std::string_view name = table_.text(row, task_);
        const auto found = tasks_.find(name);
        const int task =
            found != tasks_.end() ? found->second : place_of_name(problem_.tasks, name, &CandidateTask::name);
        if (task == problem_.task_count()) {
            throw table_.bad_cell(row, task_,
                                  "a task of maintenance.tasks" +
                                      suggestion(name, column(problem_.tasks, &CandidateTask::name)));
        }
        return task;
    }

    double money(int row, int column, double least) const {
        const double value = table_.number(row, column);
        if (value < least || value > largest_money) {
            throw table_.bad_cell(row, column,
                                  fmt::format("a number from {:g} to {:g}", least, largest_money));
        }
        return value;
    }

    void read_row(int row, int index, int period) {
        CandidateTask& task = problem_.tasks[index];
        int& line = lines_[index * problem_.periods + period];
        if (line != 0) {
            throw InputError(table_.where(row), fmt::format("task {} has period {} on line {} already",
                                                            in_quotes(task.name), period + 1, line));
        }
        line = table_.line(row);
        task.risk_reduction[period] = money(row, reduction_, -largest_money);
        task.outage_risk[period] = risk_ == table_.column_count() ? 0 : money(row, risk_, 0);
        if (feasible_ == table_.column_count() || is_true(table_, row, feasible_)) {
            task.bar[period] = Bar::none;
        }
    }

    void warn_of_gaps() const {
        std::vector<std::string> names;
        for (int task = 0; task < problem_.task_count(); ++task) {
            const auto own = std::span(lines_).subspan(task * problem_.periods, problem_.periods);
            if (const auto missing = std::ranges::count(own, 0); missing > 0) {
                names.push_back(
                    fmt::format("{} ({})", in_quotes(problem_.tasks[task].name), counted(missing, "period")));
            }
        }
        if (!names.empty()) {
            log_.warn({table_.file()}, "periods with no row count as infeasible, for " + listed(names));
        }
    }

    Table table_;
    SelectionProblem& problem_;
    InputLog& log_;
    Places tasks_;
    std::vector<int> lines_; ///< By task and period; 0 without a row.
    int task_ = table_.column("task");
    int period_ = table_.column("period");
    int reduction_ = table_.column("risk_reduction");
    int risk_ = table_.column("outage_risk");
    int feasible_ = table_.column("feasible");
};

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

std::vector<TaskRow> read_task_table(TextFile file, bool has_resources, SelectionProblem& problem,
                                     InputLog& log) {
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
        problem.tasks.push_back({name, asset->second, 0,
                                 period_count(table, row, table.column("duration_periods")),
                                 amount("labour_hours"), amount("cost")});
        if (!cells.is_blank("outage_hours")) {
            problem.tasks.back().outage_hours =
                static_cast<int>(std::ceil(cells.number("outage_hours", 1, most_outage_hours)));
        }
        categories.push_back(!has_resources && cells.is_blank("category") ? "all" : cells.name("category"));
        rows.push_back(
            {table.where(row), cells.is_blank("action") ? categories.back() : cells.name("action"),
             std::string(cells.text("outage")),
             cells.is_blank("restoration_cost") ? std::nullopt : std::optional(amount("restoration_cost"))});
    });
    set_categories(problem, rows, categories, !has_resources);
    return rows;
}

void read_benefit_table(TextFile file, SelectionProblem& problem, InputLog& log) {
    BenefitReader(std::move(file), problem, log).read();
}

} // namespace gridrisk
