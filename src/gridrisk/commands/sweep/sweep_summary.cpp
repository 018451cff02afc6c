#include "gridrisk/commands/sweep/sweep_summary.hpp"

#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "gridrisk/study/run/json_text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t points_shown = 100;
constexpr std::size_t failures_shown = 10;

/// What a result says about the sweep's plan.
class SavedPlan {
public:
    explicit SavedPlan(const ResultReader& result)
        : file_(result), keys_(file_.dataset("/sweep/axes/key").texts()) {
        for (const std::string& key : keys_) {
            values_.push_back(file_.dataset(sweep_values_path(key)));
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

std::string outcome_section(const SavedPlan& plan, const OutcomeStore& store,
                            std::span<const std::int64_t> points) {
    const auto shown = points.first(std::min(points.size(), points_shown));
    std::vector<TextTable::Column> columns{{"point", TextTable::right}};
    for (const std::string& key : plan.keys()) {
        columns.push_back({key, TextTable::right});
    }
    std::map<std::string, std::size_t> column_of;
    std::vector<std::vector<std::string>> rows;
    for (const std::int64_t point : shown) {
        std::vector<std::string>& cells = rows.emplace_back(1, std::to_string(point + 1));
        for (const Json& value : plan.values(point)) {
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

std::string headline(const SweepReport& report, const SavedPlan& plan, std::size_t points) {
    const std::string share =
        report.part ? fmt::format("; part {} of {} has {}", report.part->number, report.part->count, points)
                    : "";
    return printable(fmt::format("{}: {} over a {} of {}{}", plan.text("/study/name"),
                                 plan.text("/sweep/command"), plan.text("/sweep/design"),
                                 counted(report.store.points(), "point"), share)) +
           "\n";
}

Json point_entry(const SavedPlan& plan, std::int64_t point, const Outcomes& outcomes) {
    Json numbers = Json::object();
    for (const Outcome& number : outcomes.numbers) {
        numbers[number.name] = number.value;
    }
    return {{"point", point + 1},
            {"values", plan.values(point)},
            {"outcomes", std::move(numbers)},
            {"failure", outcomes.failure.empty() ? Json() : Json(outcomes.failure)}};
}

/// Points are added as text, a line each: as a tree they would take several times the memory.
std::string sweep_json(const SweepReport& report, const SavedPlan& plan, std::span<const std::int64_t> points,
                       std::size_t failed) {
    std::string text = json_text(Json{
        {"study", plan.text("/study/name")},
        {"command", plan.text("/sweep/command")},
        {"design", plan.text("/sweep/design")},
        {"keys", plan.keys()},
        {"failed", failed},
        {"work", report.work},
        {"assumptions", plan.texts("/study/assumptions")},
        {"warnings", plan.texts("/study/warnings")},
        {"result", report.run.result.string()},
        {"seconds", report.run.seconds()},
        {"points", Json::array()},
    });
    text.erase(text.rfind(']'));
    for (const std::int64_t point : points) {
        text += point == points.front() ? "\n    " : ",\n    ";
        text += point_entry(plan, point, report.store.get(point))
                    .dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
    }
    return text + "\n  ]\n}\n";
}

} // namespace

Answer sweep_answer(const SweepReport& report) {
    const SavedPlan plan(report.file);
    const std::vector<std::int64_t> points = points_in(report.store);
    std::vector<std::int64_t> failed = points;
    std::erase_if(failed, [&](std::int64_t point) { return report.store.get(point).failure.empty(); });
    return {headline(report, plan, points.size()) + outcome_section(plan, report.store, points) +
                failure_section(report.store, failed) +
                fmt::format("\nWrote {} in {}.\n", printable(report.run.result.string()),
                            format_duration(report.run.seconds())),
            sweep_json(report, plan, points, failed.size()),
            failed.empty() ? ExitStatus::done : ExitStatus::unsound};
}

} // namespace gridrisk
