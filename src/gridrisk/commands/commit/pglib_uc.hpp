#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

struct UcInstance {
    /// One bus. The generators are the thermal ones and then the renewable ones, each in the file's order.
    PowerSystem system;
    UnitConditions conditions;
};

/// Reads an instance of PGLib-UC (Knueven, Ostrowski and Watson, 2020). Throws `InputError`.
UcInstance read_pglib_uc(const TextFile& file, InputLog& log);

} // namespace gridrisk
