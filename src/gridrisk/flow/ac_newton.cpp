// Newton's power flow in polar form (Tinney and Hart, 1967). With a_ij = V_i conj(Y_ij V_j), the power
// leaving bus i is S_i = sum of a_ij, and
//
//     dS_i / d angle_j = -j a_ij + [i = j] j S_i,        dS_i / d ln |V_j| = a_ij + [i = j] S_i.
//
// The mismatch is f = S - given - share x imbalance. Every bus keeps both of its unknowns: where one is held,
// its equation is replaced by a row of the identity. So the pattern is that of Y, whatever is lost,
// de-energised or at a limit.
//
// The P equation of a reference bus is left out of the matrix J, and decides its island's imbalance. With
// J u = -f and J v = share, the step is u + t v, where t solves that equation: r (u + t v) - share t = -f for
// its row r.

#include "gridrisk/flow/ac_newton.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Beyond these the linear model says little, and a full step may land on a low-voltage solution.
constexpr double longest_angle_step_rad = 1;
constexpr double longest_magnitude_step = 0.3;
/// Full steps are given up after this many that do not better the least mismatch.
constexpr int patience = 4;
constexpr int most_halvings = 10;

/// Below this the series in `turn` are exact to the last place.
constexpr double small_angle_rad = 0.02;

/// exp(j angle). Most steps are small, and the library's sine and cosine would take a tenth of all the time.
Complex turn(double angle) {
    if (std::abs(angle) > small_angle_rad) {
        return std::polar(1.0, angle);
    }
    const double square = angle * angle;
    return {1 - square * (1.0 / 2 - square * (1.0 / 24 - square * (1.0 / 720))),
            angle * (1 - square * (1.0 / 6 - square * (1.0 / 120 - square * (1.0 / 5040))))};
}

// These work on pairs, as the library's complex product looks out for infinities, and is far slower.
Pair times(const Complex& a, const Complex& b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

Pair times_conjugate(const Complex& a, const Pair& b) {
    return {a.real() * b[0] + a.imag() * b[1], a.imag() * b[0] - a.real() * b[1]};
}

void evaluate(const BusAdmittance& y, const FlowLayout& layout, NewtonState& state) {
    bus_powers(y, state.voltage, state.power);
    if (!layout.shares_slack) {
        for (const BusIndex bus : layout.references) {
            state.imbalance[layout.buses[bus].island] = (state.power[bus] - state.given[bus]).real();
        }
    }
    state.worst = state.squares = 0;
    for (const BusIndex bus : state.role.indices()) {
        Pair& f = state.mismatch[bus] = {};
        if (const BusSchedule& schedule = layout.buses[bus]; schedule.is_live()) {
            const Complex excess = state.power[bus] - state.given[bus];
            f = {excess.real() - schedule.slack_share * state.imbalance[schedule.island],
                 state.role[bus] == BusRole::regulated ? 0 : excess.imag()};
        }
        state.worst = std::max({state.worst, std::abs(f[0]), std::abs(f[1])});
        state.squares += f[0] * f[0] + f[1] * f[1];
    }
    if (!std::isfinite(state.squares)) {
        state.worst = state.squares = no_limit;
    }
}

/// Replaces one equation of a bus by one that holds the unknown of the same place.
void hold(const BusAdmittance& y, BusIndex bus, int place, std::span<PairBlock> blocks) {
    for (int entry = y.row_start[position(bus)]; entry < y.row_start[position(bus) + 1]; ++entry) {
        blocks[entry][place] = {};
        blocks[entry][place][place] = y.column[entry] == position(bus) ? 1 : 0;
    }
}

} // namespace

