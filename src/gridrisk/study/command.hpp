#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace gridrisk {

enum class ExitStatus {
    done = 0,
    unsound = 1,   ///< Something did not converge or verify, or the run itself broke down.
    bad_input = 2, ///< Bad usage too.
    stopped = 75,  ///< Early, with the finished work saved.
};

/// What every command that reads a study is told. Commands throw `InputError`, and leave it to their caller
/// to print.
struct CommonOptions {
    std::filesystem::path input;
    std::filesystem::path output;       ///< Empty for the command's default.
    std::vector<std::string> overrides; ///< Each is `key=value`.
    int threads = 0;                    ///< In each rank; 0 for the default.
    bool json = false;                  ///< One object, alone on standard output.
    bool quiet = false;                 ///< No progress, assumptions or warnings.
    bool force = false;                 ///< An existing result may be replaced.
    bool resume = false;                ///< Go on from the output's journal, if it has one.
    double time_limit_seconds = 0;      ///< From the program's start; 0 for none.
    /// The command's own options that were given, each as `--name value`. A resumed run must repeat them.
    std::vector<std::string> own_options;

    bool prints_answer = true; ///< A stage of a plan does not: it would name a file that is about to go.
    /// Those printed so far. Copies share them, since a plan's stages mostly have the same things to say.
    std::shared_ptr<std::set<std::string>> notices = std::make_shared<std::set<std::string>>();
};

} // namespace gridrisk
