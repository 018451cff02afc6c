#pragma once

#include "gridrisk/dynamics/emergency.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// The datasets of a `stabilize` result that name the rows of states and the columns of trajectories.
namespace stabilize_names {

inline constexpr const char* buses = "/stabilize/buses/bus";
inline constexpr const char* branches = "/stabilize/branches/branch";
inline constexpr const char* machines = "/stabilize/machines/generator";
inline constexpr const char* loads = "/stabilize/loads/load";

/// The group of the scenario in that place, from 0.
std::string scenario_group(std::size_t place);

} // namespace stabilize_names

/// To the bit, so that a run from it repeats the run that saved it.
void write_grid_state(ResultWriter& file, std::size_t scenario, const DynamicGrid& grid,
                      const GridState& state);

struct SavedAftermath {
    std::string scenario;
    Aftermath aftermath; ///< With no events.
};

/// The scenarios of an earlier result that did not collapse. Throws `InputError` unless each state fits the
/// grid and balances its network.
std::vector<SavedAftermath> read_grid_states(const ResultReader& file, const DynamicGrid& grid);

} // namespace gridrisk
