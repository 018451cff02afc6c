#include "gridrisk/dispatch/offers.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/dispatch/cost_curve.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace gridrisk {

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// $/MWh. The cost perturbation. Costs are added up without it, so at worst it picks a dispatch that costs
/// this much more per MW moved.
constexpr double perturbation = 1e-7;
/// No flow comes near this; a circulating flow is limited by its branch's rating, like any other.
constexpr double widest_loop_flow_mw = 1e7;

/// The least and the greatest factor of each profile.
std::vector<std::pair<double, double>> factor_ranges(const Profiles& profiles) {
    std::vector<std::pair<double, double>> ranges(profiles.names.size(), {infinity, -infinity});
    for (int hour = 0; hour < profiles.hours; ++hour) {
        for (int profile = 0; profile < std::ssize(ranges); ++profile) {
            auto& [least, greatest] = ranges[profile];
            least = std::min(least, profiles.factor(hour, profile));
            greatest = std::max(greatest, profiles.factor(hour, profile));
        }
    }
    return ranges;
}

} // namespace

Offers::Offers(const PowerSystem& system, const DcEquations& equations)
    : system_(system), unit_of_generator_(system.network.generators.size(), none),
      of_generator_(system.network.generators.size()), of_load_(system.network.buses.size(), none),
      of_link_(system.network.links.size(), none) {
    for (const GeneratorIndex generator : system.network.generators.indices()) {
        if (system.network.generators[generator].in_service) {
            add_unit(generator);
        }
    }
    add_network_controls(equations);
    first_load_ = count();
    add_loads(true);
    pad();
    sites_.frequent = count();
    add_loads(false);
    pad();
}

int Offers::add(const Site& site, const std::vector<CostPoint>& points, bool is_load) {
    // The perturbation is normally a dead band around each slope, which favours not moving. But under some
    // rules a consequence depends on which of several equally cheap dispatches is the intact one. Then it is
    // an offset to each slope, which makes the optimum unique whatever the warm start.
    const bool unique =
        std::isfinite(system_.rules.redispatch_minutes) || system_.rules.severity == Severity::overload;
    const double dead_band = unique ? 0 : perturbation * Random(count()).uniform(1, 2);
    const double offset = unique ? perturbation * Random(count()).uniform(1, 100) : 0;
    const int first = static_cast<int>(breakpoints_.size());
    for (const CostPoint& point : points) {
        Breakpoint breakpoint{point.output_mw, point.cost_per_hour, 0, -infinity, infinity};
        if (std::ssize(breakpoints_) > first) {
            Breakpoint& below = breakpoints_.back();
            breakpoint.slope = below.slope = (breakpoint.cost - below.cost) / (breakpoint.mw - below.mw);
            const double price = below.slope + (breakpoint.mw > 0 ? offset : -offset);
            below.rise_price = price + dead_band;
            breakpoint.fall_price = price - dead_band;
        }
        breakpoints_.push_back(breakpoint);
    }
    int idle = first;
    while (breakpoints_[idle].rise_price < 0 || (breakpoints_[idle].slope <= 0 && breakpoints_[idle].mw < 0 &&
                                                 breakpoints_[idle].rise_price != infinity)) {
        ++idle;
    }
    idle_breakpoint_.push_back(idle);
    is_load_.push_back(static_cast<char>(is_load));
    at_zero_.push_back({points.front().output_mw, points.back().output_mw, 0, cost(idle, 0)});
    loads_.emplace_back();
    sites_.all.push_back(site);
    return count() - 1;
}

/// An offer that costs nothing, and is idle at 0 if it can be.
int Offers::add_free(const Site& site, double low, double high) {
    std::vector<CostPoint> points{{low, 0}};
    if (low < 0 && high > 0) {
        points.push_back({0, 0});
    }
    if (high > low) {
        points.push_back({high, 0});
    }
    return add(site, points);
}

