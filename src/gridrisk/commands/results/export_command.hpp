#pragma once

#include "gridrisk/study/command.hpp"
#include "gridrisk/commands/results/result_options.hpp"

namespace gridrisk {

struct ExportOptions : ResultOptions {
    std::string table; ///< Empty for the result's main table.
};

/// Writes one table of a result as CSV or JSON.
ExitStatus run_export(const ExportOptions& options);

} // namespace gridrisk
