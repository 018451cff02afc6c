#include "gridrisk/io/matlab/matrices.hpp"

#include "gridrisk/io/files/input.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace gridrisk::matlab {
namespace {

double operate(double left, Operator operation, double right) {
    switch (operation) {
    case Operator::add:
        return left + right;
    case Operator::subtract:
        return left - right;
    case Operator::multiply:
        return left * right;
    case Operator::divide:
        return left / right;
    case Operator::power:
        break;
    }
    return std::pow(left, right);
}

std::string shape(std::size_t rows, std::size_t columns) {
    return fmt::format("{} x {}", rows, columns);
}

std::string shape(const Value& value) {
    return shape(value.rows.size(), column_count(value));
}

} // namespace

InputError Matrices::error(std::string_view cause) const {
    return {scanner_.where(), fmt::format("cannot apply the statement: {}", cause)};
}

void Matrices::spend(std::size_t values) {
    if (values > limits::matlab_values - spent_) {
        throw InputError(scanner_.where(),
                         fmt::format("the file holds or works out more than the limit of {} "
                                     "values",
                                     limits::matlab_values));
    }
    spent_ += values;
}

Value Matrices::filled(std::size_t rows, std::size_t columns, double number) {
    Value value;
    if (rows == 0 || columns == 0) {
        return value;
    }
    constexpr std::size_t too_many = limits::matlab_values + 1;
    spend(std::min(rows, too_many) *
          (std::min(columns, too_many) + 2)); // A row takes the room of two values.
    value.numbers.assign(rows * columns, number);
    for (std::size_t row = 0; row < rows; ++row) {
        value.rows.push_back({row * columns, static_cast<int>(columns), scanner_.line()});
    }
    return value;
}

Value Matrices::copy(const Value& value) {
    std::size_t size = value.numbers.size() + 2 * value.rows.size();
    for (const std::string& text : value.strings) {
        size += values_per_string + text.size() / sizeof(double);
    }
    spend(size);
    return value;
}

double Matrices::only_number(const Value& value) const {
    if (value.numbers.size() != 1 || !value.strings.empty()) {
        throw error(fmt::format("found {}; expected one number",
                                value.strings.empty() ? "a matrix of " + shape(value) : "text"));
    }
    return value.numbers.front();
}

void Matrices::require_matrix(const Value& value) const {
    for (std::size_t row = 0; row < value.rows.size(); ++row) {
        checked_row(value, row);
    }
}

const Value::Row& Matrices::checked_row(const Value& value, std::size_t index) const {
    if (!value.strings.empty()) {
        throw error("found text; expected numbers");
    }
    const Value::Row& row = value.rows[index];
    if (row.size != value.rows.front().size) {
        throw error(fmt::format("the row on line {} has {} columns; expected {}, as on line {}", row.line,
                                row.size, value.rows.front().size, value.rows.front().line));
    }
    return row;
}

Value Matrices::combine(Value left, Operator operation, Value right) {
    require_matrix(left);
    require_matrix(right);
    const bool left_is_one = left.numbers.size() == 1;
    const bool right_is_one = right.numbers.size() == 1;
    if (!left_is_one && !right_is_one &&
        (left.rows.size() != right.rows.size() || left.numbers.size() != right.numbers.size())) {
        throw error(fmt::format("matrices of {} and {} do not fit", shape(left), shape(right)));
    }
    Value& result = left_is_one && !right_is_one ? right : left;
    spend(result.numbers.size());
    for (std::size_t at = 0; at < result.numbers.size(); ++at) {
        result.numbers[at] =
            operate(left.numbers[left_is_one ? 0 : at], operation, right.numbers[right_is_one ? 0 : at]);
    }
    return std::move(result);
}

Value Matrices::mapped(Value value, double (*function)(double)) {
    require_matrix(value);
    spend(value.numbers.size());
    std::ranges::transform(value.numbers, value.numbers.begin(), function);
    return value;
}

Value Matrices::range(double first, double step, double last) {
    constexpr double rounding = 1e-10; // So that 0:0.1:0.3 reaches its end.
    const double count = std::floor((last - first) / step + rounding) + 1;
    if (!std::isfinite(count)) {
        throw error("the range has no end");
    }
    Value value =
        filled(1, static_cast<std::size_t>(std::clamp(count, 0.0, limits::matlab_values + 1.0)), first);
    for (std::size_t at = 0; at < value.numbers.size(); ++at) {
        value.numbers[at] += static_cast<double>(at) * step;
    }
    return value;
}

/// A list of names is a list whichever way it is turned.
Value Matrices::transposed(Value value) {
    if (!value.strings.empty() && (value.rows.size() == 1 || value.rows.size() == value.numbers.size())) {
        return value;
    }
    require_matrix(value);
    const std::size_t rows = value.rows.size();
    const std::size_t columns = column_count(value);
    Value turned = filled(/*rows=*/columns, /*columns=*/rows, 0);
    for (std::size_t at = 0; at < value.numbers.size(); ++at) {
        turned.numbers[at % columns * rows + at / columns] = value.numbers[at];
    }
    return turned;
}

std::vector<std::size_t> Matrices::positions(const Value& indices, std::size_t count) const {
    if (indices.rows.size() > 1 && indices.rows.size() != indices.numbers.size()) {
        throw error(fmt::format("the index is a matrix of {}; expected a list", shape(indices)));
    }
    std::vector<std::size_t> found;
    for (const double index : indices.numbers) {
        if (index < 1 || index > static_cast<double>(count) || index != std::floor(index)) {
            throw error(fmt::format("the index is {}; expected a whole number from 1 to {}", index, count));
        }
        found.push_back(static_cast<std::size_t>(index) - 1);
    }
    return found;
}

Value Matrices::part(const Value& value, const Selection& selection) {
    Value result = filled(selection.rows.size(), selection.columns.size(), 0);
    for (std::size_t row = 0; row < result.rows.size(); ++row) {
        const Value::Row& source = checked_row(value, selection.rows[row]);
        result.rows[row].line = source.line;
        for (std::size_t column = 0; column < selection.columns.size(); ++column) {
            result.numbers[result.rows[row].first + column] =
                value.numbers[source.first + selection.columns[column]];
        }
    }
    return result;
}

/// A row may fill a column, and a column a row.
void Matrices::assign(Value& target, const Selection& selection, const Value& source) {
    require_matrix(source);
    const std::size_t rows = selection.rows.size();
    const std::size_t columns = selection.columns.size();
    const bool is_one = source.numbers.size() == 1;
    const bool may_turn =
        (source.rows.size() == 1 || column_count(source) == 1) && (rows == 1 || columns == 1);
    if (!is_one && (source.numbers.size() != rows * columns || (source.rows.size() != rows && !may_turn))) {
        throw error(
            fmt::format("a matrix of {} does not fit a place of {}", shape(source), shape(rows, columns)));
    }
    spend(rows * columns);
    std::size_t at = 0;
    for (const std::size_t row : selection.rows) {
        for (const std::size_t column : selection.columns) {
            target.numbers[checked_row(target, row).first + column] = source.numbers[is_one ? 0 : at++];
        }
    }
}

} // namespace gridrisk::matlab
