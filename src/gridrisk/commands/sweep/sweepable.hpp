#pragma once

#include "gridrisk/parallel/task_farm.hpp"

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gridrisk {

class InputCache;
struct Study;

/// One number that a run gives, named as in the command's `--json`.
struct Outcome {
    std::string name;
    std::string units;
    double value = 0;
};

/// A number for each of some named things, such as outages or assets.
struct OutcomeList {
    std::string name;
    std::string units;
    std::vector<std::string> items;
    std::vector<double> values;
};

struct Outcomes {
    std::vector<Outcome> numbers;
    std::vector<OutcomeList> lists = {};
    std::string failure = {}; ///< Why the command alone would exit with 1; else empty.
};

/// A study as one point of a sweep has it.
struct PointInput {
    std::filesystem::path input;
    std::vector<std::string> overrides;     ///< Each is `key=value`.
    std::optional<std::string> hours = {};  ///< As `--hours` gives them.
    std::shared_ptr<InputCache> cache = {}; ///< For `load_cached_study`.
};

/// Tasks that need nothing from one another. The sweep runs the stages of many points as one batch.
struct Stage {
    std::int64_t tasks = 0;
    TaskFunction task;
    TaskSink take; ///< On rank 0, in task order.
    /// On rank 0, after the last `take`: what the next stage needs to know on every rank. May be empty.
    std::function<Bytes()> hand_on = {};
    /// Names all that `hand_on` depends on, or is empty. A stage with the same text as one that has run is
    /// skipped, and gets what that one handed on.
    std::string fingerprint = {};
};

/// How much of each kind of work was done, such as `lps_solved`.
using WorkCounts = std::map<std::string, std::int64_t>;

/// The work of one point, or of several that differ only in keys that `Sweepable::is_cheap` accepts. It
/// exists on every rank.
class SweepJob {
public:
    virtual ~SweepJob() = default;

    /// Collective. `handed` comes from the stage before, and is empty at first. Returns nothing at the end.
    virtual std::optional<Stage> next_stage(const Bytes& handed) = 0;
    /// On rank 0, at the end: one for each of the job's points.
    virtual std::vector<Outcomes> outcomes() const = 0;

    /// About how much memory it holds during its present stage; the same on every rank.
    virtual std::size_t bytes() const { return 1U << 18U; }
    /// At the end.
    virtual WorkCounts work() const { return {}; }
};

/// What `gridrisk sweep` needs to know about a command. sweepable_commands.cpp lists them.
struct Sweepable {
    std::string name;
    /// Reads a point's study and throws `InputError` if the command could not run it.
    std::function<void(const PointInput& point)> check;
    /// Reads the study. It gets exactly one point, unless `is_cheap` is set.
    std::function<std::unique_ptr<SweepJob>(const std::vector<PointInput>& points)> start;
    /// Whether one job can serve all values of this key with the same solves.
    std::function<bool(std::string_view key)> is_cheap = {};
    bool takes_hours = false;
};

/// For a command whose whole run is one task. `prepare` reads the study on the main thread, throws
/// `InputError` if it is bad, and returns the computation, which must keep to the rules of a `TaskFunction`.
Sweepable sweepable_as_one_task(std::string name,
                                const std::function<std::function<Outcomes()>(const PointInput&)>& prepare);

/// Tells the sweep which files a point read, for its result, its journal and its parts.
void note_point(const PointInput& point, const Study& study);

std::vector<Sweepable> sweepable_commands();

Bytes pack_outcomes(const Outcomes& outcomes);
Outcomes unpack_outcomes(std::span<const std::byte> bytes);

} // namespace gridrisk
