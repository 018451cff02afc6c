#include "gridrisk/risk/intact_hours.hpp"

#include "gridrisk/dispatch/case_values.hpp"
#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/dispatch/security_limits.hpp"

#include <limits>

namespace gridrisk {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

template <class Value>
std::span<Value> hour_of(std::vector<Value>& table, HourRange hours, int hour) {
    const std::size_t width = table.size() / hours.count;
    return std::span(table).subspan((hour - hours.first) * width, width);
}

void enter_failure(RiskBlock& block, int hour, DispatchStatus status) {
    block.failed.push_back({hour, FailedCell::intact, status});
    for (std::vector<double>* table :
         {&block.base_cost, &block.base_load_lost_mw, &block.dispatch_mw, &block.price, &block.flow_mw,
          &block.link_flow_mw, &block.consequence}) {
        std::ranges::fill(hour_of(*table, block.hours, hour), not_a_number);
    }
    std::ranges::fill(hour_of(block.load_lost_mw, block.hours, hour),
                      std::numeric_limits<float>::quiet_NaN());
}

} // namespace

RiskBlock empty_cells(const DispatchRules& rules, std::size_t contingencies, HourRange hours) {
    RiskBlock block;
    block.hours = hours;
    block.base_cost.resize(hours.count);
    block.base_load_lost_mw.resize(hours.count);
    block.consequence.resize(hours.count * contingencies);
    block.added_cost.resize(rules.severity == Severity::load_lost ? hours.count * contingencies : 0);
    block.load_lost_mw.resize(hours.count * contingencies);
    block.binding_branch.resize(hours.count * contingencies);
    block.lasting_excess.resize(contingencies);
    return block;
}

RiskBlock empty_block(const PowerSystem& system, std::size_t contingencies, HourRange hours) {
    const Network& network = system.network;
    RiskBlock block = empty_cells(system.rules, contingencies, hours);
    block.dispatch_mw.resize(hours.count * network.generators.size());
    block.price.resize(hours.count * network.buses.size());
    block.flow_mw.resize(hours.count * network.branches.size());
    block.link_flow_mw.resize(hours.count * network.links.size());
    return block;
}

IntactHours::IntactHours(const DispatchModel& model, std::span<const Contingency> secured,
                         std::span<const BranchIndex> planned_branches, RiskBlock& block)
    : model_(model), secured_(secured), block_(block),
      dispatcher_(model, model.normal_limit_mw, planned_branches) {}

// Flows around a loop of zero reactances may settle differently after each contingency, which only the plain
// LP allows.
DispatchStatus IntactHours::dispatch_hour(int hour, const Outage& absent) {
    const std::int64_t pivots = dispatcher_.pivots();
    DispatchStatus status = dispatcher_.solve(hour, absent);
    block_.counts.pivots += dispatcher_.pivots() - pivots;
    const std::span<double> price = hour_of(block_.price, block_.hours, hour);
    plain_point_.reset();
    if (status == DispatchStatus::unsolved ||
        (model_.system.rules.preventive && model_.has_zero_impedance_loops)) {
        ++block_.counts.fallbacks;
        PowerSystem system = model_.system;
        system.calendar = {{{hour, 1}, absent}};
        plain_point_ = solve_plain_lp(system, hour, secured_);
        if (status = plain_point_->status; status == DispatchStatus::optimal) {
            dispatcher_.adopt(*plain_point_);
            std::ranges::copy(plain_point_->price, price.begin());
        }
    } else if (status == DispatchStatus::optimal) {
        if (const auto basis = dispatcher_.basis(); basis != priced_basis_) {
            priced_basis_ = basis;
            price_.resize(price.size());
            bus_lmps(model_, dispatcher_.rows(), *basis, price_);
        }
        std::ranges::copy(price_, price.begin());
    }
    if (status == DispatchStatus::optimal) {
        const OfferDispatch& dispatch = dispatcher_.dispatch();
        block_.base_cost[hour - block_.hours.first] = dispatch.cost;
        block_.base_load_lost_mw[hour - block_.hours.first] = dispatch.load_lost_mw;
        unit_outputs(model_, dispatch.offers, hour_of(block_.dispatch_mw, block_.hours, hour));
        link_flows(model_, dispatch.offers, hour_of(block_.link_flow_mw, block_.hours, hour));
        const std::span<double> flow_mw = hour_of(block_.flow_mw, block_.hours, hour);
        branch_flows(model_, dispatch.flow_mw, flow_mw);
        for (const BranchIndex branch : absent.branches) {
            flow_mw[position(branch)] = 0;
        }
    }
    return status;
}

// A preventive dispatch goes through the interval again for as long as its contingencies call for more
// limits.
std::vector<StartingHour> IntactHours::dispatch(const PlannedOutage& interval, bool keep) {
    std::optional<SecurityLimits> security;
    if (model_.system.rules.preventive && !model_.has_zero_impedance_loops) {
        security.emplace(model_, interval.outage, secured_);
    }
    std::vector<StartingHour> hours;
    std::vector<DispatchStatus> statuses;
    do {
        hours.clear();
        hours.reserve(keep ? interval.hours.count : 0);
        statuses.clear();
        for (int hour = interval.hours.first; hour < interval.hours.end(); ++hour) {
            statuses.push_back(dispatch_hour(hour, interval.outage));
            if (statuses.back() == DispatchStatus::optimal && (keep || security)) {
                hours.push_back({dispatcher_.dispatch(), dispatcher_.basis()});
            }
        }
    } while (security && security->tighten(hours, dispatcher_));
    for (int hour = 0; hour < interval.hours.count; ++hour) {
        if (statuses[hour] != DispatchStatus::optimal) {
            enter_failure(block_, interval.hours.first + hour, statuses[hour]);
        }
    }
    return hours;
}

OperatingPoint IntactHours::last_point() {
    return plain_point_
               ? *plain_point_
               : operating_point(model_, dispatcher_.rows(), dispatcher_.dispatch(), *dispatcher_.basis());
}

} // namespace gridrisk
