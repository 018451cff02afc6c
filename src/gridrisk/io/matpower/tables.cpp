#include "gridrisk/io/matpower/tables.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace gridrisk {
namespace {

using Fields = std::vector<MatlabField>;

MatlabField* find(Fields& fields, std::string_view name) {
    const auto field = std::ranges::find(fields, name, &MatlabField::name);
    return field == fields.end() ? nullptr : &*field;
}

/// A function of version 1 returns its tables in a fixed order, under any names.
Fields returned_tables(MatlabData& data) {
    constexpr std::array<std::string_view, 6> names{"baseMVA", "bus", "gen", "branch", "areas", "gencost"};
    if (data.outputs.size() != 4 && data.outputs.size() != names.size()) {
        throw InputError({data.file},
                         fmt::format("the function returns {} values; expected one struct, or "
                                     "baseMVA, bus, gen and branch with or without areas and gencost",
                                     data.outputs.size()));
    }
    Fields fields;
    for (std::size_t at = 0; at < data.outputs.size(); ++at) {
        if (MatlabField* table = find(data.variables, data.outputs[at])) {
            fields.emplace_back(std::exchange(*table, {})).name = names[at];
        }
    }
    return fields;
}

/// With its dot; empty if the tables are variables of their own.
std::string struct_of_case(MatlabData& data) {
    if (data.outputs.size() == 1 || find(data.variables, "mpc.bus") != nullptr) {
        return (data.outputs.empty() ? "mpc" : data.outputs.front()) + '.';
    }
    std::vector<std::string> holders;
    for (const MatlabField& variable : data.variables) {
        if (const std::size_t dot = variable.name.find('.');
            dot != std::string::npos && variable.name.substr(dot) == ".bus") {
            holders.push_back(variable.name.substr(0, dot));
        }
    }
    if (find(data.variables, "bus") != nullptr) {
        return "";
    }
    if (holders.size() > 1) {
        throw InputError(
            {data.file},
            fmt::format("the file holds the cases {}; expected one, or one named mpc", listed(holders)));
    }
    return holders.empty() ? "mpc." : holders.front() + '.';
}

/// A solved case of version 1 has its results where version 2 has limits, so the version matters. Where none
/// is given, only version 1 has fewer than 21 columns of gen beside the 15 or 17 of a solved branch.
bool is_version_1(Fields& fields, const std::string& file) {
    const MatlabField* version = find(fields, "version");
    if (version == nullptr) {
        const auto columns = [&](std::string_view name) {
            const MatlabField* table = find(fields, name);
            return table == nullptr || table->rows.empty() ? 0 : table->rows.front().size;
        };
        return columns("gen") < 21 && (columns("branch") == 15 || columns("branch") == 17);
    }
    const auto is = [&](int number) {
        return version->strings == std::vector{std::to_string(number)} ||
               version->numbers == std::vector{static_cast<double>(number)};
    };
    if (!is(1) && !is(2)) {
        throw InputError({file, version->line}, "mpc.version is not '1' or '2'; expected one of these");
    }
    return is(1);
}

/// Only if all rows agree, so that a slip in one is still found.
void drop_results(MatlabField* table, int columns) {
    if (table != nullptr && std::ranges::all_of(table->rows, [&](const MatlabField::Row& row) {
            return row.size == table->rows.front().size;
        })) {
        for (MatlabField::Row& row : table->rows) {
            row.size = std::min(row.size, columns);
        }
    }
}

constexpr MatpowerColumn model_column{1, "the cost model"};
constexpr MatpowerColumn count_column{4, "the number of points or coefficients"};
constexpr int piecewise_model = 1;
constexpr int polynomial_model = 2;

std::vector<double> read_polynomial(const MatpowerRow& row, int count) {
    std::vector<double> polynomial(count);
    for (int power = 0; power < count; ++power) {
        polynomial[power] = row.finite({count_column.number + count - power, "a coefficient"});
    }
    return polynomial;
}

std::vector<CostPoint> read_points(const MatpowerRow& row, int count) {
    std::vector<CostPoint> points;
    for (int at = 0; at < count; ++at) {
        const MatpowerColumn output{count_column.number + 2 * at + 1, "a point's output"};
        const MatpowerColumn cost{output.number + 1, "a point's cost"};
        const CostPoint point{row.finite(output), row.finite(cost)};
        if (points.empty() || point.output_mw > points.back().output_mw) {
            points.push_back(point);
        } else if (point.output_mw < points.back().output_mw) {
            throw row.bad_value(output, fmt::format("at least the {} MW before it", points.back().output_mw));
        } else if (point.cost_per_hour != points.back().cost_per_hour) {
            throw row.bad_value(cost, fmt::format("{}, as the point before it has the same output",
                                                  points.back().cost_per_hour));
        }
    }
    return points;
}

bool has_only_zeros_after(const MatpowerRow& row, std::int64_t last) {
    for (int column = row.size(); column > last; --column) {
        if (row.any_number({column, {}}) != 0) {
            return false;
        }
    }
    return true;
}

/// Rows of one length may end in any padding. Where lengths differ, surplus values are more likely a slip.
CostCurve read_curve(const MatpowerRow& row, bool may_be_padded) {
    if (row.size() < count_column.number) {
        throw row.error(fmt::format("found {}; expected at least 4", counted(row.size(), "column")));
    }
    const std::int64_t model = row.whole(model_column);
    if (model != piecewise_model && model != polynomial_model) {
        throw row.bad_value(model_column, "1 (piecewise linear) or 2 (polynomial)");
    }
    const std::int64_t count = row.whole(count_column);
    if (count < 0) {
        throw row.bad_value(count_column, "0 or more");
    }
    const std::int64_t needed = count_column.number + (model == piecewise_model ? 2 * count : count);
    if (row.size() < needed || !(may_be_padded || has_only_zeros_after(row, needed))) {
        throw row.error(fmt::format("found {} columns; expected {} for {}", row.size(), needed,
                                    counted(count, model == piecewise_model ? "point" : "coefficient")));
    }
    if (model == piecewise_model) {
        return {{}, read_points(row, static_cast<int>(count))};
    }
    return {read_polynomial(row, static_cast<int>(count)), {}};
}

/// Takes a list with one row, or in a single row one cell, for each element.
template <class Element>
void read_strings(const std::string& file, const MatlabField& list, int column,
                  std::vector<Element>& elements, std::string Element::*member) {
    const bool by_row = list.rows.size() == elements.size();
    if (!by_row && (list.rows.size() != 1 || list.numbers.size() != elements.size())) {
        throw InputError({file, list.line},
                         fmt::format("mpc.{} has {}; expected {}, one for each row of its table", list.name,
                                     counted(list.rows.size(), "row"), elements.size()));
    }
    for (std::size_t index = 0; index < elements.size(); ++index) {
        const std::size_t cell = by_row ? list.rows[index].first + column : index;
        if (column < (by_row ? list.rows[index].size : 1) && cell < list.strings.size()) {
            elements[index].*member = trimmed(list.strings[cell]);
        }
    }
}

} // namespace

