#pragma once

#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

/// A study's text, made ready for a TOML parser, line for line. Paths such as `"data\new.csv"` keep their
/// backslashes, and a word processor's quotes and no-break spaces become plain ones. Throws `InputError` for
/// a file that is too large or nested too deeply.
std::string prepare_toml(const TextFile& file);

} // namespace gridrisk
