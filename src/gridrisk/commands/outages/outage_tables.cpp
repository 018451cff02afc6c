#include "gridrisk/commands/outages/outage_tables.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/element_cell.hpp"
#include "gridrisk/io/named_row.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace gridrisk::outages {
namespace {

constexpr int most_count = 1'000'000;

int read_count(const Table& table, int row, std::string_view name, int least, int most) {
    const std::int64_t value = table.whole_number(row, table.column(name));
    if (value < least || value > most) {
        throw table.bad_cell(row, table.column(name),
                             fmt::format("a whole number from {} to {}", least, most));
    }
    return static_cast<int>(value);
}

double amount_or_zero(const Table& table, int row, std::string_view name) {
    return table.has(row, name) ? table.amount(row, name) : 0;
}

/// Throws `InputError` if an earlier row has the same key.
template <class Key>
void claim(std::map<Key, int>& lines, const Key& key, const Table& table, int row, std::string_view name) {
    if (const auto [earlier, is_new] = lines.try_emplace(key, table.line(row)); !is_new) {
        throw table.bad_cell(row, table.column(name),
                             fmt::format("it once, but it is on line {} too", earlier->second));
    }
}

/// Equation 3 takes rate x lead time as a probability.
void require_probabilities(const AssetMode& mode, const MidtermData& data, const SourceLine& where) {
    for (const double age_years : {mode.age_years, 0.0}) {
        for (const double rate :
             stair_rates(mode.weibull, age_years, data.block_hours, static_cast<int>(data.blocks.size()))) {
            if (!(rate * data.lead_time_hours < hours_per_year)) {
                throw InputError(
                    where, fmt::format("this mode's rate reaches {:.3g} failures a year, which is one or "
                                       "more in the lead time of {} h; "
                                       "expected a longer scale_years, or a shorter outages.lead_time_hours",
                                       rate, data.lead_time_hours));
            }
        }
    }
}

AssetMode read_mode(const Table& table, int row, int block_hours, int interval_blocks) {
    const NamedRow cells(table, row);
    const auto work = [&](const std::string& kind) {
        return Work{amount_or_zero(table, row, kind + "_labour_hours"),
                    amount_or_zero(table, row, kind + "_material_cost")};
    };
    return {.name = cells.name("mode"),
            .weibull = {cells.number("shape", 0.05, 100), cells.number("scale_years", 1e-3, 1e6)},
            .age_years = cells.number("age_years", 0, 1000),
            .task_hours = read_count(table, row, "task_hours", 1, block_hours),
            .task = work("task"),
            .repair = work("repair"),
            .interval_blocks = cells.is_blank("interval_blocks")
                                   ? interval_blocks
                                   : read_count(table, row, "interval_blocks", 1, most_count)};
}

} // namespace

std::vector<BranchIndex> read_mode_table(TextFile file, const Network& network, int interval_blocks,
                                         MidtermData& data, InputLog& log) {
    const Table table(std::move(file), {"element", "mode", "shape", "scale_years", "age_years", "task_hours"},
                      log,
                      {"task_labour_hours",
                       {"task_material_cost", {}, "$"},
                       "repair_labour_hours",
                       {"repair_material_cost", {}, "$"},
                       "interval_blocks"});
    table.require_rows("failure mode");
    std::vector<BranchIndex> assets;
    std::map<std::pair<BranchIndex, std::string>, int> lines;
    table.for_each_row([&](int row) {
        const BranchIndex branch = read_branch_cell(table, row, network);
        require_in_service({{branch}, {}}, network, table.where(row));
        AssetMode& mode = data.modes.emplace_back(read_mode(table, row, data.block_hours, interval_blocks));
        claim(lines, {branch, folded(mode.name)}, table, row, "mode");
        require_probabilities(mode, data, table.where(row));
        mode.asset = static_cast<int>(std::ranges::find(assets, branch) - assets.begin());
        if (mode.asset == std::ssize(assets)) {
            assets.push_back(branch);
        }
    });
    return assets;
}

void read_resource_table(TextFile file, std::vector<BlockResources>& blocks, InputLog& log) {
    const Table table(std::move(file), {"block"}, log,
                      {{"labour_price", {}, "$/h"}, "labour_hours", "most_tasks"});
    table.require_rows("block");
    std::map<int, int> lines;
    table.for_each_row([&](int row) {
        const int block = read_count(table, row, "block", 1, static_cast<int>(blocks.size()));
        claim(lines, block, table, row, "block");
        BlockResources& own = blocks[block - 1];
        const NamedRow cells(table, row);
        cells.read_if_given("labour_price", own.labour_price, 0, Table::largest_amount);
        cells.read_if_given("labour_hours", own.labour_hours, 0, Table::largest_amount);
        own.most_tasks = cells.is_blank("most_tasks") ? own.most_tasks
                                                      : read_count(table, row, "most_tasks", 0, most_count);
    });
}

