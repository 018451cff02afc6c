#include "outages/reference_model.hpp"

#include "gridrisk/numeric/linear_sum.hpp"
#include "support/schedule_checker.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

namespace gridrisk::testing {
namespace {

constexpr double infinity = LinearProgram::infinity;
constexpr double slack_mw = 2e-4;

/// By bus, the lowest bus that it is joined to.
std::vector<int> parts(const Network& network, const std::set<BranchIndex>& out) {
    std::vector<int> part(network.buses.size());
    std::ranges::generate(part, [bus = 0]() mutable { return bus++; });
    for (std::size_t pass = 0; pass < part.size(); ++pass) {
        for (const BranchIndex index : network.branches.indices()) {
            if (const Branch& branch = network.branches[index]; !out.contains(index)) {
                int& from = part[position(branch.from)];
                int& to = part[position(branch.to)];
                from = to = std::min(from, to);
            }
        }
    }
    return part;
}

class Builder {
public:
    explicit Builder(const ReferenceBlock& block) : block_(block), network_(block.system.network) {}

    LinearProgram program;

    CommitmentRules rules() const { return {block_.system, setup_}; }
    double min_mw(int unit, int hour) const { return rules().min_mw(unit, block_.hours.first + hour); }
    double max_mw(int unit, int hour) const { return rules().max_mw(unit, block_.hours.first + hour); }
    double optimum() const {
        const LpSolution solution = solve(program);
        if (solution.status != LpStatus::optimal) {
            return infinity;
        }
        return solution.objective;
    }

    /// Equations 18 and 19.
    LinearSum add_output(int unit, int hour) {
        const Generator& generator = network_.generators.at(unit);
        const auto cost = [&](double mw) {
            const std::vector<double>& c = generator.cost.polynomial;
            return c[0] + mw * (c[1] + (c.size() > 2 ? mw * c[2] : 0));
        };
        const double width = (generator.max_mw - generator.min_mw) / block_.system.rules.cost_segments;
        LinearSum output = generator.min_mw;
        program.constant += cost(generator.min_mw);
        for (int segment = 0; segment < block_.system.rules.cost_segments; ++segment) {
            const double from = generator.min_mw + segment * width;
            output.add(1, add_variable(program, {0, std::clamp(max_mw(unit, hour) - from, 0.0, width),
                                                 (cost(from + width) - cost(from)) / width}));
        }
        return output;
    }

    void add_intact_state(int hour, const std::vector<LinearSum>& output, const std::set<BranchIndex>& out,
                          bool has_last_resorts) {
        std::vector<LinearSum> injection = loads(hour);
        for (LinearSum& bus : injection) {
            bus.add(1, add_variable(program, {0, has_last_resorts ? -bus.constant : 0,
                                              block_.system.rules.lost_load_price}));
        }
        for (int unit = 0; unit < std::ssize(output); ++unit) {
            const double spillable_mw =
                has_last_resorts && !output[unit].is_constant() ? min_mw(unit, hour) : 0;
            injection[position(network_.generators.at(unit).bus)].add(
                1, output[unit] - add_variable(program, {0, spillable_mw, block_.system.rules.spill_price}));
        }
        add_network(std::move(injection), out, {}, std::vector(network_.buses.size(), false), false);
    }

    /// `after(unit)` gives the output of a unit that is left.
    void add_contingency_state(int hour, const Outage& lost, const std::set<BranchIndex>& out,
                               const std::function<LinearSum(int)>& after) {
        std::set<BranchIndex> all_out = out;
        all_out.insert(lost.branches.begin(), lost.branches.end());
        const std::vector<bool> dark = dark_buses(out, all_out, lost);
        std::vector<LinearSum> injection = loads(hour);
        for (const GeneratorIndex unit : network_.generators.indices()) {
            if (const int bus = position(network_.generators[unit].bus);
                !dark[bus] && std::ranges::count(lost.generators, unit) == 0) {
                injection[bus].add(1, after(position(unit)));
            }
        }
        add_network(std::move(injection), all_out, lost.links, dark, true);
    }

