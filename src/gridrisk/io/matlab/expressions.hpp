#pragma once

#include "gridrisk/io/matlab/matrices.hpp"

#include <initializer_list>
#include <map>

namespace gridrisk::matlab {

using Variables = std::map<std::string, Value, std::less<>>;

/// Works out expressions as it reads them. There is no loop and no call but to a few functions of arithmetic.
class Expressions {
public:
    Expressions(Scanner& scanner, Matrices& matrices, const Variables& variables)
        : scanner_(scanner), matrices_(matrices), variables_(variables) {}

    /// `subject` is what messages call a table that is written out in it.
    Value read(std::string_view subject);
    /// Reads `(rows, columns)`, or `(positions)` of a list.
    Selection read_selection(const Value& matrix);

private:
    /// Within brackets, `1 -2` is two numbers, while `1 - 2` and `1-2` are one.
    enum class Place { open, within_brackets };
    class Nesting;

    Value range(Place place);
    Value sum(Place place);
    Value product(Place place);
    Value signed_power(Place place);
    Value operand(Place place);
    Value primary(Place place);
    Value named(Place place);
    Value call(std::string_view function, const Scanner& start);
    std::vector<std::size_t> index(std::size_t count);

    Value table(char closing);
    void add_row(Value& table, char closing);
    void add_cells(Value& table, Value cells, bool alone);

    std::string_view take_operator(std::initializer_list<std::string_view> symbols);
    bool take_minus();
    void expect(char symbol);

    Scanner& scanner_;
    Matrices& matrices_;
    const Variables& variables_;
    std::string_view subject_;
    std::vector<std::size_t> ends_; ///< What `end` stands for in each index that is open.
    int depth_ = 0;
};

} // namespace gridrisk::matlab
