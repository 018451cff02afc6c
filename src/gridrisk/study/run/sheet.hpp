#pragma once

#include <string>
#include <variant>
#include <vector>

namespace gridrisk {

class ResultWriter;

/// One table of a result. The file, the JSON and the summary all show these, so they cannot differ.
struct Sheet {
    using Cell = std::variant<std::string, int, double>;

    struct Column {
        std::string name;
        std::string units; ///< `text` for strings, and `count` or `whole hours` for integers.
    };

    std::string name;
    std::vector<Column> columns;
    std::vector<std::vector<Cell>> rows = {};

    std::size_t place_of(std::string_view column) const;
};

/// Writes a dataset for each column into the group `table`. The first names the rows.
void write_sheet(ResultWriter& file, const std::string& table, const Sheet& sheet);

/// A list of objects, for an nlohmann JSON type.
template <class Json>
Json json_rows(const Sheet& sheet) {
    Json rows = Json::array();
    for (const auto& row : sheet.rows) {
        Json& object = rows.emplace_back();
        for (std::size_t place = 0; place < row.size(); ++place) {
            std::visit([&](const auto& cell) { object[sheet.columns[place].name] = cell; }, row[place]);
        }
    }
    return rows;
}

} // namespace gridrisk
