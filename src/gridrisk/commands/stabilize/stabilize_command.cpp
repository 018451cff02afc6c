// The emergencies are one batch, with a task for each scenario. Every rank then runs the same search in step,
// and each of its simulations is a batch. An adjoint gradient cannot be split, so where there are other
// scenarios or other points of a sweep to keep the cores busy, a whole search with it is a task instead.

#include "gridrisk/commands/stabilize/saved_states.hpp"
#include "gridrisk/commands/stabilize/stabilize_results.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

/// A search that is over sooner prints no progress.
constexpr double quiet_seconds = 2;

class StabilizeJob : public Job {
public:
    explicit StabilizeJob(const Request& request) : Job(load_study(request)) {
        drop_unused_notes(study);
        setup_ = read_stabilize_study(study);
        if (!setup_) { // The input is sound, so this fails a point of a sweep and does not refuse them all.
            study.warnings.emplace_back("stabilize has no power flow to start from");
        }
    }

    void compute(Run& run) override {
        if (!setup_) {
            throw JobFailed(study.network_file + ": the AC power flow does not converge, so there is no "
                                                 "state to start from; gridrisk flow shows where it fails");
        }
        run.holds((2 + setup_->scenarios.size()) * study_bytes(study, false));
        if (run.has_file()) {
            run.add_on_first_rank([&] { return grid_output(*setup_); });
        }
        simulate_emergencies(run);
        run.end_phase("simulate");
        if (setup_->optimise) {
            optimise(run);
            run.end_phase("optimise");
        }
        run.add_on_first_rank([&] {
            Output output = scenario_output(*setup_, outcomes_, run.has_file());
            output.text = run.has_file() ? stabilize_text(study.name, *setup_, outcomes_) : "";
            return output;
        });
    }

private:
    struct Start {
        std::size_t scenario = 0;
        GridState state;

        static auto members(auto& self) { return std::tie(self.scenario, self.state); }
    };

    void simulate_emergencies(Run& run) {
        const StabilizeStudy& setup = *setup_;
        const std::int64_t count = std::ssize(setup.scenarios);
        const auto simulate = [&](std::int64_t task) {
            EmergencyRun emergency =
                setup.saved.empty()
                    ? simulate_emergency(setup.grid, setup.scenarios[task].disturbances, setup.emergency)
                    : EmergencyRun{setup.saved[task], {}};
            if (!run.has_file()) {
                emergency.trajectory = {};
            }
            return pack(emergency);
        };
        run.fan_out({count, count, "emergencies"}, simulate, [&](const TaskResult& result) {
            EmergencyRun emergency =
                result.failed() ? EmergencyRun{{EmergencyEnd::collapsed, 0, 0, {}, setup.grid.initial}, {}}
                                : unpack<EmergencyRun>(result.bytes);
            if (run.has_file()) {
                run.add(emergency_output(setup.grid, outcomes_.size(), emergency));
            }
            outcomes_.emplace_back(setup, outcomes_.size(), std::move(emergency));
            outcomes_.back().error = result.failed() ? result.reason() : "";
        });
    }

    void optimise(Run& run) {
        std::vector<Start> starts;
        for (std::size_t place = 0; place < outcomes_.size(); ++place) {
            if (outcomes_[place].has_state()) {
                starts.push_back({place, outcomes_[place].aftermath.state});
            }
        }
        starts = unpack<std::vector<Start>>(broadcast(pack(starts)));
        if (setup_->search.gradient == GradientMethod::adjoint && (starts.size() > 1 || !run.has_file())) {
            search_as_tasks(run, starts);
            return;
        }
        for (const Start& start : starts) {
            Stabilization found = search_in_step(run, start);
            on_first_rank([&] { take(run, start.scenario, std::move(found)); });
        }
    }

    RampModel model_from(const Start& start) const {
        try {
            return {setup_->grid, start.state, setup_->ramp};
        } catch (const std::runtime_error& error) {
            throw JobFailed(error.what());
        }
    }

    void search_as_tasks(Run& run, const std::vector<Start>& starts) {
        run.fan_out(
            {std::ssize(starts), std::ssize(starts), "searches"},
            [&](std::int64_t task) {
                Stabilization found = stabilize(model_from(starts[task]), setup_->search, one_after_another);
                if (!run.has_file()) {
                    found.before.trajectory = found.after.trajectory = {};
                }
                return pack(found);
            },
            [&](const TaskResult& result) {
                const std::size_t scenario = starts[result.report.task].scenario;
                if (result.failed()) {
                    outcomes_[scenario].error = result.reason();
                } else {
                    take(run, scenario, unpack<Stabilization>(result.bytes));
                }
            });
    }

    Stabilization search_in_step(Run& run, const Start& start) const {
        SearchSettings settings = setup_->search;
        settings.on_iteration = [&, watch = Stopwatch()](const MarginIteration& step) {
            if (run.has_file() && run.shows_progress() && watch.seconds() > quiet_seconds) {
                print_notice("progress", fmt::format("iteration {} of {}, penalty {:.4g}", step.iteration,
                                                     setup_->search.iterations, step.penalty));
            }
        };
        return stabilize(model_from(start), settings, run.over_ranks());
    }

    void take(Run& run, std::size_t scenario, Stabilization found) {
        if (run.has_file()) {
            run.add(replay_output(scenario, found));
        }
        outcomes_[scenario].take(setup_->grid, std::move(found));
    }

    std::optional<StabilizeStudy> setup_;
    std::vector<ScenarioOutcome> outcomes_; ///< On rank 0.
};

} // namespace

Command stabilize_command() {
    std::vector<const TableSchema*> tables = scenario_tables();
    std::ranges::copy(trajectory_tables(), std::back_inserter(tables));
    std::ranges::copy(state_tables(), std::back_inserter(tables));
    return {
        .name = "stabilize",
        .summary = "Simulate an emergency, then find the set-points and loads that restore the margins",
        .page = "stabilize.md",
        .examples = {"gridrisk stabilize configs/emergency.toml",
                     "gridrisk stabilize study.toml --set stabilize.optimise=false -o cascade.h5",
                     "gridrisk stabilize study.toml --set emergency.start=cascade.h5",
                     "mpirun -n 8 gridrisk stabilize study.toml --set stabilize.gradient=finite_difference"},
        .keys = stabilize_keys(),
        .tables = tables,
        .main_tables = {"/stabilize/actions", "/stabilize/events"},
        .prepare = make_job<StabilizeJob>,
    };
}

} // namespace gridrisk
