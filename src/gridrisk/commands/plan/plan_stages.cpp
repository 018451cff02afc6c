#include "gridrisk/commands/plan/plan_stages.hpp"

#include "gridrisk/core/contains.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/sha256.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/health/health_command.hpp"
#include "gridrisk/study/fleet/health_study.hpp"
#include "gridrisk/study/input/study_files.hpp"
#include "gridrisk/commands/loading/loading_command.hpp"
#include "gridrisk/commands/loading/loading_study.hpp"
#include "gridrisk/commands/outages/outage_study.hpp"
#include "gridrisk/commands/outages/outages_command.hpp"
#include "gridrisk/commands/plan/plan_keys.hpp"
#include "gridrisk/commands/risk/risk_command.hpp"
#include "gridrisk/engine/run_identity.hpp"
#include "gridrisk/study/run/solver_exchange.hpp"
#include "gridrisk/commands/schedule/schedule_command.hpp"
#include "gridrisk/commands/schedule/schedule_study.hpp"

#include <fmt/core.h>

#include <sstream>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;
using Overrides = std::vector<std::string>;
using Sections = std::vector<std::string_view>;

const std::vector<std::string> optional_stages{"health", "loading", "schedule", "outages"};
const Sections of_other_commands{"plan",     "study",        "sweep",           "simulation",  "opf",
                                 "security", "stabilize",    "emergency",       "relays",      "flow",
                                 "dynamics", "tap_changers", "switched_shunts", "interchanges"};
const Sections of_the_network{"network",     "costs",      "profiles",       "forecast", "units",
                              "reserve",     "links",      "commitment",     "dispatch", "rules",
                              "monitored",   "interfaces", "phase_shifters", "calendar", "contingencies",
                              "reliability", "load",       "fuels",          "years",    "ac"};

Sections joined(Sections first, const Sections& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

PlanStage health_stage() {
    return {"health",
            {"/health"},
            joined({"loading", "maintenance", "outages"}, of_the_network),
            load_health_study,
            run_health};
}

PlanStage risk_stage() {
    const auto load = [](const fs::path& input, const Overrides& overrides) {
        CommitmentSetup setup;
        Study study = load_study_to_commit(input, overrides, setup);
        require_costs(study);
        return study;
    };
    return {"risk",
            {"/risk", "/commitment", "/year"},
            {"loading", "maintenance", "outages"},
            load,
            [](const CommonOptions& options) { return run_risk(options, {}); }};
}

PlanStage loading_stage(bool takes_flows_of_risk) {
    const auto load = [](const fs::path& input, const Overrides& overrides) {
        Study study = load_study_keys(input, overrides);
        read_loading_study(study, input);
        return study;
    };
    PlanStage stage{"loading",
                    {"/loading"},
                    joined({"health", "maintenance", "outages"}, of_the_network),
                    load,
                    run_loading};
    if (takes_flows_of_risk) {
        stage.fed_by = "risk";
        stage.feed_key = "loading.flows";
    }
    return stage;
}

PlanStage schedule_stage() {
    const auto load = [](const fs::path& input, const Overrides& overrides) {
        Study study = load_study_to_schedule(input, overrides);
        read_schedule_study(study);
        read_commitment_setup(study);
        return study;
    };
    return {"schedule", {"/schedule"}, {"loading", "outages"}, load, [](const CommonOptions& options) {
                return run_schedule(options, {});
            }};
}

PlanStage outages_stage(bool takes_tasks_of_schedule) {
    const auto load = [](const fs::path& input, const Overrides& overrides) {
        Study study = load_study(input, overrides);
        outages::read_outage_study(study, read_commitment_setup(study));
        return study;
    };
    PlanStage stage{
        "outages", {"/outages"}, {"loading", "maintenance"}, load, [](const CommonOptions& options) {
            return run_outages(options, {});
        }};
    if (takes_tasks_of_schedule) {
        stage.fed_by = "schedule";
        stage.feed_key = "outages.tasks";
    }
    return stage;
}

void check_skipped(const Settings& settings) {
    for (const std::string& name : settings.texts("plan.skip")) {
        if (!contains(optional_stages, name)) {
            throw InputError(settings.where("plan.skip"),
                             fmt::format("plan.skip has {}; expected any of {}", in_quotes(name),
                                         listed(optional_stages)));
        }
    }
}

} // namespace

std::vector<StudyKey> plan_keys() {
    return {{"plan.skip", KeyType::texts, "[]"}};
}

std::vector<PlanStage> choose_stages(const Settings& settings) {
    check_skipped(settings);
    const auto wanted = [&](const char* name) {
        return !contains(settings.texts("plan.skip"), std::string(name));
    };
    const bool has_fleet = settings.has_value("loading.transformers");
    const bool schedules = wanted("schedule") && settings.has_value("maintenance.tasks");
    const bool has_own_outages = settings.has_value("outages.modes") || settings.has_value("outages.tasks");

    std::vector<PlanStage> stages;
    if (wanted("health") && has_health(settings)) {
        stages.push_back(health_stage());
    }
    stages.push_back(risk_stage());
    if (wanted("loading") && (has_fleet || settings.has_value("loading.benefit_per_degree"))) {
        stages.push_back(loading_stage(has_fleet && !settings.has_value("loading.flows")));
    }
    if (schedules) {
        stages.push_back(schedule_stage());
    }
    if (wanted("outages") && (schedules || has_own_outages)) {
        stages.push_back(outages_stage(!has_own_outages));
    }
    return stages;
}

std::string stage_fingerprint(const PlanStage& stage, const Study& study, const fs::path& input,
                              const std::string& of_feeder) {
    const Sections ignored = joined(stage.ignored, of_other_commands);
    std::string all = fmt::format("{}\n{}\n", stage.name, of_feeder);
    std::istringstream keys(key_entries(study.resolved_toml, ""));
    for (std::string line; std::getline(keys, line);) {
        const std::string_view key = std::string_view(line).substr(0, line.find('\t'));
        if (key != stage.feed_key && !contains(ignored, key.substr(0, key.find('.')))) {
            all += line + '\n';
        }
    }
    // The study's own file counts through its keys, and the feeder's through its fingerprint.
    const bool is_study = folded(input.extension().string()) == "toml";
    for (const InputChecksum& file : std::span(study.inputs).subspan(is_study ? 1 : 0)) {
        if (stage.feed_key.empty() || file.file != study.settings->text(stage.feed_key)) {
            all += file.sha256 + '\n';
        }
    }
    return sha256(all);
}

} // namespace gridrisk
