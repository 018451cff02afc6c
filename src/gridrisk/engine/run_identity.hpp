#pragma once

#include "gridrisk/engine/command.hpp"
#include "gridrisk/study/study.hpp"

#include <string>
#include <vector>

namespace gridrisk {

/// All that decides a result, as lines of a name, a tab and a value: the program's version and build, the
/// command, its own options, each study key and each file's checksum.
std::string run_identity(const std::string& command, const Request& request, const Study& study);

/// Stands for this version and build of the program in the names of files.
std::string program_digest();

/// Whether two identities name the same version and build of the program.
bool are_of_one_build(const std::string& first, const std::string& second);

/// A phrase for each thing that differs, such as `option --hours was 1:24 and is now not given`.
std::vector<std::string> identity_changes(const std::string& before, const std::string& now);

} // namespace gridrisk
