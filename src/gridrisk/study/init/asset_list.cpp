#include "gridrisk/study/init/asset_list.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/date_column.hpp"
#include "gridrisk/io/element_finder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace gridrisk {
namespace {

using Headers = std::vector<std::string>;

// The first of each is the register's own. An earlier one wins.
const Headers name_headers{"asset", "asset_id", "asset_name", "equipment", "equipment_id", "id", "name"};
const Headers element_headers{"element"};
const Headers from_headers{"from_bus", "from_bus_number", "from", "fbus", "bus_from"};
const Headers to_headers{"to_bus", "to_bus_number", "to", "tbus", "bus_to"};
const Headers circuit_headers{"circuit", "circuit_id", "ckt"};
const Headers date_headers{"in_service",         "in_service_date", "in_service_year", "commissioned",
                           "commissioning_date", "installed",       "install_date",    "install_year",
                           "year_installed",     "year_built",      "built",           "year"};

class AssetListReader {
public:
    AssetListReader(TextFile file, const Network& network, InputLog& log)
        : table_(std::move(file), {}, log), network_(network), log_(log) {}

    std::vector<ListedAsset> read(const std::string& date_order) {
        table_.require_rows("asset");
        const int names = require(name_headers, "the assets' names");
        const int dates = require(date_headers, "when each went into service");
        if (!is_there(elements_)) {
            require(from_headers, "the buses of each asset's branch, unless a column element has branch:N");
            require(to_headers, "the other bus of each asset's branch");
        }
        DateStyle style{{}, "health.date_order"};
        if (date_order != "auto") {
            style.order = date_order == "day_first" ? DateOrder::day_first : DateOrder::month_first;
        }
        const auto in_service = read_dates(table_, table_.names()[dates], style, log_);

        std::vector<ListedAsset> assets;
        std::map<std::string, int> row_of_name;
        for (int row = 0; row < table_.row_count(); ++row) {
            const std::string name(table_.text(row, names));
            const auto [earlier, is_new] = row_of_name.emplace(folded(name), row);
            if (earlier->first.empty() || !is_new) {
                throw table_.bad_cell(
                    row, names,
                    is_new ? "a name"
                           : fmt::format("another name than that on line {}", table_.line(earlier->second)));
            }
            if (!in_service[row]) {
                throw table_.bad_cell(row, dates, "a date or a year");
            }
            const BranchIndex branch =
                table_.text(row, elements_).empty() ? branch_by_buses(row) : branch_by_element(row);
            if (network_.branches[branch].in_service) {
                assets.push_back({name, branch, in_service[row]});
            } else {
                log_.warn(table_.where(row), fmt::format("{} is left out, as {} is out of service",
                                                         in_quotes(name), element_name(branch)));
            }
        }
        return assets;
    }

private:
    bool is_there(int column) const { return column < table_.column_count(); }

    int find(const Headers& headers) const {
        for (const std::string& header : headers) {
            if (is_there(table_.column(header))) {
                return table_.required_column(header);
            }
        }
        return table_.column_count();
    }

    int require(const Headers& headers, std::string_view content) const {
        if (!is_there(find(headers))) {
            throw InputError(table_.where(-1), fmt::format("no column has {}; expected one headed {}",
                                                           content, headers.front()));
        }
        return find(headers);
    }

    BranchIndex branch_by_element(int row) const {
        const Outage outage =
            parse_contingency(table_.text(row, elements_), network_, table_.where(row)).outage;
        if (outage.size() != 1 || outage.branches.size() != 1) {
            throw table_.bad_cell(row, elements_, "one branch, such as branch:3");
        }
        return outage.branches.front();
    }

    BranchIndex branch_by_buses(int row) const {
        if (!is_there(from_) || !is_there(to_)) {
            throw table_.bad_cell(row, elements_, "one branch, such as branch:3");
        }
        const std::int64_t from = table_.whole_number(row, from_);
        const std::int64_t to = table_.whole_number(row, to_);
        const std::optional<BusIndex> one = finder_.bus(from);
        const std::optional<BusIndex> other = finder_.bus(to);
        const std::vector<BranchIndex> parallel =
            one && other ? finder_.between(*one, *other) : std::vector<BranchIndex>();
        if (parallel.empty()) {
            throw InputError(table_.where(row),
                             fmt::format("no branch of the case joins buses {} and {}", from, to));
        }
        // A spreadsheet may write circuit 1 as 1.0.
        const std::string_view given = table_.text(row, circuits_);
        const std::string wanted = folded(given.substr(0, given.size() - (given.ends_with(".0") ? 2 : 0)));
        std::vector<std::string> circuits;
        for (const BranchIndex branch : parallel) {
            circuits.push_back(finder_.id(branch));
            if (folded(circuits.back()) == wanted || (wanted.empty() && parallel.size() == 1)) {
                return branch;
            }
        }
        throw InputError(
            table_.where(row),
            fmt::format("buses {} and {} are joined by {} {}; expected a column circuit to say which", from,
                        to, circuits.size() > 1 ? "circuits" : "circuit", listed(circuits)));
    }

    Table table_;
    const Network& network_;
    InputLog& log_;
    int elements_ = find(element_headers);
    int from_ = find(from_headers);
    int to_ = find(to_headers);
    int circuits_ = find(circuit_headers);
    ElementFinder finder_{network_};
};

} // namespace

std::vector<ListedAsset> assets_of(const Network& network) {
    std::vector<ListedAsset> assets;
    for (int row = 0; row < std::ssize(network.branches); ++row) {
        if (const Branch& branch = network.branches[BranchIndex{row}]; branch.in_service) {
            assets.push_back({fmt::format("{}{}", is_transformer(network, branch) ? 'T' : 'L', row + 1),
                              BranchIndex{row},
                              {}});
        }
    }
    return assets;
}

std::vector<ListedAsset> read_asset_list(TextFile file, const Network& network, const std::string& date_order,
                                         InputLog& log) {
    return AssetListReader(std::move(file), network, log).read(date_order);
}

} // namespace gridrisk
