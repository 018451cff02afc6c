#include "gridrisk/result/result_tables.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <map>
#include <numeric>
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

void export_ranking(const ResultReader& result, const TableView& view, TableWriter& out) {
    Table table(result, view.datasets);
    table.load(0, table.rows());
    std::vector<double> risks = result.dataset(view.ranked_by).numbers();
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

std::string short_name(std::string path, const std::string& main) {
    for (const std::string& prefix : {std::string("/"), main.substr(1, main.find('/', 1))}) {
        if (path.starts_with(prefix)) {
            path.erase(0, prefix.size());
        }
    }
    return path;
}

/// Every table, by its short name. A group below the top level holds the columns of one table.
std::map<std::string, TableView> list_tables(const ResultReader& result, const std::string& main,
                                             const std::vector<TableView>& views) {
    std::map<std::string, TableView> tables;
    for (const std::string& path : result.dataset_paths()) {
        if (path.starts_with("/year/")) {
            continue;
        }
        const std::string rows = result.dataset(path).attribute("rows");
        tables[short_name(path, main)].datasets = rows.empty() ? Paths{path} : Paths{rows, path};
        if (std::ranges::count(path, '/') > 2) {
            // The column that names the rows goes first.
            Paths& group = tables[short_name(path.substr(0, path.rfind('/')), main)].datasets;
            group.insert(rows.empty() ? group.begin() : group.end(), path);
        }
    }
    for (const TableView& view : views) {
        tables[short_name(view.path, main)] = view;
    }
    return tables;
}

std::string describe_choices(const std::map<std::string, TableView>& tables, const std::string& main_name) {
    std::string choices = main_name;
    for (const auto& [name, table] : tables) {
        const std::size_t slash = name.rfind('/');
        if (name != main_name && (slash == std::string::npos || !tables.contains(name.substr(0, slash)))) {
            choices += (choices.empty() ? "" : ", ") + name;
        }
    }
    return choices;
}

} // namespace

void export_table(const ResultReader& result, const std::string& asked, const std::string& main,
                  const std::vector<TableView>& views, TableWriter& out) {
    const auto tables = list_tables(result, main, views);
    const auto found = tables.find(short_name(asked.empty() ? main : asked, main));
    if (found == tables.end()) {
        throw InputError({result.name()},
                         "has no table " + in_quotes(asked) + "; expected one of " +
                             describe_choices(tables, short_name(main, main)) +
                             (result.has("/year") ? "; --year N gives one year's tables" : ""));
    }
    if (const TableView& table = found->second; table.ranked_by.empty()) {
        stream(Table(result, table.datasets), out);
    } else {
        export_ranking(result, table, out);
    }
}

std::string year_group(int year) {
    return "/year/" + std::to_string(year);
}

std::vector<std::size_t> rank_by_risk(const std::vector<double>& risks) {
    std::vector<std::size_t> order(risks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t index) { return risks[index]; });
    return order;
}

} // namespace gridrisk
