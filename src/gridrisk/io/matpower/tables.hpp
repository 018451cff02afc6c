#pragma once

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/matlab/matlab_data.hpp"

#include <fmt/core.h>

namespace gridrisk {

/// A column of a MATPOWER table: its number, from 1 as in the manual, and its name in messages.
struct MatpowerColumn {
    int number = 0;
    std::string_view name;
};

/// One row of a MATPOWER table. Whatever is not of the kind asked for throws `InputError` with the row's
/// line.
class MatpowerRow {
public:
    /// Messages put `holder` before the table's name.
    MatpowerRow(const std::string& file, const MatlabField& table, std::size_t index,
                std::string_view holder = "mpc.")
        : file_(file), table_(table), index_(index), holder_(holder) {}

    int size() const { return table_.rows[index_].size; }
    int line() const { return table_.rows[index_].line; }
    /// `on line 5`, or `in row 2` if the file has no lines.
    std::string place() const {
        return line() > 0 ? fmt::format("on line {}", line()) : fmt::format("in row {}", index_ + 1);
    }
    double any_number(MatpowerColumn column) const { return table_.numbers[position(column)]; }

    double finite(MatpowerColumn column) const {
        if (!std::isfinite(any_number(column))) {
            throw bad_value(column, "a finite number");
        }
        return any_number(column);
    }

    std::int64_t whole(MatpowerColumn column) const {
        const std::optional<std::int64_t> value = as_whole_number(any_number(column));
        if (!value) {
            throw bad_value(column, "a whole number");
        }
        return *value;
    }

    InputError error(std::string_view cause) const {
        return {{file_, line()}, fmt::format("{}{} row {}: {}", holder_, table_.name, index_ + 1, cause)};
    }

    InputError bad_value(MatpowerColumn column, std::string_view expected) const {
        const std::size_t at = position(column);
        const bool is_string = at < table_.strings.size() && !table_.strings[at].empty();
        const std::string value = is_string                        ? in_quotes(table_.strings[at])
                                  : std::isnan(table_.numbers[at]) ? "NaN"
                                                                   : fmt::format("{}", table_.numbers[at]);
        return error(
            fmt::format("{} (column {}) is {}; expected {}", column.name, column.number, value, expected));
    }

private:
    std::size_t position(MatpowerColumn column) const {
        return table_.rows[index_].first + column.number - 1;
    }

    const std::string& file_;
    const MatlabField& table_;
    std::size_t index_;
    std::string_view holder_;
};

/// The fields of the case that a file defines, as version 2 has them, and without the name of their struct:
/// `bus`, `reserves.zones`. Throws `InputError`.
std::vector<MatlabField> matpower_fields(MatlabData data);

/// Gives each generator its curve from `mpc.gencost`. Throws `InputError`.
void read_matpower_costs(const std::string& file, const MatlabField& table,
                         PerGenerator<Generator>& generators);

/// Gives the elements their names and fuels, if `list` is one of the fields that hold them. Throws
/// `InputError`.
void read_matpower_names(const std::string& file, const MatlabField& list, Network& network);

} // namespace gridrisk
