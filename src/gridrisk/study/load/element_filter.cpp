#include "gridrisk/study/load/element_filter.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {

ElementFilter::ElementFilter(const Settings& settings, const std::string& section, const Network& network)
    : network_(network), areas_(settings.numbers(section + ".areas")) {
    for (const double area : areas_) {
        key_in_use_ = section + ".areas";
        if (std::ranges::none_of(network.buses,
                                 [&](const Bus& bus) { return static_cast<double>(bus.area) == area; })) {
            throw InputError(
                settings.where(key_in_use_),
                fmt::format("{} lists {}; expected one of the case's area numbers", key_in_use_, area));
        }
    }
    for (const auto& [name, limit] : {std::pair{".min_kv", &min_kv_}, std::pair{".max_kv", &max_kv_}}) {
        if (settings.has_value(section + name)) {
            key_in_use_ = section + name;
            *limit = settings.number(key_in_use_);
        }
    }
    const auto is_taken = [&](const Branch& branch) { return branch.in_service && takes(branch); };
    if (!key_in_use_.empty() && std::ranges::none_of(network.branches, is_taken)) {
        throw InputError(
            settings.where(key_in_use_),
            fmt::format("the areas and voltages under [{}] leave no branch; expected at least one", section));
    }
}

bool ElementFilter::takes(const Branch& branch) const {
    const double kv = std::max(network_.buses[branch.from].base_kv, network_.buses[branch.to].base_kv);
    return kv >= min_kv_ && kv <= max_kv_ && (is_in_areas(branch.from) || is_in_areas(branch.to));
}

bool ElementFilter::is_in_areas(BusIndex bus) const {
    return areas_.empty() ||
           std::ranges::find(areas_, static_cast<double>(network_.buses[bus].area)) != areas_.end();
}

} // namespace gridrisk
