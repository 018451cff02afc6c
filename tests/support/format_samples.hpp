#pragma once

#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk::testing {

/// One of the small synthetic files in tests/data/formats.
std::filesystem::path sample_path(const std::string& name);
/// Its text, under its bare name.
TextFile sample_file(const std::string& name);

} // namespace gridrisk::testing
