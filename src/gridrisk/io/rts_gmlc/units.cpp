#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/generator_tables.hpp"
#include "gridrisk/io/rts_gmlc/folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>

namespace gridrisk {
namespace {

constexpr const char* fuel_price_column = "Fuel Price $/MMBTU";

bool follows_weather(const std::string& type) {
    constexpr std::array<std::string_view, 6> types{"hydro", "ror", "pv", "rtpv", "wind", "csp"};
    return std::ranges::find(types, type) != types.end();
}

/// The first point costs its average heat rate, and each step its incremental one. A heat rate in BTU/kWh is
/// a thousand times that in MMBTU/MWh. The curve ends at the first point that is missing or 0.
std::vector<CostPoint> read_heat_curve(const Table& table, int row, const Generator& generator) {
    const double fuel_price = table.amount(row, fuel_price_column);
    std::vector<CostPoint> points;
    CostPoint last;
    for (int point = 0;; ++point) {
        const std::string share_column = fmt::format("Output_pct_{}", point);
        const bool is_given = table.has(row, share_column) && table.text(row, share_column) != "NA";
        if (point > 0 && (!is_given || table.amount(row, share_column) == 0)) {
            break;
        }
        double output_mw = table.number_within(row, share_column, 0, 1) * generator.max_mw;
        if (std::abs(output_mw - generator.min_mw) < 1e-6 * generator.max_mw) { // The shares are rounded.
            output_mw = generator.min_mw;
        }
        if (point > 0 && output_mw <= last.output_mw) {
            throw table.bad_cell(row, share_column, "a larger share than the one before, or NA");
        }
        const double heat_rate =
            table.amount(row, point == 0 ? "HR_avg_0" : fmt::format("HR_incr_{}", point));
        const double cost_per_mwh = fuel_price * heat_rate / 1000 + generator.non_fuel_cost_per_mwh;
        last = {output_mw, last.cost_per_hour + cost_per_mwh * (output_mw - last.output_mw)};
        points.push_back(last);
    }
    if (last.output_mw == 0) {
        throw table.bad_cell(row, "Output_pct_0", "a heat-rate curve that goes above 0 MW");
    }
    if (points.size() == 1) {
        points.insert(points.begin(), CostPoint{});
    }
    return points;
}

UnitData read_unit_data(const Table& table, int row, const Generator& generator) {
    UnitData unit;
    unit.min_up_hours = whole_hours(table.amount(row, "Min Up Time Hr"));
    unit.min_down_hours = whole_hours(table.amount(row, "Min Down Time Hr"));
    if (const double ramp = table.amount(row, "Ramp Rate MW/Min"); ramp > 0) {
        unit.ramp_up_mw_per_minute = unit.ramp_down_mw_per_minute = ramp;
    }
    for (const char* state : {"Hot", "Warm", "Cold"}) {
        const double heat = table.amount(row, fmt::format("Start Heat {} MBTU", state));
        add_start_cost(unit, table.amount(row, fmt::format("Start Time {} Hr", state)),
                       heat * table.amount(row, fuel_price_column) + generator.non_fuel_start_cost);
    }
    unit.start_costs.front().hours_off = unit.min_down_hours; // It holds for any shorter time too.
    unit.shutdown_cost = table.amount(row, "Non Fuel Shutdown Cost $");
    unit.fast_start = folded(table.text(row, "Unit Type")) == "ct";
    return unit;
}

void read_ac_columns(const Table& table, int row, Generator& generator) {
    generator.machine = table.text(row, "Gen ID");
    generator.output_mw = table.number_or(row, "MW Inj", 0);
    generator.output_mvar = table.number_or(row, "MVAR Inj", 0);
    generator.voltage_setpoint_pu = table.number_or(row, "V Setpoint p.u.", 1);
    generator.min_mvar = table.number_or(row, "QMin MVAR", -no_limit);
    generator.max_mvar = table.number_or(row, "QMax MVAR", no_limit);
    generator.base_mva = table.number_or(row, "Base MVA", 0);
}

/// Wind and sun have no reactive range, and a set point of 1 that is only a filler.
void align_set_points(Network& network) {
    PerBus<double> set_points;
    for (const Bus& bus : network.buses) {
        set_points.push_back(bus.voltage_pu);
    }
    for (const Generator& unit : network.generators) {
        if (unit.min_mvar < unit.max_mvar) {
            set_points[unit.bus] = unit.voltage_setpoint_pu;
        }
    }
    for (Generator& unit : network.generators) {
        if (unit.min_mvar >= unit.max_mvar) {
            unit.voltage_setpoint_pu = set_points[unit.bus];
        }
    }
}

Generator read_generator(const Table& table, int row, const ElementFinder& buses, const std::string& type) {
    Generator generator;
    generator.bus = read_rts_bus(table, row, "Bus ID", buses);
    generator.name = table.text(row, "GEN UID");
    generator.fuel = table.text(row, "Fuel");
    generator.max_mw = table.amount(row, "PMax MW");
    generator.non_fuel_cost_per_mwh = table.amount(row, "VOM");
    read_ac_columns(table, row, generator);
    generator.in_service = type != "storage";
    if (follows_weather(type) || !generator.in_service || generator.max_mw == 0) {
        const double width_mw = std::max(generator.max_mw, 1.0);
        generator.cost.points = {{0, 0}, {width_mw, generator.non_fuel_cost_per_mwh * width_mw}};
        return generator;
    }
    generator.min_mw = table.number_within(row, "PMin MW", 0, generator.max_mw);
    generator.non_fuel_start_cost = table.amount(row, "Non Fuel Start Cost $");
    generator.cost.points = read_heat_curve(table, row, generator);
    generator.unit = read_unit_data(table, row, generator);
    return generator;
}

/// With f = 8760 / MTTF, the share of time spent out is MTTR / (MTTF + MTTR), the forced outage rate.
OutageRate read_outage_rate(const Table& table, int row) {
    const double hours_to_failure = table.amount(row, "MTTF Hr");
    return {hours_to_failure > 0 ? 8760 / hours_to_failure : 0, table.amount(row, "MTTR Hr")};
}

void note_what_is_left_out(const std::vector<std::string>& types, RtsCase& result, InputLog& log) {
    const auto note = [&](std::string_view type, std::string_view text) {
        std::vector<std::string> names;
        for (const GeneratorIndex index : result.network.generators.indices()) {
            if (types[position(index)] == type) {
                names.push_back(result.network.generators[index].name);
            }
        }
        if (!names.empty()) {
            result.not_modelled.push_back(fmt::format("{}: {}.", text, listed(names)));
        }
    };
    note("storage", "Storage, which is out of service");
    note("csp", "The heat store, minimum and start costs of solar thermal plants, each capped by its inflow");
    note("hydro", "Reservoirs, so water that is not used in its hour is lost");
    result.not_modelled.emplace_back(
        "Weeks of scheduled maintenance, which have no dates (see calendar.file).");
    result.not_modelled.emplace_back("Emissions.");
    if (std::ranges::find(types, "ct") != types.end()) {
        log.assumptions.emplace_back("Combustion turbines (Unit Type CT) are the fast-start units.");
    }
}

/// The items of `(a,b,c)` or of `a`, folded.
std::vector<std::string> read_list(std::string_view text) {
    if (text.starts_with('(') && text.ends_with(')')) {
        text = text.substr(1, text.size() - 2);
    }
    std::vector<std::string> items;
    for (std::size_t start = 0; start < text.size();) {
        const std::size_t end = std::min(text.find_first_of(",;", start), text.size());
        items.push_back(folded(trimmed(text.substr(start, end - start))));
        start = end + 1;
    }
    return items;
}

std::vector<GeneratorIndex> find_providers(const Table& table, int row, const Network& network,
                                           const PerGenerator<RtsUnitKind>& kinds) {
    const int area_column = table.column("Eligible Regions");
    const std::vector<std::string> areas = read_list(table.text(row, area_column));
    const std::vector<std::string> categories = read_list(table.text(row, "Eligible Device SubCategories"));
    std::vector<GeneratorIndex> providers;
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& generator = network.generators[index];
        const std::string area = std::to_string(network.buses[generator.bus].area);
        if (generator.unit && std::ranges::find(areas, area) != areas.end() &&
            std::ranges::find(categories, folded(kinds[index].category)) != categories.end()) {
            providers.push_back(index);
        }
    }
    if (providers.empty()) {
        throw table.bad_cell(row, area_column, "areas that have a thermal unit of an eligible category");
    }
    return providers;
}

} // namespace