void Offers::add_unit(GeneratorIndex index) {
    const Generator& generator = system_.network.generators[index];
    const DispatchRules& rules = system_.rules;
    const std::vector<CostPoint> points = convex_cost(generator, rules).points;
    Unit unit{.generator = index, .cost_at_zero = points.front().cost_per_hour};
    if (points.front().output_mw != 0 || points.back().output_mw != 0) {
        const Site site{.bus = generator.bus};
        unit.offer = add(site, with_overgeneration(points, rules.spill_price));
        unit.cost_at_zero = at_zero_[unit.offer].cost;
        // A ramp's end moves with the hour, so running back beyond it is an offer of its own.
        if (generator.unit && std::isfinite(rules.redispatch_minutes)) {
            const double deepest_mw = std::max(generator.max_mw, 1.0);
            unit.runback = add(site, {{-deepest_mw, rules.spill_price * deepest_mw}, {0, 0}});
        }
        if (generator.unit && generator.unit->fast_start && generator.max_mw > 0 && rules.fast_starts &&
            rules.commitment == CommitmentMethod::scheduled) {
            unit.fast_start = add(site, fast_start_cost(generator, rules));
        }
        std::ranges::copy_if(std::array{unit.offer, unit.runback, unit.fast_start},
                             std::back_inserter(of_generator_[index]),
                             [](int offer) { return offer != none; });
        ranges_change_after_contingency_ =
            ranges_change_after_contingency_ || of_generator_[index].size() > 1;
    } else if (unit.cost_at_zero == 0) {
        return;
    }
    unit_of_generator_[index] = static_cast<int>(units_.size());
    units_.push_back(unit);
    has_constant_costs_ =
        has_constant_costs_ || unit.offer == none || rules.commitment != CommitmentMethod::none;
}

void Offers::add_network_controls(const DcEquations& equations) {
    const Network& network = system_.network;
    for (const LinkIndex index : network.links.indices()) {
        if (const Link& link = network.links[index]; link.in_service) {
            of_link_[index] =
                add_free({.link = index}, std::min(link.min_mw, 0.0), std::max(link.max_mw, 0.0));
            ranges_change_after_contingency_ =
                ranges_change_after_contingency_ || link.min_mw > 0 || link.max_mw < 0;
        }
    }
    for (const DcLine& line : equations.lines()) {
        const Branch& branch = network.branches[line.branch];
        if (line.closes_zero_impedance_loop) {
            add_free({.loop_flow_in = line.branch}, -widest_loop_flow_mw, widest_loop_flow_mw);
        }
        if (branch.greatest_shift_rad > branch.least_shift_rad) {
            if (is_tied_without(network, line.branch, {&line.branch, 1})) {
                throw InputError(
                    fmt::format("{} lies in a loop of zero reactances, so its phase shift cannot "
                                "be controlled; give it a reactance",
                                element_name(line.branch)));
            }
            const double steps = shift_steps_per_rad(network);
            add_free({.shifts = line.branch}, (branch.least_shift_rad - branch.shift_rad) * steps,
                     (branch.greatest_shift_rad - branch.shift_rad) * steps);
        }
    }
}

// Cutting load is an injection: positive up to the load, or negative down to a negative load.
void Offers::add_loads(bool ever_negative) {
    const auto ranges = factor_ranges(system_.profiles);
    for (const BusIndex index : system_.network.buses.indices()) {
        const Bus& bus = system_.network.buses[index];
        const int profile = system_.profiles.of_bus[index];
        const auto [least, greatest] = profile == Profiles::none ? std::pair{1.0, 1.0} : ranges[profile];
        const auto [low, high] = std::minmax({bus.demand_mw(least), bus.demand_mw(greatest), 0.0});
        if (!bus.in_service() || low == high || (low < 0) != ever_negative) {
            continue;
        }
        std::vector<CostPoint> points;
        if (low < 0) {
            points.push_back({low, -low * system_.rules.spill_price});
        }
        points.push_back({0, 0});
        if (high > 0) {
            points.push_back({high, high * system_.rules.lost_load_price});
        }
        of_load_[index] = add({.bus = index}, points, true);
        loads_.back() = {profile, bus.scalable_load_mw(), bus.constant_mw()};
    }
}

void Offers::pad() {
    while (count() != padded(count()) || count() == 0) {
        add({}, {{0, 0}});
    }
}

double Offers::cost(int near_breakpoint, double mw) const {
    const Breakpoint* breakpoint = &breakpoints_[near_breakpoint];
    while (mw < breakpoint->mw && breakpoint->fall_price != -infinity) {
        --breakpoint;
    }
    while (breakpoint->rise_price != infinity && mw >= breakpoint[1].mw) {
        ++breakpoint;
    }
    return breakpoint->cost + breakpoint->slope * (mw - breakpoint->mw);
}

// How the hour, the commitment and the operating rules narrow the offers' ranges.

