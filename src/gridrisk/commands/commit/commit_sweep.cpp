#include "gridrisk/commands/commit/commit_sweep.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/commit/commit_command.hpp"
#include "gridrisk/commands/commit/commit_summary.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/study/load/study_years.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"
#include "gridrisk/commands/sweep/point_years.hpp"

#include <algorithm>
#include <array>
#include <sstream>

namespace gridrisk {
namespace {

/// Any other section counts, so that a new key can only cost time, never give a wrong schedule.
std::string keys_that_commit(const Study& study) {
    constexpr std::array ignored{"[contingencies]", "[reliability]", "[rules]",     "[health",
                                 "[loading",        "[simulation]",  "[maintenance"};
    std::istringstream lines(study.resolved_toml);
    std::string keys;
    bool counts = true;
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with('[')) {
            counts =
                std::ranges::none_of(ignored, [&](const char* section) { return line.starts_with(section); });
        }
        // Rate B then stands in for a missing rate A.
        keys += counts || line == R"(rating_after_outage = "b")" ? line + '\n' : "";
    }
    return keys;
}

bool is_instance(const PointInput& point) {
    return folded(point.input.extension().string()) == ".json";
}

/// A PGLib-UC instance brings conditions that its `Study` does not hold.
CommitmentSetup setup_of(Study& study, const PointInput& point) {
    CommitmentSetup setup;
    if (is_instance(point)) {
        load_study_to_commit(point.input, point.overrides, setup, /*takes_instance=*/true);
        return setup;
    }
    return read_commitment_setup(study);
}

Study load_to_commit(const PointInput& point) {
    CommitmentSetup unused;
    Study study = is_instance(point)
                      ? load_study_to_commit(point.input, point.overrides, unused, /*takes_instance=*/true)
                      : load_point(point);
    require_costs(study);
    require_schedule_method(study);
    return study;
}

Outcomes outcomes_of(const CommittedHours& committed) {
    return {{{"cost", "$", committed.cost()},
             {"bound", "$", committed.bound},
             {"start_cost", "$", committed.start_cost()},
             {"starts", "1", static_cast<double>(committed.starts.size())},
             {"load_lost_mwh", "MWh", committed.total().load_lost_mw},
             {"reserve_shortfall_mwh", "MWh", committed.total().shortfall_mw}},
            {},
            is_overloaded(committed) ? "the schedule overloads the network" : ""};
}

class CommitJob : public SweepJob {
public:
    explicit CommitJob(PointInput point) : point_(std::move(point)), study_(load_to_commit(point_)) {}

    std::optional<Stage> next_stage(const Bytes& handed) override {
        if (!stages_) {
            stages_ = std::make_unique<CommitmentStages>(study_, parse_hours(point_.hours, study_), point_);
        }
        return stages_->next_stage(handed);
    }

    std::vector<Outcomes> outcomes() const override { return {stages_->outcomes()}; }
    std::size_t bytes() const override { return commitment_bytes(study_); }

private:
    PointInput point_;
    Study study_;
    std::unique_ptr<CommitmentStages> stages_;
};

} // namespace

/// The first pass hands on all its windows, so that a point that skipped it can still run the second.
struct CommitmentStages::Passes {
    Study& study;
    CommitmentSetup setup = {};
    std::optional<HorizonCommitment> horizon = {};
    ByteWriter first_windows = {};
    std::string failure = {};

    Stage stage(int pass) {
        return {horizon->task_count(pass),
                [this, pass](std::int64_t task) { return horizon->solve(pass, static_cast<int>(task)); },
                [this, pass](const TaskResult& result) { take(pass, result); },
                [this, pass] { return hand_on(pass); },
                "commitment, pass " + std::to_string(pass) + "\n" + keys_that_commit(study)};
    }

    void take(int pass, const TaskResult& result) {
        if (result.failed()) {
            failure = "some hours could not be committed: " + result.reason();
        } else if (pass == 0) {
            first_windows.put_bytes(result.bytes);
        } else {
            take_window(*horizon, pass, result);
        }
    }

    Bytes hand_on(int pass) {
        ByteWriter out;
        out.put_bytes(to_bytes(failure));
        if (failure.empty() && pass == 0) {
            out.put_bytes(std::move(first_windows).finish());
        } else if (failure.empty()) {
            const CommittedHours committed = std::move(*horizon).finish();
            out.put_list(hourly_commitment(study.system, committed).on);
            out.put(committed.start_cost() + committed.shutdown_cost());
            out.put_bytes(pack_outcomes(outcomes_of(committed)));
        }
        return std::move(out).finish();
    }

    void join_first_windows(ByteReader windows) {
        for (int task = 0; task < horizon->task_count(0); ++task) {
            horizon->take(0, task, windows.get_bytes());
        }
        horizon->set_seams(horizon->seams());
    }
};

CommitmentStages::CommitmentStages(Study& study, HourRange hours, const PointInput& point)
    : passes_(std::make_unique<Passes>(Passes{study})) {
    succeed_or_fail_together([&] {
        passes_->setup = setup_of(study, point);
        passes_->horizon.emplace(study.system, passes_->setup, hours);
    });
}

CommitmentStages::~CommitmentStages() = default;

std::optional<Stage> CommitmentStages::next_stage(const Bytes& handed) {
    const int pass = next_pass_++;
    if (pass == 0) {
        return passes_->stage(pass);
    }
    ByteReader in(handed);
    if (const std::string failure = to_text(in.get_bytes()); !failure.empty()) {
        throw InputError(failure); // Which fails the point, and lets the others go on.
    }
    if (pass == 1) {
        passes_->join_first_windows(ByteReader(in.get_bytes()));
        return passes_->stage(pass);
    }
    PowerSystem& system = passes_->study.system;
    system.commitment = {system.network.generators.count(), in.get_list<std::uint8_t>()};
    switching_cost_ = in.get<double>();
    outcomes_ = unpack_outcomes(in.get_bytes());
    passes_.reset();
    return std::nullopt;
}

void check_commitment(Study study, const PointInput& point) {
    require_scheduled(study, setup_of(study, point), parse_hours(point.hours, study));
    note_point(point, study);
}

std::size_t commitment_bytes(const Study& study) {
    constexpr std::size_t bytes_per_unit_hour = 48;
    return study_bytes(study, true) +
           bytes_per_unit_hour * study.system.network.generators.size() * study.system.profiles.hours;
}

Sweepable sweepable_commit() {
    return {
        .name = "commit",
        .check = [](const PointInput& point) { check_commitment(load_to_commit(point), point); },
        .start =
            [](const std::vector<PointInput>& points) { return std::make_unique<CommitJob>(points.front()); },
        .takes_hours = true};
}

} // namespace gridrisk
