#include "gridrisk/commands/init/asset_list.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"
#include "gridrisk/io/tables/date_column.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <map>

namespace gridrisk {
namespace {

constexpr double largest_money = 1e12;

ColumnSpecs list_columns() {
    ColumnSpecs specs{asset_column(), in_service_column()};
    specs[0].other_names.insert(specs[0].other_names.end(), {"id", "name"});
    specs[1].other_names.emplace_back("year");
    std::ranges::move(register_columns(), std::back_inserter(specs));
    specs.insert(specs.end(),
                 {{"maintenance_cost", {"overhaul cost", "task cost"}, "$"},
                  {"replacement_cost",
                   {"restoration cost", "replacement value", "repair cost", "failure cost", "cost"},
                   "$"}});
    return specs;
}

AssetKind kind_of(const Network& network, BranchIndex branch) {
    return is_transformer(network, network.branches[branch]) ? AssetKind::transformer : AssetKind::line;
}

/// Plant that a first study has no example of a failure model for.
bool is_other_plant(std::string_view kind) {
    return mentions(kind, {"relay", "bushing", "arrest", "instrument", "currenttransformer",
                           "voltagetransformer", "potentialtransformer", "ct", "vt", "pt", "cvt", "capacitor",
                           "reactor", "battery", "disconnect", "isolator", "pole", "tower", "meter"}) ||
           folded(kind).ends_with("tapchanger") || folded(kind) == "oltc" || folded(kind) == "ltc";
}

std::optional<AssetKind> kind_named(std::string_view kind) {
    if (mentions(kind, {"breaker", "cb", "switch", "recloser"})) {
        return AssetKind::breaker;
    }
    if (mentions(kind, {"transformer", "xfmr", "trafo", "tx", "gsu"})) {
        return AssetKind::transformer;
    }
    return mentions(kind, {"line", "cable", "ohl"}) ? std::optional(AssetKind::line) : std::nullopt;
}

class AssetListReader {
public:
    AssetListReader(TextFile file, const Network& network, InputLog& log)
        : table_(std::move(file), {columns_[0], columns_[1]}, log, columns_), network_(network), log_(log) {}

    std::vector<ListedAsset> read(const std::string& date_order, std::int64_t start) {
        table_.require_rows("asset");
        if (!table_.has_column("element") &&
            !(table_.has_column("from_bus") && table_.has_column("to_bus"))) {
            throw InputError(table_.where(-1), "no column says where each asset is; expected from_bus and "
                                               "to_bus, or element with branch:N");
        }
        refuse_lookalike(table_, columns_, "retired", {"retire", "decommission", "scrap"});
        DateStyle style{{}, "health.date_order"};
        if (date_order != "auto") {
            style.order = date_order == "day_first" ? DateOrder::day_first : DateOrder::month_first;
        }
        const auto in_service = read_dates(table_, "in_service", style, log_);
        const auto retired = read_dates(table_, "retired", style, log_);
        const ServiceStatus status(table_);

        std::vector<std::string> idle;
        std::vector<std::string> others;
        table_.for_each_row([&](int row) {
            const NamedRow cells(table_, row);
            if (status.is_out_of_service(row) || (retired[row] && *retired[row] <= start)) {
                idle.push_back(in_quotes(cells.text("asset")));
            } else if (is_other_plant(cells.text("kind"))) {
                others.push_back(
                    fmt::format("{} ({})", in_quotes(cells.text("asset")), printable(cells.text("kind"))));
            } else {
                add(row, in_service[row]);
            }
        });
        if (!idle.empty()) {
            log_.warn({table_.file()}, "left out, as retired or not in service: " + listed(idle));
        }
        if (!others.empty()) {
            log_.warn({table_.file()},
                      "left out, as neither line, transformer nor breaker: " + listed(others));
        }
        if (assets_.empty()) {
            throw InputError({table_.file()}, "no line, transformer or breaker of this list is in service");
        }
        return std::move(assets_);
    }

private:
    void add(int row, std::optional<std::int64_t> in_service) {
        const NamedRow cells(table_, row);
        const std::string name(cells.text("asset"));
        const auto [earlier, is_new] = row_of_name_.emplace(folded(name), row);
        if (earlier->first.empty()) {
            throw cells.bad_cell("asset", "a name");
        }
        if (!is_new) {
            throw cells.bad_cell(
                "asset", fmt::format("another name than that on line {}", table_.line(earlier->second)));
        }
        if (!in_service) {
            throw cells.bad_cell("in_service", "a date or a year");
        }
        const BranchIndex branch = branch_of(row);
        const auto money = [&](std::string_view column) {
            return cells.is_blank(column) ? std::nullopt
                                          : std::optional(cells.number(column, 0, largest_money));
        };
        if (network_.branches[branch].in_service) {
            assets_.push_back({name, branch,
                               kind_named(cells.text("kind")).value_or(kind_of(network_, branch)), in_service,
                               money("maintenance_cost"), money("replacement_cost")});
        } else {
            log_.warn(table_.where(row), fmt::format("{} is left out, as {} is out of service",
                                                     in_quotes(name), element_name(branch)));
        }
    }

    BranchIndex branch_of(int row) const {
        const NamedRow cells(table_, row);
        if (cells.is_blank("element")) {
            if (const std::optional<BranchEnds> ends = read_branch_ends(table_, row)) {
                return branch_between(*ends, finder_, table_.where(row));
            }
            throw InputError(table_.where(row),
                             "the row has no branch; expected its buses, or an element such as branch:3");
        }
        const Outage outage = parse_contingency(cells.text("element"), network_, table_.where(row)).outage;
        if (outage.size() != 1 || outage.branches.size() != 1) {
            throw cells.bad_cell("element", "one branch, such as branch:3");
        }
        return outage.branches.front();
    }

    ColumnSpecs columns_ = list_columns();
    Table table_;
    const Network& network_;
    InputLog& log_;
    ElementFinder finder_{network_};
    std::map<std::string, int> row_of_name_;
    std::vector<ListedAsset> assets_;
};

} // namespace

std::vector<ListedAsset> assets_of(const Network& network) {
    std::vector<ListedAsset> assets;
    for (int row = 0; row < std::ssize(network.branches); ++row) {
        if (const BranchIndex branch{row}; network.branches[branch].in_service) {
            const AssetKind kind = kind_of(network, branch);
            assets.push_back(
                {fmt::format("{}{}", kind == AssetKind::line ? 'L' : 'T', row + 1), branch, kind});
        }
    }
    return assets;
}

std::vector<ListedAsset> read_asset_list(TextFile file, const Network& network, const std::string& date_order,
                                         int year, InputLog& log) {
    const std::chrono::sys_seconds start = std::chrono::sys_days(std::chrono::year(year) / 1 / 1);
    return AssetListReader(std::move(file), network, log).read(date_order, start.time_since_epoch().count());
}

} // namespace gridrisk
