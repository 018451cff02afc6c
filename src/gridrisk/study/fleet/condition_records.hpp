#pragma once

#include "gridrisk/study/fleet/asset_tables.hpp"
#include "gridrisk/study/fleet/record_table.hpp"

namespace gridrisk {

/// For each asset up to the last that has any, its samples in order of time, one for each time. A file with
/// no `asset` column is of the asset that it is named after. Throws `InputError`.
std::vector<std::vector<Sample>> read_condition_records(std::vector<TextFile> files,
                                                        const ConditionRules& rules,
                                                        const RecordFormat& format, AssetList& assets,
                                                        InputLog& log);

} // namespace gridrisk
