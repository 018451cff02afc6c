#include "gridrisk/io/grid_tables/network_tables.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/element_cell.hpp"
#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace gridrisk {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double largest = Table::largest_amount;

struct ListedInterface {
    Interface interface;
    SourceLine where;
    std::map<BranchIndex, int> line_of_branch;
};

/// Any of an interface's rows may give a limit, and those that do must agree.
void read_limit(const Table& table, int row, std::string_view name, double& limit_mw) {
    if (!table.has(row, name)) {
        return;
    }
    const double value =
        name == "min_mw" ? table.number_within(row, name, -largest, 0) : table.amount(row, name);
    if (std::isfinite(limit_mw) && value != limit_mw) {
        throw table.bad_cell(row, name,
                             fmt::format("{}, as on this interface's earlier row, or nothing", limit_mw));
    }
    limit_mw = value;
}

void read_term(const Table& table, int row, const Network& network, ListedInterface& listed, InputLog& log) {
    const BranchIndex branch = read_branch_cell(table, row, network);
    claim_once(table, row, listed.line_of_branch[branch]);
    const double weight = table.has(row, "weight") ? table.number_within(row, "weight", -1000, 1000) : 1;
    if (network.branches[branch].in_service) {
        listed.interface.terms.push_back({branch, weight});
    } else {
        log.warn(table.where(row), named_in_message({{branch}, {}}, network) +
                                       " is out of service, and adds nothing to the interface");
    }
    read_limit(table, row, "min_mw", listed.interface.min_mw);
    read_limit(table, row, "max_mw", listed.interface.max_mw);
}

/// A plane map is laid on the equator, where a degree is as long one way as the other.
Coordinates read_place(const Table& table, int row) {
    constexpr double km_per_degree = 111.2;
    constexpr double farthest_km = 90 * km_per_degree;
    if (table.has_column("x_km") && !table.has_column("latitude")) {
        return {table.number_within(row, "y_km", -farthest_km, farthest_km) / km_per_degree,
                table.number_within(row, "x_km", -farthest_km, farthest_km) / km_per_degree};
    }
    return {table.number_within(row, "latitude", -90, 90), table.number_within(row, "longitude", -180, 180)};
}

} // namespace

std::vector<Interface> read_interface_table(TextFile file, const Network& network, InputLog& log) {
    const Table table(
        std::move(file), {"interface", "element"}, log,
        {{"weight", {"coefficient"}}, {"min_mw", {"minimum"}}, {"max_mw", {"maximum", "limit"}}});
    std::vector<ListedInterface> listed;
    std::map<std::string, std::size_t> place_of_name;
    table.for_each_row([&](int row) {
        const std::string name(table.text(row, "interface"));
        if (name.empty()) {
            throw table.bad_cell(row, "interface", "the interface's name on each of its rows");
        }
        const auto [place, is_new] = place_of_name.emplace(folded(name), listed.size());
        if (is_new) {
            ListedInterface& added = listed.emplace_back();
            added.interface = {name, {}, -unlimited, unlimited};
            added.where = table.where(row);
        }
        read_term(table, row, network, listed[place->second], log);
    });
    std::vector<Interface> interfaces;
    for (ListedInterface& each : listed) {
        if (std::isinf(each.interface.min_mw) && std::isinf(each.interface.max_mw)) {
            throw InputError(each.where,
                             fmt::format("the interface {} has no limit; expected min_mw or max_mw on "
                                         "one of its rows",
                                         in_quotes(each.interface.name)));
        }
        interfaces.push_back(std::move(each.interface));
    }
    return interfaces;
}

void read_shifter_table(TextFile file, Network& network, InputLog& log) {
    constexpr double rounding_degrees = 1e-9; // The case's shift has been through radians.
    const auto radians = [](double degrees) { return degrees * std::numbers::pi / 180; };
    const Table table(std::move(file), {"element", "min_degrees", "max_degrees"}, log);
    PerBranch<int> line_of(network.branches.size());
    table.for_each_row([&](int row) {
        const BranchIndex index = read_branch_cell(table, row, network);
        claim_once(table, row, line_of[index]);
        Branch& branch = network.branches[index];
        const double least = table.number_within(row, "min_degrees", -180, 180);
        const double greatest = table.number_within(row, "max_degrees", least, 180);
        if (const double own = branch.shift_rad / radians(1);
            own < least - rounding_degrees || own > greatest + rounding_degrees) {
            throw InputError(table.where(row),
                             fmt::format("the range is {} to {} degrees; expected one that has the "
                                         "case's shift of {:.6g} in it",
                                         least, greatest, own));
        }
        if (branch.reactance_pu == 0) {
            throw table.bad_cell(row, "element", "a branch whose reactance is not 0");
        }
        if (!branch.in_service) {
            log.warn(table.where(row), element_name(index) + " is out of service, and controls nothing");
            return;
        }
        branch.least_shift_rad = std::min(radians(least), branch.shift_rad);
        branch.greatest_shift_rad = std::max(radians(greatest), branch.shift_rad);
    });
}

void read_coordinate_table(TextFile file, Network& network, InputLog& log) {
    const Table table(std::move(file), {"bus"}, log,
                      {{"latitude", {"lat"}, "degrees"},
                       {"longitude", {"lon", "lng", "long"}, "degrees"},
                       "x_km",
                       "y_km",
                       Table::any_column});
    table.require_rows("bus");
    const ElementFinder finder(network);

    PerBus<int> line_of(network.buses.size());
    table.for_each_row([&](int row) {
        const std::optional<BusIndex> bus = finder.bus(table.whole_number(row, "bus"));
        if (!bus) {
            throw table.bad_cell(row, "bus", "one of the case's bus numbers");
        }
        claim_once(table, row, line_of[*bus], "bus");
        network.buses[*bus].coordinates = read_place(table, row);
    });
}

} // namespace gridrisk
