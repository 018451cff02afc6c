#include "gridrisk/dispatch/plain_hour.hpp"

#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/dispatch/plain_network.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr AllowedConsequence nothing{DispatchStatus::optimal, 0, 0};

/// In $/h: a rise in cost under the first is none, and one under the second may be none to another solver.
constexpr double no_rise = 1e-7;
constexpr double uncertain_rise = 1e-3;

bool is_finite(const ClaimedDispatch& claim) {
    const auto finite = [](const std::vector<double>& values) {
        return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
    };
    return finite(claim.output_mw) && finite(claim.flow_mw) && finite(claim.link_flow_mw);
}

double largest_gap_mw(const ClaimedDispatch& claim, const OperatingPoint& point) {
    double gap = 0;
    const auto compare = [&](const std::vector<double>& claimed, const std::vector<double>& found) {
        for (std::size_t at = 0; at < found.size(); ++at) {
            gap = std::max(gap, std::abs(claimed[at] - found[at]));
        }
    };
    compare(claim.output_mw, point.output_mw);
    compare(claim.flow_mw, point.flow_mw);
    compare(claim.link_flow_mw, point.link_flow_mw);
    return gap;
}

double lost_mw(const OperatingPoint& point) {
    double total = 0;
    for (const double cut : point.load_cut_mw) {
        total += std::max(0.0, cut);
    }
    return total;
}

/// The load lost never rises with its price. So what is lost at a price a little higher, and a little lower,
/// encloses what any least-cost dispatch loses.
template <class Solve>
AllowedConsequence range_of_load_lost(plain::HourProgram& program, const Solve& solve) {
    constexpr double nudge = 1e-4; // $/MWh
    program.surcharge_lost_load(nudge);
    const OperatingPoint dearer = solve();
    program.surcharge_lost_load(-2 * nudge);
    const OperatingPoint cheaper = solve();
    program.surcharge_lost_load(nudge);
    if (dearer.status != DispatchStatus::optimal || cheaper.status != DispatchStatus::optimal) {
        return {};
    }
    return {DispatchStatus::optimal, lost_mw(dearer), lost_mw(cheaper)};
}

} // namespace

double AllowedConsequence::nearest_to(double value) const {
    return value >= least ? std::min(value, greatest) : least;
}

bool depends_on_intact_dispatch(const DispatchRules& rules) {
    return std::isfinite(rules.redispatch_minutes) || rules.severity == Severity::overload;
}

PlainHour::PlainHour(const PowerSystem& system, std::span<const Contingency> contingencies, int hour)
    : system_(system), contingencies_(contingencies), hour_(hour), program_(system, hour),
      intact_(plain::least_secure_cost(program_, system, hour, contingencies)), cost_(intact_.cost_per_hour) {
}

// With a price on the gap, a claim that is feasible and of least cost is the only optimum, at the same cost.
// Any other leaves a gap, or costs more.
bool PlainHour::adopt(const ClaimedDispatch& claim) {
    constexpr double gap_price = 1e4; // $/MWh
    constexpr double tolerated_gap_mw = 1e-3;
    const double tolerated_cost = 0.5 + 1e-5 * std::abs(cost_);
    if (status() != DispatchStatus::optimal || !is_finite(claim)) {
        return false;
    }
    plain::HourProgram drawn = program_;
    drawn.draw_towards(claim, gap_price);
    OperatingPoint nearest = plain::least_secure_cost(drawn, system_, hour_, contingencies_);
    if (nearest.status != DispatchStatus::optimal) {
        return false;
    }
    const double gap_mw = largest_gap_mw(claim, nearest);
    if (gap_mw > tolerated_gap_mw || nearest.cost_per_hour - gap_price * gap_mw > cost_ + tolerated_cost) {
        return false;
    }
    intact_ = std::move(nearest);
    intact_load_lost_mw_ = {DispatchStatus::optimal, lost_mw(intact_), lost_mw(intact_)};
    return true;
}

AllowedConsequence PlainHour::consequence(const Outage& outage) {
    if (status() != DispatchStatus::optimal) {
        return {status()};
    }
    if (plain::is_all_planned(system_, hour_, outage)) {
        return nothing;
    }
    if (system_.rules.severity == Severity::overload) {
        return overload(outage);
    }
    plain::HourProgram program(system_, hour_, outage, intact_.output_mw);
    const OperatingPoint after = program.least_cost();
    if (after.status != DispatchStatus::optimal) {
        return {after.status};
    }
    const double rise = after.cost_per_hour - cost_;
    if (rise < no_rise) {
        return nothing;
    }
    if (system_.rules.severity == Severity::cost) {
        return {DispatchStatus::optimal, rise, rise};
    }
    AllowedConsequence lost = load_lost(program);
    if (lost.status == DispatchStatus::optimal && rise < uncertain_rise) {
        lost.least = 0;
    }
    return lost;
}

AllowedConsequence PlainHour::mean_consequence(const Contingency& contingency) {
    const AllowedConsequence first = consequence(contingency.outage);
    const double w = emergency_share(system_.rules, contingency.repair_hours);
    if (w == 1 || first.status != DispatchStatus::optimal ||
        plain::is_all_planned(system_, hour_, contingency.outage)) {
        return first;
    }
    if (!lasting_hour_) {
        lasting_system_ = std::make_unique<const PowerSystem>(lasting_system(system_));
        lasting_hour_ = std::make_unique<PlainHour>(*lasting_system_, contingencies_, hour_);
    }
    const AllowedConsequence lasting = lasting_hour_->consequence(contingency.outage);
    return {lasting.status, std::lerp(lasting.least, first.least, w),
            std::lerp(lasting.greatest, first.greatest, w)};
}

AllowedConsequence PlainHour::load_lost(plain::HourProgram& after) {
    if (!intact_load_lost_mw_) {
        intact_load_lost_mw_ = range_of_load_lost(
            program_, [&] { return plain::least_secure_cost(program_, system_, hour_, contingencies_); });
    }
    const AllowedConsequence before = *intact_load_lost_mw_;
    const AllowedConsequence lost = range_of_load_lost(after, [&] { return after.least_cost(); });
    if (before.status != DispatchStatus::optimal || lost.status != DispatchStatus::optimal) {
        return {};
    }
    return {DispatchStatus::optimal, std::max(0.0, lost.least - before.greatest),
            std::max(0.0, lost.greatest - before.least)};
}

AllowedConsequence PlainHour::overload(const Outage& outage) const {
    std::optional<PerBranch<double>> flows = plain::flows_without_redispatch(system_, hour_, outage, intact_);
    if (!flows) {
        return {DispatchStatus::infeasible};
    }
    const Network& network = system_.network;
    bool open_ended = false;
    for (const BranchIndex l : plain::in_loops_without_reactance(
             network, plain::find_live_network(system_, hour_, outage, plain::CutOff::dark))) {
        (*flows)[l] = 0;
        open_ended |= std::isfinite(plain::rating_mw(network.branches[l], system_.rules.rating_after_outage));
    }
    const double severity = plain::overload_severity(system_, *flows);
    return {DispatchStatus::optimal, severity,
            open_ended ? std::numeric_limits<double>::infinity() : severity};
}

} // namespace gridrisk
