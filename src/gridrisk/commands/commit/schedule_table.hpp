#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/text_file.hpp"

namespace gridrisk {

/// Reads a table with a row for each hour and a column of 0 and 1 for each generator into `setup.given`, and
/// checks it against the units' rules. Throws `InputError`.
void read_schedule_table(TextFile file, const PowerSystem& system, CommitmentSetup& setup, InputLog& log);

/// The schedule in a result of `commit` or `risk`, as such a table. Throws `InputError`.
TextFile schedule_in_result(const std::filesystem::path& result, InputLog& log);

} // namespace gridrisk
