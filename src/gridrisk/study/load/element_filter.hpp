#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/toml/settings.hpp"

namespace gridrisk {

/// The elements that a key of rows lists, each by its row, its label or its asset's id. `kind` is `branch`,
/// `generator` or `link`. None if the key has a word instead. Throws `InputError`.
std::optional<std::vector<Contingency>> listed_elements(const Settings& settings, std::string_view key,
                                                        const Network& network, std::string_view kind);

/// What the `areas`, `min_kv` and `max_kv` of a section leave of "all".
class ElementFilter {
public:
    /// Throws `InputError` for an area that the network lacks, and if no branch in service is left.
    ElementFilter(const Settings& settings, const std::string& section, const Network& network);

    /// By the area of either end, and the higher voltage of the two.
    bool takes(const Branch& branch) const;
    /// By area alone.
    bool takes(const Generator& generator) const { return is_in_areas(generator.bus); }
    bool takes(const Link& link) const { return is_in_areas(link.from) || is_in_areas(link.to); }

    /// One of the keys that narrow the choice, or nothing.
    const std::string& key_in_use() const { return key_in_use_; }

private:
    bool is_in_areas(BusIndex bus) const;

    const Network& network_;
    std::vector<double> areas_;
    double min_kv_ = -std::numeric_limits<double>::infinity();
    double max_kv_ = std::numeric_limits<double>::infinity();
    std::string key_in_use_;
};

} // namespace gridrisk
