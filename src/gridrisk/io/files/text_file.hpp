#pragma once

#include "gridrisk/io/files/input.hpp"

#include <filesystem>
#include <string>

namespace gridrisk {

struct TextFile {
    std::string name;   ///< For messages.
    std::string text;   ///< Valid UTF-8 with no mark and no zero byte, under 4 GB; lines end in `\n`.
    std::string sha256; ///< Of the bytes as they were stored, in hexadecimal.
};

/// The one place where a user's text file is read. Text that is not UTF-8 is converted from the
/// encoding that uchardet names. Throws `InputError`.
TextFile read_text_file(const std::filesystem::path& path, InputLog& log);

/// The same for bytes that are in memory already.
TextFile decode_text(std::string name, std::string bytes, InputLog& log);

} // namespace gridrisk
