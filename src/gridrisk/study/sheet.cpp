#include "gridrisk/study/sheet.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/io/result_writer.hpp"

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

void write_sheet(ResultWriter& file, const std::string& group, const Sheet& sheet) {
    for (std::size_t place = 0; place < sheet.columns.size(); ++place) {
        const auto& [name, units] = sheet.columns[place];
        const DatasetInfo info{group + name, units == "count" ? "1" : units,
                               place == 0 ? "" : group + sheet.columns.front().name};
        if (units == "text") {
            file.write(info, values_of<std::string>(sheet, place));
        } else {
            file.write(info,
                       units == "count" ? values_of<int>(sheet, place) : values_of<double>(sheet, place));
        }
    }
}

} // namespace gridrisk
