#pragma once

#include <string>
#include <string_view>

namespace gridrisk {

/// uchardet's name for the encoding of `bytes`; empty if it cannot tell.
std::string detect_encoding(std::string_view bytes);

struct Conversion {
    std::string text;  ///< Up to the first byte that does not fit.
    std::string error; ///< iconv's; empty if all went well.
};

Conversion convert_text(std::string bytes, const std::string& from, const std::string& to = "UTF-8");

} // namespace gridrisk
