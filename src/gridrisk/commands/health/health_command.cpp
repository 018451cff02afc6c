#include "gridrisk/commands/health/health_command.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/health/health_result.hpp"
#include "gridrisk/commands/health/health_sheets.hpp"
#include "gridrisk/study/fleet/health_study.hpp"
#include "gridrisk/commands/health/health_summary.hpp"
#include "gridrisk/study/input/study_files.hpp"
#include "gridrisk/study/study_run.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

struct AssessedFleet {
    Fleet fleet;
    std::vector<ModeHealth> health;
};

/// What the assessment has to say belongs with the study's notices, so it is part of loading.
AssessedFleet read_and_assess(Study& study) {
    InputLog log;
    AssessedFleet assessed{read_fleet(study, log), {}};
    assessed.health = assess_health(assessed.fleet, study.settings->number("health.confidence"));
    log_notices(assessed.fleet, assessed.health, log);
    add_notices(study, log);
    return assessed;
}

Outcomes outcomes_of(const Fleet& fleet) {
    const std::vector<ModeHealth> health = assess_health(fleet, std::nullopt);
    OutcomeList steps{"time_to_failure", "steps", {}, time_to_failure(health)};
    while (steps.items.size() < steps.values.size()) {
        steps.items.push_back("state " + std::to_string(steps.items.size() + 1));
    }
    OutcomeList probabilities{"failure_probability", "1", {}, {}};
    for (std::size_t mode = 0; mode < health.size(); ++mode) {
        for (const AssetHealth& asset : health[mode].assets) {
            probabilities.items.push_back(curve_name(fleet.assets[asset.asset], fleet.modes[mode]));
            probabilities.values.push_back(asset.outlook.probability_in_horizon());
        }
    }
    return {{{"failures_per_year", "1/year", failures_per_year(health)},
             {"time_to_failure_from_new", "steps", steps.values.empty() ? not_known : steps.values.front()}},
            {steps, probabilities},
            std::ranges::all_of(health, &ModeHealth::converged) ? "" : "a fit did not converge"};
}

} // namespace

ExitStatus run_health(const CommonOptions& options) {
    AssessedFleet assessed;
    StudyRun run(options, "health", [&](const auto& input, const auto& overrides) {
        Study study = load_study_keys(input, overrides);
        assessed = read_and_assess(study);
        return study;
    });
    run.open_result();
    run.announce();
    on_first_rank([&] { write_health(run.result(), assessed.fleet, assessed.health); });
    run.end_phase("write");
    return run.finish([&](const RunRecord& record) {
        return health_answer(run.study(), assessed.fleet, assessed.health, record);
    });
}

Study load_health_study(const std::filesystem::path& input, const std::vector<std::string>& overrides) {
    Study study = load_study_keys(input, overrides);
    read_and_assess(study);
    return study;
}

Study load_study_or_health(const std::filesystem::path& input, const std::vector<std::string>& overrides) {
    if (folded(input.extension().string()) == "toml") {
        Study study = load_study_keys(input, overrides);
        if (!study.settings->has_value("network.file") && has_health(*study.settings)) {
            read_and_assess(study);
            study.has_costs = false;
            return study;
        }
    }
    return load_study(input, overrides);
}

Sweepable sweepable_health() {
    return sweepable_as_one_task("health", [](const PointInput& point) {
        Study study = load_study_keys(point.input, point.overrides);
        InputLog log;
        Fleet fleet = read_fleet(study, log);
        add_notices(study, log);
        note_point(point, study);
        return [fleet = std::move(fleet)] { return outcomes_of(fleet); };
    });
}

} // namespace gridrisk
