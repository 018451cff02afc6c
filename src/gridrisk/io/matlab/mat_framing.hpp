#pragma once

#include <filesystem>
#include <string>

namespace gridrisk::matlab {

/// matio fills in zeros where a file is cut short, and checks no checksum. This throws `InputError` unless
/// each variable of a MAT-file of version 5 to 7 is whole, and all unpack within the limit.
void check_mat_framing(const std::filesystem::path& path, const std::string& name);

} // namespace gridrisk::matlab
