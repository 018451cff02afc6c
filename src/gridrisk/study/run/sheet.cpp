#include "gridrisk/study/run/sheet.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/io/column_group.hpp"

namespace gridrisk {
namespace {

template <class Value>
Values values_of(const Sheet& sheet, std::size_t place) {
    return column(sheet.rows, [&](const auto& row) { return std::get<Value>(row[place]); });
}

} // namespace

std::size_t Sheet::place_of(std::string_view column) const {
    return std::ranges::find(columns, column, &Column::name) - columns.begin();
}

void write_sheet(ResultWriter& file, const std::string& table, const Sheet& sheet) {
    ColumnGroup group(file, table);
    for (std::size_t place = 0; place < sheet.columns.size(); ++place) {
        const auto& [name, units] = sheet.columns[place];
        if (units == "text") {
            group.write(name, units, values_of<std::string>(sheet, place));
        } else if (units == "count" || units == "whole hours") {
            group.write(name, units == "count" ? "1" : "h", values_of<int>(sheet, place));
        } else {
            group.write(name, units, values_of<double>(sheet, place));
        }
    }
}

} // namespace gridrisk
