#pragma once

#include "gridrisk/grid/contingency.hpp"

#include <span>
#include <unordered_map>

namespace gridrisk {

/// Each outage's risk, summed over years whose lists of outages may differ.
struct OutageRisks {
    std::vector<std::string> names; ///< In the order in which they were first met.
    std::vector<double> risks;

    /// Returns the places in `outages` of those that were new.
    std::vector<std::size_t> add(std::span<const Contingency> outages, std::span<const double> year_risks) {
        std::unordered_map<std::string, std::size_t> places;
        for (const std::string& name : names) {
            places.emplace(name, places.size());
        }
        std::vector<std::size_t> added;
        for (std::size_t outage = 0; outage < outages.size(); ++outage) {
            const auto [place, is_new] = places.try_emplace(outages[outage].name, names.size());
            if (is_new) {
                names.push_back(outages[outage].name);
                risks.push_back(0);
                added.push_back(outage);
            }
            risks[place->second] += year_risks[outage];
        }
        return added;
    }
};

} // namespace gridrisk
