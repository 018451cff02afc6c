#include "gridrisk/io/grid_tables/generator_tables.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"
#include "gridrisk/io/grid_tables/element_cell.hpp"
#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/tables/cell_values.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double largest = Table::largest_amount;

GeneratorIndex find_unit(const Table& table, int row, const ElementFinder& finder) {
    const NamedRow cells(table, row);
    if (table.has(row, "element")) {
        const Network& network = finder.network();
        const GeneratorIndex unit = read_generator_cell(table, row, network);
        const std::int64_t own_bus = network.buses[network.generators[unit].bus].number;
        if (!cells.is_blank("bus") && table.whole_number(row, "bus") != own_bus) {
            throw cells.bad_cell("bus",
                                 fmt::format("{}, where {} is in this case", own_bus, element_name(unit)));
        }
        return unit;
    }
    if (cells.is_blank("bus")) {
        throw cells.bad_cell("element", "generator:N there, or the unit's bus and id");
    }
    const std::optional<BusIndex> bus = finder.bus(table.whole_number(row, "bus"));
    if (!bus || finder.at(*bus).generators.empty()) {
        throw cells.bad_cell("bus", "a bus of the case that has a generator");
    }
    const std::vector<GeneratorIndex>& plant = finder.at(*bus).generators;
    const std::vector units = cells.is_blank("id") ? plant : finder.with_id(plant, psse_id(cells.text("id")));
    if (units.size() != 1) {
        const auto quoted_id = [&](GeneratorIndex unit) { return in_quotes(finder.id(unit)); };
        throw cells.bad_cell("id", "one of the bus's machine ids, " + listed(column(plant, quoted_id), 20));
    }
    return units.front();
}

void add_point(const NamedRow& cells, CostCurve& curve) {
    for (const char* column : {"cost_per_mwh", "cost_per_mw2h"}) {
        if (!cells.is_blank(column)) {
            throw cells.bad_cell(column,
                                 "nothing, as a row with output_mw is a point with its cost_per_hour");
        }
    }
    const CostPoint point{cells.number("output_mw", -largest, largest),
                          cells.number("cost_per_hour", -largest, largest)};
    if (!curve.points.empty() && point.output_mw <= curve.points.back().output_mw) {
        throw cells.bad_cell(
            "output_mw", fmt::format("more than the unit's {} MW before it", curve.points.back().output_mw));
    }
    curve.points.push_back(point);
}

std::vector<double> read_polynomial(const NamedRow& cells) {
    std::vector<double> polynomial{0, cells.number("cost_per_mwh", -largest, largest), 0};
    cells.read_if_given("cost_per_hour", polynomial[0], -largest, largest);
    cells.read_if_given("cost_per_mw2h", polynomial[2], -largest, largest);
    return polynomial;
}

void check_coverage(const Network& network, bool case_has_costs, const PerGenerator<int>& line_of,
                    const std::string& file) {
    std::vector<std::string> missing;
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& unit = network.generators[index];
        if (line_of[index] > 0 && unit.cost.points.size() == 1) {
            throw InputError({file, line_of[index]},
                             element_name(index) + " has one point; expected two or more, or cost_per_mwh");
        }
        if (!case_has_costs && line_of[index] == 0 && unit.in_service &&
            (unit.min_mw != 0 || unit.max_mw != 0)) {
            missing.push_back(
                fmt::format("{} (bus {})", element_name(index), network.buses[unit.bus].number));
        }
    }
    if (!missing.empty()) {
        throw InputError({file}, fmt::format("there is no cost for {}; expected a row for each generator in "
                                             "service, as the network file has no costs",
                                             listed(missing)));
    }
}

/// A negative Pmin does no harm until the unit has a price.
void warn_of_negative_minima(const Network& network, const PerGenerator<int>& line_of,
                             const std::string& file, InputLog& log) {
    std::vector<std::string> names;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& unit = network.generators[index];
            line_of[index] > 0 && unit.in_service && unit.min_mw < 0 && unit.max_mw > 0) {
            names.push_back(fmt::format("{} ({} MW)", element_name(index), unit.min_mw));
        }
    }
    if (!names.empty()) {
        log.warn({file}, "a unit with a negative Pmin is paid its cost for taking power in; if that is not "
                         "meant, give a min_mw to " +
                             listed(names));
    }
}

bool read_flag(const Table& table, int row, std::string_view name) {
    return table.has(row, name) && table.flag(row, table.column(name));
}

double amount_or(const Table& table, int row, std::string_view name, double otherwise) {
    return table.has(row, name) ? table.amount(row, name) : otherwise;
}

double read_ramp(const Table& table, int row, std::string_view name, double otherwise) {
    const double ramp = amount_or(table, row, name, otherwise);
    if (ramp == 0) {
        throw table.bad_cell(row, name, "a rate above 0, or nothing");
    }
    return ramp;
}

