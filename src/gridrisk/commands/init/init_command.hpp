#pragma once

#include "gridrisk/study/command.hpp"

namespace gridrisk {

/// Writes a commented study and its tables for the network `options.input`, into the folder `options.output`.
/// `asset_list` is the user's own table of assets, or empty.
ExitStatus run_init(const CommonOptions& options, const std::filesystem::path& asset_list);

} // namespace gridrisk
