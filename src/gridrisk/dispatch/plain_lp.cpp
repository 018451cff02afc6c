// The least cost of an hour, written as it is defined:
//
//   minimise     unit costs + lost-load price x load shed + over-generation price x negative load cut
//   subject to   the network's rows, with each bus's injection = output + cut + links in - links out - load

#include "gridrisk/dispatch/plain_lp.hpp"

#include "gridrisk/dispatch/plain_network.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gridrisk::plain {

namespace {

template <class Index>
IndexedVector<Index, double> values(const IndexedVector<Index, Sum>& sums, const LpSolution& solution) {
    IndexedVector<Index, double> result;
    for (const Sum& sum : sums) {
        result.push_back(sum.value(solution));
    }
    return result;
}

void add_to(Sum& total, const Sum& part, double sign) {
    total.constant += sign * part.constant;
    for (const Sum::Term& term : part.terms) {
        total.terms.push_back({term.column, sign * term.weight});
    }
}

} // namespace

HourProgram::HourProgram(const PowerSystem& system, int hour)
    : system_(system), network_(system.network), hour_(hour),
      live_(find_live_network(system, hour, {}, CutOff::live)), output_mw_(network_.generators.size()) {
    add_loads();
    for (const GeneratorIndex g : network_.generators.indices()) {
        if (live_.generator[g] && is_committed(g)) {
            add_unit(g, make_offer(network_.generators[g], system.rules, factor(g)));
        }
    }
    add_links(std::ranges::any_of(system.calendar, [&](const PlannedOutage& planned) {
        return planned.hours.first <= hour && hour < planned.hours.end() && planned.outage.size() > 0;
    }));
    add_shifts();
    states_.push_back(add_network(program_, network_, live_, controls_, Rating::a, Balance::enforced));
}

HourProgram::HourProgram(const PowerSystem& system, int hour, const Outage& outage,
                         std::span<const double> intact_output_mw)
    : system_(system), network_(system.network), hour_(hour),
      live_(find_live_network(system, hour, outage,
                              system.rules.islands_supply_themselves ? CutOff::live : CutOff::dark)),
      output_mw_(network_.generators.size()) {
    const DispatchRules& rules = system.rules;
    const bool ramps_limit = std::isfinite(rules.redispatch_minutes);
    if (ramps_limit && intact_output_mw.size() != network_.generators.size()) {
        throw std::invalid_argument("a ramp-limited redispatch needs the intact output of every generator");
    }
    add_loads();
    for (const GeneratorIndex g : network_.generators.indices()) {
        const Generator& unit = network_.generators[g];
        if (!live_.generator[g]) {
            continue;
        }
        if (is_committed(g)) {
            const Offer offer = make_offer(unit, rules, factor(g));
            add_unit(g, ramps_limit && unit.unit
                            ? within_ramps(offer, *unit.unit, rules, intact_output_mw[position(g)])
                            : offer);
        } else if (rules.fast_starts && unit.unit && unit.unit->fast_start) {
            add_unit(g, fast_start_offer(unit, rules, factor(g)));
        }
    }
    add_links(true);
    add_shifts();
    states_.push_back(
        add_network(program_, network_, live_, controls_, rules.rating_after_outage, Balance::enforced));
}

void HourProgram::secure_against(const Outage& outage) {
    states_.push_back(add_network(program_, network_, find_live_network(system_, hour_, outage, CutOff::live),
                                  controls_, system_.rules.rating_after_outage, Balance::given));
}

void HourProgram::draw_towards(const ClaimedDispatch& claim, double price) {
    const int gap = program_.add_column({0, LinearProgram::infinity, price});
    const auto hold = [&](Sum sum, double claimed) {
        sum.terms.push_back({gap, 1});
        program_.basic_rows.push_back(add_row(program_, sum, claimed, LinearProgram::infinity));
        sum.terms.back().weight = -1;
        program_.basic_rows.push_back(add_row(program_, sum, -LinearProgram::infinity, claimed));
    };
    for (const GeneratorIndex g : network_.generators.indices()) {
        hold(output_mw_[g], claim.output_mw.at(position(g)));
    }
    for (const LinkIndex k : network_.links.indices()) {
        hold(link_flow_mw_[k], claim.link_flow_mw.at(position(k)));
    }
    for (const BranchIndex l : network_.branches.indices()) {
        const int column = states_.front().flow_column[l];
        hold(column == absent ? Sum{} : Sum{0, {{column}}}, claim.flow_mw.at(position(l)));
    }
}

void HourProgram::surcharge_lost_load(double price) {
    for (const Sum& cut : load_cut_mw_) {
        for (const Sum::Term& term : cut.terms) {
            LinearProgram::Column& column = program_.columns[term.column];
            column.cost += column.upper > 0 ? price : 0;
        }
    }
}

OperatingPoint HourProgram::least_cost() const {
    const LpSolution solution = solve(program_);
    OperatingPoint point;
    if (solution.status == LpStatus::optimal) {
        point.status = DispatchStatus::optimal;
        point.cost_per_hour = solution.objective;
        point.output_mw = values(output_mw_, solution);
        point.load_cut_mw = values(load_cut_mw_, solution);
        point.link_flow_mw = values(link_flow_mw_, solution);
        point.shift_rad = values(controls_.shift_rad, solution);
        read_network(solution, point);
    } else if (solution.status == LpStatus::infeasible) {
        point.status = DispatchStatus::infeasible;
    }
    return point;
}

bool HourProgram::is_committed(GeneratorIndex g) const {
    return system_.rules.commitment != CommitmentMethod::scheduled || system_.commitment.is_on(hour_, g);
}

double HourProgram::factor(GeneratorIndex g) const {
    return system_.profiles.factor(hour_, system_.profiles.of_generator[g]);
}

