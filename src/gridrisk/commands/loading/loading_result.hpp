#pragma once

#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/commands/loading/loading_outcome.hpp"

namespace gridrisk {

/// Computes each part of the study, and writes the group `/loading` as it goes.
LoadingOutcome compute_into(ResultWriter& file, const LoadingStudy& study);

} // namespace gridrisk
