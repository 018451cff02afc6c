// Newton's method inside a loop that settles two things after each solve.
//
// Reactive limits: buses change their roles.
//
// Ties: Y has a small reactance for each. What flows through it is moved to a fixed transfer between the
// tie's ends, until nothing does (the method of multipliers). The ends then have one voltage, and a loop of
// ties divides its flow as equal impedances would.
//
// The equations have many roots, and Newton's method finds whichever its start leads to. The normal one has
// less than a quarter turn across every impedance, and voltages that rise with the set points. Other starts
// are tried until a root is of that kind.

#include "gridrisk/flow/ac_power_flow.hpp"

#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/flow/ac_newton.hpp"
#include "gridrisk/flow/dc_power_flow.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

namespace gridrisk {

// A bus whose regulators pass their joint limit is held at it, and regulates again if its voltage ends
// on the side of the set point that they could correct.

namespace {

/// A bus that has left its limit this often stays at it the next time, so that the rounds cannot cycle.
constexpr int most_releases = 3;
constexpr double setpoint_tolerance_pu = 1e-7;

bool is_at_limit(BusRole role) {
    return role == BusRole::at_least_mvar || role == BusRole::at_most_mvar;
}

double held_q(const BusSchedule& schedule, BusRole role) {
    return role == BusRole::at_least_mvar  ? schedule.min_q
           : role == BusRole::at_most_mvar ? schedule.max_q
                                           : 0;
}

void set_role(const FlowLayout& layout, BusIndex bus, BusRole role, NewtonState& state) {
    const BusSchedule& schedule = layout.buses[bus];
    state.given[bus] += Complex(0, held_q(schedule, role) - held_q(schedule, state.role[bus]));
    state.role[bus] = role;
    if (role == BusRole::regulated) {
        state.magnitude[bus] = schedule.setpoint_pu;
    }
}

/// Gives buses these roles, but leaves each island a bus that regulates: its reference, if no other.
bool change_roles(const FlowLayout& layout, PerBus<BusRole> wanted, NewtonState& state) {
    std::vector<std::uint8_t> is_regulated(layout.references.size());
    for (const Regulator& source : layout.regulators) {
        if (wanted[source.bus] == BusRole::regulated) {
            is_regulated[layout.buses[source.bus].island] = 1;
        }
    }
    for (const BusIndex bus : layout.references) {
        if (is_regulated[layout.buses[bus].island] == 0) {
            wanted[bus] = BusRole::regulated;
        }
    }
    bool has_changed = false;
    for (const Regulator& source : layout.regulators) {
        if (wanted[source.bus] != state.role[source.bus]) {
            set_role(layout, source.bus, wanted[source.bus], state);
            has_changed = true;
        }
    }
    return has_changed;
}

NewtonState starting_state(const FlowLayout& layout, PerBus<double> magnitude, PerBus<double> angle) {
    NewtonState state{PerBus<BusRole>(layout.buses.size(), BusRole::load),
                      PerBus<Complex>(layout.buses.size()), std::move(magnitude), std::move(angle),
                      std::vector<double>(layout.references.size())};
    for (const BusIndex bus : layout.buses.indices()) {
        const BusSchedule& schedule = layout.buses[bus];
        state.given[bus] = schedule.injection;
        if (!schedule.is_live()) {
            state.role[bus] = BusRole::de_energised;
            state.magnitude[bus] = state.angle[bus] = 0;
        } else if (schedule.regulates) {
            set_role(layout, bus, BusRole::regulated, state);
        } else if (!(state.magnitude[bus] > 0)) {
            state.magnitude[bus] = 1;
        }
    }
    return state;
}

void keep_limits(const FlowLayout& layout, const AcFlow& start, NewtonState& state) {
    PerBus<BusRole> wanted = state.role;
    for (const Regulator& source : layout.regulators) {
        if (is_at_limit(start.role[source.bus])) {
            wanted[source.bus] = start.role[source.bus];
            state.magnitude[source.bus] = start.voltage_pu[source.bus];
        }
    }
    change_roles(layout, std::move(wanted), state);
    for (const BusIndex bus : layout.references) {
        set_role(layout, bus, state.role[bus], state);
    }
}

bool apply_reactive_limits(const FlowLayout& layout, double tolerance, PerBus<int>& releases,
                           NewtonState& state) {
    PerBus<BusRole> wanted = state.role;
    for (const BusIndex bus : layout.buses.indices()) {
        const BusSchedule& schedule = layout.buses[bus];
        if (state.role[bus] == BusRole::regulated) {
            const double supplied = (state.power[bus] - state.given[bus]).imag();
            wanted[bus] = supplied > schedule.max_q + tolerance   ? BusRole::at_most_mvar
                          : supplied < schedule.min_q - tolerance ? BusRole::at_least_mvar
                                                                  : BusRole::regulated;
        } else if (is_at_limit(state.role[bus]) && schedule.min_q < schedule.max_q) {
            const double above = state.magnitude[bus] - schedule.setpoint_pu;
            if ((state.role[bus] == BusRole::at_most_mvar ? above : -above) > setpoint_tolerance_pu &&
                ++releases[bus] <= most_releases) {
                wanted[bus] = BusRole::regulated;
            }
        }
    }
    return change_roles(layout, std::move(wanted), state);
}

constexpr int most_rounds = 50;
/// What may be left in a tie's reactance, in tolerances. By default its ends then differ by 1e-12 p.u.
constexpr double tie_flow_tolerances = 100;
/// A bus without an injection is balanced at no voltage too, which no sensitivity shows.
constexpr double least_credible_voltage_pu = 0.6;
/// A contingency's solution within these of the one that it started from is of the same kind.
constexpr double nearby_voltage_pu = 0.05;
constexpr double nearby_angle_rad = 0.5;
constexpr std::size_t worst_buses_named = 5;

std::vector<BusMismatch> worst_buses(const NewtonState& state, double base_mva, double tolerance) {
    std::vector<BusMismatch> buses;
    for (const BusIndex bus : state.role.indices()) {
        if (const Complex mismatch(state.mismatch[bus][0], state.mismatch[bus][1]);
            std::abs(mismatch) > tolerance) {
            buses.push_back({bus, mismatch * base_mva});
        }
    }
    std::ranges::stable_sort(buses, std::greater(),
                             [](const BusMismatch& each) { return std::norm(each.power_mva); });
    buses.resize(std::min(buses.size(), worst_buses_named));
    return buses;
}

bool is_near(const NewtonState& state, const AcFlow& start) {
    for (const BusIndex bus : state.role.indices()) {
        if (state.role[bus] != BusRole::de_energised &&
            (std::abs(state.magnitude[bus] - start.voltage_pu[bus]) > nearby_voltage_pu ||
             std::abs(state.angle[bus] - start.angle_rad[bus]) > nearby_angle_rad)) {
            return false;
        }
    }
    return true;
}

} // namespace

class AcPowerFlow::Solver {
public:
    Solver(const Network& network, AcFlowOptions options)
        : network_(network), options_(std::move(options)), y_(bus_admittance(network)),
          intact_values_(y_.value), intact_(lay_out(network, {}, options_)), bridges_(network), newton_(y_) {
        for (const BranchIndex index : network.branches.indices()) {
            if (const Branch& branch = network.branches[index]; branch.in_service) {
                lines_.push_back({index, branch.from, branch.to, branch_admittance(branch)});
            }
        }
    }

