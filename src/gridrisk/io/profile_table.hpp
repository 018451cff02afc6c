#pragma once

#include "gridrisk/grid/profiles.hpp"
#include "gridrisk/io/text_file.hpp"

namespace gridrisk {

enum class ProfileUnit {
    by_name, ///< MW if the column's name ends in it, and else a factor.
    factor,
    mw,
};

struct ProfileTable {
    Profiles profiles; ///< With nothing assigned yet.
    std::string file;
    std::vector<int> line_of_hour;
    bool loads_in_any_unit = false; ///< As they will be scaled to a forecast.
    ProfileUnit unit = ProfileUnit::by_name;
};

/// Reads one row for each hour or part of one: optional time columns, and a named column of factors for each
/// profile. Throws `InputError`.
ProfileTable read_profile_table(TextFile file, InputLog& log);

} // namespace gridrisk
