#pragma once

#include "gridrisk/commands/flow/flow_study.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

/// Writes the group `/flow`.
void write_flow(ResultWriter& file, const FlowStudy& flows);

Answer flow_answer(const Study& study, const FlowStudy& flows, const RunRecord& run);

} // namespace gridrisk
