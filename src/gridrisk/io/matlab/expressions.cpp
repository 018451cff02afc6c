#include "gridrisk/io/matlab/expressions.hpp"

#include "gridrisk/io/files/input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace gridrisk::matlab {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

constexpr std::array<std::pair<std::string_view, double>, 5> constants{{{"Inf", infinity},
                                                                        {"inf", infinity},
                                                                        {"NaN", not_a_number},
                                                                        {"nan", not_a_number},
                                                                        {"pi", std::numbers::pi}}};

constexpr std::array<std::pair<std::string_view, double (*)(double)>, 11> functions{
    {{"sqrt", [](double x) { return std::sqrt(x); }},
     {"abs", [](double x) { return std::abs(x); }},
     {"exp", [](double x) { return std::exp(x); }},
     {"log", [](double x) { return std::log(x); }},
     {"round", [](double x) { return std::round(x); }},
     {"sin", [](double x) { return std::sin(x); }},
     {"cos", [](double x) { return std::cos(x); }},
     {"tan", [](double x) { return std::tan(x); }},
     {"asin", [](double x) { return std::asin(x); }},
     {"acos", [](double x) { return std::acos(x); }},
     {"atan", [](double x) { return std::atan(x); }}}};

template <class Pairs>
const typename Pairs::value_type* find_named(const Pairs& pairs, std::string_view name) {
    const auto found = std::ranges::find(pairs, name, &Pairs::value_type::first);
    return found == pairs.end() ? nullptr : &*found;
}

} // namespace

class Expressions::Nesting {
public:
    explicit Nesting(Expressions& owner) : depth_(owner.depth_) {
        if (++depth_ > limits::nesting) {
            throw owner.scanner_.unexpected(fmt::format("at most {} nested brackets", limits::nesting));
        }
    }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --depth_; }

private:
    int& depth_;
};

Value Expressions::read(std::string_view subject) {
    subject_ = subject;
    return range(Place::open);
}

/// Takes one of the symbols and the blanks around it, or stays put and returns nothing.
std::string_view Expressions::take_operator(std::initializer_list<std::string_view> symbols) {
    const Scanner start = scanner_;
    scanner_.skip_blanks();
    for (const std::string_view symbol : symbols) {
        if (scanner_.take(symbol)) {
            scanner_.skip_blanks();
            return symbol;
        }
    }
    scanner_ = start;
    return {};
}

void Expressions::expect(char symbol) {
    scanner_.skip_blanks();
    if (!scanner_.take(symbol)) {
        throw scanner_.unexpected(fmt::format("\"{}\"", symbol));
    }
}

Value Expressions::range(Place place) {
    scanner_.skip_blanks();
    Value first = sum(place);
    if (take_operator({":"}).empty()) {
        return first;
    }
    const double second = matrices_.only_number(sum(place));
    return take_operator({":"}).empty()
               ? matrices_.range(matrices_.only_number(first), 1, second)
               : matrices_.range(matrices_.only_number(first), second, matrices_.only_number(sum(place)));
}

Value Expressions::sum(Place place) {
    Value value = product(place);
    while (true) {
        Scanner ahead = scanner_;
        const bool blank_before = ahead.skip_blanks();
        const bool adds = ahead.take('+');
        if (!adds && !ahead.take('-')) {
            return value;
        }
        if (const bool blank_after = ahead.skip_blanks();
            place == Place::within_brackets && blank_before && !blank_after) {
            return value;
        }
        scanner_ = ahead;
        value =
            matrices_.combine(std::move(value), adds ? Operator::add : Operator::subtract, product(place));
    }
}

Value Expressions::product(Place place) {
    Value value = signed_power(place);
    for (std::string_view symbol; !(symbol = take_operator({"*", "/", ".*", "./"})).empty();) {
        Value factor = signed_power(place);
        if (symbol == "/" || (symbol == "*" && value.numbers.size() != 1)) {
            matrices_.only_number(factor); // Otherwise these are the operations of linear algebra.
        }
        value =
            matrices_.combine(std::move(value), symbol.ends_with('*') ? Operator::multiply : Operator::divide,
                              std::move(factor));
    }
    return value;
}

