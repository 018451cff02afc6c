#include "gridrisk/study/load/dispatch_costs.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/dispatch/cost_curve.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace gridrisk {
namespace {

/// Only a curve of points has a known part that is not fuel.
void scale_costs(Generator& generator, double factor) {
    for (double& coefficient : generator.cost.polynomial) {
        coefficient *= factor;
    }
    for (CostPoint& point : generator.cost.points) {
        point.cost_per_hour =
            factor * point.cost_per_hour + (1 - factor) * generator.non_fuel_cost_per_mwh * point.output_mw;
    }
    if (generator.unit) {
        for (StartCost& start : generator.unit->start_costs) {
            start.cost = factor * start.cost + (1 - factor) * generator.non_fuel_start_cost;
        }
    }
}

[[noreturn]] void refuse_fuel(const std::string& fuel, const Network& network, const SourceLine& where) {
    std::set<std::string> distinct;
    for (const Generator& generator : network.generators) {
        distinct.insert(generator.fuel);
    }
    distinct.erase("");
    const std::vector<std::string> fuels(distinct.begin(), distinct.end());
    throw InputError(where, fmt::format("no unit burns {}; expected {}", in_quotes(fuel),
                                        fuels.empty() ? "a network that names its fuels, as mpc.genfuel does"
                                                      : "one of " + printable(listed(fuels, 20))));
}

constexpr std::string_view lost_load_key = "dispatch.lost_load_price";
constexpr std::string_view segments_key = "dispatch.cost_segments";

/// Beyond these, a megawatt or a dollar is lost in the rounding of the sums.
constexpr double largest_load_mw = 1e9;
constexpr double largest_price = 1e8;
constexpr double largest_cost_per_hour = 1e20;

/// The sum of each bus's highest load and of all that units can draw.
double greatest_demand_mw(const PowerSystem& system, const std::string& file) {
    const Profiles& profiles = system.profiles;
    std::vector<double> peak_factor(profiles.names.size(), 0.0);
    for (std::size_t at = 0; at < profiles.factors.size(); ++at) {
        double& peak = peak_factor[at % peak_factor.size()];
        peak = std::max(peak, std::abs(profiles.factors[at]));
    }
    double demand_mw = 0;
    for (const BusIndex index : system.network.buses.indices()) {
        const Bus& bus = system.network.buses[index];
        const int profile = profiles.of_bus[index];
        const double factor = profile == Profiles::none ? 1 : peak_factor[profile];
        const double load_mw =
            factor * std::abs(bus.scalable_load_mw()) + std::abs(bus.fixed_load_mw) + std::abs(bus.shunt_mw);
        if (bus.in_service() && !(load_mw <= largest_load_mw)) {
            throw InputError({file}, fmt::format("the load of bus {} reaches {:g} MW; expected at most {:g}",
                                                 bus.number, load_mw, largest_load_mw));
        }
        demand_mw += bus.in_service() ? load_mw : 0;
    }
    for (const Generator& unit : system.network.generators) {
        demand_mw += unit.in_service ? std::max(-unit.min_mw, 0.0) : 0;
    }
    return demand_mw;
}

double slope(const CostPoint& left, const CostPoint& right) {
    return (right.cost_per_hour - left.cost_per_hour) / (right.output_mw - left.output_mw);
}

/// The dearest MWh that the unit could be asked for. Throws `InputError` for a curve that cannot be used.
double dearest_price(const std::vector<CostPoint>& points, const DispatchRules& rules,
                     const std::string& name, const std::string& file) {
    if (!std::ranges::all_of(points, [](const CostPoint& point) {
            return std::abs(point.cost_per_hour) <= largest_cost_per_hour;
        })) {
        throw InputError({file},
                         fmt::format("the cost of {} overflows between Pmin and Pmax; expected at most "
                                     "{:g} $/h",
                                     name, largest_cost_per_hour));
    }
    if (points.size() > 1 && points[0].output_mw > 0 && slope(points[0], points[1]) < -rules.spill_price) {
        throw InputError(
            {file}, fmt::format("the cost of {} falls by {:g} $/MWh just above Pmin, but by only the spill "
                                "price below it; expected dispatch.spill_price of at least that much",
                                name, -slope(points[0], points[1])));
    }
    double dearest = 0;
    for (std::size_t end = 1; end < points.size() && points[end - 1].output_mw < rules.greatest_demand_mw;
         ++end) {
        const double price = slope(points[end - 1], points[end]);
        if (std::abs(price) > largest_price) {
            throw InputError({file}, fmt::format("{} costs {:g} $/MWh; expected at most {:g} either way",
                                                 name, price, largest_price));
        }
        // What a unit that draws power would pay for it is no reason to shed other load.
        dearest = points[end].output_mw > 0 ? std::max(dearest, price) : dearest;
    }
    return dearest;
}

struct DearestUnit {
    std::string name;
    double price = 0;
};

DearestUnit review_costs(const PowerSystem& system, const std::string& file, InputLog& log) {
    DearestUnit dearest;
    std::vector<std::string> not_convex;
    for (const GeneratorIndex index : system.network.generators.indices()) {
        const Generator& generator = system.network.generators[index];
        if (!generator.in_service) {
            continue;
        }
        const std::string name = element_name(index);
        const ConvexCost cost = convex_cost(generator, system.rules);
        if (const double price = dearest_price(cost.points, system.rules, name, file);
            price > dearest.price) {
            dearest = {name, price};
        }
        if (!cost.was_convex) {
            not_convex.push_back(name + (generator.name.empty() ? "" : " " + in_quotes(generator.name)));
        }
    }
    if (!not_convex.empty()) {
        log.warnings.push_back(fmt::format("{} a non-convex cost, replaced by its lower convex hull: {}",
                                           counted(not_convex.size(), "generator has", "generators have"),
                                           listed(not_convex, 10)));
    }
    return dearest;
}

/// Load is shed only when nothing else will do, so by default VOLL is above every unit's price.
void price_lost_load(Settings& settings, const DearestUnit& dearest, DispatchRules& rules, InputLog& log) {
    const bool is_too_low = dearest.price >= settings.number(lost_load_key);
    if (settings.is_default(lost_load_key)) {
        if (is_too_low) {
            settings.set(fmt::format("{}={}", lost_load_key, std::ceil(2 * dearest.price)));
        }
        log.assumptions.push_back(fmt::format(
            "Lost load costs {} $/MWh{} ({}).", settings.number(lost_load_key),
            is_too_low ? ", twice the dearest output, which is that of " + dearest.name : "", lost_load_key));
    } else if (is_too_low) {
        log.warn(settings.where(lost_load_key),
                 fmt::format("{} is below the {:g} $/MWh that {} reaches, so load is shed before that runs",
                             lost_load_key, dearest.price, dearest.name));
    }
    rules.lost_load_price = settings.number(lost_load_key);
}

} // namespace

