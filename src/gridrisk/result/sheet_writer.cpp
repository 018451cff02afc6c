#include "gridrisk/result/sheet_writer.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cstdint>

namespace gridrisk {

namespace {

ValueType type_in_file(const SheetColumn& column) {
    return column.has(use::as_real) && column.type != ValueType::text ? ValueType::float64 : column.type;
}

template <class Number>
std::vector<Number> as(std::span<const double> numbers) {
    return column(numbers, [](double number) { return static_cast<Number>(number); });
}

Values values_of(const SheetColumn& column, std::size_t text_width = 0) {
    switch (type_in_file(column)) {
    case ValueType::text:
        return {column.texts, text_width};
    case ValueType::int32:
        return as<std::int32_t>(column.numbers);
    case ValueType::int64:
        return as<std::int64_t>(column.numbers);
    default:
        return column.numbers;
    }
}

DatasetInfo info_of(const Sheet& sheet, const SheetColumn& column) {
    const SheetColumn& first = sheet.columns.front();
    const bool has_own_names = sheet.rows.empty() && sheet.shape != Shape::single && &column != &first;
    return {sheet.path + "/" + column.name, column.units,
            has_own_names ? sheet.path + "/" + first.name : sheet.rows, column.options.across};
}

template <class Number>
void write_matrix(ResultWriter& file, const Sheet& sheet, const SheetColumn& column) {
    constexpr std::size_t band_rows = 1024;
    const ChunkGrid grid(sheet.row_count, column.width, band_rows);
    BandedDataset dataset = file.add_banded(info_of(sheet, column), type_in_file(column), grid);
    for (std::size_t first = 0; first < sheet.row_count && column.width > 0; first += band_rows) {
        const std::size_t rows = std::min(band_rows, sheet.row_count - first);
        write_band<Number>(
            dataset, grid, first,
            as<Number>(std::span(column.numbers).subspan(first * column.width, rows * column.width)));
    }
}

void write_column(ResultWriter& file, const Sheet& sheet, const SheetColumn& column) {
    if (sheet.shape == Shape::single) {
        file.write_single(info_of(sheet, column), values_of(column));
    } else if (column.options.across.empty()) {
        file.write(info_of(sheet, column), values_of(column));
    } else if (type_in_file(column) == ValueType::int32) {
        write_matrix<std::int32_t>(file, sheet, column);
    } else if (type_in_file(column) == ValueType::float32) {
        write_matrix<float>(file, sheet, column);
    } else {
        write_matrix<double>(file, sheet, column);
    }
}

} // namespace

void write_sheet(ResultWriter& file, const Sheet& sheet) {
    for (const SheetColumn& column : sheet.columns) {
        const bool needs_rows =
            column.has(use::if_any) || sheet.shape == Shape::single || !column.options.across.empty();
        if (!sheet.path.empty() && !column.has(use::json_only) && (sheet.row_count > 0 || !needs_rows)) {
            write_column(file, sheet, column);
        }
    }
}

GrowingTable::GrowingTable(ResultWriter& file, const Sheet& empty, std::vector<std::size_t> text_widths) {
    for (std::size_t text = 0; const SheetColumn& each : empty.columns) {
        widths_.push_back(each.type == ValueType::text ? text_widths.at(text++) : 0);
        datasets_.push_back(file.add_growing(info_of(empty, each), values_of(each, widths_.back())));
    }
}

void GrowingTable::append(const Sheet& rows) {
    for (std::size_t place = 0; place < datasets_.size(); ++place) {
        datasets_[place].append(values_of(rows.columns[place], widths_[place]));
    }
}

} // namespace gridrisk