    /// Equations 20, 27 and 28.
    LinearSum add_redispatch(int unit, int hour, bool is_on, const LinearSum& before) {
        const UnitData data = rules().data(unit);
        if (!is_on) {
            return add_variable(
                program, {0, block_.system.rules.fast_starts && data.fast_start ? max_mw(unit, hour) : 0});
        }
        LinearSum after = add_variable(program, {min_mw(unit, hour), max_mw(unit, hour)});
        const double given = block_.system.rules.redispatch_minutes;
        const double minutes = std::isinf(given) ? 60 : given;
        require_between(program, -minutes * data.ramp_down_mw_per_minute, after - before,
                        minutes * data.ramp_up_mw_per_minute);
        return after;
    }

    /// Returns the units' outputs.
    std::vector<LinearSum> add_hour(int hour, const std::vector<bool>& on, const std::set<BranchIndex>& out) {
        std::vector<LinearSum> output;
        output.reserve(on.size());
        for (int unit = 0; unit < std::ssize(on); ++unit) {
            output.push_back(on[unit] ? add_output(unit, hour) : 0);
        }
        add_intact_state(hour, output, out, true);
        for (int lost = 0; lost < std::ssize(block_.contingencies); ++lost) {
            if (!block_.exempt.contains({hour, lost})) {
                add_contingency_state(hour, block_.contingencies[lost], out, [&](int unit) {
                    return add_redispatch(unit, hour, on[unit], output[unit]);
                });
            }
        }
        return output;
    }

    double slack = 0; ///< MW by which a bus may miss its balance.

private:
    std::vector<LinearSum> loads(int hour) const {
        const auto [extra_hour, extra_bus, extra_mw] = block_.extra_load;
        std::vector<LinearSum> injection;
        injection.reserve(network_.buses.size());
        for (int bus = 0; bus < network_.buses.count(); ++bus) {
            injection.emplace_back(-rules().load_mw(bus, block_.hours.first + hour) -
                                   (hour == extra_hour && bus == extra_bus ? extra_mw : 0));
        }
        return injection;
    }

    std::vector<bool> dark_buses(const std::set<BranchIndex>& out, const std::set<BranchIndex>& all_out,
                                 const Outage& lost) const {
        std::vector dark(network_.buses.size(), false);
        if (lost.branches.empty() || out.contains(lost.branches[0]) ||
            block_.system.rules.islands_supply_themselves) {
            return dark;
        }
        const std::vector<int> part = parts(network_, all_out);
        const Branch& branch = network_.branches[lost.branches[0]];
        const auto [early, late] = std::minmax(part[position(branch.from)], part[position(branch.to)]);
        const int loser = std::ranges::count(part, late) > std::ranges::count(part, early) ? early : late;
        for (std::size_t bus = 0; early != late && bus < part.size(); ++bus) {
            dark[bus] = part[bus] == loser;
        }
        return dark;
    }

    /// Equations 29 to 33.
    void add_network(std::vector<LinearSum> injection, const std::set<BranchIndex>& out,
                     const std::vector<LinkIndex>& lost_links, const std::vector<bool>& dark,
                     bool is_emergency) {
        std::vector<LinearSum> angle;
        for (std::size_t bus = 0; bus < injection.size(); ++bus) {
            angle.push_back(add_variable(program, {-1e5, 1e5}));
        }
        const auto carry = [&](BusIndex from, BusIndex to, const LinearSum& flow) {
            injection[position(from)].add(-1, flow);
            injection[position(to)].add(1, flow);
        };
        std::map<BranchIndex, LinearSum> flows;
        for (const BranchIndex index : network_.branches.indices()) {
            if (const Branch& branch = network_.branches[index];
                !out.contains(index) && !dark[position(branch.from)]) {
                const double rating =
                    is_emergency && branch.rate_c_mw > 0 ? branch.rate_c_mw : branch.rate_a_mw;
                const LinearSum& flow = flows[index] = add_variable(program, {-rating, rating});
                const bool moves = branch.least_shift_rad < branch.greatest_shift_rad;
                require_between(program,
                                network_.base_mva * (moves ? branch.least_shift_rad : branch.shift_rad),
                                angle[position(branch.from)] - angle[position(branch.to)] -
                                    branch.reactance_pu * branch.tap * flow,
                                network_.base_mva * (moves ? branch.greatest_shift_rad : branch.shift_rad));
                carry(branch.from, branch.to, flow);
            }
        }
        for (const LinkIndex index : network_.links.indices()) {
            if (const Link& link = network_.links[index]; std::ranges::count(lost_links, index) == 0 &&
                                                          !dark[position(link.from)] &&
                                                          !dark[position(link.to)]) {
                carry(link.from, link.to, add_variable(program, {link.min_mw, link.max_mw}));
            }
        }
        for (const Interface& interface : network_.interfaces) {
            LinearSum sum;
            for (const auto& [branch, weight] : interface.terms) {
                sum.add(weight, flows[branch]);
            }
            require_between(program, interface.min_mw, sum, interface.max_mw);
        }
        for (const LinearSum& bus : injection) {
            require_between(program, -slack, bus, slack);
        }
    }

