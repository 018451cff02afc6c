#pragma once

#include "gridrisk/io/text_file.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// For a command that needs no network: reads a study's keys, and none of the files that they name.
/// Throws `InputError`.
Study load_study_keys(const std::filesystem::path& input, const std::vector<std::string>& overrides);

/// Reads the file that a key names, and adds it to the study's inputs. Throws `InputError`.
TextFile read_study_file(Study& study, std::string_view key, InputLog& log);
/// The same for a key that lists files.
std::vector<TextFile> read_study_files(Study& study, std::string_view key, InputLog& log);

/// Adds what some readers had to say to the study's assumptions and warnings.
void add_notices(Study& study, const InputLog& log);

} // namespace gridrisk
