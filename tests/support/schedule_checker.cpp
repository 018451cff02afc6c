#include "support/schedule_checker.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk::testing {
namespace {

constexpr double slack_mw = 1e-4;
constexpr int long_ago = 10'000'000;

template <class Index>
bool in_calendar(const PowerSystem& system, std::vector<Index> Outage::*list, Index element, int hour) {
    return std::ranges::any_of(system.calendar, [&](const PlannedOutage& planned) {
        return hour >= planned.hours.first && hour < planned.hours.first + planned.hours.count &&
               std::ranges::count(planned.outage.*list, element) > 0;
    });
}

/// Gauss-Jordan on [B | injections]. A bus whose row has vanished is its island's reference, and what is left
/// on its right side is the island's imbalance.
std::vector<double> solve_angles(std::vector<std::vector<double>> rows, double& imbalance_mw) {
    const std::size_t size = rows.size();
    for (std::size_t pivot = 0; pivot < size; ++pivot) {
        if (std::abs(rows[pivot][pivot]) < 1e-7) {
            imbalance_mw += std::abs(rows[pivot][size]);
            rows[pivot].assign(size + 1, 0.0);
            rows[pivot][pivot] = 1;
        }
        for (std::size_t row = 0; row < size; ++row) {
            const double factor = rows[row][pivot] / rows[pivot][pivot];
            for (std::size_t column = pivot; row != pivot && factor != 0 && column <= size; ++column) {
                rows[row][column] -= factor * rows[pivot][column];
            }
        }
    }
    std::vector<double> angles(size);
    for (std::size_t bus = 0; bus < size; ++bus) {
        angles[bus] = rows[bus][size] / rows[bus][bus];
    }
    return angles;
}

class Checker {
public:
    Checker(const CommitmentRules& rules, const Schedule& schedule)
        : rules_(rules), network_(rules.system.network), schedule_(schedule) {}

    Verdict judge() && {
        for (int unit = 0; unit < rules_.units(); ++unit) {
            const std::optional<double> cost = rules_.switching_cost(unit, schedule_.on.at(unit));
            expect(cost.has_value(), "minimum times or duties of unit", unit);
            verdict_.cost += cost.value_or(0);
        }
        for (hour_ = 0; hour_ < rules_.hours(); ++hour_) {
            std::vector<double> injection = check_loads();
            for (int unit = 0; unit < rules_.units(); ++unit) {
                injection[position(rules_.generator(unit).bus)] += check_unit(unit);
            }
            check_reserves();
            check_network(injection);
        }
        return std::move(verdict_);
    }

private:
    const HourDispatch& now() const { return schedule_.hours.at(hour_); }

    void expect(bool holds, const char* what, int index) {
        if (!holds) {
            verdict_.faults.push_back(what + (" " + std::to_string(index + 1)) + " in hour " +
                                      std::to_string(hour_ + 1));
        }
    }
    void expect_between(double low, double value, double high, const char* what, int index) {
        expect(value >= low - slack_mw && value <= high + slack_mw, what, index);
    }

    std::vector<double> check_loads() {
        std::vector<double> injection;
        for (int bus = 0; bus < network_.buses.count(); ++bus) {
            const double load = rules_.load_mw(bus, hour_);
            const double cut = now().site_mw.at(bus);
            expect_between(std::min(load, 0.0), cut, std::max(load, 0.0), "load cut at bus", bus);
            verdict_.cost +=
                cut * (cut > 0 ? rules_.system.rules.lost_load_price : -rules_.system.rules.spill_price);
            injection.push_back(cut - load);
        }
        return injection;
    }

    double above_minimum(int unit, int hour) const {
        return schedule_.on[unit][hour] == 0
                   ? 0
                   : schedule_.hours[hour].output_mw[unit] - rules_.min_mw(unit, hour);
    }

    /// Returns what the grid gets.
    double check_unit(int unit) {
        const bool on = schedule_.on[unit][hour_] != 0;
        const double output = now().output_mw.at(unit);
        const double reserve = now().reserve_mw.at(unit);
        const double spill = now().spill_mw.at(unit);
        const double least = on ? rules_.min_mw(unit, hour_) : 0;
        const double most = on ? rules_.ceiling_mw(unit, schedule_.on[unit], hour_) : 0;
        expect_between(least, output, most, "output of unit", unit);
        expect_between(0, reserve, most - output, "reserve of unit", unit);
        expect_between(0, spill, std::max(least, 0.0), "spill of unit", unit);
        if (hour_ > 0 || rules_.initial(unit)) {
            const double earlier =
                hour_ > 0 ? above_minimum(unit, hour_ - 1) : rules_.initial(unit)->above_min_mw;
            const UnitData data = rules_.data(unit);
            expect_between(-60 * data.ramp_down_mw_per_minute, above_minimum(unit, hour_) - earlier,
                           60 * data.ramp_up_mw_per_minute - reserve, "ramp of unit", unit);
        }
        verdict_.cost +=
            (on ? rules_.running_cost(unit, output) : 0) + rules_.system.rules.spill_price * spill;
        return output - spill;
    }