    const ReferenceBlock& block_;
    const Network& network_;
    CommitmentSetup setup_;
};

std::vector<bool> in_hour(const UnitsOn& on, int hour) {
    std::vector<bool> column;
    for (const auto& unit : on) {
        column.push_back(unit[hour] != 0);
    }
    return column;
}

/// Equations 21 to 24, for a unit that has long been as it is in the first hour.
double switching_cost(const UnitData& data, const std::vector<std::uint8_t>& on) {
    double sum = data.must_run && std::ranges::count(on, 0) > 0 ? infinity : 0;
    for (int hour = 1, since = -100000; hour < std::ssize(on); ++hour) {
        if (on[hour] == on[hour - 1]) {
            continue;
        }
        double price = on[hour] != 0 ? 0 : data.shutdown_cost;
        for (const StartCost& tier : data.start_costs) {
            price = on[hour] != 0 && (tier.hours_off <= hour - since || price == 0) ? tier.cost : price;
        }
        if (hour - since < (on[hour] != 0 ? data.min_down_hours : data.min_up_hours)) {
            return infinity;
        }
        sum += price;
        since = hour;
    }
    return sum;
}

/// Every commitment of every placement. Hours alone, without their ramps, cost no more than together; so only
/// those whose hours alone beat the best need the LP of all hours.
class Enumeration {
public:
    explicit Enumeration(const ReferenceBlock& block)
        : block_(block), builder_(block),
          on_(block.system.network.generators.size(), std::vector<std::uint8_t>(block.hours.count)) {}

    void add(const OutByHour& out, int hour = 0, double so_far = 0) {
        if (hour == block_.hours.count) {
            for (int unit = 0; unit < std::ssize(on_); ++unit) {
                so_far += switching_cost(builder_.rules().data(unit), on_[unit]);
            }
            if (!std::isinf(so_far)) {
                candidates_.emplace_back(so_far, on_, out);
            }
            return;
        }
        for (unsigned state = 0; state < 1U << on_.size(); ++state) {
            bool is_allowed = true;
            for (unsigned unit = 0; unit < on_.size(); ++unit) {
                on_[unit][hour] = (state >> unit) & 1U;
                is_allowed = is_allowed && (on_[unit][hour] != 0 ||
                                            !builder_.rules().data(static_cast<int>(unit)).must_run);
            }
            if (const double cost = is_allowed ? hour_cost(hour, out[hour]) : infinity; !std::isinf(cost)) {
                add(out, hour + 1, so_far + cost);
            }
        }
    }

    double least_cost() {
        std::ranges::sort(candidates_, {}, [](const auto& each) { return std::get<0>(each); });
        double best = infinity;
        for (const auto& [floor, on, out] : candidates_) {
            best = floor < best - 1e-6 ? std::min(best, block_.cost(on, out)) : best;
        }
        return best;
    }

private:
    double hour_cost(int hour, const std::set<BranchIndex>& out) {
        const auto [known, is_new] = hour_costs_.try_emplace({hour, in_hour(on_, hour), out});
        if (is_new) {
            Builder alone(block_);
            alone.add_hour(hour, in_hour(on_, hour), out);
            known->second = alone.optimum();
        }
        return known->second;
    }

