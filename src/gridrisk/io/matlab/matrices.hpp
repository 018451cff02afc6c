#pragma once

#include "gridrisk/io/matlab/matlab_data.hpp"
#include "gridrisk/io/matlab/scanner.hpp"

namespace gridrisk::matlab {

using Value = MatlabField;

/// Rows and columns of a matrix, from 0.
struct Selection {
    std::vector<std::size_t> rows;
    std::vector<std::size_t> columns;
};

inline constexpr std::size_t values_per_string = 4; ///< The room that an empty string takes.

enum class Operator { add, subtract, multiply, divide, power };

inline std::size_t column_count(const Value& value) {
    return value.rows.empty() ? 0 : value.rows.front().size;
}

/// MATLAB's operations on matrices of numbers. Every value that is made counts against one limit, which
/// bounds the time and memory that any file can take. Each throws `InputError` at the scanner's line.
class Matrices {
public:
    explicit Matrices(const Scanner& scanner) : scanner_(scanner) {}

    void spend(std::size_t values);
    Value filled(std::size_t rows, std::size_t columns, double number);
    Value scalar(double number) { return filled(1, 1, number); }
    Value copy(const Value& value);
    double only_number(const Value& value) const;
    /// Throws unless it is a rectangle of numbers.
    void require_matrix(const Value& value) const;

    /// Cell by cell. Either side may be one number.
    Value combine(Value left, Operator operation, Value right);
    Value mapped(Value value, double (*function)(double));
    Value range(double first, double step, double last);
    Value transposed(Value value);

    /// From MATLAB's indices, which count from 1, to positions below `count`.
    std::vector<std::size_t> positions(const Value& indices, std::size_t count) const;
    Value part(const Value& value, const Selection& selection);
    void assign(Value& target, const Selection& selection, const Value& source);

    InputError error(std::string_view cause) const;

private:
    const Value::Row& checked_row(const Value& value, std::size_t index) const;

    const Scanner& scanner_;
    std::size_t spent_ = 0;
};

} // namespace gridrisk::matlab
