#pragma once

#include "gridrisk/result/output.hpp"
#include "gridrisk/result/result_reader.hpp"

#include <span>
#include <string>
#include <vector>

namespace gridrisk {

/// What became of one stage of a plan.
struct StageRecord {
    std::string name;
    std::string fingerprint; ///< Of all that it depends on.
    int exit_status = 0;
    bool was_computed = false; ///< By this run, and not taken from an earlier result.
    double seconds = 0;
};

/// The findings of all stages, from the tables that they wrote.
Output plan_summary(const std::string& study, const ResultReader& result,
                    std::span<const StageRecord> stages);

std::vector<const TableSchema*> plan_summary_tables();

} // namespace gridrisk
