#pragma once

#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// Throws `InputError` if `output` is the study's input, or a file that it names.
void refuse_to_replace_input(const std::filesystem::path& output, const Study& study,
                             const std::filesystem::path& input);

} // namespace gridrisk
