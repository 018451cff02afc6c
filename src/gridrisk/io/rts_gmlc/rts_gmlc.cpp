#include "gridrisk/io/rts_gmlc/rts_gmlc.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/rts_gmlc/folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <set>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

bool differ_in_case_alone(const std::string& first, const std::string& second) {
    return std::ranges::equal(first, second, [](unsigned char one, unsigned char other) {
        return std::tolower(one) == std::tolower(other);
    });
}

/// The entry of exactly that name, else the only one that differs from it in letter case.
std::optional<fs::path> find_entry(const fs::path& folder, const fs::path& name) {
    std::error_code unreadable;
    if (fs::exists(folder / name, unreadable)) {
        return name;
    }
    std::vector<std::string> matches;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
        if (differ_in_case_alone(entry.path().filename().string(), name.string())) {
            matches.push_back(entry.path().filename().string());
        }
    }
    if (matches.size() > 1) {
        std::ranges::sort(matches);
        throw InputError({printable(folder.string())},
                         fmt::format("{} could be {}; expected one file of that name",
                                     in_quotes(name.string()), printable(listed(matches))));
    }
    return matches.empty() ? std::nullopt : std::optional<fs::path>(matches.front());
}

BusType read_bus_type(const Table& table, int row) {
    const int column = table.column("Bus Type");
    const std::string type = folded(table.text(row, column));
    if (type != "pq" && type != "pv" && type != "ref") {
        throw table.bad_cell(row, column, "PQ, PV or Ref");
    }
    return type == "pq" ? BusType::load : type == "pv" ? BusType::generator : BusType::reference;
}

Bus read_bus(const Table& table, int row) {
    Bus bus;
    bus.number = table.whole_number(row, "Bus ID");
    bus.name = table.text(row, "Bus Name");
    bus.type = read_bus_type(table, row);
    bus.load_mw = table.number(row, "MW Load");
    bus.shunt_mw = table.number(row, "MW Shunt G");
    bus.base_kv = table.amount(row, "BaseKV");
    bus.area = table.whole_number(row, "Area");
    bus.zone = table.whole_number(row, "Zone");
    bus.load_mvar = table.number_or(row, "MVAR Load", 0);
    bus.shunt_mvar = table.number_or(row, "MVAR Shunt B", 0);
    bus.voltage_pu = table.number_or(row, "V Mag", 1);
    bus.angle_rad = table.number_or(row, "V Angle", 0) * std::numbers::pi / 180;
    if (table.has(row, "lat") && table.has(row, "lng")) {
        bus.coordinates = {table.number_within(row, "lat", -90, 90),
                           table.number_within(row, "lng", -180, 180)};
    }
    return bus;
}

void read_buses(const RtsFolder& folder, Network& network) {
    const Table table = folder.table(
        "bus.csv", {"Bus ID", "Bus Name", "BaseKV", "Bus Type", "MW Load", "MW Shunt G", "Area", "Zone"});
    table.require_rows("bus");
    std::set<std::int64_t> ids;
    table.for_each_row([&](int row) {
        network.buses.push_back(read_bus(table, row));
        if (!ids.insert(network.buses.back().number).second) {
            throw table.bad_cell(row, "Bus ID", "each id once");
        }
    });
}

template <class Connection>
Connection read_ends(const Table& table, int row, const ElementFinder& buses) {
    Connection connection;
    connection.name = table.text(row, "UID");
    connection.from = read_rts_bus(table, row, "From Bus", buses);
    connection.to = read_rts_bus(table, row, "To Bus", buses);
    if (connection.from == connection.to) {
        throw table.bad_cell(row, "To Bus", "another bus than the from bus");
    }
    return connection;
}

void read_branches(const RtsFolder& folder, const ElementFinder& buses, RtsCase& result) {
    const Table table =
        folder.table("branch.csv", {"UID", "From Bus", "To Bus", "X", "Cont Rating", "LTE Rating",
                                    "STE Rating", "Perm OutRate", "Duration", "Tr Ratio"});
    table.for_each_row([&](int row) {
        auto branch = read_ends<Branch>(table, row, buses);
        branch.reactance_pu = table.number(row, "X");
        branch.resistance_pu = table.number_or(row, "R", 0);
        branch.charging_pu = table.number_or(row, "B", 0);
        branch.rate_a_mw = table.amount(row, "Cont Rating");
        branch.rate_b_mw = table.amount(row, "LTE Rating");
        branch.rate_c_mw = table.amount(row, "STE Rating");
        const double ratio = table.amount(row, "Tr Ratio");
        branch.tap = ratio == 0 ? 1 : ratio;
        result.network.branches.push_back(std::move(branch));
        result.rates[element_name(BranchIndex{row})] = {
            {table.amount(row, "Perm OutRate"), table.amount(row, "Duration")}, table.where(row)};
    });
    result.not_modelled.emplace_back("Transient branch outages (Tran OutRate), which have no duration.");
}