    AcFlow solve() {
        y_.value = intact_values_;
        PerBus<double> magnitude;
        PerBus<double> angle;
        for (const Bus& bus : network_.buses) {
            magnitude.push_back(bus.voltage_pu);
            angle.push_back(bus.angle_rad);
        }
        Attempt best = attempt(intact_, starting_state(intact_, magnitude, angle), false);
        best.is_normal = is_normal(intact_, {}, best);
        if (!best.is_credible()) {
            const NewtonState flat = flat_state(intact_, {});
            retry(intact_, {}, flat, false, best);
            retry(intact_, {}, flat, true, best);
        }
        return results(intact_, {}, std::move(best));
    }

    AcFlow solve(const AcOutage& outage, const AcFlow& start) {
        take_out(outage);
        const bool is_alike = keeps_layout(outage);
        const FlowLayout changed = is_alike ? FlowLayout() : lay_out(network_, outage, options_);
        const FlowLayout& layout = is_alike ? intact_ : changed;
        const auto first_state = [&] { return starting_state(layout, start.voltage_pu, start.angle_rad); };
        NewtonState state = first_state();
        if (options_.reactive_limits) {
            keep_limits(layout, start, state);
        }
        Attempt best = attempt(layout, std::move(state), false);
        best.is_normal = best.converged && (is_near(best.state, start) || is_normal(layout, outage, best));
        if (!best.is_credible()) {
            retry(layout, outage, first_state(), true, best);
        }
        if (best.converged && !best.is_credible()) {
            retry(layout, outage, flat_state(layout, outage), false, best);
        }
        return results(layout, outage, std::move(best));
    }

private:
    struct Line {
        BranchIndex branch;
        BusIndex from;
        BusIndex to;
        BranchAdmittance admittance;
    };
    struct Attempt {
        NewtonState state;
        std::vector<Complex> transfer; ///< Through each tie of the layout.
        bool converged = false;
        int iterations = 0;
        bool is_normal = false;

