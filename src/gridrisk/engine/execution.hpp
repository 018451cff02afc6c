#pragma once

#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run_record.hpp"

namespace gridrisk {

/// Runs a command that has a job, from reading its input to printing its summary. It locks the result before
/// any task, and the result has its name only when it is complete.
///
/// Collective, and needs an `MpiSession`. Rank 0 prints, and returns the status that counts.
ExitStatus execute_job(const Command& command, Request request);

/// Runs a command that is a tool, on this rank.
ExitStatus execute_tool(const Command& command, const Request& request);

} // namespace gridrisk
