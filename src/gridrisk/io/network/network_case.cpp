#include "gridrisk/io/network/network_case.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/tables/cell_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

using Names = std::vector<std::string>;

/// As a unit's limit, 9900 and 10000 stand for none too. A line may well have such a rating.
bool is_open_limit(double mw) {
    const double size = std::abs(mw);
    return is_placeholder(mw) || size == 9900 || size == 99990 || size == 1e4 || size == 1e5 || size == 1e6;
}

/// Returns the branches in service that had both placeholders and ratings. For the rest, the review of the
/// network says that they have no limit.
Names settle_ratings(Network& network) {
    Names names;
    for (const BranchIndex index : network.branches.indices()) {
        Branch& branch = network.branches[index];
        bool had_any = false;
        for (double* rating : {&branch.rate_a_mw, &branch.rate_b_mw, &branch.rate_c_mw}) {
            if (is_placeholder(*rating)) {
                *rating = 0;
                had_any = true;
            }
        }
        if (had_any && branch.in_service && branch.rate_a_mw + branch.rate_b_mw + branch.rate_c_mw > 0) {
            names.push_back(element_name(index));
        }
    }
    return names;
}

Names settle_voltage_limits(Network& network) {
    Names names;
    for (Bus& bus : network.buses) {
        if (bus.max_voltage_pu <= 0 || (bus.min_voltage_pu > 0 && is_placeholder(bus.min_voltage_pu))) {
            bus.min_voltage_pu = Bus().min_voltage_pu;
            bus.max_voltage_pu = Bus().max_voltage_pu;
            bus.emergency_voltage.reset();
            names.push_back(fmt::format("bus {}", bus.number));
        }
    }
    return names;
}

Names unknown_powers(const Network& network) {
    Names names;
    const auto check = [&](const std::string& owner, std::initializer_list<double> powers) {
        if (const auto* found = std::ranges::find_if(powers, is_placeholder); found != powers.end()) {
            names.push_back(fmt::format("{} ({})", owner, *found));
        }
    };
    for (const Bus& bus : network.buses) {
        if (bus.in_service()) {
            check(fmt::format("bus {}", bus.number),
                  {bus.load_mw, bus.load_mvar, bus.shunt_mw, bus.shunt_mvar});
        }
    }
    for (const BusDevice& device : network.bus_devices) {
        const Bus& bus = network.buses[device.bus];
        const bool is_alone = device.power_mva == std::complex(bus.load_mw, bus.load_mvar) ||
                              device.power_mva == std::complex(bus.shunt_mw, bus.shunt_mvar);
        if (device.in_service && bus.in_service() && !is_alone) {
            check(fmt::format("{} at bus {}", in_quotes(device.id), bus.number),
                  {device.power_mva.real(), device.power_mva.imag()});
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& unit = network.generators[index]; unit.in_service) {
            check(element_name(index), {unit.output_mw});
        }
    }
    return names;
}

} // namespace

bool is_placeholder(double value) {
    return is_all_nines(value) || is_negative_placeholder(value);
}

void settle_placeholders(Network& network, const std::string& file, InputLog& log) {
    if (const Names unknown = unknown_powers(network); !unknown.empty()) {
        throw InputError({file},
                         fmt::format("a load, a shunt or an output is a placeholder at {}; expected its "
                                     "value, or one a little apart if it is real",
                                     listed(unknown, 20)));
    }
    Names without_minimum;
    Names without_maximum;
    for (const GeneratorIndex index : network.generators.indices()) {
        Generator& unit = network.generators[index];
        // With a maximum of 0 it is a load that takes whatever it is given. With a price, and no limit either
        // way, it is the equivalent of a neighbouring grid, which buys as well as sells.
        const bool is_priced = !unit.cost.polynomial.empty() || !unit.cost.points.empty();
        const bool may_buy = unit.max_mw <= 0 || (is_priced && unit.min_mw == -unit.max_mw);
        if (unit.in_service && unit.min_mw < 0 && !may_buy && is_open_limit(unit.min_mw)) {
            unit.min_mw = std::min(unit.output_mw, 0.0);
            without_minimum.push_back(element_name(index));
        }
        if (unit.in_service && is_open_limit(unit.max_mw)) {
            without_maximum.push_back(element_name(index));
        }
    }
    const auto warn = [&](const Names& names, std::string_view text) {
        if (!names.empty()) {
            log.warn({file}, fmt::format("{}: {}", text, listed(names, 10)));
        }
    };
    warn(without_minimum,
         "a Pmin such as -9999 is a placeholder, and counts as 0, or as the stored output if "
         "that is negative");
    warn(without_maximum, "a Pmax such as 9999 is a placeholder, so the unit never runs short");
    warn(settle_ratings(network), "a rating such as 9999 is a placeholder, and counts as not given");
    warn(settle_voltage_limits(network),
         "voltage limits of 0 or 9999 are placeholders, and count as 0.9 to 1.1 p.u.");
}

} // namespace gridrisk
