#include "gridrisk/study/load/element_filter.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {

std::optional<std::vector<Contingency>> listed_elements(const Settings& settings, std::string_view key,
                                                        const Network& network, std::string_view kind) {
    const std::optional<std::vector<std::string>> items = settings.items(key);
    if (!items) {
        return std::nullopt;
    }
    return column(*items, [&](const std::string& item) {
        const bool is_row = !item.empty() && item.find_first_not_of("0123456789") == std::string::npos;
        Contingency named = parse_contingency(is_row ? fmt::format("{}:{}", kind, item) : item, network,
                                              settings.where(key), kind);
        if (named.outage.size() > 1 || !named.name.starts_with(kind)) {
            throw InputError(settings.where(key), fmt::format("{} lists {}, which is {}; expected one {}",
                                                              key, in_quotes(item), named.name, kind));
        }
        return named;
    });
}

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
