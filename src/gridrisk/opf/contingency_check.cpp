#include "gridrisk/opf/contingency_check.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/opf/scopf_master.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

Network dispatched_network(const ScopfProblem& problem, const OpfPoint& dispatch) {
    Network network = problem.network;
    store_operating_point(dispatch, problem.setup.rules.model, network);
    net_out_loads(dispatch, problem.setup.rules.interchanges, network);
    return network;
}

/// The outputs that a unit can reach from its stored one.
Bounds range_mw(const Generator& unit, const SecurityRules& rules) {
    const auto [down, up] = ramp_range_mw(unit, rules);
    const double now = std::clamp(unit.output_mw, unit.min_mw, unit.max_mw);
    return {std::max(unit.min_mw, now + down), std::min(unit.max_mw, now + up)};
}

/// The contingency OPF: the least summed violation within the units' ramp range. Without a price it has no
/// objective, and any feasible point will do.
std::pair<InteriorResult, OpfPoint> correct(const ScopfProblem& problem, const Network& network,
                                            std::optional<double> price, const InteriorOptions& options) {
    StateRules rules = problem.rules_after(StartPoint::stored);
    rules.prices = price ? violation_prices(*price) : SlackPrices{};
    OpfProgram program;
    const NetworkState state = add_network_state(program, network, rules);
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const int output = state.units[index].active; output != absent) {
            const auto [least, most] = range_mw(network.generators[index], problem.rules);
            program.variable_bounds(output) = {least / network.base_mva, most / network.base_mva};
        }
    }
    InteriorResult result = program.solve(options);
    OpfPoint point = read_operating_point(program, network, state, result);
    return {std::move(result), std::move(point)};
}

double added_mw(const Network& network, const AcFlow& flow) {
    double added = 0;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (flow.runs[index] != 0) {
            added += flow.generation_mva[index].real() - network.generators[index].output_mw;
        }
    }
    return added;
}

} // namespace

// With no objective, the interior-point method ends near the centre of the feasible set.
OpfPoint find_central_point(const ScopfProblem& problem, const OpfPoint& dispatch) {
    if (!problem.is_corrective()) {
        return dispatch;
    }
    const auto [result, point] = correct(problem, dispatched_network(problem, dispatch), {}, {});
    return result.optimal() ? point : dispatch;
}

ContingencyCheck::ContingencyCheck(const ScopfProblem& problem, const OpfPoint& dispatch,
                                   const OpfPoint& central)
    : problem_(problem), dispatched_(dispatched_network(problem, dispatch)),
      central_(flow_network(dispatched_, &central)),
      rising_(central_, problem.setup.rules.model, screen_options(true)) {}

/// Its units' limits are their ramp range from the dispatch, which the network has stored.
Network ContingencyCheck::flow_network(Network network, const OpfPoint* point) const {
    const std::vector<Bounds> ranges =
        column(network.generators, [&](const Generator& unit) { return range_mw(unit, problem_.rules); });
    if (point != nullptr) {
        store_operating_point(*point, problem_.setup.rules.model, network);
    }
    network = as_set_points(std::move(network));
    for (std::size_t at = 0; problem_.is_corrective() && at < ranges.size(); ++at) {
        if (Generator& unit = network.generators.at(at); is_dispatchable_load(unit)) {
            unit.min_mw = unit.max_mw = std::clamp(unit.output_mw, ranges[at].lower, ranges[at].upper);
        } else {
            unit.min_mw = ranges[at].lower;
            unit.max_mw = ranges[at].upper;
        }
    }
    return network;
}

AcFlowOptions ContingencyCheck::screen_options(bool rises) const {
    AcFlowOptions options{.reactive_limits = problem_.is_corrective(),
                          .slack_weights = capacity_weights(dispatched_),
                          .islands_supply_themselves = problem_.rules.islands_supply_themselves};
    if (problem_.is_corrective()) {
        std::ranges::transform(
            central_.generators, options.slack_weights.begin(), [&](const Generator& unit) {
                return std::max(0.0, rises ? unit.max_mw - unit.output_mw : unit.output_mw - unit.min_mw);
            });
    }
    return options;
}

std::optional<CheckedState> ContingencyCheck::screen(const AcOutage& contingency) {
    const auto if_secure = [&](const AcFlow& flow) {
        return find_violations(central_, flow, problem_.limits_after()).empty()
                   ? std::optional(CheckedState{{{}, flow.dark_load_mw}, flow})
                   : std::nullopt;
    };
    const AcFlow flow = rising_.after(contingency);
    std::optional<CheckedState> secure = if_secure(flow);
    if (secure || !problem_.is_corrective() || !flow.converged || added_mw(central_, flow) >= 0) {
        return secure;
    }
    if (!falling_) {
        falling_.emplace(central_, problem_.setup.rules.model, screen_options(false));
    }
    return if_secure(falling_->after(contingency));
}

CheckedState ContingencyCheck::judge(const Network& after, const OpfPoint* point) const {
    const Network network = flow_network(after, point);
    const ContingencyFlows flows(network, problem_.setup.rules.model,
                                 {.slack_weights = capacity_weights(after)});
    return {{worst_violation(network, flows.intact(), problem_.limits_after()),
             deenergised_load_mw(dispatched_, after)},
            flows.intact()};
}

CheckedState ContingencyCheck::check(const AcOutage& contingency) {
    if (const std::optional<CheckedState> harmless = screen(contingency)) {
        return *harmless;
    }
    const Network after = network_after(dispatched_, contingency, problem_.rules.islands_supply_themselves);
    if (!problem_.is_corrective()) {
        return judge(after, nullptr);
    }
    const OpfPoint point = correct(problem_, after, 1.0, until_feasible(problem_)).second;
    CheckedState checked = judge(after, &point);
    checked.summary.needed_opf = 1;
    return checked;
}

CheckedState ContingencyCheck::confirm(const AcOutage& contingency, const OpfPoint& point) const {
    return judge(network_after(dispatched_, contingency, problem_.rules.islands_supply_themselves),
                 problem_.is_corrective() ? &point : nullptr);
}

} // namespace gridrisk
