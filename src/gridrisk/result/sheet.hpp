#pragma once

#include "gridrisk/result/hdf5_handle.hpp"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

// Each table of a result is declared once, as a `ResultTable`: the name, units and meaning of each column,
// and how to read it from a row. Filled with rows it is a `Sheet`. The HDF5 file, `--json`, a sweep's
// outcomes, `export`, `describe` and the manual's tables are all made from these two.
namespace gridrisk {

/// Where a column goes, if not simply wherever its table does. These are joined with `|`.
namespace use {
constexpr unsigned file_only = 1U << 0U;
constexpr unsigned json_only = 1U << 1U;
constexpr unsigned swept = 1U << 2U;   ///< A sweep keeps it: as a number, or as a list by the first column.
constexpr unsigned drawn = 1U << 3U;   ///< The report gets it. A page is passed on, so it gets nothing else.
constexpr unsigned as_real = 1U << 4U; ///< A count or flag that the file has as a float.
constexpr unsigned if_any = 1U << 5U;  ///< It is left out of the file if the table has no rows.
} // namespace use

struct ColumnOptions {
    unsigned uses = 0;
    std::string json = {};    ///< Its name in `--json`, if that is another.
    std::string outcome = {}; ///< Its name in a sweep, if that is another than in `--json`.
    std::string across = {};  ///< For a matrix: the dataset that names its columns.
};

struct ColumnSchema {
    std::string name;
    std::string units; ///< `1` for a count, a flag or a share, and `text` for text.
    std::string meaning;
    ColumnOptions options = {};
};

enum class Shape {
    rows,   ///< A dataset for each column; in JSON a list of objects.
    single, ///< A single value for each column; in JSON an object.
    list,   ///< As `rows`, with one column; in JSON a list of its values.
};

struct TableHead {
    /// The group of its datasets, in which `N` stands for a number and `NAME` for a name. Empty if the file
    /// does not have the table.
    std::string path;
    Shape shape = Shape::rows;
    std::string meaning;
    /// Its place in `--json`: `/` for the object itself, `/tasks` for a key. Empty if it has none.
    std::string json = {};
    unsigned uses = 0;     ///< Of all its columns.
    std::string rows = {}; ///< The dataset that names the rows, if that is not the first column.
};

/// What a dataset says about itself. `rows` and `columns` are the paths of the datasets that name them, if
/// any.
struct DatasetInfo {
    std::string path;
    std::string units;
    std::string rows = {};
    std::string columns = {};
};

struct TableSchema : TableHead {
    std::vector<ColumnSchema> columns;

    /// For a column that is too large for a `Sheet`, and is written in bands.
    DatasetInfo dataset(std::string_view name) const;
};

struct SheetColumn {
    std::string name;
    std::string units;
    ColumnOptions options;
    ValueType type = ValueType::float64;
    bool is_flag = false;
    std::size_t width = 1;            ///< Values in each row.
    std::vector<double> numbers = {}; ///< Row by row, of any type but text.
    std::vector<std::string> texts = {};

    static auto members(auto& self) {
        return std::tie(self.name, self.units, self.options.uses, self.options.json, self.options.outcome,
                        self.options.across, self.type, self.is_flag, self.width, self.numbers, self.texts);
    }
    bool has(unsigned use) const { return (options.uses & use) != 0; }
    const std::string& json_name() const { return options.json.empty() ? name : options.json; }
};

/// A table with its values. One of single values that has no row is `null` in JSON.
struct Sheet : TableHead {
    std::size_t row_count = 0;
    std::vector<SheetColumn> columns = {};

    static auto members(auto& self) {
        return std::tie(self.path, self.shape, self.json, self.rows, self.row_count, self.columns);
    }
    const SheetColumn& operator[](std::string_view name) const;

