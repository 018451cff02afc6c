#pragma once

#include "gridrisk/study/command.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// One command, as a part of a plan.
struct PlanStage {
    std::string_view name; ///< The command's.
    /// What it adds to the top of a result, if it has them.
    std::vector<std::string_view> groups;
    /// Sections of the study that cannot change its result. Any other does, so a new one can only cost time.
    std::vector<std::string_view> ignored;
    /// Reads all that the command reads.
    Study (*load)(const std::filesystem::path& input, const std::vector<std::string>& overrides);
    ExitStatus (*run)(const CommonOptions& options);

    /// The earlier stage whose result it reads, and the key that names that file; or empty.
    std::string_view fed_by = {};
    std::string_view feed_key = {};
};

/// Those that the study has data for and does not skip, in order. Throws `InputError`.
std::vector<PlanStage> choose_stages(const Settings& settings);

/// Changes whenever one program's result for the stage may: with a key that it reads, a file that it reads,
/// or the fingerprint of the stage that feeds it. `study` is as the stage loads it.
std::string stage_fingerprint(const PlanStage& stage, const Study& study, const std::filesystem::path& input,
                              const std::string& of_feeder);

} // namespace gridrisk
