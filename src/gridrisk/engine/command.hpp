#pragma once

#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/result/output.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "gridrisk/study/study.hpp"

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gridrisk {

class Run;
struct Command;

enum class OptionKind {
    flag,
    text,
    count,    ///< A whole number above 0.
    repeated, ///< A text, any number of times.
    list,     ///< Several texts after one another.
};

/// A command's own option or, if its name has no dashes, an argument.
struct Option {
    std::string name = {};
    OptionKind kind = OptionKind::text;
    std::string value = {}; ///< What stands for its value in the help, such as `FILE`.
    std::string help = {};
    std::vector<std::string> excludes = {};
    std::string sets = {}; ///< For a flag that is short for `--set`: the `key=value`.
};

enum class JobRole {
    own_run,
    stage,   ///< Of a plan, whose result it shares with other stages.
    point,   ///< Of a sweep, or a stage of one, which wants no more than its outcomes.
    checked, ///< It is constructed on rank 0 alone, and never computed.
};

/// What a command is asked to do.
struct Request : StudyRequest {
    std::span<const Command> commands = {};
    /// The command's own options that were given, with their values.
    std::map<std::string, std::vector<std::string>, std::less<>> options = {};
    std::filesystem::path output = {}; ///< Empty for the command's default.
    int threads = 0;                   ///< In each rank; 0 for the default.
    bool json = false;
    bool quiet = false;
    bool force = false;
    bool resume = false;
    JobRole role = JobRole::checked;
    /// In a plan, the command whose tables this one is to read from the result; else empty.
    std::string fed_by = {};

    std::optional<std::string> text(std::string_view option) const;
    std::vector<std::string> texts(std::string_view option) const;
    std::int64_t count(std::string_view option) const; ///< 0 if it was not given.
    const Command& command(std::string_view name) const;
};

/// A command with its input read. The constructor reads and checks all that the job needs, throws
/// `InputError`, and makes no collective call; so to construct a job is to check its study.
class Job {
public:
    explicit Job(Study loaded) : study(std::move(loaded)) {}
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    virtual ~Job() = default;

    /// Runs on every rank, whether the job is a run of its own, a point of a sweep or a stage of a plan.
    virtual void compute(Run& run) = 0;

    /// On rank 0, if the result exists and may not be replaced: its summary, if it is this job's already.
    virtual std::optional<Output> repeat(const std::filesystem::path& /*result*/) { return std::nullopt; }

    Study study;                  ///< The result records its keys, inputs, assumptions and warnings.
    bool has_result = true;       ///< If not, the job only prints, or writes a file of its own.
    std::string result_name = {}; ///< The default, if that is not `NAME-COMMAND.h5`.
};

/// How a command takes part in `plan`.
struct PlanStage {
    int order = 0;
    /// Keys that cannot change its result, by their beginnings. Any other does, so a new key can only cost
    /// time.
    std::vector<std::string> ignores;
    /// The earlier stage whose tables it takes for this study, or an empty name.
    std::string (*fed_by)(const Settings& settings) = nullptr;
};

/// All that the program knows of a command. Help, completion, `check`, `describe`, `export`, `report`,
/// `sweep` and `plan` read the list of these.
struct Command {
    std::string name;
    std::string summary; ///< One line of the help.
    std::string page;    ///< In the manual.
    Option input = {"INPUT", OptionKind::text, "",
                    "A study (.toml), a case (.m, .mat, .raw) or an RTS-GMLC folder"};
    std::string output = {}; ///< The help of `-o`, if it does not name a result.
    std::vector<Option> options = {};
    std::string notes = {}; ///< For the end of its help, with the examples.
    std::vector<std::string> examples = {};

    std::vector<StudyKey> keys = {};
    std::vector<const TableSchema*> tables = {};
    /// What `export` prints by default: the first of these groups or views that a result has.
    std::vector<std::string> main_tables = {};
    /// Tables that `export` puts together from datasets of several groups, or sorts.
    std::vector<TableView> (*views)(const ResultReader& result) = nullptr;

    /// A command has one of these two: it is a job, or a tool that runs on rank 0 alone and has no result.
    std::unique_ptr<Job> (*prepare)(const Request& request) = nullptr;
    Output (*perform)(const Request& request) = nullptr;

    /// Whether a study has data for it, so that `check` prepares it and `plan` runs it. The study may have
    /// keys only. By default it has if it sets one of the command's keys.
    bool (*applies)(const Study& study) = nullptr;
    std::optional<PlanStage> stage = {};
    /// Keys, by their beginnings, whose values can share their solves. A sweep runs such points together.
    std::vector<std::string> cheap_keys = {};

    bool applies_to(const Study& study) const;
    bool has_option(std::string_view option) const;
};

/// For `Command::prepare`.
template <class Kind>
std::unique_ptr<Job> make_job(const Request& request) {
    return std::make_unique<Kind>(request);
}

/// `--hours`, which `parse_hours` reads.
Option hours_option();

/// For `PlanStage::ignores` of a command that reads no network: these, and all keys of the network and its
/// risk.
std::vector<std::string> with_network_keys(std::vector<std::string> ignored);

/// Whether the path of a dataset fits a declared one, in which `N` and `NAME` stand for any part.
bool fits_declared_path(std::string_view path, std::string_view declared);

} // namespace gridrisk
