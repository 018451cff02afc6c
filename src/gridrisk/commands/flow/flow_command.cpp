#include "gridrisk/commands/flow/flow_command.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/flow/flow_result.hpp"
#include "gridrisk/study/input/input_cache.hpp"
#include "gridrisk/study/load/network_input.hpp"
#include "gridrisk/study/load/unused_notes.hpp"
#include "gridrisk/study/study_run.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace gridrisk {
namespace {

void note_references(Study& study) {
    const Network& network = study.system.network;
    const FlowLayout layout = lay_out(network, {}, {});
    std::vector<std::string> chosen;
    std::vector<std::string> passed_over;
    std::vector<std::string> dark;
    for (const BusIndex index : network.buses.indices()) {
        const Bus& bus = network.buses[index];
        const bool is_live = layout.buses[index].is_live();
        const bool is_chosen = is_live && layout.references[layout.buses[index].island] == index;
        if (!is_live && bus.in_service()) {
            dark.push_back(std::to_string(bus.number));
        } else if (is_chosen != (bus.type == BusType::reference)) {
            (is_chosen ? chosen : passed_over).push_back(std::to_string(bus.number));
        }
    }
    if (!chosen.empty()) {
        study.assumptions.push_back(
            fmt::format("Where an island has no reference bus with a unit, the bus with the "
                        "most capacity is its reference: bus {}.",
                        listed(chosen)));
    }
    if (!passed_over.empty()) {
        study.warnings.push_back("a reference bus without a unit, or an island's second one, is an ordinary "
                                 "bus here: bus " +
                                 listed(passed_over));
    }
    if (!dark.empty()) {
        study.warnings.push_back("an island without a unit is dark, and its load is not served: bus " +
                                 listed(dark));
    }
}

/// PSS/E solves with reactive limits, so without them its stored solution is not found again.
void note_units_at_limits(Study& study) {
    constexpr double rounding_mvar = 0.01;
    const Settings& settings = *study.settings;
    if (case_format(settings.text("network.file")) != CaseFormat::psse_raw ||
        settings.boolean("flow.reactive_limits") || settings.text("flow.model") == "dc") {
        return;
    }
    const Network& network = study.system.network;
    std::vector<std::string> names;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& unit = network.generators[index];
            unit.in_service && network.buses[unit.bus].type == BusType::generator &&
            std::min(unit.max_mvar - unit.output_mvar, unit.output_mvar - unit.min_mvar) < rounding_mvar) {
            names.push_back(element_name(index));
        }
    }
    if (!names.empty()) {
        study.warnings.push_back(
            "without --reactive-limits the result may differ from the stored solution, which "
            "has these units at a reactive limit: " +
            listed(names, 10));
    }
}

Study load_flow_study(const PointInput& point) {
    Study study = load_cached_study(point.input, point.overrides, point.cache.get());
    drop_unused_notes(study);
    note_references(study);
    note_units_at_limits(study);
    return study;
}

/// The intact flow is a task when it is all there is. Otherwise every rank needs it, and solves it.
class FlowJob : public SweepJob {
public:
    explicit FlowJob(const PointInput& point) : study_(load_flow_study(point)), flows_(study_) {}

    std::optional<Stage> next_stage(const Bytes& /*handed*/) override {
        if (std::exchange(started_, true)) {
            return std::nullopt;
        }
        if (!flows_.contingencies().outages.empty()) {
            flows_.solve();
            return flows_.outage_stage();
        }
        const auto solve = [this](std::int64_t) {
            FlowStudy own = flows_;
            own.solve();
            return pack_outcomes(own.outcomes());
        };
        return Stage{
            1, solve, [this](const TaskResult& result) {
                alone_ = result.failed() ? Outcomes{{}, {}, result.reason()} : unpack_outcomes(result.bytes);
            }};
    }

    std::vector<Outcomes> outcomes() const override { return {alone_ ? *alone_ : flows_.outcomes()}; }
    std::size_t bytes() const override { return study_bytes(study_, false); }

private:
    Study study_;
    FlowStudy flows_;
    bool started_ = false;
    std::optional<Outcomes> alone_;
};

} // namespace

ExitStatus run_flow(const CommonOptions& options) {
    StudyRun run(options, "flow", [](const auto& input, const auto& overrides) {
        return load_flow_study({input, overrides});
    });
    FlowStudy flows(run.study());
    run.open_result();
    run.announce();
    flows.solve();
    run.end_phase("intact");
    if (const std::optional<Stage> stage = flows.outage_stage()) {
        run.fan_out(
            {stage->tasks, std::ssize(flows.contingencies().outages), "outages", FlowStudy::outages_per_task},
            stage->task, stage->take);
        run.end_phase("outages");
    }
    on_first_rank([&] { write_flow(run.result(), flows); });
    return run.finish([&](const RunRecord& record) { return flow_answer(run.study(), flows, record); });
}

Sweepable sweepable_flow() {
    return {"flow", [](const PointInput& point) { const FlowJob checked(point); },
            [](const std::vector<PointInput>& points) { return std::make_unique<FlowJob>(points.front()); }};
}

} // namespace gridrisk
