#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/matpower/tables.hpp"
#include "gridrisk/io/network/contingency_file.hpp"
#include "gridrisk/io/network/element_finder.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

constexpr MatpowerColumn label_column{1, "the label"};
constexpr MatpowerColumn probability_column{2, "the probability"};
constexpr MatpowerColumn table_column{3, "the table"};
constexpr MatpowerColumn row_column{4, "the row"};
constexpr MatpowerColumn column_column{5, "the column"};
constexpr MatpowerColumn change_column{6, "the kind of change"};
constexpr MatpowerColumn value_column{7, "the value"};

const MatlabField& find_table(const MatlabData& data) {
    const std::string name = data.outputs.size() == 1 ? data.outputs.front() : "chgtab";
    const auto table = std::ranges::find(data.variables, name, &MatlabField::name);
    if (table == data.variables.end()) {
        throw InputError({data.file},
                         fmt::format("{} is not set to a table; expected a MATPOWER change table", name));
    }
    return *table;
}

template <class Index>
Index read_row(const MatpowerRow& row, std::int64_t count, std::string_view table) {
    const std::int64_t number = row.whole(row_column);
    if (number < 1 || number > count) {
        throw row.bad_value(row_column,
                            fmt::format("a row of the case's {} table, from 1 to {}", table, count));
    }
    return static_cast<Index>(number - 1);
}

/// A status that is replaced or multiplied by 0, or a bus whose type is replaced by 4.
Outage read_change(const MatpowerRow& row, const ElementFinder& finder) {
    using Cell = std::pair<std::int64_t, std::int64_t>;
    constexpr Cell bus_type{1, 2};
    constexpr Cell generator_status{2, 8};
    constexpr Cell branch_status{3, 11};
    constexpr int replace = 1;
    constexpr int multiply = 2;
    constexpr int isolated = 4;
    const Network& network = finder.network();
    const Cell cell{row.whole(table_column), row.whole(column_column)};
    const std::int64_t change = row.whole(change_column);
    const bool to_zero = (change == replace || change == multiply) && row.finite(value_column) == 0;
    if (cell == branch_status && to_zero) {
        return {{read_row<BranchIndex>(row, network.branches.count(), "branch")}, {}};
    }
    if (cell == generator_status && to_zero) {
        return {{}, {read_row<GeneratorIndex>(row, network.generators.count(), "gen")}};
    }
    if (cell == bus_type && change == replace && row.finite(value_column) == isolated) {
        return finder.at(read_row<BusIndex>(row, network.buses.count(), "bus"));
    }
    throw row.error(
        "this change is not an outage, and cannot be studied; expected BR_STATUS or GEN_STATUS set "
        "to 0, or BUS_TYPE set to NONE");
}

} // namespace

/// As in MATPOWER, the first row of a label gives its probability.
ListedOutages read_change_table(const TextFile& file, const Network& network) {
    const MatlabData data = read_matlab_source(file);
    const MatlabField& table = find_table(data);
    const ElementFinder finder(network);
    std::vector<ListedOutage> list;
    std::unordered_map<std::int64_t, std::size_t> entry_of_label;
    std::map<std::size_t, std::string> causes; // By entry.
    std::size_t elements = 0;
    for (std::size_t index = 0; index < table.rows.size(); ++index) {
        const MatpowerRow row(file.name, table, index, "");
        if (row.size() != value_column.number) {
            throw row.error(fmt::format("found {}; expected 7", counted(row.size(), "column")));
        }
        const auto [entry, is_new] = entry_of_label.emplace(row.whole(label_column), list.size());
        if (is_new) {
            const double probability = row.finite(probability_column);
            if (probability < 0 || probability >= 1) {
                throw row.bad_value(probability_column, "0 or more, and less than 1");
            }
            list.push_back({{}, {}, row.line(), false, probability});
        }
        Outage lost;
        try {
            lost = read_change(row, finder);
        } catch (const InputError& error) {
            causes.try_emplace(entry->second, error.what());
        }
        elements += lost.size();
        if (elements > limits::listed_elements) {
            throw row.error(
                fmt::format("the list has more than the limit of {} elements", limits::listed_elements));
        }
        append_elements(list[entry->second].outage, lost);
    }
    ListedOutages sorted;
    for (std::size_t at = 0; at < list.size(); ++at) {
        if (const auto cause = causes.find(at); cause != causes.end()) {
            sorted.unusable.push_back(cause->second);
        } else {
            sort_elements(sorted.entries.emplace_back(std::move(list[at])).outage);
        }
    }
    return sorted;
}

} // namespace gridrisk