/// The table gives a link one power, its schedule; RTS-GMLC's own MATPOWER case makes that its limit each
/// way.
void read_links(const RtsFolder& folder, const ElementFinder& buses, LinkMode mode, RtsCase& result) {
    if (!folder.has("dc_branch.csv")) {
        return;
    }
    if (mode == LinkMode::off) {
        result.not_modelled.emplace_back("HVDC links, as links.mode is \"off\".");
        return;
    }
    const Table table = folder.table(
        "dc_branch.csv", {"UID", "From Bus", "To Bus", "MW Load", "Line FOR Perm", "MTTR Line Hours"});
    table.for_each_row([&](int row) {
        auto link = read_ends<Link>(table, row, buses);
        link.max_mw = table.amount(row, "MW Load");
        link.min_mw = mode == LinkMode::fixed ? link.max_mw : -link.max_mw;
        link.flow_mw = mode == LinkMode::fixed ? link.max_mw : 0; // The stored voltages are those of no flow.
        result.network.links.push_back(std::move(link));
        result.rates[element_name(LinkIndex{row})] = {
            {table.amount(row, "Line FOR Perm"), table.amount(row, "MTTR Line Hours")}, table.where(row)};
    });
    if (table.row_count() > 0) {
        result.not_modelled.emplace_back(
            "HVDC losses, converter station outages and states of partial capacity.");
    }
}

} // namespace

RtsFolder::RtsFolder(fs::path root, FolderReader read, InputLog& log)
    : root_(std::move(root)), read_(std::move(read)), log_(&log) {
    for (const char* source : {"RTS_Data/SourceData", "SourceData", ""}) {
        if (const std::optional<fs::path> buses = find(fs::path(source) / "bus.csv")) {
            source_ = buses->parent_path();
            return;
        }
    }
    throw InputError(
        {printable(root_.string())},
        "this folder has no bus.csv, SourceData/bus.csv or RTS_Data/SourceData/bus.csv; expected "
        "an RTS-GMLC folder, a study (.toml) or a network file");
}

std::optional<fs::path> RtsFolder::find(const fs::path& from_root) const {
    std::string portable = from_root.string();
    std::ranges::replace(portable, '\\', '/');
    fs::path found;
    for (const fs::path& part : fs::path(portable)) {
        const std::optional<fs::path> entry = find_entry(root_ / found, part);
        if (!entry) {
            return std::nullopt;
        }
        found /= *entry;
    }
    return found;
}

Table RtsFolder::table(std::string_view path, const std::vector<std::string>& columns) const {
    const std::optional<fs::path> found = find(source_ / path);
    if (!found) {
        throw InputError({printable((root_ / source_).string())},
                         fmt::format("there is no {}; expected it among RTS-GMLC's tables", in_quotes(path)));
    }
    return {read_(*found), columns, *log_, {Table::any_column}};
}

BusIndex read_rts_bus(const Table& table, int row, std::string_view column, const ElementFinder& buses) {
    const std::optional<BusIndex> bus = buses.bus(table.whole_number(row, column));
    if (!bus) {
        throw table.bad_cell(row, column, "a bus that is in bus.csv");
    }
    return *bus;
}

RtsCase read_rts_gmlc(const std::filesystem::path& folder, const RtsOptions& options,
                      const FolderReader& read, InputLog& log) {
    const RtsFolder tables(folder, read, log);
    RtsCase result;
    read_buses(tables, result.network);
    const ElementFinder buses(result.network);
    read_branches(tables, buses, result);
    read_links(tables, buses, options.links, result);
    const PerGenerator<RtsUnitKind> kinds = read_rts_units(tables, buses, result);
    read_rts_reserves(tables, kinds, result);
    if (options.with_series) {
        read_rts_series(tables, kinds, result);
    }
    return result;
}

} // namespace gridrisk
