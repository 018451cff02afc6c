#pragma once

#include <filesystem>
#include <string>

namespace gridrisk {

/// In hexadecimal.
std::string sha256(std::string_view bytes);

/// The same for a file of any size. Throws `InputError` if it cannot be read.
std::string sha256_of_file(const std::filesystem::path& path);

} // namespace gridrisk
