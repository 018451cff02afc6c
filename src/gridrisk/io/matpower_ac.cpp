#include "gridrisk/io/matpower_ac.hpp"

#include <numbers>

namespace gridrisk {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

/// May be infinite.
double limit(const MatpowerRow& row, MatpowerColumn column) {
    if (std::isnan(row.any_number(column))) {
        throw row.bad_value(column, "a number");
    }
    return row.any_number(column);
}

/// The first of the rates for load following, for 10-minute and for 30-minute reserve that is given.
double ramp_mw_per_minute(const MatpowerRow& row) {
    for (const auto& [column, minutes] : {std::pair{17, 1.0}, {18, 10.0}, {19, 30.0}}) {
        if (row.size() >= column && row.any_number({column, {}}) > 0) {
            return row.any_number({column, {}}) / minutes;
        }
    }
    return 0;
}

} // namespace

void read_ac_columns(const MatpowerRow& row, Bus& bus) {
    bus.load_mvar = row.finite({4, "Qd"});
    bus.shunt_mvar = row.finite({6, "Bs"});
    bus.voltage_pu = row.finite({8, "Vm"});
    bus.angle_rad = row.finite({9, "Va"}) * radians_per_degree;
    bus.max_voltage_pu = limit(row, {12, "Vmax"});
    bus.min_voltage_pu = limit(row, {13, "Vmin"});
}

void read_ac_columns(const MatpowerRow& row, Generator& generator) {
    generator.output_mw = row.finite({2, "Pg"});
    generator.output_mvar = row.finite({3, "Qg"});
    generator.max_mvar = limit(row, {4, "Qmax"});
    generator.min_mvar = limit(row, {5, "Qmin"});
    generator.voltage_setpoint_pu = row.finite({6, "Vg"});
    const double base_mva = row.any_number({7, "mBase"});
    generator.base_mva = std::isfinite(base_mva) && base_mva > 0 ? base_mva : 0;
    if (row.size() >= 16 && row.finite({11, "Pc1"}) != row.finite({12, "Pc2"})) {
        generator.capability = {
            {row.finite({11, "Pc1"}), row.finite({13, "Qc1min"}), row.finite({14, "Qc1max"})},
            {row.finite({12, "Pc2"}), row.finite({15, "Qc2min"}), row.finite({16, "Qc2max"})}};
    }
    generator.case_ramp_mw_per_minute = ramp_mw_per_minute(row);
}

void read_ac_columns(const MatpowerRow& row, Branch& branch) {
    branch.resistance_pu = row.finite({3, "the resistance"});
    branch.charging_pu = row.finite({5, "the charging"});
    if (row.size() < 13) {
        return;
    }
    // Two zeros are no limit, and nor is a full turn.
    const double least = limit(row, {12, "the least angle difference"});
    const double most = limit(row, {13, "the greatest angle difference"});
    if (least != 0 || most != 0) {
        branch.min_angle_rad = least <= -360 ? -no_limit : least * radians_per_degree;
        branch.max_angle_rad = most >= 360 ? no_limit : most * radians_per_degree;
    }
}

void read_ac_columns(const MatpowerRow& row, Link& link) {
    link.flow_mw = row.finite({4, "Pf"});
    link.fixed_loss_mw = row.finite({16, "loss0"});
    link.loss_per_mw = row.finite({17, "loss1"});
    link.from_terminal = {row.finite({6, "Qf"}), limit(row, {12, "QminF"}), limit(row, {13, "QmaxF"}),
                          row.finite({8, "Vf"})};
    link.to_terminal = {row.finite({7, "Qt"}), limit(row, {14, "QminT"}), limit(row, {15, "QmaxT"}),
                        row.finite({9, "Vt"})};
}

} // namespace gridrisk
