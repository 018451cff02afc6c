#include "gridrisk/result/sheet.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <stdexcept>

namespace gridrisk {

namespace {

template <class Columns>
auto& column_named(Columns& columns, std::string_view name) {
    const auto found = std::ranges::find_if(columns, [&](const auto& each) { return each.name == name; });
    if (found == columns.end()) {
        throw std::logic_error(std::string(name) + " is not declared in its table");
    }
    return *found;
}

} // namespace

DatasetInfo TableSchema::dataset(std::string_view name) const {
    const ColumnSchema& found = column_named(columns, name);
    const bool has_own_names = rows.empty() && shape != Shape::single && &found != &columns.front();
    return {path + "/" + found.name, found.units, has_own_names ? path + "/" + columns.front().name : rows,
            found.options.across};
}

const SheetColumn& Sheet::operator[](std::string_view name) const {
    return column_named(columns, name);
}

Sheet Sheet::in_file(std::string group) && {
    path = std::move(group);
    return std::move(*this);
}

Sheet Sheet::in_json(std::string place) && {
    json = std::move(place);
    return std::move(*this);
}

Sheet Sheet::without(std::initializer_list<std::string_view> names) && {
    for (const std::string_view name : names) {
        columns.erase(columns.begin() + (&column_named(columns, name) - columns.data()));
    }
    return std::move(*this);
}

Sheet Sheet::in_units(const std::string& units, std::initializer_list<std::string_view> names) && {
    for (const std::string_view name : names) {
        column_named(columns, name).units = units;
    }
    return std::move(*this);
}

TableReader::TableReader(TableHead head, std::vector<ColumnReader> readers)
    : TableSchema{std::move(head), column(readers, &ColumnReader::schema)}, readers_(std::move(readers)) {}

Sheet TableReader::begin_sheet() const {
    Sheet sheet{{path, shape, {}, json, uses, rows}};
    for (const ColumnReader& reader : readers_) {
        SheetColumn own{reader.schema.name, reader.schema.units, reader.schema.options};
        own.options.uses |= uses;
        reader.set_type(own);
        sheet.columns.push_back(std::move(own));
    }
    return sheet;
}

void TableReader::add_row(Sheet& sheet, const void* row) const {
    for (std::size_t place = 0; place < readers_.size(); ++place) {
        readers_[place].append(sheet.columns[place], row);
    }
    ++sheet.row_count;
}

Sheet TableReader::end_sheet(Sheet sheet) {
    std::erase_if(sheet.columns, [&](const SheetColumn& each) {
        const std::size_t values = each.numbers.size() + each.texts.size();
        if (values != 0 && values != sheet.row_count * each.width) {
            throw std::logic_error(each.name + " has values in some rows only");
        }
        return values == 0 && sheet.row_count * each.width > 0;
    });
    return sheet;
}

ResultTable<std::string> json_texts(const std::string& key, const std::string& meaning) {
    return {{"", Shape::list, meaning, "/" + key}, {{key, "text", meaning, std::identity()}}};
}

} // namespace gridrisk
