#pragma once

#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// Throws `InputError` if `output` is the study's input, or a file that it names for any command.
void refuse_to_replace_input(const std::filesystem::path& output, const Study& study,
                             const StudyRequest& request);

/// The same for the study that a result came from.
void refuse_to_replace_input(const std::filesystem::path& output, const ResultReader& result,
                             const StudyRequest& request);

} // namespace gridrisk