        double lowest_voltage() const {
            double lowest = no_limit;
            for (const BusIndex bus : state.role.indices()) {
                lowest = state.role[bus] == BusRole::load ? std::min(lowest, state.magnitude[bus]) : lowest;
            }
            return lowest;
        }
        bool is_credible() const { return is_normal && lowest_voltage() >= least_credible_voltage_pu; }
        std::tuple<bool, bool, double> merit() const {
            return {converged, is_normal, converged ? lowest_voltage() : -state.squares};
        }
    };

    void take_out(const AcOutage& outage) {
        y_.value = intact_values_;
        for (const BranchIndex index : outage.branches) {
            if (const Branch& branch = network_.branches[index]; branch.in_service) {
                y_.add(branch, branch_admittance(branch), -1);
            }
        }
        for (const BusIndex bus : outage.shunts) {
            y_.value[y_.entry(bus, bus)] -= Complex(0, network_.buses[bus].shunt_mvar / network_.base_mva);
        }
    }

    bool keeps_layout(const Outage& outage) const {
        const auto is_in_a_loop = [&](BranchIndex branch) {
            return !is_tie(network_.branches[branch]) && bridges_.separate(branch).de_energised_buses.empty();
        };
        return outage.generators.empty() && outage.links.empty() && outage.branches.size() <= 1 &&
               std::ranges::all_of(outage.branches, is_in_a_loop);
    }

    /// Returns whether any tie's ends still differed.
    bool move_tie_flows(const FlowLayout& layout, Attempt& now) const {
        std::vector<Complex> flows;
        bool is_apart = false;
        for (const BranchIndex index : layout.ties) {
            const Branch& tie = network_.branches[index];
            const Complex inner = now.state.voltage[tie.from] / std::polar(tie.tap, tie.shift_rad);
            const Complex drop = inner - now.state.voltage[tie.to];
            flows.push_back(inner * std::conj(series_admittance(tie) * drop));
            is_apart = is_apart || std::abs(flows.back()) > tie_flow_tolerances * options_.tolerance_pu;
        }
        for (std::size_t tie = 0; is_apart && tie < flows.size(); ++tie) {
            now.transfer[tie] += flows[tie];
            now.state.given[network_.branches[layout.ties[tie]].from] -= flows[tie];
            now.state.given[network_.branches[layout.ties[tie]].to] += flows[tie];
        }
        return is_apart;
    }

    Attempt attempt(const FlowLayout& layout, NewtonState start, bool descends) {
        Attempt now{std::move(start), std::vector<Complex>(layout.ties.size())};
        PerBus<int> releases(options_.reactive_limits ? layout.buses.size() : 0);
        for (int round = 0; round < most_rounds && !now.converged; ++round) {
            const NewtonSolver::Outcome outcome = newton_.run(
                y_, layout, {options_.tolerance_pu, options_.max_iterations, descends}, now.state);
            now.iterations += outcome.iterations;
            if (!outcome.converged) {
                break;
            }
            now.converged = !move_tie_flows(layout, now) &&
                            !(options_.reactive_limits &&
                              apply_reactive_limits(layout, options_.tolerance_pu, releases, now.state));
        }
        return now;
    }

    NewtonState flat_state(const FlowLayout& layout, const Outage& outage) const {
        return starting_state(layout, PerBus<double>(layout.buses.size(), 1.0),
                              starting_angles(network_, layout, outage));
    }