    const ReferenceBlock& block_;
    Builder builder_;
    UnitsOn on_;
    std::map<std::tuple<int, std::vector<bool>, std::set<BranchIndex>>, double> hour_costs_;
    std::vector<std::tuple<double, UnitsOn, OutByHour>> candidates_;
};

} // namespace

std::set<std::pair<int, int>> ReferenceBlock::hopeless() const {
    std::set<std::pair<int, int>> found;
    for (int hour = 0; hour < hours.count; ++hour) {
        for (int lost = 0; lost < std::ssize(contingencies); ++lost) {
            Builder builder(*this);
            builder.add_contingency_state(hour, contingencies[lost], {}, [&](int unit) {
                return add_variable(builder.program,
                                    {builder.rules().data(unit).must_run ? builder.min_mw(unit, hour) : 0,
                                     builder.max_mw(unit, hour)});
            });
            if (std::isinf(builder.optimum())) {
                found.insert({hour, lost});
            }
        }
    }
    return found;
}

OutByHour ReferenceBlock::out_by_hour(const std::vector<OutageWindow>& windows,
                                      const std::vector<int>& starts) const {
    OutByHour out(hours.count);
    for (std::size_t task = 0; task < windows.size(); ++task) {
        for (int hour = starts[task]; hour < starts[task] + windows[task].hours; ++hour) {
            out.at(hour).insert(windows[task].branches.begin(), windows[task].branches.end());
        }
    }
    return out;
}

// Equations 25 and 26 hold for the output above the minimum, as docs/commitment.md has them.
double ReferenceBlock::cost(const UnitsOn& on, const OutByHour& out) const {
    Builder builder(*this);
    std::vector<LinearSum> before(on.size());
    for (int hour = 0; hour < hours.count; ++hour) {
        const std::vector<LinearSum> output = builder.add_hour(hour, in_hour(on, hour), out[hour]);
        for (int unit = 0; unit < std::ssize(on); ++unit) {
            const UnitData data = builder.rules().data(unit);
            const LinearSum above_min = output[unit] - on[unit][hour] * builder.min_mw(unit, hour);
            if (hour > 0) {
                require_between(builder.program, -60 * data.ramp_down_mw_per_minute, above_min - before[unit],
                                60 * data.ramp_up_mw_per_minute);
            }
            before[unit] = above_min;
        }
    }
    double sum = builder.optimum();
    for (int unit = 0; unit < std::ssize(on); ++unit) {
        sum += switching_cost(builder.rules().data(unit), on[unit]);
    }
    return sum;
}

double ReferenceBlock::least_cost(const OutByHour& out) const {
    Enumeration all(*this);
    all.add(out);
    return all.least_cost();
}

double ReferenceBlock::least_cost(const std::vector<OutageWindow>& windows) const {
    Enumeration all(*this);
    for (std::vector<int> starts(windows.size());;) {
        all.add(out_by_hour(windows, starts));
        std::size_t task = 0;
        for (; task < starts.size() && ++starts[task] + windows[task].hours > hours.count; ++task) {
            starts[task] = 0;
        }
        if (task == starts.size()) {
            return all.least_cost();
        }
    }
}

std::vector<std::string> ReferenceBlock::faults(const UnitsOn& on,
                                                const std::vector<std::vector<double>>& output_mw,
                                                const OutByHour& out) const {
    std::vector<std::string> found;
    for (int hour = 0; hour < hours.count; ++hour) {
        const std::string when = "hour " + std::to_string(hour) + ": ";
        Builder intact(*this);
        intact.slack = slack_mw;
        for (int unit = 0; unit < std::ssize(on); ++unit) {
            const auto above_min = [&](int then) {
                return output_mw[then][unit] - on[unit][then] * intact.min_mw(unit, then);
            };
            const double rise = above_min(hour) - above_min(std::max(hour - 1, 0));
            const UnitData data = intact.rules().data(unit);
            if (above_min(hour) < -slack_mw ||
                output_mw[hour][unit] > on[unit][hour] * intact.max_mw(unit, hour) + slack_mw ||
                rise > 60 * data.ramp_up_mw_per_minute + slack_mw ||
                -rise > 60 * data.ramp_down_mw_per_minute + slack_mw ||
                (hour == 0 && std::isinf(switching_cost(data, on[unit])))) {
                found.push_back(when + "unit " + std::to_string(unit + 1));
            }
        }
        intact.add_intact_state(hour, {output_mw[hour].begin(), output_mw[hour].end()}, out[hour], false);
        if (std::isinf(intact.optimum())) {
            found.push_back(when + "intact");
        }
        for (int lost = 0; lost < std::ssize(contingencies); ++lost) {
            Builder after(*this);
            after.slack = slack_mw;
            after.add_contingency_state(hour, contingencies[lost], out[hour], [&](int unit) {
                return after.add_redispatch(unit, hour, on[unit][hour] != 0, output_mw[hour][unit]);
            });
            if (!exempt.contains({hour, lost}) && std::isinf(after.optimum())) {
                found.push_back(when + "contingency " + std::to_string(lost));
            }
        }
    }
    return found;
}

} // namespace gridrisk::testing