namespace {

void set_range(OfferState& state, double low_mw, double high_mw) {
    state.low_mw = low_mw;
    state.high_mw = high_mw;
}

} // namespace

bool Offers::is_on(const Unit& unit, int hour) const {
    return system_.rules.commitment != CommitmentMethod::scheduled ||
           system_.commitment.is_on(hour, unit.generator);
}

double Offers::cap_mw(const Unit& unit, int hour) const {
    const OfferState& widest = at_zero_[unit.offer];
    const double factor = system_.profiles.factor(hour, system_.profiles.of_generator[unit.generator]);
    return widest.high_mw > 0 ? widest.held(widest.high_mw * factor) : widest.high_mw;
}

// A unit that is off gives back its curve's cost at 0. A cap under the minimum lowers the minimum, which
// gives back the curve's charge for the MW between them.
double Offers::constant_cost(const Unit& unit, int hour, bool on) const {
    if (unit.offer == none) {
        return on ? unit.cost_at_zero : 0;
    }
    if (!on) {
        return -unit.cost_at_zero;
    }
    if (system_.rules.commitment == CommitmentMethod::none) {
        return 0;
    }
    const double short_mw = system_.network.generators[unit.generator].min_mw - cap_mw(unit, hour);
    return -system_.rules.spill_price * std::max(short_mw, 0.0);
}

double Offers::constant_cost(GeneratorIndex generator, int hour) const {
    const int index = unit_of_generator_[generator];
    return index == none ? 0 : constant_cost(units_[index], hour, is_on(units_[index], hour));
}

// Once anything is out, a link may be run back from its schedule or its minimum, as far as 0.
void Offers::set_link_ranges(const Outage& absent, bool may_run_back, std::span<OfferState> states) const {
    for (const LinkIndex index : of_link_.indices()) {
        const int offer = of_link_[index];
        if (offer == none) {
            continue;
        }
        const Link& link = system_.network.links[index];
        if (contains(absent.links, index)) {
            set_range(states[offer], 0, 0);
        } else if (may_run_back) {
            set_range(states[offer], at_zero_[offer].low_mw, at_zero_[offer].high_mw);
        } else {
            set_range(states[offer], link.min_mw, link.max_mw);
        }
    }
}

double Offers::set_ranges(int hour, const Outage& absent, std::span<OfferState> states) const {
    double total = 0;
    for (const Unit& unit : units_) {
        const bool on = is_on(unit, hour) && !contains(absent.generators, unit.generator);
        total += constant_cost(unit, hour, on);
        if (unit.offer != none) {
            set_range(states[unit.offer], on ? at_zero_[unit.offer].low_mw : 0, on ? cap_mw(unit, hour) : 0);
        }
        for (const int offer : {unit.runback, unit.fast_start}) {
            if (offer != none) {
                set_range(states[offer], 0, 0);
            }
        }
    }
    set_link_ranges(absent, absent.size() > 0, states);
    for (int offer = first_load_; offer < std::ssize(states); ++offer) {
        const double mw = load_mw(offer, hour);
        set_range(states[offer], std::min(mw, 0.0), std::max(mw, 0.0));
    }
    return total;
}

void Offers::set_ranges_after_contingency(int hour, const Outage& absent, std::span<const OfferState> intact,
                                          std::span<OfferState> states) const {
    const double minutes = system_.rules.redispatch_minutes;
    const auto reach_mw = [&](double mw_per_minute) {
        return std::isinf(mw_per_minute) ? mw_per_minute : mw_per_minute * minutes;
    };
    set_link_ranges(absent, true, states);
    for (const Unit& unit : units_) {
        if (unit.fast_start != none && !is_on(unit, hour) && !contains(absent.generators, unit.generator)) {
            set_range(states[unit.fast_start], 0, cap_mw(unit, hour));
        }
        if (unit.runback != none) {
            const UnitData& data = *system_.network.generators[unit.generator].unit;
            const double output_mw = intact[unit.offer].output_mw;
            OfferState& state = states[unit.offer];
            set_range(state, state.held(output_mw - reach_mw(data.ramp_down_mw_per_minute)),
                      state.held(output_mw + reach_mw(data.ramp_up_mw_per_minute)));
            set_range(states[unit.runback], -std::max(state.low_mw, 0.0), 0);
        }
    }
}

} // namespace gridrisk