    void check_reserves() {
        for (int index = 0; const ReserveRequirement& requirement : rules_.system.reserves) {
            const double shortfall = now().shortfall_mw.at(index);
            double held = 0;
            for (const GeneratorIndex provider : requirement.providers) {
                const double reach =
                    requirement.minutes * rules_.data(position(provider)).ramp_up_mw_per_minute;
                held += std::min(now().reserve_mw[position(provider)], reach);
            }
            expect(shortfall >= 0 && held + shortfall >= requirement.hourly_mw[hour_] - slack_mw,
                   "requirement", index++);
            verdict_.cost += rules_.setup.reserve_shortfall_price * shortfall;
        }
    }

    void check_network(std::vector<double>& injection) {
        std::size_t site = network_.buses.size();
        for (const LinkIndex index : network_.links.indices()) {
            const Link& link = network_.links[index];
            const bool works = link.in_service && !rules_.is_planned_out(index, hour_);
            const double flow = now().site_mw.at(site++);
            expect_between(works ? link.min_mw : 0, flow, works ? link.max_mw : 0, "flow on link",
                           position(index));
            injection[position(link.from)] -= flow;
            injection[position(link.to)] += flow;
        }
        PerBranch<double> shift;
        for (const Branch& branch : network_.branches) {
            shift.push_back(branch.shift_rad);
            if (branch.least_shift_rad < branch.greatest_shift_rad) {
                shift.back() += now().site_mw.at(site++);
                expect_between(branch.least_shift_rad, shift.back(), branch.greatest_shift_rad,
                               "shift of branch", shift.count() - 1);
            }
        }
        check_limits(flows(injection, shift));
    }

    double susceptance(BranchIndex index) const {
        const Branch& branch = network_.branches[index];
        const bool works = branch.in_service && !rules_.is_planned_out(index, hour_);
        return works ? network_.base_mva / (branch.reactance_pu * branch.tap) : 0;
    }

    PerBranch<double> flows(const std::vector<double>& injection, const PerBranch<double>& shift) {
        std::vector<std::vector<double>> rows;
        rows.reserve(injection.size());
        for (const double mw : injection) {
            rows.emplace_back(injection.size(), 0.0).push_back(mw);
        }
        for (const BranchIndex index : network_.branches.indices()) {
            const int from = position(network_.branches[index].from);
            const int to = position(network_.branches[index].to);
            for (const auto& [bus, b] : {std::pair{from, susceptance(index)}, {to, -susceptance(index)}}) {
                rows[bus][from] += b;
                rows[bus][to] -= b;
                rows[bus].back() += b * shift[index];
            }
        }
        double imbalance_mw = 0;
        const std::vector<double> angle = solve_angles(std::move(rows), imbalance_mw);
        expect(imbalance_mw < slack_mw, "balance of network", 0);
        PerBranch<double> flow;
        for (const BranchIndex index : network_.branches.indices()) {
            const Branch& branch = network_.branches[index];
            flow.push_back(susceptance(index) *
                           (angle[position(branch.from)] - angle[position(branch.to)] - shift[index]));
        }
        return flow;
    }

    void check_limits(const PerBranch<double>& flow) {
        for (const BranchIndex index : network_.branches.indices()) {
            if (const Branch& branch = network_.branches[index]; branch.monitored && branch.rate_a_mw > 0) {
                expect_between(-branch.rate_a_mw, flow[index], branch.rate_a_mw, "flow on branch",
                               position(index));
            }
        }
        for (int index = 0; const Interface& interface : network_.interfaces) {
            double sum = 0;
            for (const auto& [branch, weight] : interface.terms) {
                sum += weight * flow[branch];
            }
            expect_between(interface.min_mw, sum, interface.max_mw, "flow on interface", index++);
        }
    }

    const CommitmentRules& rules_;
    const Network& network_;
    const Schedule& schedule_;
    int hour_ = 0;
    Verdict verdict_;
};

} // namespace

