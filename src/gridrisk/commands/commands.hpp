#pragma once

#include "gridrisk/engine/command.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace gridrisk {

/// In the order of the help.
std::span<const Command> commands();

/// A request with no options, which knows every command and every key.
Request request_for(std::filesystem::path input = {}, std::vector<std::string> overrides = {});

inline Study load_study(const std::filesystem::path& input, const std::vector<std::string>& overrides = {}) {
    return load_study(request_for(input, overrides));
}

} // namespace gridrisk