    bool is_normal(const FlowLayout& layout, const Outage& outage, const Attempt& end) {
        const auto is_past_a_quarter_turn = [&](const Line& line) {
            const double across = end.state.angle[line.from] - end.state.angle[line.to] -
                                  network_.branches[line.branch].shift_rad;
            return std::abs(across) > std::numbers::pi / 2 && std::cos(across) < 0 &&
                   layout.buses[line.from].is_live() && std::ranges::count(outage.branches, line.branch) == 0;
        };
        return end.converged && std::ranges::none_of(lines_, is_past_a_quarter_turn) &&
               newton_.is_on_upper_side(y_, layout, end.state);
    }

    void retry(const FlowLayout& layout, const Outage& outage, const NewtonState& start, bool descends,
               Attempt& best) {
        if (best.is_credible()) {
            return;
        }
        Attempt next = attempt(layout, start, descends);
        next.is_normal = is_normal(layout, outage, next);
        next.iterations = best.iterations += next.iterations;
        if (next.merit() > best.merit()) {
            best = std::move(next);
        }
    }

    /// Returns what the ties take from each bus beside Y.
    PerBus<Complex> add_branch_flows(const FlowLayout& layout, const Outage& outage, const Attempt& end,
                                     AcFlow& flow) const {
        const double base_mva = network_.base_mva;
        for (const Line& line : lines_) {
            const BranchPower power =
                branch_power(line.admittance, end.state.voltage[line.from], end.state.voltage[line.to]);
            flow.closed[line.branch] = layout.buses[line.from].is_live() ? 1 : 0;
            flow.branch_mva[line.branch] = {power.from * base_mva, power.to * base_mva};
        }
        for (const BranchIndex index : outage.branches) {
            flow.closed[index] = 0;
            flow.branch_mva[index] = {};
        }
        PerBus<Complex> taken(layout.buses.size());
        for (std::size_t at = 0; at < layout.ties.size(); ++at) {
            flow.branch_mva[layout.ties[at]].from += end.transfer[at] * base_mva;
            flow.branch_mva[layout.ties[at]].to -= end.transfer[at] * base_mva;
            taken[network_.branches[layout.ties[at]].from] += end.transfer[at];
            taken[network_.branches[layout.ties[at]].to] -= end.transfer[at];
        }
        for (const BranchPower& power : flow.branch_mva) {
            flow.losses_mw += power.from.real() + power.to.real();
        }
        return taken;
    }

    AcFlow results(const FlowLayout& layout, const Outage& outage, Attempt end) const {
        AcFlow flow = scheduled_flow(network_, layout, end.state.imbalance);
        flow.converged = end.converged;
        flow.iterations = end.iterations;
        flow.mismatch_pu = end.state.worst;
        if (!end.converged) {
            flow.worst_buses = worst_buses(end.state, network_.base_mva, options_.tolerance_pu);
        }
        const PerBus<Complex> taken = add_branch_flows(layout, outage, end, flow);
        PerBus<double> supplied_mvar(layout.buses.size());
        for (const Regulator& source : layout.regulators) {
            const BusIndex bus = source.bus;
            supplied_mvar[bus] =
                (end.state.power[bus] + taken[bus] - layout.buses[bus].injection).imag() * network_.base_mva;
        }
        share_reactive_power(layout, supplied_mvar, flow);
        flow.role = std::move(end.state.role);
        flow.voltage_pu = std::move(end.state.magnitude);
        flow.angle_rad = std::move(end.state.angle);
        return flow;
    }

    const Network& network_;
    AcFlowOptions options_;
    BusAdmittance y_;
    std::vector<Complex> intact_values_;
    FlowLayout intact_;
    Bridges bridges_;
    NewtonSolver newton_;
    std::vector<Line> lines_;
};

AcPowerFlow::AcPowerFlow(const Network& network, AcFlowOptions options)
    : solver_(std::make_unique<Solver>(network, std::move(options))) {}
AcPowerFlow::AcPowerFlow(AcPowerFlow&&) noexcept = default;
AcPowerFlow& AcPowerFlow::operator=(AcPowerFlow&&) noexcept = default;
AcPowerFlow::~AcPowerFlow() = default;

AcFlow AcPowerFlow::solve() {
    return solver_->solve();
}

AcFlow AcPowerFlow::solve(const AcOutage& outage, const AcFlow& start) {
    return solver_->solve(outage, start);
}

} // namespace gridrisk