double read_limit(const Table& table, int row, std::string_view name, const Generator& generator) {
    const double limit = amount_or(table, row, name, UnitData::unlimited);
    if (limit < generator.min_mw) {
        throw table.bad_cell(row, name, fmt::format("at least Pmin, {} MW", generator.min_mw));
    }
    return limit;
}

double cost_or_case(const Table& table, int row, std::string_view name, double case_cost) {
    if (!table.has(row, name) && case_cost > Table::largest_amount) {
        throw InputError(table.where(row),
                         fmt::format("{} is not given, and the case's is {}; expected at most {}", name,
                                     case_cost, Table::largest_amount));
    }
    return amount_or(table, row, name, std::max(case_cost, 0.0));
}

void read_start_costs(const Table& table, int row, double case_cost, UnitData& unit) {
    // The case's one cost says nothing of the time off, so it yields to a colder start that is cheaper.
    for (const char* colder : {"warm_start_cost", "cold_start_cost"}) {
        case_cost = std::min(case_cost, amount_or(table, row, colder, case_cost));
    }
    double cost = cost_or_case(table, row, "start_cost", case_cost);
    double hours = 0;
    add_start_cost(unit, hours, cost);
    for (const std::string state : {"warm", "cold"}) {
        const std::string cost_column = state + "_start_cost";
        const std::string hours_column = state + "_after_hours";
        if (table.has(row, cost_column) || table.has(row, hours_column)) {
            cost = table.number_within(row, cost_column, cost, Table::largest_amount);
            hours = table.number_within(row, hours_column, hours, Table::largest_amount);
            add_start_cost(unit, hours, cost);
        }
    }
}

/// `initial_status` is a word, or hours that are positive if on and negative if off.
InitialState read_status(const Table& table, int row) {
    const int column = table.column("initial_status");
    const std::string_view word = table.text(row, column);
    constexpr double for_ever = Table::largest_amount;
    if (const std::optional<bool> is_on = parse_yes_no(word)) {
        return {*is_on, whole_hours(for_ever)};
    }
    if (word.find_first_of("0123456789") == std::string::npos) {
        throw table.bad_cell(row, column, "on, off, or hours that are positive if on and negative if off");
    }
    const double hours = table.number(row, column);
    if (table.has(row, "initial_hours") && std::abs(hours) > 1 &&
        std::abs(hours) != table.amount(row, "initial_hours")) {
        throw table.bad_cell(row, column, "on or off, as initial_hours gives other hours");
    }
    return {hours > 0, whole_hours(hours == 0 ? for_ever : std::abs(hours))};
}

std::optional<InitialState> read_initial_state(const Table& table, int row, const Generator& generator) {
    const bool has_status = table.has(row, "initial_status");
    const bool has_output = table.has(row, "initial_output_mw");
    if (!has_status && !has_output) {
        if (table.has(row, "initial_hours")) {
            throw table.bad_cell(row, "initial_hours", "initial_status too");
        }
        return std::nullopt;
    }
    const double output_mw =
        has_output ? table.number_within(row, "initial_output_mw", 0, std::max(generator.max_mw, 0.0)) : 0;
    InitialState state = has_status ? read_status(table, row)
                                    : InitialState{output_mw > 0, whole_hours(Table::largest_amount)};
    if (!state.on && output_mw > 0) {
        throw table.bad_cell(row, "initial_output_mw", "0, as initial_status is off");
    }
    if (table.has(row, "initial_hours")) {
        state.hours = whole_hours(table.amount(row, "initial_hours"));
    }
    if (state.on && has_output) {
        state.output_mw = output_mw;
    }
    return state;
}

UnitData read_unit(const Table& table, int row, const Generator& generator) {
    UnitData unit;
    unit.min_up_hours = whole_hours(amount_or(table, row, "min_up_hours", 1));
    unit.min_down_hours = whole_hours(amount_or(table, row, "min_down_hours", 1));
    const double case_ramp = generator.case_ramp_mw_per_minute;
    unit.ramp_up_mw_per_minute =
        read_ramp(table, row, "ramp_mw_per_minute", case_ramp > 0 ? case_ramp : unit.ramp_up_mw_per_minute);
    unit.ramp_down_mw_per_minute =
        read_ramp(table, row, "ramp_down_mw_per_minute", unit.ramp_up_mw_per_minute);
    unit.start_limit_mw = read_limit(table, row, "start_limit_mw", generator);
    unit.stop_limit_mw = read_limit(table, row, "stop_limit_mw", generator);
    read_start_costs(table, row, generator.case_start_cost, unit);
    unit.shutdown_cost = cost_or_case(table, row, "shutdown_cost", generator.case_shutdown_cost);
    unit.must_run = read_flag(table, row, "must_run");
    unit.fast_start = read_flag(table, row, "fast_start");
    unit.initial = read_initial_state(table, row, generator);
    return unit;
}