Fields matpower_fields(MatlabData data) {
    Fields fields;
    if (data.outputs.size() > 1) {
        fields = returned_tables(data);
    } else {
        const std::string prefix = struct_of_case(data);
        for (MatlabField& variable : data.variables) {
            if (variable.name.starts_with(prefix)) {
                fields.emplace_back(std::move(variable)).name.erase(0, prefix.size());
            }
        }
    }
    if (data.outputs.size() > 1 || is_version_1(fields, data.file)) {
        drop_results(find(fields, "gen"), 10);
        drop_results(find(fields, "branch"), 11);
    }
    return fields;
}

void read_matpower_costs(const std::string& file, const MatlabField& table,
                         PerGenerator<Generator>& generators) {
    if (table.rows.size() != generators.size() && table.rows.size() != 2 * generators.size()) {
        throw InputError(
            {file, table.line},
            fmt::format("mpc.gencost has {}; expected {}, one for each generator, or twice as many "
                        "with reactive costs",
                        counted(table.rows.size(), "row"), generators.size()));
    }
    const bool rectangular =
        std::ranges::all_of(table.rows, [&](const auto& row) { return row.size == table.rows.front().size; });
    for (const GeneratorIndex index : generators.indices()) {
        const MatpowerRow row(file, table, position(index));
        generators[index].cost = read_curve(row, rectangular);
        generators[index].case_start_cost = row.finite({2, "the start-up cost"});
        generators[index].case_shutdown_cost = row.finite({3, "the shut-down cost"});
        if (table.rows.size() > generators.size()) {
            generators[index].reactive_cost =
                read_curve(MatpowerRow(file, table, generators.size() + position(index)), rectangular);
        }
    }
}

void read_matpower_names(const std::string& file, const MatlabField& list, Network& network) {
    if (list.name == "bus_name") {
        read_strings(file, list, 0, network.buses, &Bus::name);
    } else if (list.name == "branch_name") {
        read_strings(file, list, 0, network.branches, &Branch::name);
    } else if (list.name == "genfuel") {
        read_strings(file, list, 0, network.generators, &Generator::fuel);
    } else if (list.name == "gen_name") { // Name, type, fuel: as in RTS-GMLC.
        read_strings(file, list, 0, network.generators, &Generator::name);
        read_strings(file, list, 2, network.generators, &Generator::fuel);
    }
}

} // namespace gridrisk
