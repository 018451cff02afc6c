// The rows that tie the controls u(i) after a contingency to those of the base state, u.
//
// Corrective, for each unit:   -minutes x ramp down <= P(i) - P <= minutes x ramp up.
//
// Preventive:                  P(i) = P + share x imbalance(i), with one free imbalance for each island,
//                              and u(i) = u for held voltages, taps, shifts, shunts and links.
//
// Interchanges and shed load stay as they are, so the base state's own variables enter the balances.

#include "gridrisk/opf/scopf_problem.hpp"

#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/opf/contingency_flow.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double imbalance_price_ratio = 10;
/// Coupling slacks are counted in these, so that their high price does not upset the objective's scale.
constexpr double coupling_slack_pu = 1e-3;

class Coupling {
public:
    Coupling(OpfProgram& program, const NetworkState& base, PostContingencyState& after,
             std::optional<double> price)
        : program_(program), base_(base), network_(after.network), state_(after.state),
          slacks_(after.coupling_slacks), price_(price) {}

    void share_loads(std::span<const Interchange> interchanges) {
        for (const BusIndex index : network_.buses.indices()) {
            if (const Bus& bus = network_.buses[index]; base_.buses[index].shed != absent) {
                const double size = std::abs(bus.load_mw);
                add(state_.buses[index].active_row, {base_.buses[index].shed, -bus.load_mw / size});
                add(state_.buses[index].reactive_row, {base_.buses[index].shed, -bus.load_mvar / size});
            }
        }
        for (std::size_t at = 0; at < interchanges.size(); ++at) {
            add(state_.buses[interchanges[at].bus].active_row, {base_.interchanges[at].imports, -1});
            add(state_.buses[interchanges[at].bus].active_row, {base_.interchanges[at].exports, 1});
        }
    }

    void limit_ramps(const SecurityRules& rules) {
        for (const GeneratorIndex index : network_.generators.indices()) {
            const Generator& unit = network_.generators[index];
            const auto [down, up] = ramp_range_mw(unit, rules);
            if (can_move(state_.units[index].active) && std::min(-down, up) < unit.max_mw - unit.min_mw) {
                const int row =
                    add_coupling({down / network_.base_mva, up / network_.base_mva},
                                 {{state_.units[index].active, 1}, {base_.units[index].active, -1}});
                state_.limits.push_back({LimitKind::output_move, position(index), absent, row});
            }
        }
    }

    void share_imbalance() {
        const FlowLayout layout = lay_out(network_, {}, {.slack_weights = capacity_weights(network_)});
        std::vector<int> imbalance(layout.references.size());
        std::ranges::generate(imbalance, [&] { return program_.add_variable({}, 0); });
        for (const GeneratorIndex index : network_.generators.indices()) {
            const double share = layout.slack_share[index];
            if (can_move(state_.units[index].active) || share != 0) {
                const int island = layout.buses[network_.generators[index].bus].island;
                add_coupling({0, 0}, {{state_.units[index].active, 1},
                                      {base_.units[index].active, -1},
                                      {share != 0 ? imbalance[island] : absent, -share}});
            }
        }
    }

    void hold_controls() {
        const PerBus<std::uint8_t> is_held = held_voltages();
        for (const BusIndex bus : network_.buses.indices()) {
            if (is_held[bus] != 0) {
                hold(state_.buses[bus].voltage, base_.buses[bus].voltage);
            }
            hold(state_.buses[bus].shunt, base_.buses[bus].shunt);
        }
        for (const BranchIndex branch : network_.branches.indices()) {
            hold(state_.branches[branch].tap, base_.branches[branch].tap);
            hold(state_.branches[branch].shift, base_.branches[branch].shift);
        }
        for (const LinkIndex link : network_.links.indices()) {
            hold(state_.links[link].flow, base_.links[link].flow);
        }
    }

private:
    PerBus<std::uint8_t> held_voltages() const {
        PerBus<std::uint8_t> is_held(network_.buses.size());
        for (const Generator& unit : network_.generators) {
            is_held[unit.bus] |= holds_voltage(unit) ? 1 : 0;
        }
        for (const Link& link : network_.links) {
            for (const auto& [bus, terminal] :
                 {std::pair(link.from, link.from_terminal), {link.to, link.to_terminal}}) {
                is_held[bus] |= link.in_service && terminal.min_mvar < terminal.max_mvar ? 1 : 0;
            }
        }
        return is_held;
    }

