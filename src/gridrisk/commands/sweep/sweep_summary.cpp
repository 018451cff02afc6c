#include "gridrisk/commands/sweep/sweep_result.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t points_shown = 100;
constexpr std::size_t failures_shown = 10;

struct Summary {
    const ResultReader& result;
    std::size_t failed;
};

auto saved_text(const char* path) {
    return [path](const Summary& summary) { return summary.result.dataset(path).texts().at(0); };
}

const ResultTable<Summary> summary_table{
    {"", Shape::single, "The sweep. Its assumptions are those of the first point.", "/"},
    {{"command", "text", "As in the file.", saved_text("/sweep/command")},
     {"design", "text", "As in the file.", saved_text("/sweep/design")},
     {"hours", "text", "As in the file.", saved_text("/sweep/hours")},
     {"failed", "1", "The points that failed.", &Summary::failed}}};

const auto keys_table = json_texts("keys", "The keys that were varied.");

Column<WorkCounts> counter(const std::string& name, const std::string& meaning) {
    return {name, "1", meaning,
            [name](const WorkCounts& work) { return work.contains(name) ? work.at(name) : 0; }};
}

const ResultTable<WorkCounts> work_table{
    {"", Shape::single, "The work that this run did.", "/work"},
    {counter("files_parsed", "The times that a file was parsed."),
     counter("shift_factor_tables", "The PTDF matrices that were computed."),
     counter("stages_shared",
             "The times that a point took over what another had computed, such as a commitment."),
     counter("cells_solved", "The cells of `risk` that needed an LP."), counter("tasks", "The tasks."),
     counter("waves", "The batches in which they ran.")}};

const TableSchema points_table{
    {"", Shape::rows, "The points.", "/points"},
    {{"point", "1", "Its number, from 1."},
     {"values", "as the key", "An object with the value of each key."},
     {"outcomes", "as the outcome", "An object with each outcome that is a number."},
     {"failure", "text", "Why it failed, or null."}}};

/// What a result says about its points.
class SavedPoints {
public:
    explicit SavedPoints(const ResultReader& result)
        : file_(result), keys_(file_.dataset("/sweep/axes/key").texts()) {
        for (const std::string& key : keys_) {
            values_.push_back(file_.dataset(values_path(key)));
        }
    }

    std::vector<std::string> texts(const std::string& path) const { return file_.dataset(path).texts(); }
    std::string text(const std::string& path) const { return texts(path).at(0); }
    const std::vector<std::string>& keys() const { return keys_; }

    Json values(std::int64_t point) const {
        Json values = Json::object();
        for (std::size_t axis = 0; const DatasetReader& dataset : values_) {
            values[keys_[axis++]] = dataset.type() == ValueType::text ? Json(dataset.texts(point, 1).at(0))
                                                                      : Json(dataset.numbers(point, 1).at(0));
        }
        return values;
    }

private:
    const ResultReader& file_;
    std::vector<std::string> keys_;
    std::vector<DatasetReader> values_;
};

std::vector<std::int64_t> points_in(const OutcomeStore& store) {
    std::vector<std::int64_t> points;
    for (std::int64_t point = 0; point < store.points(); ++point) {
        if (store.has(point)) {
            points.push_back(point);
        }
    }
    return points;
}

std::string number_text(double value) {
    if (std::isnan(value)) {
        return "-";
    }
    return std::abs(value) >= 1e4 && std::abs(value) < 1e15 ? with_commas(value)
                                                            : fmt::format("{:.5g}", value);
}

std::string outcome_section(const SavedPoints& saved, const OutcomeStore& store,
                            std::span<const std::int64_t> points) {
    const auto shown = points.first(std::min(points.size(), points_shown));
    std::vector<TextTable::Column> columns{{"point", TextTable::right}};
    for (const std::string& key : saved.keys()) {
        columns.push_back({key, TextTable::right});
    }
    std::map<std::string, std::size_t> column_of;
    std::vector<std::vector<std::string>> rows;
    for (const std::int64_t point : shown) {
        std::vector<std::string>& cells = rows.emplace_back(1, std::to_string(point + 1));
        for (const Json& value : saved.values(point)) {
            cells.push_back(value.is_string() ? value.get<std::string>() : number_text(value.get<double>()));
        }
        for (const Outcome& number : store.get(point).numbers) {
            if (column_of.try_emplace(number.name, columns.size()).second) {
                columns.push_back(
                    {number.name + (number.units == "1" ? "" : " " + number.units), TextTable::right});
            }
            cells.resize(columns.size(), "-");
            cells[column_of[number.name]] = number_text(number.value);
        }
    }
    TextTable table(columns);
    for (std::vector<std::string>& cells : rows) {
        cells.resize(columns.size(), "-");
        table.add_row(std::move(cells));
    }
    return table.section("Outcomes", points.size());
}

std::string failure_section(const OutcomeStore& store, std::span<const std::int64_t> failed) {
    TextTable table({{"point", TextTable::right}, {"reason"}});
    for (const std::int64_t point : failed.first(std::min(failed.size(), failures_shown))) {
        table.add_row({std::to_string(point + 1), store.get(point).failure});
    }
    return table.section("FAILED: " + counted(failed.size(), "point"), failed.size());
}

Json point_entry(const SavedPoints& saved, std::int64_t point, const Outcomes& outcomes) {
    Json numbers = Json::object();
    for (const Outcome& number : outcomes.numbers) {
        numbers[number.name] = number.value;
    }
    return {{"point", point + 1},
            {"values", saved.values(point)},
            {"outcomes", std::move(numbers)},
            {"failure", outcomes.failure.empty() ? Json() : Json(outcomes.failure)}};
}

std::string points_json(const SavedPoints& saved, const OutcomeStore& store,
                        std::span<const std::int64_t> points) {
    std::string text = "[";
    for (const std::int64_t point : points) {
        text += point == points.front() ? "\n    " : ",\n    ";
        text += point_entry(saved, point, store.get(point))
                    .dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
    }
    return text + "\n  ]";
}

} // namespace

Output sweep_summary(const ResultReader& result, const std::string& study, const OutcomeStore& store,
                     std::optional<SweepPart> part, const WorkCounts& work) {
    const SavedPoints saved(result);
    const std::vector<std::int64_t> points = points_in(store);
    std::vector<std::int64_t> failed = points;
    std::erase_if(failed, [&](std::int64_t point) { return store.get(point).failure.empty(); });

    std::string headline = fmt::format("{}: {} over a {} of {}", study, saved.text("/sweep/command"),
                                       saved.text("/sweep/design"), counted(store.points(), "point"));
    if (const std::string hours = saved.text("/sweep/hours"); hours != "all") {
        headline += ", for hours " + hours + " only";
    }
    if (part) {
        headline += fmt::format("; part {} of {} has {}", part->number, part->count, points.size());
    }
    return {
        {summary_table.of_one({result, failed.size()}), keys_table.of(saved.keys()), work_table.of_one(work)},
        printable(headline) + "\n" + outcome_section(saved, store, points) + failure_section(store, failed),
        failed.empty() ? "" : counted(failed.size(), "point") + " failed",
        {"points", points_json(saved, store, points)}};
}

std::vector<const TableSchema*> summary_tables_of_sweep() {
    return {&summary_table, &keys_table, &work_table, &points_table};
}

} // namespace gridrisk
