#pragma once

#include "gridrisk/core/column.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/result_writer.hpp"

namespace gridrisk {

/// The columns of one table, each worked out from the rows' keys. `table` is the path of their group.
template <class Key>
class TableColumns {
public:
    template <class Name>
    TableColumns(ResultWriter& file, const std::string& table, const DatasetInfo& first,
                 std::vector<Key> keys, Name name)
        : file_(file), group_(table + "/"), rows_(group_ + first.path), keys_(std::move(keys)) {
        file.write({rows_, first.units}, column(keys_, name));
    }

    template <class Read>
    void add(const std::string& name, const std::string& units, Read read) {
        file_.write({group_ + name, units, rows_}, column(keys_, read));
    }

    /// NAME_mw and NAME_mvar.
    template <class Read>
    void add_power(const std::string& name, Read read) {
        add(name + "_mw", "MW", [&](Key key) { return read(key).real(); });
        add(name + "_mvar", "Mvar", [&](Key key) { return read(key).imag(); });
    }

private:
    ResultWriter& file_;
    std::string group_;
    std::string rows_;
    std::vector<Key> keys_;
};

template <class Index, class Value>
std::vector<Index> all_indices(const IndexedVector<Index, Value>& elements) {
    std::vector<Index> indices;
    for (const Index index : elements.indices()) {
        indices.push_back(index);
    }
    return indices;
}

template <class Index, class Value>
TableColumns<Index> element_columns(ResultWriter& file, const std::string& table,
                                    const IndexedVector<Index, Value>& elements) {
    return {file, table, {"element", "text"}, all_indices(elements), [](Index index) {
                return element_name(index);
            }};
}

} // namespace gridrisk
