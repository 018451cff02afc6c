#include "gridrisk/study/load/spinning_reserve.hpp"

#include "gridrisk/grid/system_load.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

std::vector<GeneratorIndex> units_in_service(const Network& network) {
    std::vector<GeneratorIndex> units;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (network.generators[index].in_service && network.generators[index].unit) {
            units.push_back(index);
        }
    }
    return units;
}

} // namespace

void set_spinning_reserve(const Settings& settings, PowerSystem& system) {
    constexpr std::string_view fixed_key = "reserve.spinning_mw";
    constexpr std::string_view share_key = "reserve.spinning_share_of_load";
    if (!settings.has_value(fixed_key) && !settings.has_value(share_key)) {
        for (ReserveRequirement& reserve : system.reserves) {
            reserve.hourly_mw.resize(system.profiles.hours, reserve.hourly_mw.front());
        }
        return;
    }
    system.reserves.clear();
    const double fixed_mw = settings.has_value(fixed_key) ? settings.number(fixed_key) : 0;
    const double share = settings.has_value(share_key) ? settings.number(share_key) : 0;
    if (fixed_mw == 0 && share == 0) {
        return;
    }
    ReserveRequirement reserve{
        "spinning", units_in_service(system.network), settings.number("reserve.minutes"), {}};
    if (reserve.providers.empty()) {
        const std::string_view key = fixed_mw > 0 ? fixed_key : share_key;
        throw InputError(
            settings.where(key),
            fmt::format("{} is set, but no generator has unit data; expected units.file too", key));
    }
    const SystemLoad load = system_load(system.network, system.profiles);
    for (int hour = 0; hour < system.profiles.hours; ++hour) {
        reserve.hourly_mw.push_back(fixed_mw + share * std::max(load.total_mw(hour), 0.0));
    }
    system.reserves.push_back(std::move(reserve));
}

} // namespace gridrisk
