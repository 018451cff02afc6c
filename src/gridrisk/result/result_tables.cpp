#include "gridrisk/result/result_tables.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/commands/risk/risk_result.hpp"

#include <algorithm>
#include <map>
#include <variant>

namespace gridrisk {
namespace {

using Paths = std::vector<std::string>;
using Cells = std::variant<std::vector<double>, std::vector<float>, std::vector<std::int64_t>,
                           std::vector<std::string>>;

Cells read_cells(const DatasetReader& dataset, std::size_t first_row, std::size_t count) {
    if (dataset.type() == ValueType::text) {
        return dataset.texts(first_row, count);
    }
    if (dataset.type() == ValueType::int32 || dataset.type() == ValueType::int64) {
        return dataset.integers(first_row, count);
    }
    std::vector<double> numbers = dataset.numbers(first_row, count);
    if (dataset.type() == ValueType::float32) {
        return std::vector<float>(numbers.begin(), numbers.end());
    }
    return numbers;
}

void add_cells(TableWriter& out, const Cells& cells, std::size_t first, std::size_t count) {
    std::visit(
        [&](const auto& values) {
            for (std::size_t index = first; index < first + count; ++index) {
                out.add(values[index]);
            }
        },
        cells);
}

/// Datasets with the same rows, side by side.
class Table {
public:
    Table(const ResultReader& result, const Paths& paths) : result_(result), paths_(paths) {
        for (const std::string& path : paths) {
            datasets_.push_back(result.dataset(path));
            expect_length(path, datasets_.back().rows(), rows());
        }
    }

    std::size_t rows() const { return datasets_.front().rows(); }
    std::size_t band_rows() const { return datasets_.back().band_rows(); }

    void add_header(TableWriter& out) const {
        for (std::size_t index = 0; index < paths_.size(); ++index) {
            const DatasetReader& dataset = datasets_[index];
            if (!dataset.is_matrix()) {
                out.add(paths_[index].substr(paths_[index].rfind('/') + 1));
                continue;
            }
            const DatasetReader names = result_.dataset(dataset.attribute("columns"));
            expect_length(dataset.attribute("columns"), names.rows() * names.columns(), dataset.columns());
            add_cells(out, read_cells(names, 0, names.rows()), 0, dataset.columns());
        }
    }

    void load(std::size_t first_row, std::size_t count) {
        band_.clear();
        for (const DatasetReader& dataset : datasets_) {
            band_.push_back(read_cells(dataset, first_row, count));
        }
    }

    /// `row` counts from the first one loaded.
    void add_row(TableWriter& out, std::size_t row) const {
        for (std::size_t index = 0; index < band_.size(); ++index) {
            add_cells(out, band_[index], row * datasets_[index].columns(), datasets_[index].columns());
        }
    }

private:
    void expect_length(const std::string& path, std::size_t found, std::size_t expected) const {
        if (found != expected) {
            throw InputError({result_.name()}, path + " has " + std::to_string(found) +
                                                   " entries; expected " + std::to_string(expected));
        }
    }

    const ResultReader& result_;
    Paths paths_;
    std::vector<DatasetReader> datasets_;
    std::vector<Cells> band_;
};

void stream(Table table, TableWriter& out) {
    table.add_header(out);
    out.end_row();
    const std::size_t band = table.band_rows();
    for (std::size_t first = 0; first < table.rows(); first += band) {
        const std::size_t count = std::min(band, table.rows() - first);
        table.load(first, count);
        for (std::size_t row = 0; row < count; ++row) {
            table.add_row(out, row);
            out.end_row();
        }
    }
}

void export_ranking(const ResultReader& result, TableWriter& out) {
    Table table(result, {"/risk/contingency", "/risk/label", "/risk/probability", "/risk/cumulative"});
    table.load(0, table.rows());
    std::vector<double> risks = result.dataset("/risk/cumulative").numbers();
    risks.resize(table.rows());
    out.add("rank");
    table.add_header(out);
    out.end_row();
    for (std::int64_t rank = 1; const std::size_t row : rank_by_risk(risks)) {
        out.add(rank++);
        table.add_row(out, row);
        out.end_row();
    }
}

constexpr const char* ranking = "ranking";

/// What a result is mainly about: a group, whose name may be left out of a path, and its default table.
struct MainTable {
    std::string shown_by; ///< A dataset that such a result has.
    std::string name;

