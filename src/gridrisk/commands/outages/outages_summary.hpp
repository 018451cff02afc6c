#pragma once

#include "gridrisk/commands/outages/outage_plan.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk::outages {

/// The tables of the plan, for the terminal.
std::string outage_sections(const Study& study, const OutageStudy& outages, const OutagePlan& plan);

Answer outages_answer(const Study& study, const OutageStudy& outages, const OutagePlan& plan,
                      const RunRecord& record);

} // namespace gridrisk::outages
