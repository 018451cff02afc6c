#pragma once

#include "gridrisk/commands/opf/opf_study.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

/// Writes the group `/opf`.
void write_opf(ResultWriter& file, const Network& network, const OpfSetup& setup,
               const OpfSolution& solution);

Answer opf_answer(const Study& study, const OpfSetup& setup, const OpfSolution& solution,
                  const RunRecord& run);

} // namespace gridrisk