std::vector<std::vector<double>> read_outage_cost_table(TextFile file, const Network& network,
                                                        std::span<const BranchIndex> assets, int blocks,
                                                        InputLog& log) {
    const Table table(std::move(file), {"element", "block", {"cost", {}, "$"}}, log);
    std::vector<std::vector<double>> costs(assets.size(), std::vector<double>(blocks));
    std::map<std::pair<BranchIndex, int>, int> lines;
    table.for_each_row([&](int row) {
        const BranchIndex branch = read_branch_cell(table, row, network);
        const int block = read_count(table, row, "block", 1, most_count) - 1;
        const double cost = table.number_within(row, "cost", 0, 1000 * Table::largest_amount);
        claim(lines, {branch, block}, table, row, "block");
        if (const auto asset = std::ranges::find(assets, branch); asset != assets.end() && block < blocks) {
            costs[asset - assets.begin()][block] = cost;
        }
    });
    for (const BranchIndex branch : assets) {
        for (int block = 0; block < blocks; ++block) {
            if (!lines.contains({branch, block})) {
                throw InputError(
                    {table.file()},
                    fmt::format(
                        "{} has no cost in block {}; expected a row for each asset and each of the {}",
                        element_name(branch), block + 1, counted(blocks, "block")));
            }
        }
    }
    return costs;
}

GivenTasks read_given_task_table(TextFile file, const Network& network, int block_hours, int blocks,
                                 InputLog& log) {
    const Table table(std::move(file), {"task", "element", "block", {"hours", {"duration"}, "hours"}}, log);
    table.require_rows("task");
    GivenTasks given{0, block_hours, {}};
    std::map<std::string, int> lines;
    table.for_each_row([&](int row) {
        const Outage outage = read_element_cell(table, row, network).outage;
        if (outage.size() != outage.branches.size()) {
            throw table.bad_cell(row, table.column("element"),
                                 "branches alone, as branch:N or branch:N+branch:M");
        }
        require_in_service(outage, network, table.where(row));
        given.tasks.push_back({NamedRow(table, row).name("task"), outage.branches,
                               read_count(table, row, "block", 1, blocks) - 1, 1,
                               read_count(table, row, "hours", 1, block_hours)});
        claim(lines, folded(given.tasks.back().name), table, row, "task");
    });
    return given;
}

GivenTasks read_scheduled_tasks(const ResultReader& result, const Network& network, int study_hours,
                                InputLog& log) {
    const SourceLine where{result.name()};
    if (!result.has("/schedule") || !result.has("/schedule/outage")) {
        throw InputError(where, "holds no tasks; expected a result of schedule");
    }
    const std::vector<std::string> names = result.dataset("/schedule/task").texts();
    const auto whole = [&](const std::string& name, std::size_t count) {
        std::vector<std::int64_t> values = result.dataset("/schedule/" + name).integers();
        if (values.size() != count ||
            std::ranges::any_of(values, [](std::int64_t value) { return value < 0 || value > most_count; })) {
            throw InputError(where, fmt::format("/schedule/{} is damaged; expected {} from 0 to {}", name,
                                                counted(count, "number"), most_count));
        }
        return values;
    };
    const std::int64_t first_hour = whole("first_hour", 1).front() - 1;
    const std::int64_t period_hours = whole("period_hours", 1).front();
    const std::vector<std::int64_t> starts = whole("start", names.size());
    const std::vector<std::int64_t> periods = whole("duration_periods", names.size());
    const std::vector<std::int64_t> hours = result.has("/schedule/outage_hours")
                                                ? whole("outage_hours", names.size())
                                                : std::vector(names.size(), period_hours);
    std::vector<std::string> outages = result.dataset("/schedule/outage").texts();
    outages.resize(names.size());

    GivenTasks given{static_cast<int>(first_hour), static_cast<int>(period_hours), {}};
    std::vector<std::string> passed_over;
    for (std::size_t task = 0; task < names.size(); ++task) {
        const Outage outage =
            outages[task].empty() ? Outage{} : parse_contingency(outages[task], network, where).outage;
        require_in_service(outage, network, where);
        if (outage.size() != outage.branches.size()) {
            passed_over.push_back(names[task]);
        } else if (outage.size() > 0 && hours[task] > 0) {
            if (first_hour < 0 || std::min({starts[task], periods[task], period_hours}) < 1 ||
                first_hour + (starts[task] - 1 + periods[task]) * period_hours > study_hours) {
                throw InputError(where, fmt::format("the task {} does not lie within the study's {}",
                                                    in_quotes(names[task]), counted(study_hours, "hour")));
            }
            given.tasks.push_back(
                {names[task], outage.branches, static_cast<int>(starts[task] - 1),
                 static_cast<int>(periods[task]),
                 static_cast<int>(periods[task] > 1 ? period_hours : std::min(hours[task], period_hours))});
        }
    }
    if (!passed_over.empty()) {
        log.warn(where, "tasks that take out a generator or a link get no hours: " + listed(passed_over));
    }
    return given;
}

} // namespace gridrisk::outages
