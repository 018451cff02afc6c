#include "gridrisk/commands/opf/opf_input.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/element_cell.hpp"
#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <map>

namespace gridrisk {
namespace {

constexpr double largest = Table::largest_amount;
constexpr Bounds possible_taps{0.1, 10};

BusIndex read_bus_cell(const Table& table, int row, const ElementFinder& finder) {
    const int column = table.column("bus");
    return finder.one_bus(table.text(row, column), table.where(row, column));
}

/// From the columns min_NAME and max_NAME.
Bounds read_range(const Table& table, int row, const std::string& name, Bounds possible, double in_case) {
    const double least = table.number_within(row, "min_" + name, possible.lower, possible.upper);
    const double most = table.number_within(row, "max_" + name, least, possible.upper);
    if (in_case < least || in_case > most) {
        throw InputError(
            table.where(row),
            fmt::format("the range is {} to {}; expected one that has the case's value of {} in it", least,
                        most, in_case));
    }
    return {least, most};
}

/// A limit that is not 0 needs its price, and a price needs a limit.
void read_direction(const Table& table, int row, const std::string& direction, double& most_mw,
                    double& price) {
    NamedRow(table, row).read_if_given("max_" + direction + "_mw", most_mw, 0, largest);
    if (table.has(row, direction + "_price") && !table.has(row, "max_" + direction + "_mw")) {
        throw InputError(
            table.where(row),
            fmt::format("there is an {0}_price, but no max_{0}_mw; expected a limit, or 0", direction));
    }
    if (most_mw == 0) {
        return;
    }
    if (!table.has(row, direction + "_price")) {
        throw InputError(table.where(row),
                         fmt::format("max_{0}_mw is {1}, but there is no {0}_price; expected "
                                     "one in $/MWh",
                                     direction, most_mw));
    }
    price = table.number_within(row, direction + "_price", -largest, largest);
}

void read_tap_table(TextFile file, Network& network, InputLog& log) {
    const Table table(std::move(file), {"element", "min_tap", "max_tap"}, log);
    table.require_rows("tap changer");
    PerBranch<int> line_of(network.branches.size());
    table.for_each_row([&](int row) {
        const BranchIndex index = read_branch_cell(table, row, network);
        claim_once(table, row, line_of[index]);
        Branch& branch = network.branches[index];
        const Bounds range = read_range(table, row, "tap", possible_taps, branch.tap);
        branch.least_tap = range.lower;
        branch.greatest_tap = range.upper;
        if (!branch.in_service) {
            log.warn(table.where(row), element_name(index) + " is out of service, and controls nothing");
        }
    });
}

void read_shunt_table(TextFile file, Network& network, InputLog& log) {
    const Table table(std::move(file), {"bus", "min_mvar", "max_mvar"}, log);
    table.require_rows("switched shunt");
    const ElementFinder finder(network);
    PerBus<int> line_of(network.buses.size());
    table.for_each_row([&](int row) {
        const BusIndex index = read_bus_cell(table, row, finder);
        claim_once(table, row, line_of[index], "bus");
        Bus& bus = network.buses[index];
        const Bounds range = read_range(table, row, "mvar", {-largest, largest}, bus.shunt_mvar);
        bus.least_shunt_mvar = range.lower;
        bus.greatest_shunt_mvar = range.upper;
        if (!bus.in_service()) {
            log.warn(table.where(row),
                     fmt::format("bus {} is out of service, and so is its shunt", bus.number));
        }
    });
}

std::vector<Interchange> read_interchange_table(TextFile file, const Network& network, InputLog& log) {
    const Table table(
        std::move(file), {"name", "bus"}, log,
        {"max_import_mw", {"import_price", {}, "$/MWh"}, "max_export_mw", {"export_price", {}, "$/MWh"}});
    table.require_rows("interchange");
    const ElementFinder finder(network);
    std::map<std::string, int> line_of;
    std::vector<Interchange> interchanges;
    table.for_each_row([&](int row) {
        Interchange& each = interchanges.emplace_back();
        each.name = NamedRow(table, row).name("name");
        claim_once(table, row, line_of[folded(each.name)], "name");
        each.bus = read_bus_cell(table, row, finder);
        read_direction(table, row, "import", each.max_import_mw, each.import_price);
        read_direction(table, row, "export", each.max_export_mw, each.export_price);
        if (each.max_import_mw > 0 && each.max_export_mw > 0 && each.export_price > each.import_price) {
            throw table.bad_cell(row, table.column("export_price"),
                                 fmt::format("at most the import price, {}", each.import_price));
        }
        if (!network.buses[each.bus].in_service() || (each.max_import_mw == 0 && each.max_export_mw == 0)) {
            log.warn(table.where(row), in_quotes(each.name) +
                                           " can trade nothing: its bus is out of service, or "
                                           "it has no limit above 0");
        }
    });
    return interchanges;
}

} // namespace

std::vector<Interchange> read_control_tables(Study& study) {
    const Settings& settings = *study.settings;
    Network& network = study.system.network;
    InputLog log;
    std::vector<Interchange> interchanges;
    if (settings.has_value("tap_changers.file")) {
        read_tap_table(read_study_file(study, "tap_changers.file", log), network, log);
    }
    if (settings.has_value("switched_shunts.file")) {
        read_shunt_table(read_study_file(study, "switched_shunts.file", log), network, log);
    }
    if (settings.has_value("interchanges.file")) {
        interchanges = read_interchange_table(read_study_file(study, "interchanges.file", log), network, log);
    }
    add_notices(study, log);
    return interchanges;
}

} // namespace gridrisk
