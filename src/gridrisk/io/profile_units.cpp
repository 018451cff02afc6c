#include "gridrisk/io/profile_units.hpp"

#include "gridrisk/core/text.hpp"

#include <cmath>
#include <fmt/core.h>

namespace gridrisk {
namespace {

/// What is in service and follows one profile.
struct Followers {
    bool has_loads = false;
    bool has_generators = false;
    double case_mw = 0;
};

std::vector<Followers> find_followers(const Profiles& profiles, const Network& network) {
    std::vector<Followers> followers(profiles.names.size());
    for (const BusIndex index : network.buses.indices()) {
        if (const int profile = profiles.of_bus[index];
            profile != Profiles::none && network.buses[index].in_service()) {
            followers[profile].has_loads = true;
            followers[profile].case_mw += network.buses[index].load_mw;
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& unit = network.generators[index];
        if (const int profile = profiles.of_generator[index]; profile != Profiles::none && unit.in_service) {
            followers[profile].has_generators = true;
            followers[profile].case_mw += unit.max_mw;
        }
    }
    return followers;
}

void divide(ProfileTable& source, std::size_t profile, const Followers& followers) {
    Profiles& profiles = source.profiles;
    const std::string name = in_quotes(profiles.names[profile]);
    if (followers.has_loads && followers.has_generators) {
        throw InputError({source.file},
                         fmt::format("column {} is in MW, and both loads and generators follow it; "
                                     "expected a column for each",
                                     name));
    }
    const bool is_followed = followers.has_loads || followers.has_generators;
    for (int hour = 0; hour < profiles.hours; ++hour) {
        double& value = profiles.factors[hour * profiles.names.size() + profile];
        const double factor = is_followed && value != 0 ? value / followers.case_mw : 0;
        if (!std::isfinite(factor)) {
            throw InputError(
                {source.file, source.line_of_hour[hour]},
                fmt::format("column {} has {} MW, but what follows it has 0 MW in the case; expected "
                            "a {} there, by which to share it",
                            name, value, followers.has_loads ? "load" : "Pmax"));
        }
        value = factor;
    }
}

} // namespace

std::string_view without_mw(std::string_view name) {
    constexpr std::string_view spacing = " _-/([";
    const std::string_view bare = name.substr(0, name.find_last_not_of(")] ") + 1);
    const std::size_t unit = bare.find_last_of(spacing) + 1;
    if (folded(bare.substr(unit)) != "mw") {
        return name;
    }
    const std::string_view start = bare.substr(0, unit);
    return start.substr(0, start.find_last_not_of(spacing) + 1);
}

void convert_mw_to_factors(ProfileTable& source, const Network& network, InputLog& log) {
    const std::vector<Followers> followers = find_followers(source.profiles, network);
    std::vector<std::string> converted;
    for (std::size_t profile = 0; profile < followers.size(); ++profile) {
        const std::string& name = source.profiles.names[profile];
        if (source.unit == ProfileUnit::mw ||
            (source.unit == ProfileUnit::by_name && without_mw(name) != name)) {
            divide(source, profile, followers[profile]);
            converted.push_back(in_quotes(name));
        }
    }
    if (!converted.empty()) {
        log.assumptions.push_back(
            fmt::format("In MW, and shared among what follows each by its load or Pmax in the "
                        "case: {} (profiles.unit).",
                        listed(converted)));
    }
}

} // namespace gridrisk