    std::string group() const { return shown_by.substr(1, shown_by.find('/', 1)); }
};

MainTable find_main_table(const ResultReader& result) {
    const std::vector<MainTable> by_preference{
        {"/risk/cumulative", ranking},
        {"/commitment/on", "on"},
        {"/simulation/years/year", "years"},
        {"/sweep/failure", "points"},
        {"/health/assets/asset", "assets"},
        {"/health/states/mode", "states"},
        {"/health/weibull/mode", "weibull"},
        {"/loading/transformers/transformer", "transformers"},
        {"/loading/plan/year", "plan"},
        {"/flow/outages/contingency", "outages"},
        {"/flow/buses/bus", "buses"},
        {"/opf/buses/bus", "buses"},
        {"/schedule/task", "chosen"},
        {"/outages/tasks/task", "tasks"},
        {"/stabilize/actions/scenario", "actions"},
        {"/stabilize/events/scenario", "events"},
    };
    const Paths paths = result.dataset_paths();
    const auto found = std::ranges::find_first_of(by_preference, paths, {}, &MainTable::shown_by);
    return found == by_preference.end() ? MainTable{"/", ""} : *found;
}

std::string short_name(std::string path, const MainTable& main) {
    for (const std::string& prefix : {std::string("/"), main.group()}) {
        if (path.starts_with(prefix)) {
            path.erase(0, prefix.size());
        }
    }
    return path;
}

/// A sweep's values and outcomes, each in their own order.
Paths point_columns(const ResultReader& result) {
    Paths columns{"/sweep/point"};
    for (const std::string& key : result.dataset("/sweep/axes/key").texts()) {
        columns.push_back(sweep_values_path(key));
    }
    for (const std::string& outcome : result.dataset("/sweep/outcome").texts()) {
        columns.push_back("/sweep/outcomes/" + outcome);
    }
    columns.emplace_back("/sweep/failure");
    return columns;
}

/// Every table but the ranking, by its short name. A group below the top level holds the columns of one
/// table.
std::map<std::string, Paths> list_tables(const ResultReader& result, const MainTable& main) {
    std::map<std::string, Paths> tables;
    if (result.has("/sweep/failure")) {
        tables["points"] = point_columns(result);
    }
    if (result.has("/schedule/task")) {
        for (const char* name : {"task", "start", "duration_periods", "asset", "category", "outage",
                                 "outage_hours", "cost", "labour_hours", "risk_reduction"}) {
            tables["chosen"].push_back(std::string("/schedule/") + name);
        }
    }
    if (result.has("/risk/hour")) {
        tables["hours"] = {"/risk/hour", "/risk/time", "/risk/base_cost", "/risk/base_load_lost_mw",
                           "/risk/hourly_risk"};
    }
    for (const std::string& path : result.dataset_paths()) {
        if (path.starts_with("/year/")) {
            continue;
        }
        const std::string rows = result.dataset(path).attribute("rows");
        tables[short_name(path, main)] = rows.empty() ? Paths{path} : Paths{rows, path};
        if (std::ranges::count(path, '/') > 2) {
            // The column that names the rows goes first.
            Paths& group = tables[short_name(path.substr(0, path.rfind('/')), main)];
            group.insert(rows.empty() ? group.begin() : group.end(), path);
        }
    }
    return tables;
}

std::string describe_choices(const std::map<std::string, Paths>& tables, const MainTable& main) {
    std::string choices = main.name == ranking ? ranking : "";
    for (const auto& [name, paths] : tables) {
        const std::size_t slash = name.rfind('/');
        if (slash == std::string::npos || !tables.contains(name.substr(0, slash))) {
            choices += (choices.empty() ? "" : ", ") + name;
        }
    }
    return choices;
}

} // namespace

std::string sweep_values_path(std::string key) {
    std::ranges::replace(key, '/', '_');
    return "/sweep/values/" + key;
}

void export_table(const ResultReader& result, const std::string& asked, TableWriter& out) {
    if (result.has("/part")) {
        throw InputError({result.name()},
                         "is one part of a sweep; join the parts with gridrisk sweep --merge");
    }
    const MainTable main = find_main_table(result);
    const std::string& name = asked.empty() ? main.name : asked;
    if (name == ranking && main.name == ranking) {
        export_ranking(result, out);
        return;
    }
    const auto tables = list_tables(result, main);
    const auto found = tables.find(short_name(name, main));
    if (found == tables.end()) {
        throw InputError({result.name()},
                         "has no table " + in_quotes(name) + "; expected one of " +
                             describe_choices(tables, main) +
                             (result.has("/year") ? "; --year N gives one year's tables" : ""));
    }
    stream(Table(result, found->second), out);
}

} // namespace gridrisk
