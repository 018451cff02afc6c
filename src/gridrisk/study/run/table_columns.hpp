#pragma once

#include "gridrisk/core/column.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/column_group.hpp"

namespace gridrisk {

/// A `ColumnGroup` whose columns are each worked out from the rows' keys.
template <class Key>
class TableColumns {
public:
    TableColumns(ResultWriter& file, const std::string& table, std::vector<Key> keys)
        : group_(file, table), keys_(std::move(keys)) {}

    /// With the first column.
    template <class Name>
    TableColumns(ResultWriter& file, const std::string& table, const DatasetInfo& first,
                 std::vector<Key> keys, Name name)
        : TableColumns(file, table, std::move(keys)) {
        add(first.path, first.units, name);
    }

    template <class Read>
    TableColumns& add(const std::string& name, const std::string& units, Read read) {
        group_.write(name, units, column(keys_, read));
        return *this;
    }

    /// For anything that a string can be made of.
    template <class Read>
    TableColumns& text(const std::string& name, Read read) {
        return add(name, "text", [&](const Key& key) { return std::string(std::invoke(read, key)); });
    }

    /// NAME_mw and NAME_mvar.
    template <class Read>
    void add_power(const std::string& name, Read read) {
        add(name + "_mw", "MW", [&](Key key) { return read(key).real(); });
        add(name + "_mvar", "Mvar", [&](Key key) { return read(key).imag(); });
    }

private:
    ColumnGroup group_;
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
