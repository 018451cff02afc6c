#include "gridrisk/commands/sweep/sweep_result.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/result/sheet_writer.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <unordered_map>

namespace gridrisk {

namespace {

constexpr const char* by_point = "/sweep/point";
constexpr const char* mixed_units = "differ by point";
constexpr double nan = std::numeric_limits<double>::quiet_NaN();

/// Names in the order in which they were first met.
class NameOrder {
public:
    std::size_t place(const std::string& name) {
        const auto [known, is_new] = places_.try_emplace(name, names_.size());
        if (is_new) {
            names_.push_back(name);
        }
        return known->second;
    }

    const std::vector<std::string>& names() const { return names_; }

private:
    std::unordered_map<std::string, std::size_t> places_;
    std::vector<std::string> names_;
};

struct Design {
    std::string command;
    std::string design;
    std::string hours;
};

const ResultTable<Design> design_table{
    {"/sweep", Shape::single, "What was swept.", {}, use::drawn},
    {{"command", "text", "The command that ran at each point.", &Design::command},
     {"design", "text", "`grid` or `Latin hypercube`.", &Design::design},
     {"hours", "text", "`--hours` as it was given, or `all`.", &Design::hours}}};

const ResultTable<SweepAxis> axes_table{
    {"/sweep/axes", Shape::rows, "The keys that were varied."},
    {{"key", "text", "The key.", &SweepAxis::key, use::drawn},
     {"length", "1",
      "Its number of values. For a grid, `outcome.reshape(length)` has one dimension for each key.",
      [](const SweepAxis& axis) { return axis.values.size(); }}}};

// The result decides the names of these, so they are written a dataset at a time.
const TableSchema points_table{
    {"/sweep", Shape::rows, "The points. `export` shows them with their values and outcomes as `points`."},
    {{"point", "1", "Its number, from 1.", {use::drawn}},
     {"failure", "text", "Why it failed; empty if it did not.", {use::drawn}},
     {"NAME",
      "as the outcome",
      "A list of outcomes, such as `cumulative`. It is NaN where a point lacks an item.",
      {.across = "/sweep/NAME_item"}}}};
const TableSchema names_table{{"/sweep", Shape::list, "The names of the outcomes.", {}, use::drawn},
                              {{"outcome", "text", "In the order of the command's tables."}}};
const TableSchema values_table{
    {"/sweep/values", Shape::rows, "Each point's values.", {}, use::drawn, by_point},
    {{"NAME", "as the key", "The value of that key: a number, or text."}}};
const TableSchema outcomes_table{
    {"/sweep/outcomes", Shape::rows, "Each point's outcomes.", {}, use::drawn, by_point},
    {{"NAME", "as the outcome", "That outcome; NaN where a point has none."}}};

struct OutcomeColumn {
    std::string units;
    std::vector<double> values;
};

struct ListLayout {
    std::string units;
    NameOrder items;
};

void write_axis(ResultWriter& file, const SweepPoints& points, std::size_t axis) {
    std::vector<std::int64_t> all(points.count);
    std::iota(all.begin(), all.end(), 0);
    const std::string path = values_path(points.axes[axis].key);
    if (std::ranges::all_of(points.axes[axis].values,
                            [](const AxisValue& value) { return value.number.has_value(); })) {
        file.write({path, values_table.columns.front().units, by_point}, column(all, [&](std::int64_t point) {
                       return points.value(axis, point).number.value_or(nan);
                   }));
    } else {
        file.write({path, "text", by_point},
                   column(all, [&](std::int64_t point) { return points.value(axis, point).label; }));
    }
}

void write_list(ResultWriter& file, const OutcomeStore& store, const std::string& name, ListLayout& layout) {
    constexpr std::size_t values_in_band = 1U << 16U;
    const std::string path = "/sweep/" + name;
    const std::size_t width = layout.items.names().size();
    const auto points = static_cast<std::size_t>(store.points());
    const ChunkGrid grid(points, width, values_in_band / (width + 1) + 1);
    file.write({path + "_item", "text"}, layout.items.names());
    BandedDataset table =
        file.add_banded({path, layout.units, by_point, path + "_item"}, ValueType::float64, grid);

    for (std::size_t first = 0; first < points && width > 0; first += grid.chunk_rows) {
        const std::size_t rows = std::min(grid.chunk_rows, points - first);
        std::vector<double> band(rows * width, nan);
        for (std::size_t row = 0; row < rows; ++row) {
            const Outcomes outcomes = store.get(static_cast<std::int64_t>(first + row));
            const auto list = std::ranges::find(outcomes.lists, name, &OutcomeList::name);
            for (std::size_t item = 0; list != outcomes.lists.end() && item < list->items.size(); ++item) {
                band[row * width + layout.items.place(list->items[item])] = list->values[item];
            }
        }
        write_band<double>(table, grid, first, band);
    }
}

} // namespace

std::string values_path(std::string key) {
    std::ranges::replace(key, '/', '_'); // It would start a group.
    return values_table.path + "/" + key;
}

void write_points(ResultWriter& file, const SweepPoints& points, const std::optional<std::string>& hours) {
    write_sheet(file,
                design_table.of_one({points.command.name, points.is_hypercube ? "Latin hypercube" : "grid",
                                     hours.value_or("all")}));
    write_sheet(file, axes_table.of(points.axes));
    std::vector<std::int64_t> numbers(points.count);
    std::iota(numbers.begin(), numbers.end(), 1);
    file.write(points_table.dataset("point"), numbers);
    for (std::size_t axis = 0; axis < points.axes.size(); ++axis) {
        write_axis(file, points, axis);
    }
}

void write_outcomes(ResultWriter& file, const OutcomeStore& store) {
    NameOrder names;
    std::vector<OutcomeColumn> columns;
    std::map<std::string, ListLayout> lists;
    std::vector<std::string> failures;
    for (std::int64_t point = 0; point < store.points(); ++point) {
        const Outcomes outcomes = store.get(point);
        for (const Outcome& number : outcomes.numbers) {
            if (names.place(number.name) == columns.size()) {
                columns.push_back({number.units, std::vector(store.points(), nan)});
            }
            OutcomeColumn& own = columns[names.place(number.name)];
            own.values[point] = number.value;
            own.units = own.units == number.units ? own.units : mixed_units;
        }
        for (const OutcomeList& list : outcomes.lists) {
            ListLayout& layout = lists.try_emplace(list.name, ListLayout{list.units, {}}).first->second;
            layout.units = layout.units == list.units ? layout.units : mixed_units;
            for (const std::string& item : list.items) {
                layout.items.place(item);
            }
        }
        failures.push_back(outcomes.failure);
    }

    file.write(names_table.dataset("outcome"), names.names());
    file.write(points_table.dataset("failure"), failures);
    for (std::size_t index = 0; const OutcomeColumn& each : columns) {
        file.write({outcomes_table.path + "/" + names.names()[index++], each.units, by_point}, each.values);
    }
    for (auto& [name, layout] : lists) {
        write_list(file, store, name, layout);
    }
}

std::vector<const TableSchema*> result_tables_of_sweep() {
    return {&design_table, &axes_table, &points_table, &names_table, &values_table, &outcomes_table};
}

std::vector<TableView> sweep_views(const ResultReader& result) {
    if (result.has("/part")) {
        throw InputError({result.name()},
                         "is one part of a sweep; join the parts with gridrisk sweep --merge");
    }
    if (!result.has("/sweep/failure")) {
        return {};
    }
    TableView points{"/sweep/points", {by_point}};
    for (const std::string& key : result.dataset("/sweep/axes/key").texts()) {
        points.datasets.push_back(values_path(key));
    }
    for (const std::string& outcome : result.dataset("/sweep/outcome").texts()) {
        points.datasets.push_back(outcomes_table.path + "/" + outcome);
    }
    points.datasets.emplace_back("/sweep/failure");
    return {points};
}

} // namespace gridrisk
