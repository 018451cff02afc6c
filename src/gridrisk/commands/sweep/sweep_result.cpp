#include "gridrisk/commands/sweep/sweep_result.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/io/result_matrix.hpp"
#include "gridrisk/result/result_tables.hpp"

#include <algorithm>
#include <limits>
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

struct Column {
    std::string units;
    std::vector<double> values;
};

struct ListLayout {
    std::string units;
    NameOrder items;
};

void write_axis(ResultWriter& file, const SweepPlan& plan, std::size_t axis) {
    const std::string path = sweep_values_path(plan.axes[axis].key);
    std::vector<std::int64_t> points(plan.points);
    std::iota(points.begin(), points.end(), 0);
    if (std::ranges::all_of(plan.axes[axis].values,
                            [](const AxisValue& value) { return value.number.has_value(); })) {
        file.write({path, "as the key", by_point}, column(points, [&](std::int64_t point) {
                       return plan.value(axis, point).number.value_or(nan);
                   }));
    } else {
        file.write({path, "text", by_point},
                   column(points, [&](std::int64_t point) { return plan.value(axis, point).label; }));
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

void write_sweep_plan(ResultWriter& file, const SweepPlan& plan) {
    const auto write_text = [&](const std::string& name, const std::string& text) {
        file.write_single({"/sweep/" + name, "text"}, std::vector{text});
    };
    write_text("command", plan.command.name);
    write_text("design", plan.is_hypercube ? "Latin hypercube" : "grid");
    write_text("hours", plan.common.hours.value_or("all"));

    std::vector<std::int64_t> numbers(plan.points);
    std::iota(numbers.begin(), numbers.end(), 1);
    file.write({by_point, "1"}, numbers);
    file.write({"/sweep/axes/key", "text"}, column(plan.axes, &SweepAxis::key));
    file.write(
        {"/sweep/axes/length", "1", "/sweep/axes/key"},
        column(plan.axes, [](const SweepAxis& axis) -> std::int64_t { return std::ssize(axis.values); }));
    for (std::size_t axis = 0; axis < plan.axes.size(); ++axis) {
        write_axis(file, plan, axis);
    }
}

void write_sweep_outcomes(ResultWriter& file, const OutcomeStore& store) {
    NameOrder names;
    std::vector<Column> columns;
    std::map<std::string, ListLayout> lists;
    std::vector<std::string> failures;
    for (std::int64_t point = 0; point < store.points(); ++point) {
        const Outcomes outcomes = store.get(point);
        for (const Outcome& number : outcomes.numbers) {
            if (names.place(number.name) == columns.size()) {
                columns.push_back({number.units, std::vector(store.points(), nan)});
            }
            Column& own = columns[names.place(number.name)];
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

    file.write({"/sweep/outcome", "text"}, names.names());
    file.write({"/sweep/failure", "text", by_point}, failures);
    for (std::size_t index = 0; const Column& each : columns) {
        file.write({"/sweep/outcomes/" + names.names()[index++], each.units, by_point}, each.values);
    }
    for (auto& [name, layout] : lists) {
        write_list(file, store, name, layout);
    }
}

} // namespace gridrisk
