#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/outages/outage_planner.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/load/load_study.hpp"

namespace gridrisk {
namespace {

std::vector<StudyKey> outages_keys() {
    using enum KeyType;
    return {
        {"outages.modes", file, "", "", "The table of failure modes, for both stages."},
        {"outages.tasks", file, "", "",
         "In place of the modes, tasks whose blocks are known, for the short-term stage alone: a table, or a "
         "result of `schedule`."},
        {"outages.block_hours",
         whole_number,
         "168",
         "h",
         "The length of a block. 730 makes twelve months of a year of 8760 hours.",
         {1, 8784}},
        {"outages.blocks",
         whole_number,
         "",
         "",
         "The number of blocks from the study's first hour. By default, all that fit.",
         {1, 1000}},

        {"outages.lead_time_hours",
         number,
         "",
         "h",
         "An element is out in a scenario with the probability of its failure rate times this. By default it "
         "is a block.",
         {0, 8784, true}},
        {"outages.other_failures",
         word,
         "branches",
         "",
         "Which of the study's contingencies may also be out in an asset's failure scenario. Other assets "
         "count as branches.",
         {},
         "none|branches|all"},
        {"outages.least_scenario_probability",
         number,
         "0.001",
         "",
         "Scenarios that are less likely, given the asset's failure, are left out. The asset alone is always "
         "a scenario.",
         {0, 1, true}},
        {"outages.scenario_method",
         word,
         "commitment",
         "",
         "How a scenario is costed. `hourly` keeps the intact commitment, which is quicker but starts no "
         "unit.",
         {},
         "commitment|hourly"},
        {"outages.costs", file, "", "",
         "A table of `element,block,cost` in place of the scenarios: what the asset's being out for the "
         "whole block adds."},

        {"outages.labour_price", number, "100", "$/h", "The price of labour.", {0, 1e9}},
        {"outages.labour_hours",
         number,
         "",
         "h",
         "The labour of each block, for tasks and expected repairs. By default there is no limit.",
         {0, 1e9}},
        {"outages.most_tasks",
         whole_number,
         "",
         "",
         "The most tasks in each block. By default there is no limit.",
         {0, 1e6}},
        {"outages.resources", file, "", "",
         "A table of `block` and any of `labour_price`, `labour_hours` and `most_tasks`, for the blocks that "
         "differ."},
        {"outages.interval_blocks",
         whole_number,
         "",
         "",
         "The interval of the fixed-interval plan that is compared. By default, half the blocks.",
         {1, 1e6}},
        {"outages.midterm_gap", number, "0", "", "The midterm search stops at this gap.", {0, 1}},
        {"outages.midterm_nodes",
         whole_number,
         "1000",
         "",
         "The most nodes that Cbc searches in the midterm stage.",
         {0, 1e9}},

        {"outages.short_term", boolean, "true", "",
         "Whether the short-term stage follows the midterm stage."},
        {"outages.short_term_gap", number, "0.005", "", "The search of a block stops at this gap.", {0, 1}},
        {"outages.moves_per_day",
         whole_number,
         "200",
         "",
         "The most moves of that search, for each day of the block.",
         {0, 1e6}},
        {"outages.candidates",
         whole_number,
         "6",
         "",
         "The placements of a block's tasks that are committed in full.",
         {1, 1000}},
        {"outages.working_hours",
         numbers,
         "[0, 24]",
         "h",
         "A task starts between these hours of the clock. One that fits between them also ends on that day.",
         {0, 24}},
        {"outages.working_days",
         numbers,
         "[1, 2, 3, 4, 5, 6, 7]",
         "",
         "The days on which a task may start, 1 being Monday. Without dates, the study begins at midnight on "
         "a Monday.",
         {1, 7}},
    };
}

bool has_own_tasks(const Settings& settings) {
    return settings.has_value("outages.modes") || settings.has_value("outages.tasks");
}

class OutagesJob : public Job {
public:
    explicit OutagesJob(const Request& request)
        : Job(load_study(request)), is_fed_(!request.fed_by.empty()),
          input_(outages::read_outage_study(study, read_commitment_setup(study), is_fed_)),
          exchange_(request, *this) {}

    void compute(Run& run) override {
        run.holds(2 * study_bytes(study, true));
        if (is_fed_) {
            take_fed_tasks([&] { return run.file().reader(); }, study, input_);
        }
        if (const std::optional<outages::OutagePlan> plan = plan_outages(run, study, input_, exchange_)) {
            run.add_on_first_rank([&] { return outages_output(*plan, run.has_file()); });
        }
    }

private:
    bool is_fed_;
    outages::OutageStudy input_;
    SolverExchange exchange_;
};

} // namespace

Command outages_command() {
    const auto feeder = [](const Settings& settings) -> std::string {
        return has_own_tasks(settings) ? "" : "schedule";
    };
    return {
        .name = "outages",
        .summary = "Plan maintenance by blocks, then its exact N-1 secure hours",
        .page = "outage-planning.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with outages.modes or outages.tasks"},
        .options = SolverExchange::options(),
        .examples = {"gridrisk outages configs/outages.toml",
                     "gridrisk outages configs/outages.toml --set outages.block_hours=728 -o monthly.h5",
                     "gridrisk outages configs/demo.toml --set outages.tasks=demo-schedule.h5"},
        .keys = outages_keys(),
        .tables = outages::outages_tables(),
        .main_tables = {"/outages/tasks"},
        .prepare = make_job<OutagesJob>,
        .applies = [](const Study& study) { return has_own_tasks(*study.settings); },
        .stage = PlanStage{5, {"loading.", "maintenance."}, feeder},
    };
}

} // namespace gridrisk
