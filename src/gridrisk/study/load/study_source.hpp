#pragma once

#include "gridrisk/io/toml/settings.hpp"

#include <functional>

namespace gridrisk {

/// What the parts of a study are read from.
struct StudySource {
    const Settings& settings;
    InputLog& log;
    /// The file that a key names. Its checksum joins the study's.
    std::function<TextFile(std::string_view key)> read;
};

} // namespace gridrisk