void apply_fuel_prices(const Settings& settings, Network& network) {
    std::map<std::string, std::string> spelling;
    for (const std::string& fuel : settings.members("fuels")) {
        const std::string key = "fuels." + fuel + ".price_factor";
        if (settings.is_default(key)) {
            continue;
        }
        if (const auto [earlier, is_new] = spelling.emplace(folded(fuel), fuel); !is_new) {
            throw InputError(settings.where(key),
                             fmt::format("{} and {} are the same fuel; expected one spelling",
                                         in_quotes(earlier->second), in_quotes(fuel)));
        }
        bool is_burnt = false;
        for (Generator& generator : network.generators) {
            if (!generator.fuel.empty() && folded(generator.fuel) == folded(fuel)) {
                scale_costs(generator, settings.number(key));
                is_burnt = true;
            }
        }
        if (!is_burnt) {
            refuse_fuel(fuel, network, settings.where(key));
        }
    }
}

void settle_dispatch_costs(Settings& settings, PowerSystem& system, const std::string& network_file,
                           InputLog& log) {
    DispatchRules& rules = system.rules;
    rules.cost_segments = settings.has_value(segments_key) ? settings.whole_number(segments_key) : 0;
    rules.greatest_demand_mw = greatest_demand_mw(system, network_file);
    rules.spill_price = settings.number("dispatch.spill_price");
    price_lost_load(settings, review_costs(system, network_file, log), rules, log);
    if (settings.is_default("dispatch.spill_price")) {
        log.assumptions.push_back(
            fmt::format("Output below a unit's minimum, and negative load that is cut, cost "
                        "{} $/MWh (dispatch.spill_price).",
                        rules.spill_price));
    }
}

} // namespace gridrisk
