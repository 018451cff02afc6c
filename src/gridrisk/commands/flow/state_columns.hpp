// What the tables of a power flow and of an OPF have in common.

#pragma once

#include "gridrisk/flow/ac_power_flow.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/result/sheet.hpp"

#include <concepts>
#include <numbers>

namespace gridrisk {

inline double in_degrees(double radians) {
    return radians * 180 / std::numbers::pi;
}

struct BusVoltage {
    std::int64_t bus = 0;
    double voltage_pu = 0;
    double angle_degrees = 0;
};

/// The columns of a bus's voltage, and then a table's own.
template <std::derived_from<BusVoltage> Row>
std::vector<Column<Row>> after_voltage(std::vector<Column<Row>> columns) {
    columns.insert(
        columns.begin(),
        {{"bus", "1", "Its number in the case.", &BusVoltage::bus, use::drawn},
         {"voltage_pu", "p.u.", "Its voltage; 0 if it is de-energised.", &BusVoltage::voltage_pu, use::drawn},
         {"angle_degrees", "degrees", "Its voltage's angle.", &BusVoltage::angle_degrees}});
    return columns;
}

struct EndFlows {
    std::string element;
    Complex from_mva;
    Complex to_mva;
};

/// The columns of the power at the two ends of a branch or a link, and then a table's own.
template <std::derived_from<EndFlows> Row>
std::vector<Column<Row>> after_end_flows(std::vector<Column<Row>> columns, unsigned name_uses = 0) {
    columns.insert(columns.begin(),
                   {{"element", "text", "Its kind and its row in the case.", &EndFlows::element, name_uses},
                    {"from_mw", "MW", "The active power into it at its from end.",
                     [](const Row& row) { return row.from_mva.real(); }},
                    {"from_mvar", "Mvar", "The reactive power into it there.",
                     [](const Row& row) { return row.from_mva.imag(); }},
                    {"to_mw", "MW", "The active power into it at its to end.",
                     [](const Row& row) { return row.to_mva.real(); }},
                    {"to_mvar", "Mvar", "The reactive power into it there.",
                     [](const Row& row) { return row.to_mva.imag(); }}});
    return columns;
}

struct UnitOutput {
    GeneratorIndex unit;
    Complex mva;
};

inline ResultTable<UnitOutput> output_table(const std::string& path) {
    return {{path, Shape::rows, "Every generator of the case."},
            {{"element", "text", "Its row in the case, such as `generator:3`.",
              [](const UnitOutput& row) { return element_name(row.unit); }},
             {"output_mw", "MW", "Its active output.", [](const UnitOutput& row) { return row.mva.real(); }},
             {"output_mvar", "Mvar", "Its reactive output.",
              [](const UnitOutput& row) { return row.mva.imag(); }}}};
}

struct Shortfall {
    std::int64_t bus = 0;
    Complex mva;
};

inline ResultTable<Shortfall> shortfall_table(TableHead head) {
    return {std::move(head),
            {{"bus", "1", "Its number in the case.", &Shortfall::bus},
             {"shortfall_mw", "MW", "The active power that it lacks; negative for a surplus.",
              [](const Shortfall& row) { return row.mva.real(); }},
             {"shortfall_mvar", "Mvar", "The reactive power that it lacks.",
              [](const Shortfall& row) { return row.mva.imag(); }}}};
}

} // namespace gridrisk
