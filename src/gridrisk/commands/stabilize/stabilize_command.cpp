// The emergencies are one batch, with a task for each scenario. Every rank then runs the same search in step,
// and each of its simulations is a batch. With several scenarios and adjoint gradients, which cannot be
// split, a whole search is a task instead.

#include "gridrisk/commands/stabilize/stabilize_command.hpp"

#include "gridrisk/core/notice.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/study/input/input_cache.hpp"
#include "gridrisk/study/load/unused_notes.hpp"
#include "gridrisk/commands/stabilize/stabilize_result.hpp"
#include "gridrisk/commands/stabilize/stabilize_summary.hpp"
#include "gridrisk/study/study_run.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

/// A search that is over sooner prints no progress.
constexpr double quiet_seconds = 2;

Stabilization stabilize_here(const StabilizeStudy& setup, const GridState& start) {
    return stabilize(RampModel(setup.grid, start, setup.ramp), setup.search, one_after_another);
}

class StabilizeRun {
public:
    StabilizeRun(StudyRun& run, const StabilizeStudy& setup, bool quiet)
        : run_(run), setup_(setup), quiet_(quiet) {}

    /// The outcomes are rank 0's.
    std::vector<ScenarioOutcome> compute() && {
        on_first_rank([&] { write_dynamic_grid(run_.result(), setup_); });
        simulate_emergencies();
        run_.end_phase("simulate");
        if (setup_.optimise) {
            optimise();
            run_.end_phase("optimise");
        }
        on_first_rank([&] { write_stabilize_tables(run_.result(), setup_.grid, outcomes_); });
        return std::move(outcomes_);
    }

private:
    struct Start {
        std::size_t scenario = 0;
        GridState state;
    };

    void simulate_emergencies() {
        const std::int64_t count = std::ssize(setup_.scenarios);
        run_.fan_out(
            {count, count, "emergencies"},
            [&](std::int64_t task) { return pack(run_emergency(setup_, task)); },
            [&](const TaskResult& result) {
                EmergencyRun emergency =
                    result.failed()
                        ? EmergencyRun{{EmergencyEnd::collapsed, 0, 0, {}, setup_.grid.initial}, {}}
                        : unpack<EmergencyRun>(result.bytes);
                write_emergency(run_.result(), setup_.grid, outcomes_.size(), emergency);
                outcomes_.emplace_back(setup_, outcomes_.size(), std::move(emergency));
                outcomes_.back().error = result.failed() ? result.reason() : "";
            });
    }

    std::vector<Start> share_starts() const {
        std::vector<Bytes> states;
        states.reserve(outcomes_.size());
        for (const ScenarioOutcome& outcome : outcomes_) {
            states.push_back(outcome.has_state() ? pack(outcome.aftermath.state) : Bytes());
        }
        std::vector<Start> starts;
        for (std::size_t scenario = 0;
             const Bytes& state : unpack<std::vector<Bytes>>(broadcast(pack(states)))) {
            if (!state.empty()) {
                starts.push_back({scenario, unpack<GridState>(state)});
            }
            ++scenario;
        }
        return starts;
    }

    void optimise() {
        const std::vector<Start> starts = share_starts();
        if (starts.size() > 1 && setup_.search.gradient == GradientMethod::adjoint) {
            search_as_tasks(starts);
            return;
        }
        for (const Start& start : starts) {
            Stabilization found = search_in_step(start.state);
            on_first_rank([&] { take(start.scenario, std::move(found)); });
        }
    }

    void search_as_tasks(const std::vector<Start>& starts) {
        run_.fan_out(
            {std::ssize(starts), std::ssize(starts), "searches"},
            [&](std::int64_t task) { return pack(stabilize_here(setup_, starts[task].state)); },
            [&](const TaskResult& result) {
                const std::size_t scenario = starts[result.report.task].scenario;
                if (result.failed()) {
                    outcomes_[scenario].error = result.reason();
                } else {
                    take(scenario, unpack<Stabilization>(result.bytes));
                }
            });
    }

    Stabilization search_in_step(const GridState& start) {
        SearchSettings settings = setup_.search;
        settings.on_iteration = [&, watch = Stopwatch()](const MarginIteration& step) {
            if (!quiet_ && this_rank() == 0 && watch.seconds() > quiet_seconds) {
                print_notice("progress", fmt::format("iteration {} of {}, penalty {:.4g}", step.iteration,
                                                     setup_.search.iterations, step.penalty));
            }
        };
        return stabilize(RampModel(setup_.grid, start, setup_.ramp), settings, run_.over_ranks());
    }

    void take(std::size_t scenario, Stabilization found) {
        write_replays(run_.result(), scenario, found);
        outcomes_[scenario].take(setup_.grid, std::move(found));
    }

    StudyRun& run_;
    const StabilizeStudy& setup_;
    bool quiet_;
    std::vector<ScenarioOutcome> outcomes_;
};

Outcomes compute_point(const StabilizeStudy& setup) {
    std::vector<ScenarioOutcome> outcomes;
    for (std::size_t place = 0; place < setup.scenarios.size(); ++place) {
        ScenarioOutcome& outcome = outcomes.emplace_back(setup, place, run_emergency(setup, place));
        if (setup.optimise && outcome.has_state()) {
            outcome.take(setup.grid, stabilize_here(setup, outcome.aftermath.state));
        }
    }
    return total_outcomes(outcomes);
}

std::function<Outcomes()> prepare_point(const PointInput& point) {
    Study study = load_cached_study(point.input, point.overrides, point.cache.get());
    try {
        const auto setup = std::make_shared<const StabilizeStudy>(read_stabilize_study(study));
        note_point(point, study);
        return [setup] { return compute_point(*setup); };
    } catch (const NoStartingFlow& error) {
        return [failure = std::string(error.what())] { return Outcomes{{}, {}, failure}; };
    }
}

} // namespace

ExitStatus run_stabilize(const CommonOptions& options) {
    StabilizeStudy setup;
    StudyRun run(options, "stabilize", [&](const auto& input, const auto& overrides) {
        Study study = load_study(input, overrides);
        drop_unused_notes(study);
        setup = read_stabilize_study(study);
        return study;
    });
    run.open_result();
    run.announce();
    const std::vector<ScenarioOutcome> outcomes = StabilizeRun(run, setup, options.quiet).compute();
    return run.finish([&](const RunRecord& record) {
        const StabilizeReport report{run.study(), setup, outcomes, record};
        return Answer{stabilize_text(report), stabilize_json(report),
                      total_outcomes(outcomes).failure.empty() ? ExitStatus::done : ExitStatus::unsound};
    });
}

Sweepable sweepable_stabilize() {
    return sweepable_as_one_task("stabilize", prepare_point);
}

} // namespace gridrisk
