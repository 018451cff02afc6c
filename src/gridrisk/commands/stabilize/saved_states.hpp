#pragma once

#include "gridrisk/dynamics/emergency.hpp"
#include "gridrisk/result/sheet.hpp"

#include <filesystem>
#include <map>

namespace gridrisk {

/// The datasets of a `stabilize` result that name the rows of states and the columns of trajectories.
namespace stabilize_names {
inline constexpr const char* buses = "/stabilize/buses/bus";
inline constexpr const char* branches = "/stabilize/branches/branch";
inline constexpr const char* machines = "/stabilize/machines/generator";
inline constexpr const char* loads = "/stabilize/loads/load";
} // namespace stabilize_names

/// A declared path with the number of the scenario in that place, from 0, for its `N`.
std::string of_scenario(std::string path, std::size_t place);

std::vector<const TableSchema*> state_tables();

/// To the bit, so that a run from it repeats the run that saved it.
std::vector<Sheet> state_sheets(std::size_t scenario, const DynamicGrid& grid, GridState state);

/// The ends of the scenarios of an earlier result.
class SavedStates {
public:
    /// Throws `InputError`.
    explicit SavedStates(const std::filesystem::path& result);

    /// Of those that did not collapse, by name and with no events. Throws `InputError` unless each state fits
    /// the grid and balances its network.
    std::vector<std::pair<std::string, Aftermath>> aftermaths(const DynamicGrid& grid) const;

private:
    GridState state_of(std::size_t scenario, const DynamicGrid& grid) const;
    [[noreturn]] void refuse(const std::string& cause) const;

    std::string file_;
    std::vector<std::string> names_;
    std::vector<std::string> ends_;
    Vector end_s_;
    std::map<std::string, Vector> columns_; ///< By path.
};

} // namespace gridrisk