void HourProgram::add_loads() {
    const DispatchRules& rules = system_.rules;
    for (const BusIndex i : network_.buses.indices()) {
        const double load = network_.buses[i].in_service() ? load_mw(system_, hour_, i) : 0;
        Sum cut;
        if (!live_.bus[i]) {
            cut.constant = load;
            program_.constant += rules.lost_load_price * std::max(0.0, load);
        } else if (load > 0) {
            cut.terms.push_back({program_.add_column({0, load, rules.lost_load_price})});
        } else if (load < 0) {
            cut.terms.push_back({program_.add_column({load, 0, -rules.spill_price})});
        }
        load_cut_mw_.push_back(cut);
        controls_.injection_mw.push_back({cut.constant - load, cut.terms});
    }
}

void HourProgram::add_unit(GeneratorIndex g, const Offer& offer) {
    program_.constant += offer.start.cost_per_hour;
    output_mw_[g].constant = offer.start.output_mw;
    for (const Offer::Step& step : offer.steps) {
        output_mw_[g].terms.push_back({program_.add_column({0, step.width_mw, step.price})});
    }
    add_to(controls_.injection_mw[network_.generators[g].bus], output_mw_[g], 1);
}

void HourProgram::add_links(bool may_run_back) {
    for (const LinkIndex k : network_.links.indices()) {
        const Link& link = network_.links[k];
        Sum& flow = link_flow_mw_.emplace_back();
        if (live_.link[k]) {
            const double least_mw = may_run_back ? std::min(link.min_mw, 0.0) : link.min_mw;
            const double most_mw = may_run_back ? std::max(link.max_mw, 0.0) : link.max_mw;
            flow.terms.push_back({program_.add_column({least_mw, most_mw, 0})});
            add_to(controls_.injection_mw[link.from], flow, -1);
            add_to(controls_.injection_mw[link.to], flow, 1);
        }
    }
}

void HourProgram::add_shifts() {
    for (const BranchIndex l : network_.branches.indices()) {
        const Branch& branch = network_.branches[l];
        if (live_.branch[l] && branch.least_shift_rad != branch.greatest_shift_rad) {
            // The column has the unit of the angles.
            const double base = network_.base_mva;
            const int column =
                program_.add_column({base * branch.least_shift_rad, base * branch.greatest_shift_rad, 0});
            controls_.shift_rad.push_back({0, {{column, 1 / base}}});
        } else {
            controls_.shift_rad.push_back({branch.shift_rad});
        }
    }
}

/// A load or a rating counts in every state, so its price is the sum over them.
void HourProgram::read_network(const LpSolution& solution, OperatingPoint& point) const {
    for (const int column : states_.front().flow_column) {
        point.flow_mw.push_back(column == absent ? 0 : solution.value[column]);
    }
    point.price.assign(network_.buses.size(), 0);
    point.shadow_price.assign(network_.branches.size(), 0);
    for (const NetworkState& state : states_) {
        for (const BusIndex i : network_.buses.indices()) {
            point.price[i] += state.balance_row[i] == absent ? 0 : solution.row_dual[state.balance_row[i]];
        }
        for (const BranchIndex l : network_.branches.indices()) {
            const int column = state.flow_column[l];
            point.shadow_price[l] += column == absent ? 0 : std::abs(solution.reduced_cost[column]);
        }
    }
}

namespace {

constexpr double tolerated_excess_mw = 1e-7;
/// Many contingencies overload the same branch, and securing the worst of them mostly secures the rest.
constexpr std::size_t states_per_round = 4;

struct Threat {
    const Outage* outage = nullptr;
    double excess_mw = 0;
};

std::vector<Threat> outages_to_secure(const PowerSystem& system, int hour,
                                      std::span<const Contingency> secured) {
    std::vector<Threat> threats;
    for (const Contingency& contingency : secured) {
        const Outage& outage = contingency.outage;
        if (outage.branches.size() == 1 && outage.generators.empty() && outage.links.empty() &&
            !is_all_planned(system, hour, outage) &&
            !find_live_network(system, hour, outage, CutOff::live).split) {
            threats.push_back({&outage});
        }
    }
    return threats;
}

} // namespace

OperatingPoint least_secure_cost(HourProgram& program, const PowerSystem& system, int hour,
                                 std::span<const Contingency> secured) {
    if (!system.rules.preventive) {
        return program.least_cost();
    }
    std::vector<Threat> threats = outages_to_secure(system, hour, secured);
    while (true) {
        OperatingPoint point = program.least_cost();
        if (point.status != DispatchStatus::optimal) {
            return point;
        }
        for (Threat& threat : threats) {
            const auto flows = flows_without_redispatch(system, hour, *threat.outage, point);
            threat.excess_mw = flows ? worst_excess_mw(system, *flows) : LinearProgram::infinity;
        }
        std::ranges::stable_sort(threats, {}, &Threat::excess_mw);
        std::size_t added = 0;
        for (; added < states_per_round && !threats.empty() && threats.back().excess_mw > tolerated_excess_mw;
             ++added) {
            program.secure_against(*threats.back().outage);
            threats.pop_back();
        }
        if (added == 0) {
            return point;
        }
    }
}

} // namespace gridrisk::plain

namespace gridrisk {

OperatingPoint solve_plain_lp(const PowerSystem& system, int hour, std::span<const Contingency> secured) {
    plain::HourProgram program(system, hour);
    return plain::least_secure_cost(program, system, hour, secured);
}

OperatingPoint solve_plain_lp(const PowerSystem& system, int hour, const Outage& outage,
                              std::span<const double> intact_output_mw) {
    return plain::HourProgram(system, hour, outage, intact_output_mw).least_cost();
}

} // namespace gridrisk
