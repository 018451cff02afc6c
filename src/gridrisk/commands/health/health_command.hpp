#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/study/command.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

ExitStatus run_health(const CommonOptions& options);

/// The keys, and the files that `health` reads. Throws `InputError`.
Study load_health_study(const std::filesystem::path& input, const std::vector<std::string>& overrides);

/// As `load_study`, but a study that has failure modes may lack a network. Throws `InputError`.
Study load_study_or_health(const std::filesystem::path& input, const std::vector<std::string>& overrides);

Sweepable sweepable_health();

} // namespace gridrisk