PerGenerator<RtsUnitKind> read_rts_units(const RtsFolder& folder, const ElementFinder& buses,
                                         RtsCase& result) {
    const Table table =
        folder.table("gen.csv", {"GEN UID", "Bus ID", "Unit Type", "Category", "Fuel", "PMax MW", "PMin MW"});
    PerGenerator<RtsUnitKind> kinds;
    std::vector<std::string> types;
    std::unordered_set<std::string> names;
    std::size_t never_fail = 0;
    table.for_each_row([&](int row) {
        const std::string& type = types.emplace_back(folded(table.text(row, "Unit Type")));
        const Generator& generator =
            result.network.generators.emplace_back(read_generator(table, row, buses, type));
        if (generator.name.empty() || !names.insert(folded(generator.name)).second) {
            throw table.bad_cell(row, "GEN UID", "a name of its own for each generator");
        }
        kinds.push_back({std::string(table.text(row, "Category")), follows_weather(type)});
        const OutageRate rate = read_outage_rate(table, row);
        result.rates[element_name(GeneratorIndex{row})] = {rate, table.where(row)};
        never_fail += rate.failures_per_year == 0 && generator.in_service && generator.max_mw > 0 ? 1 : 0;
    });
    if (never_fail > 0) {
        folder.log().assumptions.push_back(
            fmt::format("{} an MTTF of 0 in gen.csv, taken to mean no failures.",
                        counted(never_fail, "generator has", "generators have")));
    }
    align_set_points(result.network);
    note_what_is_left_out(types, result, folder.log());
    return kinds;
}

void read_rts_reserves(const RtsFolder& folder, const PerGenerator<RtsUnitKind>& kinds, RtsCase& result) {
    if (!folder.has("reserves.csv")) {
        return;
    }
    const Table table =
        folder.table("reserves.csv", {"Reserve Product", "Timeframe (sec)", "Requirement (MW)",
                                      "Eligible Regions", "Eligible Device SubCategories"});
    std::vector<std::string> others;
    table.for_each_row([&](int row) {
        std::string name(table.text(row, "Reserve Product"));
        if (folded(name).starts_with("spinup")) {
            result.reserves.push_back({std::move(name),
                                       find_providers(table, row, result.network, kinds),
                                       table.amount(row, "Timeframe (sec)") / 60,
                                       {table.amount(row, "Requirement (MW)")}});
        } else {
            others.push_back(std::move(name));
        }
    });
    if (!others.empty()) {
        result.not_modelled.push_back(
            fmt::format("Reserves other than spinning: {}.", listed(others, others.size())));
    }
    if (!result.reserves.empty()) {
        result.not_modelled.emplace_back(
            "Spinning reserve from curtailed wind and sun; thermal units hold it all.");
    }
}

} // namespace gridrisk
