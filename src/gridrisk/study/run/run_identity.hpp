#pragma once

#include "gridrisk/study/command.hpp"
#include "gridrisk/study/study.hpp"

#include <string>
#include <vector>

namespace gridrisk {

/// All that decides a result, as lines of a name, a tab and a value: the program's version, the command, its
/// own options, each study key and each file's checksum.
std::string run_identity(const std::string& command, const CommonOptions& options, const Study& study);

/// Such a line for each key of a resolved study, whose name has `prefix` in front.
std::string key_entries(const std::string& resolved_toml, const std::string& prefix);

/// One more such line, for the executable itself.
std::string build_identity();

/// Without the lines for the program's version and build.
std::string without_program(const std::string& identity);

/// A phrase for each thing that differs, such as `option --hours was 1:24 and is now not given`.
std::vector<std::string> identity_changes(const std::string& before, const std::string& now);

} // namespace gridrisk