void note_generators_without_data(const Network& network, InputLog& log) {
    std::vector<std::string> names;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& each = network.generators[index];
            each.in_service && each.max_mw > 0 && !each.unit) {
            names.push_back(element_name(index));
        }
    }
    if (!names.empty()) {
        log.assumptions.push_back(fmt::format("{} without unit data, and so always on with no ramp limit: {} "
                                              "(units.file).",
                                              counted(names.size(), "generator"), listed(names)));
    }
}

ColumnSpecs unit_columns() {
    return {"element",
            {"min_up_hours", {"min up time", "minimum up time", "min run time", "minimum run time"}},
            {"min_down_hours", {"min down time", "minimum down time"}},
            {"ramp_mw_per_minute", {"ramp rate", "ramp up", "ramp up rate"}},
            {"ramp_down_mw_per_minute", {"ramp down rate"}},
            {"start_limit_mw", {"startup limit"}},
            {"stop_limit_mw", {"shutdown limit"}},
            {"start_cost", {"startup cost", "hot start cost", "hot startup cost"}, "$"},
            {"warm_start_cost", {"warm startup cost"}, "$"},
            "warm_after_hours",
            {"cold_start_cost", {"cold startup cost"}, "$"},
            "cold_after_hours",
            {"shutdown_cost", {"stop cost"}, "$"},
            "must_run",
            {"fast_start", {"quick start"}},
            {"initial_status", {"initial state"}},
            "initial_hours",
            {"initial_output_mw", {"initial power"}}};
}

} // namespace

void read_cost_table(TextFile file, Network& network, bool case_has_costs, InputLog& log) {
    const ColumnSpecs columns{"element",
                              "bus",
                              "id",
                              {"cost_per_mwh", {"marginal cost", "variable cost", "c1"}},
                              {"cost_per_mw2h", {"quadratic cost", "c2"}},
                              {"cost_per_hour", {"no load cost", "c0"}},
                              "output_mw",
                              {"min_mw", {"pmin", "minimum output"}},
                              {"fuel", {"fuel type"}},
                              "bus_name",
                              "case_max_mw"};
    const Table table(std::move(file), {}, log, columns);
    table.require_rows("generator");
    const ElementFinder finder(network);
    PerGenerator<int> line_of(network.generators.size());
    table.for_each_row([&](int row) {
        const NamedRow cells(table, row);
        const GeneratorIndex index = find_unit(table, row, finder);
        Generator& generator = network.generators[index];
        const bool is_point = !cells.is_blank("output_mw");
        if (line_of[index] == 0) {
            line_of[index] = table.line(row);
            generator.cost = {};
            generator.non_fuel_cost_per_mwh = 0;
        } else if (!is_point || generator.cost.points.empty()) {
            throw InputError(
                table.where(row),
                fmt::format("{} has a cost already, on line {}; expected one row, or one for each "
                            "point with its output_mw",
                            element_name(index), line_of[index]));
        }
        if (is_point) {
            add_point(cells, generator.cost);
        } else {
            generator.cost.polynomial = read_polynomial(cells);
        }
        cells.read_if_given("min_mw", generator.min_mw, -largest, generator.max_mw);
        if (!cells.is_blank("fuel")) {
            generator.fuel = cells.text("fuel");
        }
    });
    check_coverage(network, case_has_costs, line_of, table.file());
    warn_of_negative_minima(network, line_of, table.file(), log);
}

int whole_hours(double hours) {
    constexpr double longest = 1e6; // Beyond any study, and far from overflow.
    return static_cast<int>(std::clamp(std::ceil(hours), 1.0, longest));
}

void add_start_cost(UnitData& unit, double hours_off, double cost) {
    const int hours = std::max(whole_hours(hours_off), unit.min_down_hours);
    std::erase_if(unit.start_costs, [&](const StartCost& hotter) { return hotter.hours_off >= hours; });
    unit.start_costs.push_back({hours, cost});
}

void read_unit_table(TextFile file, Network& network, InputLog& log) {
    const ColumnSpecs columns = unit_columns();
    const Table table(std::move(file), {columns.front()}, log, columns);
    refuse_lookalike(table, columns, "start_cost", {"startup", "startcost", "hotstart"});
    refuse_lookalike(table, columns, "shutdown_cost", {"shutdown", "stopcost"});
    refuse_lookalike(table, columns, "min_up_hours", {"uptime", "minup", "minimumup", "runtime"});
    refuse_lookalike(table, columns, "min_down_hours", {"downtime", "mindown", "minimumdown"});
    refuse_lookalike(table, columns, "ramp_mw_per_minute", {"ramp"});
    table.require_rows("unit");
    PerGenerator<int> line_of(network.generators.size());
    table.for_each_row([&](int row) {
        const GeneratorIndex index = read_generator_cell(table, row, network);
        claim_once(table, row, line_of[index]);
        Generator& generator = network.generators[index];
        if (generator.min_mw < 0) {
            throw table.bad_cell(row, "element", "a generator whose Pmin is 0 or more");
        }
        generator.unit = read_unit(table, row, generator);
        generator.non_fuel_start_cost = 0;
    });
    note_generators_without_data(network, log);
}

} // namespace gridrisk
