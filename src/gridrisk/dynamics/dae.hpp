#pragma once

// Equation 1b of Hoffman et al. (2020) for one position of the switches: M dy/dt = F(y, controls), where M is
// 1 on the diagonal for the machines and loads, which come first in y, and 0 for the rest.
//
// Their power balance (2) is divided by the voltage, and so becomes I_machines - I_loads - Y V = 0 in
// rectangular coordinates. That form is nearly linear, and has no false root at V = 0. Last in y comes the
// slip of each island's centre of inertia, with 0 = sum(weight x slip) - s_c.

#include "gridrisk/dynamics/dynamic_grid.hpp"

#include <span>

namespace gridrisk {

using Vector = std::vector<double>;
using ConstSpan = std::span<const double>;

/// A sparse matrix's pattern, by columns.
struct ColumnPattern {
    std::vector<std::int64_t> start;
    std::vector<std::int64_t> row;
};

class Dae {
public:
    static constexpr int none = DynamicGrid::none;

    /// Each `at` is a position in y.
    struct LiveBus {
        BusIndex bus{};
        int at = 0;
        int centre_at = 0;
        Complex own_admittance{}; ///< The diagonal entry of Y.
    };
    struct LiveMachine {
        int machine = 0;
        int at = 0;
        int bus_at = 0;
        int centre_at = 0;
        double weight = 0; ///< Its share of the island's inertia.
    };
    struct LiveLoad {
        int load = 0;
        int at = 0;
        int bus_at = 0;
        int centre_at = 0;
    };
    struct LiveBranch {
        BranchIndex branch{};
        int from_at = 0;
        int to_at = 0;
        BranchAdmittance admittance;
        double rating_pu = 0;
    };

    /// Takes the switches and faults of `state`. An island without a machine on line is left out. The grid
    /// must outlive this.
    Dae(const DynamicGrid& grid, const GridState& state);

    const DynamicGrid& grid() const { return *grid_; }
    int size() const { return size_; }
    int differential_size() const { return differential_size_; }
    int island_count() const { return island_count_; }

    const std::vector<LiveBus>& buses() const { return buses_; }
    const std::vector<LiveMachine>& machines() const { return machines_; }
    const std::vector<LiveLoad>& loads() const { return loads_; }
    const std::vector<LiveBranch>& branches() const { return branches_; }
    /// Null if the bus is de-energised.
    const LiveBus* find(BusIndex bus) const { return place_[bus] == none ? nullptr : &buses_[place_[bus]]; }

    /// Turns each island so that its centre of inertia is at the angle 0.
    Vector pack(const GridState& state) const;
    /// Also marks what is de-energised.
    void unpack(ConstSpan y, GridState& state) const;

    static Complex voltage(ConstSpan y, int at) { return {y[at], y[at + 1]}; }
    static double voltage_pu(ConstSpan y, int at) { return std::sqrt(std::norm(voltage(y, at))); }
    /// Equation 13, over the rating.
    static double loading(ConstSpan y, const LiveBranch& branch);
    MachinePoint point(const LiveMachine& machine, ConstSpan y, ConstSpan controls) const;
    LoadPoint point(const LiveLoad& load, ConstSpan y) const;

    /// F.
    void evaluate(ConstSpan y, ConstSpan controls, std::span<double> rates) const;

    const ColumnPattern& pattern() const { return pattern_; }
    /// The entries of c M - dF/dy, in the order of the pattern.
    void iteration_matrix(ConstSpan y, ConstSpan controls, double c, std::span<double> values) const;
    /// Adds (dF/dcontrols)^T x weights x scale to `sums`.
    void add_control_slopes(ConstSpan y, ConstSpan controls, ConstSpan weights, double scale,
                            std::span<double> sums) const;

private:
    /// The imaginary part of a bus's balance comes first, which puts the susceptances on the diagonal.
    static void add_current(std::span<double> rates, int at, Complex current) {
        rates[at] += current.imag();
        rates[at + 1] += current.real();
    }

    std::vector<int> find_live_buses(const GridState& state);
    void place_variables(const GridState& state, const std::vector<int>& island_of_live_bus);
    void connect_branches(const GridState& state);
    void analyse_pattern(const GridState& state);
    template <class Add>
    void add_varying_slopes(ConstSpan y, ConstSpan controls, Add add) const;
    template <class Add>
    void add_constant_slopes(Add add) const;

    const DynamicGrid* grid_;
    int size_ = 0;
    int differential_size_ = 0;
    int island_count_ = 0;
    PerBus<int> place_;
    std::vector<LiveBus> buses_;
    std::vector<LiveMachine> machines_;
    std::vector<LiveLoad> loads_;
    std::vector<LiveBranch> branches_;

    ColumnPattern pattern_;
    Vector constant_values_;
    std::vector<int> varying_entries_; ///< In the order in which `add_varying_slopes` gives them.
    std::vector<int> diagonal_entries_;
};

inline MachinePoint Dae::point(const LiveMachine& machine, ConstSpan y, ConstSpan controls) const {
    return {grid_->machines[machine.machine],
            MachineState::from(&y[machine.at]),
            {voltage(y, machine.bus_at), y[machine.centre_at],
             controls[DynamicGrid::voltage_control(machine.machine)],
             controls[DynamicGrid::power_control(machine.machine)]}};
}

inline LoadPoint Dae::point(const LiveLoad& load, ConstSpan y) const {
    return {grid_->loads[load.load], grid_->settings.recovery, &y[load.at], voltage(y, load.bus_at)};
}

} // namespace gridrisk
