#include "gridrisk/engine/solution_file.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

/// The loosest that the solvers allow by default.
constexpr double integer_tolerance = 1e-5;
constexpr double row_tolerance = 1e-6;

std::vector<std::string_view> split_at(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> parts;
    for (std::size_t first = text.find_first_not_of(separators); first != std::string_view::npos;) {
        const std::size_t end = text.find_first_of(separators, first);
        parts.push_back(text.substr(first, end - first));
        first = text.find_first_not_of(separators, end);
    }
    return parts;
}

bool has(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// What follows are duals, a basis or other solutions, under the same names.
bool ends_the_values(std::string_view line) {
    return line.starts_with("# Dual solution") || line.starts_with("# Basis") ||
           has(line, "</CPLEXSolution>");
}

bool is_column_name(std::string_view word) {
    const std::size_t end = std::min(word.find_first_not_of("0123456789", 1), word.size());
    return word.starts_with('x') && end > 1 && (end == word.size() || word[end] == '_');
}

struct NamedValue {
    std::string_view name;
    std::string_view value;
};

/// In every form but CPLEX's XML, the value comes straight after the name.
std::optional<NamedValue> find_value(std::string_view line) {
    const bool is_xml = line.starts_with('<');
    if (line.starts_with('#') || (is_xml && !line.starts_with("<variable "))) {
        return std::nullopt;
    }
    const std::vector<std::string_view> words = split_at(line, " \t=,\"'");
    const auto name = std::ranges::find_if(words, is_column_name);
    if (name == words.end()) {
        return std::nullopt;
    }
    const auto before = is_xml ? std::ranges::find(words, "value") : name;
    return NamedValue{*name, words.end() - before > 1 ? before[1] : ""};
}

int column_named(std::string_view name, const LabelledProgram& labelled, const SourceLine& where) {
    int number = 0;
    std::from_chars(name.data() + 1, name.data() + name.size(), number);
    if (number < 1 || number > std::ssize(labelled.program.relaxation.columns) ||
        labelled.column_name(number - 1) != name) {
        throw InputError(where, "the program has no column " + in_quotes(name) +
                                    "; expected a solution of what --write-mps writes for the same study");
    }
    return number - 1;
}

struct GivenValues {
    std::vector<double> value;
    std::vector<int> line; ///< 0 for a column that is left out.
};

GivenValues read_values(const TextFile& file, const LabelledProgram& labelled) {
    const std::size_t columns = labelled.program.relaxation.columns.size();
    GivenValues given{std::vector<double>(columns), std::vector<int>(columns)};
    SourceLine where{file.name};
    bool is_solution = false;
    for (std::string_view rest = file.text; !rest.empty();) {
        const std::size_t end = std::min(rest.find('\n'), rest.size() - 1) + 1;
        const std::string_view line = trimmed(rest.substr(0, rest[end - 1] == '\n' ? end - 1 : end));
        rest.remove_prefix(end);
        ++where.line;
        if (ends_the_values(line)) {
            break;
        }
        const std::optional<NamedValue> found = find_value(line);
        if (!found) {
            // With every column at 0, some solvers list none.
            is_solution |= line.starts_with("Optimal - objective") || line.starts_with("objective value:");
            continue;
        }
        const int column = column_named(found->name, labelled, where);
        const std::optional<double> value = parse_number(found->value);
        if (!value) {
            throw InputError(where, fmt::format("the value of {} is {}; expected a number after its name",
                                                found->name, in_quotes(found->value)));
        }
        if (given.line[column] != 0) {
            throw InputError(where, fmt::format("{} already has a value on line {}; expected one solution",
                                                found->name, given.line[column]));
        }
        given.value[column] = *value;
        given.line[column] = where.line;
        is_solution = true;
    }
    if (!is_solution) {
        throw InputError({file.name}, "holds no solution; expected lines with a column's name and its value");
    }
    return given;
}

/// Rounds them in `given` too.
LinearProgram with_integers_fixed(const TextFile& file, const LabelledProgram& labelled, GivenValues& given) {
    LinearProgram fixed = labelled.program.relaxation;
    for (const int index : labelled.program.integer_columns) {
        LinearProgram::Column& column = fixed.columns[index];
        const double whole = std::round(given.value[index]);
        if (std::abs(whole - given.value[index]) > integer_tolerance || whole < column.lower ||
            whole > column.upper) {
            throw InputError({file.name, given.line[index]},
                             fmt::format("{} is {}; expected a whole number from {} to {}",
                                         labelled.column_name(index), given.value[index], column.lower,
                                         column.upper));
        }
        column.lower = column.upper = given.value[index] = whole;
    }
    return fixed;
}

/// Says which row the values break most, if any. Rows with a column that is not fixed are left out, unless
/// `all`.
std::optional<std::string> worst_row(const LabelledProgram& labelled, const LinearProgram& program,
                                     const std::vector<double>& value, bool all) {
    std::vector<double> activity(program.rows.size());
    for (const auto& [row, column, factor] : program.entries) {
        const bool counts = all || program.columns[column].lower == program.columns[column].upper;
        const double amount = all ? value[column] : program.columns[column].lower;
        activity[row] += counts ? factor * amount : std::numeric_limits<double>::quiet_NaN();
    }
    std::optional<std::string> fault;
    double worst = row_tolerance;
    for (int row = 0; row < std::ssize(activity); ++row) {
        const auto [lower, upper] = program.rows[row];
        const bool is_over = activity[row] > upper;
        if (const double excess = std::max(activity[row] - upper, lower - activity[row]); excess > worst) {
            worst = excess;
            fault = fmt::format("row {} is {:.10g}; expected at {} {:.10g}", labelled.row_name(row),
                                activity[row], is_over ? "most" : "least", is_over ? upper : lower);
        }
    }
    return fault;
}

} // namespace

MipSolution read_solution_file(const TextFile& file, const LabelledProgram& labelled) {
    GivenValues given = read_values(file, labelled);
    const LinearProgram fixed = with_integers_fixed(file, labelled, given);
    const auto refuse = [&](const std::string& fault) {
        return InputError({file.name}, "the solution is not feasible: " + fault);
    };
    if (const auto fault = worst_row(labelled, fixed, given.value, /*all=*/false)) {
        throw refuse(*fault);
    }
    if (labelled.program.integer_columns.size() < fixed.columns.size()) {
        LpSolution completed = solve(fixed);
        if (completed.status != LpStatus::optimal) {
            throw refuse(worst_row(labelled, fixed, given.value, /*all=*/true)
                             .value_or("no values of the continuous columns go with its integer ones"));
        }
        given.value = std::move(completed.value);
    }
    MipSolution solution{.status = MipStatus::feasible, .objective = fixed.constant, .value = given.value};
    for (std::size_t column = 0; column < fixed.columns.size(); ++column) {
        solution.objective += fixed.columns[column].cost * solution.value[column];
    }
    return solution;
}

} // namespace gridrisk