UnitData CommitmentRules::data(int unit) const {
    return generator(unit).unit.value_or(UnitData{.start_costs = {}, .must_run = true});
}

std::optional<BoundaryState> CommitmentRules::initial(int unit) const {
    const std::optional<InitialState> state = data(unit).initial;
    if (!state) {
        return std::nullopt;
    }
    return BoundaryState{state->on, state->hours,
                         state->on ? state->output_mw.value() - generator(unit).min_mw : 0};
}

double CommitmentRules::max_mw(int unit, int hour) const {
    return generator(unit).max_mw * system.profiles.factor(hour, system.profiles.of_generator.at(unit));
}

double CommitmentRules::min_mw(int unit, int hour) const {
    const auto& hourly = setup.conditions.hourly_min_mw;
    const bool varies = !hourly.empty() && !hourly.at(unit).empty();
    return std::min(varies ? hourly.at(unit)[hour] : generator(unit).min_mw, max_mw(unit, hour));
}

double CommitmentRules::load_mw(int bus, int hour) const {
    const Bus& data = system.network.buses.at(bus);
    return data.load_mw * system.profiles.factor(hour, system.profiles.of_bus.at(bus)) + data.shunt_mw;
}

double CommitmentRules::running_cost(int unit, double mw) const {
    const auto& [polynomial, points] = generator(unit).cost;
    mw = std::max(mw, generator(unit).min_mw);
    if (points.empty()) {
        return polynomial.at(0) + (polynomial.size() > 1 ? polynomial[1] * mw : 0);
    }
    double highest = points.size() == 1 ? points[0].cost_per_hour : -UnitData::unlimited;
    for (std::size_t index = 0; index + 1 < points.size(); ++index) {
        const auto& [x0, y0] = points[index];
        const auto& [x1, y1] = points[index + 1];
        highest = std::max(highest, y0 + (y1 - y0) * (mw - x0) / (x1 - x0));
    }
    return highest;
}

double CommitmentRules::ceiling_mw(int unit, const OnOff& on, int hour) const {
    double most = max_mw(unit, hour);
    if (hour > 0 ? on[hour - 1] == 0 : initial(unit) && !initial(unit)->on) {
        most = std::min(most, data(unit).start_limit_mw);
    }
    if (hour + 1 < hours() && on[hour + 1] == 0) {
        most = std::min(most, data(unit).stop_limit_mw);
    }
    return most;
}

bool CommitmentRules::is_planned_out(BranchIndex branch, int hour) const {
    return in_calendar(system, &Outage::branches, branch, hour);
}

bool CommitmentRules::is_planned_out(GeneratorIndex generator, int hour) const {
    return in_calendar(system, &Outage::generators, generator, hour);
}

bool CommitmentRules::is_planned_out(LinkIndex link, int hour) const {
    return in_calendar(system, &Outage::links, link, hour);
}

std::optional<double> CommitmentRules::switching_cost(int unit, const OnOff& on) const {
    const UnitData rules = data(unit);
    const std::optional<BoundaryState> before = initial(unit);
    if (before && before->on && on.at(0) == 0 &&
        generator(unit).min_mw + before->above_min_mw > rules.stop_limit_mw) {
        return std::nullopt;
    }
    bool was_on = before ? before->on : on.at(0) != 0;
    int run = before ? before->hours : long_ago;
    double cost = 0;
    for (int hour = 0; hour < hours(); ++hour, ++run) {
        const bool is_on = on.at(hour) != 0;
        const bool can_run = generator(unit).in_service && !is_planned_out(GeneratorIndex{unit}, hour);
        const bool is_resting = !was_on && run < rules.min_down_hours;
        if (is_on ? !can_run : rules.must_run && can_run && !is_resting) {
            return std::nullopt;
        }
        if (is_on == was_on) {
            continue;
        }
        if (run < (was_on ? rules.min_up_hours : rules.min_down_hours)) {
            return std::nullopt;
        }
        std::size_t tier = rules.start_costs.size();
        while (tier > 1 && rules.start_costs[tier - 1].hours_off > run) {
            --tier;
        }
        cost += was_on ? rules.shutdown_cost : tier == 0 ? 0 : rules.start_costs[tier - 1].cost;
        was_on = is_on;
        run = 0;
    }
    return cost;
}

Verdict check_schedule(const CommitmentRules& rules, const Schedule& schedule) {
    return Checker(rules, schedule).judge();
}

} // namespace gridrisk::testing
