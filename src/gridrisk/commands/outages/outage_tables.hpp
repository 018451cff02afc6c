#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/text_file.hpp"
#include "gridrisk/outages/given_tasks.hpp"
#include "gridrisk/outages/midterm/midterm_problem.hpp"
#include "gridrisk/result/result_reader.hpp"

namespace gridrisk::outages {

// Each throws `InputError`. docs/outage-planning.md lists the columns.

/// Adds the modes to `data`, whose blocks are set, and returns the assets in order of their first row.
std::vector<BranchIndex> read_mode_table(TextFile file, const Network& network, int interval_blocks,
                                         MidtermData& data, InputLog& log);

/// Changes the blocks that have a row.
void read_resource_table(TextFile file, std::vector<BlockResources>& blocks, InputLog& log);

/// By asset and block: what the asset's being out for the whole block costs.
std::vector<std::vector<double>> read_outage_cost_table(TextFile file, const Network& network,
                                                        std::span<const BranchIndex> assets, int blocks,
                                                        InputLog& log);

GivenTasks read_given_task_table(TextFile file, const Network& network, int block_hours, int blocks,
                                 InputLog& log);

/// The tasks of a result of `schedule` that take branches out. They must lie within the study's hours.
GivenTasks read_scheduled_tasks(const ResultReader& result, const Network& network, int study_hours,
                                InputLog& log);

} // namespace gridrisk::outages