bool Expressions::take_minus() {
    bool negative = false;
    for (char sign = scanner_.peek(); scanner_.take('-') || scanner_.take('+'); sign = scanner_.peek()) {
        negative = negative != (sign == '-');
        scanner_.skip_blanks();
    }
    return negative;
}

/// In MATLAB, -2^2 is -4 and 2^3^2 is 64.
Value Expressions::signed_power(Place place) {
    const auto with_sign = [&](bool negative, Value value) {
        return negative ? matrices_.mapped(std::move(value), [](double x) { return -x; }) : std::move(value);
    };
    const bool negative = take_minus();
    Value value = operand(place);
    for (std::string_view symbol; !(symbol = take_operator({"^", ".^"})).empty();) {
        const bool negative_exponent = take_minus();
        Value exponent = with_sign(negative_exponent, operand(place));
        if (symbol == "^") {
            matrices_.only_number(value);
            matrices_.only_number(exponent);
        } else if (scanner_.position()[-1] == '\'') {
            throw matrices_.error(
                "a transpose follows a power; expected parentheses to say which comes first");
        }
        value = matrices_.combine(std::move(value), Operator::power, std::move(exponent));
    }
    return with_sign(negative, std::move(value));
}

Value Expressions::operand(Place place) {
    if (scanner_.at_string()) {
        Value text = matrices_.scalar(not_a_number);
        text.strings.push_back(scanner_.string());
        return text;
    }
    Value value = primary(place);
    while (scanner_.take('\'') || scanner_.take(".'")) {
        value = matrices_.transposed(std::move(value));
    }
    return value;
}

Value Expressions::primary(Place place) {
    if (const std::optional<double> number = scanner_.number()) {
        return matrices_.scalar(*number);
    }
    const Nesting nesting(*this);
    if (scanner_.take('[')) {
        return table(']');
    }
    if (scanner_.take('{')) {
        return table('}');
    }
    if (scanner_.take('(')) {
        Value value = range(Place::open);
        expect(')');
        return value;
    }
    return named(place);
}

Value Expressions::named(Place place) {
    const Scanner start = scanner_;
    const std::string_view name = scanner_.name();
    if (place == Place::open) {
        scanner_.skip_blanks();
    }
    if (name == "end" && !ends_.empty()) {
        return matrices_.scalar(static_cast<double>(ends_.back()));
    }
    if (const auto variable = variables_.find(name); variable != variables_.end()) {
        const Value& value = variable->second;
        return scanner_.peek() == '(' ? matrices_.part(value, read_selection(value)) : matrices_.copy(value);
    }
    if (const auto* constant = find_named(constants, name)) {
        return matrices_.scalar(constant->second);
    }
    return call(name, start);
}

Value Expressions::call(std::string_view function, const Scanner& start) {
    if (function == "struct") {
        scanner_.take("()");
        return {};
    }
    const auto* of_each_cell = find_named(functions, function);
    if ((of_each_cell == nullptr && function != "ones" && function != "zeros" && function != "size") ||
        !scanner_.take('(')) {
        throw start.unexpected("a number, or arithmetic on what the file has set. A case is read, never run; "
                               "if it needs more, load it in MATPOWER and write it out with savecase");
    }
    Value first = range(Place::open);
    if (of_each_cell != nullptr) {
        expect(')');
        return matrices_.mapped(std::move(first), of_each_cell->second);
    }
    expect(',');
    const Value second = range(Place::open);
    expect(')');
    const auto whole_up_to = [&](const Value& value, std::size_t most) {
        return matrices_.only_number(value) == 0 ? 0 : matrices_.positions(value, most).front() + 1;
    };
    if (function == "size") {
        matrices_.require_matrix(first);
        const std::size_t size = whole_up_to(second, 2) == 1 ? first.rows.size() : column_count(first);
        return matrices_.scalar(static_cast<double>(size));
    }
    return matrices_.filled(whole_up_to(first, limits::matlab_values),
                            whole_up_to(second, limits::matlab_values), function == "ones" ? 1 : 0);
}

std::vector<std::size_t> Expressions::index(std::size_t count) {
    scanner_.skip_blanks();
    ends_.push_back(count);
    const Value indices =
        scanner_.take(':') ? matrices_.range(1, 1, static_cast<double>(count)) : range(Place::open);
    ends_.pop_back();
    return matrices_.positions(indices, count);
}

