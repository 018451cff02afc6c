#include "gridrisk/commands/loading/loading_command.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/input/study_files.hpp"
#include "gridrisk/commands/loading/loading_result.hpp"
#include "gridrisk/commands/loading/loading_summary.hpp"
#include "gridrisk/study/study_run.hpp"

namespace gridrisk {
namespace {

std::vector<OutcomeList> fleet_lists(const LoadedFleet& fleet, const FleetAgeing& ageing) {
    const std::vector<std::string> ids = column(fleet.transformers, &OilTransformer::id);
    return {
        {"transformer_peak_hot_spot_c", "degC", ids, column(ageing.totals, &AgeingTotals::peak_hot_spot_c)},
        {"transformer_loss_of_life_hours", "h", ids,
         column(ageing.totals, &AgeingTotals::loss_of_life_hours)},
        {"transformer_life_years", "years", ids, column(ageing.totals, &AgeingTotals::life_years)},
    };
}

/// The fleet is aged here and not in the task, as only the main thread may read a risk result.
std::function<Outcomes()> prepare_point(const PointInput& point) {
    Study study = load_study_keys(point.input, point.overrides);
    const LoadingStudy loading = read_loading_study(study, point.input);
    note_point(point, study);
    std::optional<FleetAgeing> ageing;
    std::vector<OutcomeList> lists;
    if (loading.fleet) {
        ageing = age_fleet(*loading.fleet, [](const FleetBand&) {});
        lists = fleet_lists(*loading.fleet, *ageing);
    }
    return [planned = loading.planned, ageing, lists] {
        const LoadingOutcome outcome{planned ? std::optional(plan_loading(*planned)) : std::nullopt, ageing};
        return Outcomes{outcome.numbers(), lists, outcome.failure()};
    };
}

} // namespace

ExitStatus run_loading(const CommonOptions& options) {
    LoadingStudy loading;
    StudyRun run(options, "loading", [&](const auto& input, const auto& overrides) {
        Study study = load_study_keys(input, overrides);
        loading = read_loading_study(study, input);
        return study;
    });
    run.open_result();
    LoadingOutcome outcome;
    on_first_rank([&] { outcome = compute_into(run.result(), loading); });
    run.end_phase("compute");
    run.announce(); // Only now has every flow been checked.
    return run.finish([&](const RunRecord& record) {
        const LoadingReport report{run.study(), loading, outcome, record};
        return Answer{loading_text(report), loading_json(report),
                      outcome.failure().empty() ? ExitStatus::done : ExitStatus::unsound};
    });
}

Sweepable sweepable_loading() {
    return sweepable_as_one_task("loading", prepare_point);
}

} // namespace gridrisk
