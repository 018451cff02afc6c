#include "gridrisk/result/output.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cstdint>

namespace gridrisk {

namespace {

using Json = nlohmann::ordered_json;

Json json_value(const SheetColumn& column, std::size_t place) {
    if (column.type == ValueType::text) {
        return column.texts[place];
    }
    const double number = column.numbers[place];
    if (column.is_flag) {
        return number != 0;
    }
    const bool is_whole = column.type == ValueType::int32 || column.type == ValueType::int64;
    return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
}

Json json_cell(const SheetColumn& column, std::size_t row) {
    if (column.options.across.empty()) {
        return json_value(column, row);
    }
    Json values = Json::array();
    for (std::size_t place = row * column.width; place < (row + 1) * column.width; ++place) {
        values.push_back(json_value(column, place));
    }
    return values;
}

void add_cells(Json& object, const Sheet& sheet, std::size_t row) {
    for (const SheetColumn& column : sheet.columns) {
        if (!column.has(use::file_only)) {
            object[column.json_name()] = json_cell(column, row);
        }
    }
}

/// Rows are added to any that are there, so a list may come in parts.
void add_sheet(Json& place, const Sheet& sheet) {
    if (sheet.shape != Shape::single && place.is_null()) {
        place = Json::array();
    }
    for (std::size_t row = 0; row < sheet.row_count; ++row) {
        if (sheet.shape == Shape::list) {
            place.push_back(json_cell(sheet.columns.front(), row));
        } else {
            add_cells(sheet.shape == Shape::single ? place : place.emplace_back(), sheet, row);
        }
    }
}

/// The names in the first column, or `NAME 1` and so on for a list that has none.
std::vector<std::string> item_names(const Sheet& sheet) {
    const SheetColumn& first = sheet.columns.front();
    std::vector<std::string> names = first.texts;
    for (const double number : first.numbers) {
        names.push_back(fmt::format("{} {}", first.name, number));
    }
    return names;
}

} // namespace

std::string Output::json() const {
    Json whole = Json::object();
    for (const Sheet& sheet : sheets) {
        if (!sheet.json.empty()) {
            add_sheet(sheet.json == "/" ? whole : whole[Json::json_pointer(sheet.json)], sheet);
        }
    }
    std::string printed = whole.dump(2, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
    if (const auto& [key, value] = long_list; !key.empty()) {
        printed.insert(printed.rfind('\n'), fmt::format(",\n  \"{}\": {}", key, value));
    }
    return printed + "\n";
}

Outcomes Output::outcomes() const {
    Outcomes found{.failure = failure};
    for (const Sheet& sheet : sheets) {
        for (const SheetColumn& column : sheet.columns) {
            if (!column.has(use::swept) || column.type == ValueType::text) {
                continue;
            }
            const std::string& name =
                column.options.outcome.empty() ? column.json_name() : column.options.outcome;
            if (sheet.shape != Shape::single) {
                found.lists.push_back({name, column.units, item_names(sheet), column.numbers});
            } else if (sheet.row_count > 0) {
                found.numbers.push_back({name, column.units, column.numbers.front()});
            }
        }
    }
    return found;
}

} // namespace gridrisk
