#pragma once

#include "gridrisk/commands/loading/loading_outcome.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// Computes each part of the study, and writes the group `/loading` as it goes.
LoadingOutcome compute_into(ResultWriter& file, const LoadingStudy& study);

} // namespace gridrisk
