#pragma once

#include "gridrisk/io/result_writer.hpp"
#include "gridrisk/study/loading/loading_outcome.hpp"

namespace gridrisk {

/// Computes each part of the study, and writes the group `/loading` as it goes.
LoadingOutcome compute_into(ResultWriter& file, const LoadingStudy& study);

} // namespace gridrisk