    /// For a table whose declared place has an `N` or a `NAME`. An empty one leaves it out there.
    Sheet in_file(std::string group) &&;
    Sheet in_json(std::string place) &&;
    /// For columns that this run does not have.
    Sheet without(std::initializer_list<std::string_view> names) &&;
    /// For columns whose units depend on the study.
    Sheet in_units(const std::string& units, std::initializer_list<std::string_view> names) &&;
};

namespace cell {

template <class Value>
concept Optional = requires(Value value) { value.has_value(); };
template <class Value>
concept Text = std::is_convertible_v<Value, std::string_view>;
template <class Value>
concept Series = !Text<Value> && requires(Value value) { value.size(); };

template <class Value>
void set_type(SheetColumn& column) {
    if constexpr (Optional<Value> || Series<Value>) {
        set_type<std::remove_cv_t<typename Value::value_type>>(column);
    } else if constexpr (Text<Value>) {
        column.type = ValueType::text;
    } else if constexpr (std::is_integral_v<Value>) {
        column.type = sizeof(Value) > sizeof(std::int32_t) ? ValueType::int64 : ValueType::int32;
        column.is_flag = std::is_same_v<Value, bool>;
    } else {
        column.type = std::is_same_v<Value, float> ? ValueType::float32 : ValueType::float64;
    }
}

template <class Value>
void append(SheetColumn& column, const Value& value) {
    if constexpr (Optional<Value>) {
        if (value) {
            append(column, *value);
        }
    } else if constexpr (Series<Value>) {
        column.width = value.size();
        column.numbers.insert(column.numbers.end(), value.begin(), value.end());
    } else if constexpr (Text<Value>) {
        column.texts.emplace_back(value);
    } else {
        column.numbers.push_back(static_cast<double>(value));
    }
}

} // namespace cell

/// A column's declaration, with the way to read it from a row, whose type is hidden.
struct ColumnReader {
    ColumnSchema schema;
    void (*set_type)(SheetColumn&);
    std::function<void(SheetColumn&, const void* row)> append;
};

/// The part of a `ResultTable` that does not depend on its rows' type.
class TableReader : public TableSchema {
protected:
    TableReader(TableHead head, std::vector<ColumnReader> readers);

    Sheet begin_sheet() const;
    void add_row(Sheet& sheet, const void* row) const;
    static Sheet end_sheet(Sheet sheet);

private:
    std::vector<ColumnReader> readers_;
};

/// `read` is a member of `Row` or a function of one. It gives text, a flag or a number, whose C++ type is the
/// dataset's; a list of numbers, for a row of a matrix; or an optional, whose column is left out if it is
/// empty.
template <class Row>
struct Column : ColumnReader {
    template <class Read>
    Column(std::string name, std::string units, std::string meaning, Read read, ColumnOptions options)
        : ColumnReader{{std::move(name), std::move(units), std::move(meaning), std::move(options)},
                       cell::set_type<std::decay_t<std::invoke_result_t<Read, const Row&>>>,
                       [read](SheetColumn& column, const void* row) {
                           cell::append(column, std::invoke(read, *static_cast<const Row*>(row)));
                       }} {}

    template <class Read>
    Column(std::string name, std::string units, std::string meaning, Read read, unsigned uses = 0)
        : Column(std::move(name), std::move(units), std::move(meaning), read, ColumnOptions{uses}) {}
};

template <class Row>
class ResultTable : public TableReader {
public:
    ResultTable(TableHead head, const std::vector<Column<Row>>& readers)
        : TableReader(std::move(head), {readers.begin(), readers.end()}) {}

    /// With a row that `make` gives for each item.
    template <class Items, class Make = std::identity>
    Sheet of(const Items& items, Make make = {}) const {
        Sheet sheet = begin_sheet();
        for (const auto& item : items) {
            const Row& row = make(item);
            add_row(sheet, &row);
        }
        return end_sheet(std::move(sheet));
    }

    Sheet of_one(const Row& row) const {
        Sheet sheet = begin_sheet();
        add_row(sheet, &row);
        return end_sheet(std::move(sheet));
    }

    Sheet none() const { return begin_sheet(); }
};

/// The declaration of a list of texts that only `--json` has.
ResultTable<std::string> json_texts(const std::string& key, const std::string& meaning);

} // namespace gridrisk
