#pragma once

#include "gridrisk/health/assessment.hpp"
#include "gridrisk/result/output.hpp"

#include <span>
#include <string>
#include <vector>

namespace gridrisk {

struct AssessedFleet {
    const Fleet& fleet;
    std::span<const ModeHealth> health; ///< For each of its modes.
    double confidence;
};

/// The tables that the summary shows too, by the last part of their paths. States count from 1.
std::vector<Sheet> health_sheets(const AssessedFleet& assessed);
/// Those of each sample, and of each step of the horizon, which only the file has.
std::vector<Sheet> detail_sheets(const AssessedFleet& assessed);
std::vector<const TableSchema*> health_tables();

std::string health_text(const std::string& study, const AssessedFleet& assessed,
                        std::span<const Sheet> sheets);

} // namespace gridrisk