// The sum of Y_ij V_j is taken as that of Y_ij (V_j - V_i), and V_i times the row's sum. Large admittances
// then meet only small differences, and leave no rounding beyond that of the voltages.
void bus_powers(const BusAdmittance& y, std::span<const Complex> voltage, std::span<Complex> power) {
    for (int bus = 0; bus < y.size(); ++bus) {
        Pair current{};
        Complex row_sum;
        for (int entry = y.row_start[bus]; entry < y.row_start[bus + 1]; ++entry) {
            const Pair part = times(y.value[entry], voltage[y.column[entry]] - voltage[bus]);
            current = {current[0] + part[0], current[1] + part[1]};
            row_sum += y.value[entry];
        }
        const Pair own = times(row_sum, voltage[bus]);
        const auto [p, q] = times_conjugate(voltage[bus], {current[0] + own[0], current[1] + own[1]});
        power[bus] = {p, q};
    }
}

void power_derivatives(const BusAdmittance& y, std::span<const Complex> voltage,
                       std::span<const Complex> power, std::span<PairBlock> blocks) {
    for (int bus = 0; bus < y.size(); ++bus) {
        for (int entry = y.row_start[bus]; entry < y.row_start[bus + 1]; ++entry) {
            const auto [p, q] =
                times_conjugate(voltage[bus], times(y.value[entry], voltage[y.column[entry]]));
            const double is_own = y.column[entry] == bus ? 1 : 0;
            const double own_p = is_own * power[bus].real();
            const double own_q = is_own * power[bus].imag();
            blocks[entry] = {Pair{q - own_q, p + own_p}, Pair{own_p - p, q + own_q}};
        }
    }
}

NewtonSolver::NewtonSolver(const BusAdmittance& pattern)
    : factors_(pattern.row_start, pattern.column), blocks_(pattern.column.size()),
      per_imbalance_(pattern.size()), step_(pattern.size()) {}

bool NewtonSolver::factorise(const BusAdmittance& y, const FlowLayout& layout, const NewtonState& state) {
    power_derivatives(y, state.voltage, state.power, blocks_);
    reference_rows_.assign(layout.references.size(), {});
    for (const BusIndex bus : layout.references) {
        for (int entry = y.row_start[position(bus)]; entry < y.row_start[position(bus) + 1]; ++entry) {
            if (const BusIndex other{y.column[entry]};
                layout.buses[other].island == layout.buses[bus].island) {
                reference_rows_[layout.buses[bus].island].emplace_back(other, blocks_[entry][0]);
            }
        }
        hold(y, bus, 0, blocks_);
    }
    for (const BusIndex bus : state.role.indices()) {
        if (state.role[bus] == BusRole::de_energised) {
            hold(y, bus, 0, blocks_);
        }
        if (state.role[bus] == BusRole::de_energised || state.role[bus] == BusRole::regulated) {
            hold(y, bus, 1, blocks_);
        }
    }
    if (!factors_.factorise(blocks_)) {
        return false;
    }
    if (layout.shares_slack) {
        for (const BusIndex bus : state.role.indices()) {
            per_imbalance_[bus] = {layout.buses[bus].slack_share, 0};
        }
        for (const BusIndex bus : layout.references) {
            per_imbalance_[bus] = {};
        }
        factors_.solve(per_imbalance_);
    }
    return true;
}

double NewtonSolver::reference_change(int island, const PerBus<Pair>& step) const {
    double change = 0;
    for (const auto& [bus, slope] : reference_rows_[island]) {
        change += slope[0] * step[bus][0] + slope[1] * step[bus][1];
    }
    return change;
}

void NewtonSolver::find_step(const FlowLayout& layout, const NewtonState& state) {
    for (const BusIndex bus : state.role.indices()) {
        step_[bus] = {-state.mismatch[bus][0], -state.mismatch[bus][1]};
    }
    for (const BusIndex bus : layout.references) {
        step_[bus][0] = 0;
    }
    factors_.solve(step_);
    imbalance_step_.assign(layout.references.size(), 0);
    if (!layout.shares_slack) {
        return;
    }
    for (const BusIndex bus : layout.references) {
        const int island = layout.buses[bus].island;
        imbalance_step_[island] = (state.mismatch[bus][0] + reference_change(island, step_)) /
                                  (layout.buses[bus].slack_share - reference_change(island, per_imbalance_));
    }
    for (const BusIndex bus : state.role.indices()) {
        if (layout.buses[bus].is_live()) {
            step_[bus][0] += imbalance_step_[layout.buses[bus].island] * per_imbalance_[bus][0];
            step_[bus][1] += imbalance_step_[layout.buses[bus].island] * per_imbalance_[bus][1];
        }
    }
}