    bool can_move(int variable) const {
        return variable != absent &&
               program_.variable_bounds(variable).lower < program_.variable_bounds(variable).upper;
    }

    int add_coupling(Bounds bounds, std::initializer_list<LinearTerm> terms) {
        const int row = program_.add_row(bounds, terms);
        for (const double sign : {1.0, -1.0}) {
            if (price_) {
                const int slack = slacks_.emplace_back(program_.add_variable({.lower = 0}, 0));
                program_.add_linear(row, {slack, sign * coupling_slack_pu});
                program_.add_linear(objective_row, {slack, *price_ * coupling_slack_pu});
            }
        }
        return row;
    }

    void add(int row, LinearTerm term) {
        if (row != absent) {
            program_.add_linear(row, term);
        }
    }

    void hold(int after, int before) {
        if (can_move(after) && before != absent) {
            add_coupling({0, 0}, {{after, 1}, {before, -1}});
        }
    }

    OpfProgram& program_;
    const NetworkState& base_;
    const Network& network_;
    NetworkState& state_;
    std::vector<int>& slacks_;
    std::optional<double> price_;
};

} // namespace

StateRules ScopfProblem::rules_after(StartPoint start) const {
    StateRules after = setup.rules;
    after.rating = rules.rating;
    after.start = start;
    after.prices = {};
    after.interchanges.clear();
    return after;
}

LimitRules ScopfProblem::limits_after() const {
    return {rules.rating, setup.rules.flow_limit == FlowLimit::current, setup.rules.angle_limits,
            setup.rules.model == NetworkModel::dc, rules.tolerance_pu};
}

Bounds ramp_range_mw(const Generator& unit, const SecurityRules& rules) {
    const double assumed = rules.ramp_share_per_minute * std::max(unit.max_mw, -unit.min_mw);
    const auto reach = [&](double rate) { return rules.minutes * (std::isinf(rate) ? assumed : rate); };
    const RampRates rates = ramp_rates(unit);
    return {-reach(rates.down_mw_per_minute), reach(rates.up_mw_per_minute)};
}

SlackPrices violation_prices(double price) {
    return {.overload = price, .voltage = price, .mismatch = imbalance_price_ratio * price};
}

double slack_pu(const PostContingencyState& after, std::span<const double> x) {
    double sum = 0;
    for (const int slack : after.state.slacks) {
        sum += x[slack];
    }
    for (const int slack : after.coupling_slacks) {
        sum += x[slack] * coupling_slack_pu;
    }
    return sum;
}

PostContingencyState add_post_contingency_state(OpfProgram& program, const ScopfProblem& problem,
                                                const NetworkState& base, const AcOutage& contingency,
                                                const SecurityRelaxation& relaxation) {
    PostContingencyState after{
        network_after(problem.network, contingency, problem.rules.islands_supply_themselves),
        problem.rules_after(problem.setup.rules.start),
        {}};
    if (relaxation.limits) {
        after.rules.prices = violation_prices(*relaxation.limits);
    }
    after.state = add_network_state(program, after.network, after.rules);
    Coupling coupling(program, base, after, relaxation.coupling);
    coupling.share_loads(problem.setup.rules.interchanges);
    if (problem.is_corrective()) {
        coupling.limit_ramps(problem.rules);
    } else {
        coupling.share_imbalance();
        coupling.hold_controls();
    }
    return after;
}

} // namespace gridrisk
