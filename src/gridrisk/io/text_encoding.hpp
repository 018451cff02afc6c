#pragma once

#include <string>
#include <string_view>

namespace gridrisk {

/// The name of a 16- or 32-bit encoding, known by its mark or by the zero halves of Latin letters; or null.
const char* wide_encoding(std::string_view bytes);

/// The code page that text which is not UTF-8 most likely has. Windows-1252 unless there is a sign of
/// another.
std::string likely_code_page(std::string_view bytes);

struct Conversion {
    std::string text; ///< UTF-8, up to the first byte that does not fit the encoding.
    bool complete = false;
};

Conversion to_utf8(std::string bytes, const std::string& encoding);

/// Bytes that are not UTF-8 become U+FFFD.
std::u32string code_points(std::string_view utf8);
/// What is no character becomes U+FFFD.
void append_utf8(std::string& text, char32_t code);

} // namespace gridrisk
