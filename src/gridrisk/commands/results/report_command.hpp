#pragma once

#include "gridrisk/study/command.hpp"
#include "gridrisk/commands/results/result_options.hpp"

namespace gridrisk {

/// Writes a result as one HTML page, by default beside it. Of several years, the riskiest is shown by
/// default.
ExitStatus run_report(ResultOptions options);

} // namespace gridrisk
