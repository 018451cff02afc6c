#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/profiles.hpp"
#include "gridrisk/io/series/series.hpp"

namespace gridrisk {

enum class ProfileUnit {
    by_name, ///< The one in the column's header. Without one, a factor, unless its size rules that out.
    factor,
    mw,
};

struct ProfileTable {
    Series series;
    bool loads_in_any_unit = false; ///< As they will be scaled to a forecast.
    ProfileUnit unit = ProfileUnit::by_name;
};

inline ProfileTable read_profile_table(TextFile file, InputLog& log) {
    return {Series(std::move(file), log)};
}

/// Applies a table of `kind,id,profile` rows. A bus follows its own row, else its zone's, else its area's.
/// Throws `InputError`.
Profiles assign_profiles(const ProfileTable& source, TextFile assignments, const Network& network,
                         InputLog& log);

/// Lets every load follow the table's only profile, forecasts apart. Throws `InputError` if it has several.
Profiles assign_to_all_loads(const ProfileTable& source, const Network& network, InputLog& log);

} // namespace gridrisk