double NewtonSolver::longest_step() const {
    double angle = longest_angle_step_rad;
    double magnitude = longest_magnitude_step;
    for (const Pair& step : step_) {
        angle = std::max(angle, std::abs(step[0]));
        magnitude = std::max(magnitude, std::abs(step[1]));
    }
    return std::min(longest_angle_step_rad / angle, longest_magnitude_step / magnitude);
}

void NewtonSolver::move(double length, NewtonState& state) const {
    for (const BusIndex bus : state.role.indices()) {
        state.angle[bus] += length * step_[bus][0];
        const double growth = 1 + length * step_[bus][1];
        state.magnitude[bus] *= growth;
        const auto [real, imaginary] = times(state.voltage[bus], turn(length * step_[bus][0]));
        state.voltage[bus] = {growth * real, growth * imaginary};
    }
    for (std::size_t island = 0; island < imbalance_step_.size(); ++island) {
        state.imbalance[island] += length * imbalance_step_[island];
    }
}

bool NewtonSolver::descend(const BusAdmittance& y, const FlowLayout& layout, NewtonState& state) const {
    const NewtonState before = state;
    for (int halvings = 0; halvings <= most_halvings; ++halvings) {
        move(std::ldexp(longest_step(), -halvings), state);
        evaluate(y, layout, state);
        if (state.squares < before.squares) {
            return true;
        }
        state = before;
    }
    return false;
}

NewtonSolver::Outcome NewtonSolver::run(const BusAdmittance& y, const FlowLayout& layout,
                                        const Settings& settings, NewtonState& state) {
    state.voltage.resize(state.role.size());
    state.power.resize(state.role.size());
    state.mismatch.resize(state.role.size());
    for (const BusIndex bus : state.role.indices()) {
        state.voltage[bus] = std::polar(state.magnitude[bus], state.angle[bus]);
    }
    evaluate(y, layout, state);
    double least = state.worst;
    double contraction = 1;
    int iterations = 0;
    for (int idle = 0;
         state.worst > settings.tolerance && iterations < settings.max_iterations && idle < patience;) {
        // The old factors are kept where two more steps like the last would do.
        const double before = state.worst;
        if (before * contraction * contraction > settings.tolerance && !factorise(y, layout, state)) {
            break;
        }
        find_step(layout, state);
        ++iterations;
        if (!settings.descends) {
            move(longest_step(), state);
            evaluate(y, layout, state);
            idle = state.worst < least ? 0 : idle + 1;
        } else if (!descend(y, layout, state)) {
            break;
        }
        least = std::min(least, state.worst);
        contraction = std::isfinite(before) ? state.worst / before : 1;
    }
    return {state.worst <= settings.tolerance, iterations};
}

// S(k V) = k^2 S(V). So raising all set points by a share e raises ln |V| by e (1 + u), where J u = -2 S.
bool NewtonSolver::is_on_upper_side(const BusAdmittance& y, const FlowLayout& layout, NewtonState solved) {
    if (!factorise(y, layout, solved)) {
        return false;
    }
    for (const BusIndex bus : solved.role.indices()) {
        const Complex excess = 2.0 * solved.power[bus];
        solved.mismatch[bus] = {excess.real(), solved.role[bus] == BusRole::regulated ? 0 : excess.imag()};
    }
    find_step(layout, solved);
    return std::ranges::all_of(step_, [](const Pair& u) { return 1 + u[1] > 0; });
}

} // namespace gridrisk
