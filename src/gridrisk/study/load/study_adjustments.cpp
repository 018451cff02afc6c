#include "gridrisk/study/load/study_adjustments.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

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

void scale_load(Network& network, double factor) {
    for (Bus& bus : network.buses) {
        bus.scale_load(factor);
    }
}

} // namespace gridrisk