Selection Expressions::read_selection(const Value& matrix) {
    expect('(');
    // In a single row, one index counts columns and the first of two can only be 1.
    const bool is_row = matrix.rows.size() == 1;
    const Scanner start = scanner_;
    Selection selection{index(is_row ? column_count(matrix) : matrix.rows.size()), {0}};
    if (!take_operator({","}).empty()) {
        if (is_row && std::ranges::any_of(selection.rows, [](std::size_t row) { return row > 0; })) {
            scanner_ = start;
            selection.rows = index(1);
            expect(',');
        }
        selection.columns = index(column_count(matrix));
    } else if (is_row && std::string_view(start.position(), scanner_.position()).find_first_not_of(": ") !=
                             std::string_view::npos) {
        std::swap(selection.rows, selection.columns);
    } else if (column_count(matrix) != 1) {
        throw matrices_.error("a table has one index; expected a row and a column");
    }
    expect(')');
    return selection;
}

/// Rows may differ in length, so that whoever reads the table can name the one that is wrong.
Value Expressions::table(char closing) {
    const SourceLine opening = scanner_.where();
    Value table;
    while (true) {
        scanner_.skip_blanks();
        if (scanner_.take(closing)) {
            return table;
        }
        if (scanner_.peek() == '\0') {
            throw InputError(
                opening,
                fmt::format("{} is never closed; expected {} before the end of the file", subject_, closing));
        }
        if (!scanner_.take('\n') && !scanner_.take(';')) {
            add_row(table, closing);
        }
    }
}

void Expressions::add_row(Value& table, char closing) {
    const auto at_row_end = [&] {
        const char next = scanner_.peek();
        return next == '\n' || next == ';' || next == closing || next == '\0';
    };
    const std::size_t rows_before = table.rows.size();
    Value::Row row{table.numbers.size(), 0, scanner_.line()};
    const char* const start = scanner_.position();
    const char* end = start;
    bool bare_commas = false;
    bool bare_blanks = false;
    while (!at_row_end()) {
        if (const std::optional<double> number = scanner_.lone_cell()) {
            matrices_.spend(1);
            table.numbers.push_back(*number);
        } else {
            Value cells = range(Place::within_brackets);
            const Scanner after = scanner_;
            scanner_.skip_blanks();
            const bool alone = end == start && at_row_end();
            scanner_ = after;
            add_cells(table, std::move(cells), alone);
        }
        end = scanner_.position();
        const bool blank = scanner_.skip_blanks();
        if (scanner_.take(',')) {
            const bool blank_after = scanner_.skip_blanks();
            bare_commas = bare_commas || (!blank && !blank_after && !at_row_end());
        } else if (!at_row_end()) {
            if (!blank) {
                throw scanner_.unexpected("a blank or a comma between values");
            }
            bare_blanks = true;
        }
    }
    if (bare_commas && bare_blanks &&
        std::string_view(start, end).find_first_of(".'\"") == std::string::npos) {
        throw InputError({scanner_.where().file, row.line},
                         "the row seems to have decimal commas, which MATLAB reads as separators; expected "
                         "decimal points");
    }
    row.size = static_cast<int>(table.numbers.size() - row.first);
    if (row.size > 0 && table.rows.size() == rows_before) {
        matrices_.spend(2);
        table.rows.push_back(row);
    }
}

/// Several rows can join a table only below one another, as in `[mpc.gen; 7 0 0 ...]`.
void Expressions::add_cells(Value& table, Value cells, bool alone) {
    const std::size_t first = table.numbers.size();
    if (cells.rows.size() > 1) {
        if (!alone) {
            throw matrices_.error("a matrix stands beside other values; expected it alone in its row");
        }
        for (const Value::Row& row : cells.rows) {
            table.rows.push_back({first + row.first, row.size, row.line});
        }
    }
    if (!cells.strings.empty()) {
        matrices_.spend((first - table.strings.size()) * values_per_string);
        table.strings.resize(first);
        std::ranges::move(cells.strings, std::back_inserter(table.strings));
    }
    table.numbers.insert(table.numbers.end(), cells.numbers.begin(), cells.numbers.end());
}

} // namespace gridrisk::matlab
