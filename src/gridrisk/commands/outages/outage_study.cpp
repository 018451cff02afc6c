#include "gridrisk/commands/outages/outage_study.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/commands/outages/outage_tables.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/io/sha256.hpp"
#include "gridrisk/study/input/study_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk::outages {
namespace {

constexpr int most_blocks = 1000;
/// Leaving out more of an asset's scenarios than this draws a warning.
constexpr double notable_share = 0.1;

int count_blocks(const Study& study, int block_hours) {
    const Settings& settings = *study.settings;
    const int hours = study.system.profiles.hours;
    const bool is_given = settings.has_value("outages.blocks");
    const int blocks = is_given ? settings.whole_number("outages.blocks") : hours / block_hours;
    const SourceLine& given_at = settings.where(is_given ? "outages.blocks" : "outages.block_hours");
    const SourceLine where = given_at.file.empty() ? SourceLine{study.name} : given_at;
    if (std::max(blocks, 1) * block_hours > hours) {
        throw InputError(where, fmt::format("the study has {}, too few for {} of {} h; expected fewer "
                                            "outages.blocks or outages.block_hours",
                                            counted(hours, "hour"), counted(std::max(blocks, 1), "block"),
                                            block_hours));
    }
    if (blocks > most_blocks) {
        throw InputError(where, fmt::format("the study has {} blocks; expected outages.blocks, up to {}",
                                            blocks, most_blocks));
    }
    return blocks;
}

WorkingTime read_working_time(const Study& study, InputLog& log) {
    const Settings& settings = *study.settings;
    const auto is_whole = [](double value) { return value == std::floor(value); };
    const std::vector<double>& hours = settings.numbers("outages.working_hours");
    if (hours.size() != 2 || hours[0] >= hours[1] || !std::ranges::all_of(hours, is_whole)) {
        throw InputError(settings.where("outages.working_hours"),
                         "outages.working_hours is no part of a day; expected the whole hours at which work "
                         "begins and ends, such as [7, 17]");
    }
    const std::vector<double>& days = settings.numbers("outages.working_days");
    if (days.empty() || !std::ranges::all_of(days, is_whole)) {
        throw InputError(settings.where("outages.working_days"),
                         "outages.working_days is no list of days; expected some of 1 (Monday) to 7, such as "
                         "[1, 2, 3, 4, 5]");
    }
    WorkingTime time{static_cast<int>(hours[0]), static_cast<int>(hours[1]), {}};
    for (const double day : days) {
        time.days[static_cast<std::size_t>(day) - 1] = true;
    }
    if (!time.is_always() && !has_dates(study.system.profiles)) {
        log.assumptions.emplace_back("The hours have no dates, so the first begins at midnight on a Monday.");
    }
    return time;
}

void check_operation(const Study& study, const OutageStudy& outages, InputLog& log) {
    require_costs(study);
    if (study.years.size() > 1) {
        throw InputError("the study has several years, and outage planning takes one; expected years.only");
    }
    if (outages.setup.solver == CommitmentSolver::file) {
        throw InputError(
            study.settings->where("commitment.file"),
            R"(outage planning decides the commitment itself; expected commitment.method "fast", "milp", "case" or "none")");
    }
    if (!outages.has_short_term) {
        return;
    }
    if (const auto joint = std::ranges::count_if(
            study.contingencies, [](const Contingency& each) { return each.outage.size() > 1; });
        joint > 0) {
        log.assumptions.push_back(
            fmt::format("Outage hours are secured against single elements, and not against the study's {}.",
                        counted(joint, "joint outage")));
    }
    if (study.system.rules.commitment == CommitmentMethod::scheduled &&
        !study.settings->has_value("rules.redispatch_minutes")) {
        log.assumptions.emplace_back(
            "After a contingency, units have 60 minutes to ramp (rules.redispatch_minutes).");
    }
}

/// An asset fails at the rate that its modes have in the first block, whatever the reliability data says.
std::vector<FailureProcess> other_failures(const Study& study, const MidtermStudy& midterm) {
    const std::string& kinds = study.settings->text("outages.other_failures");
    std::vector<FailureProcess> processes;
    if (kinds == "none") {
        return processes;
    }
    for (const BranchIndex asset : midterm.assets) {
        processes.push_back({element_name(asset), {{asset}, {}}, {}});
    }
    for (const AssetMode& mode : midterm.data.modes) {
        processes[mode.asset].rate.failures_per_year +=
            stair_rates(mode.weibull, mode.age_years, midterm.data.block_hours, 1).front();
    }
    for (const FailureProcess& process : study.sampling.failures) {
        if ((kinds == "all" || process.outage.size() == process.outage.branches.size()) &&
            std::ranges::count(processes, process.outage, &FailureProcess::outage) == 0) {
            processes.push_back(process);
        }
    }
    return processes;
}

void read_scenarios(const Study& study, MidtermStudy& midterm, InputLog& log) {
    const Settings& settings = *study.settings;
    midterm.keeps_commitment = settings.text("outages.scenario_method") == "hourly";
    midterm.scenarios =
        list_scenarios(midterm.assets, other_failures(study, midterm), midterm.data.lead_time_hours,
                       settings.number("outages.least_scenario_probability"));
    if (settings.is_default("outages.other_failures")) {
        log.assumptions.emplace_back(
            "In a failure scenario other branches may be out too, but no unit (outages.other_failures).");
    }
    if (const double left_out = midterm.scenarios.most_left_out(); left_out > notable_share) {
        log.warnings.push_back(
            fmt::format("the failure scenarios leave out {:.0f}% of an asset's probability, so its outages "
                        "cost too little; "
                        "lower outages.least_scenario_probability or outages.lead_time_hours",
                        100 * left_out));
    }
}

std::vector<BlockResources> read_resources(Study& study, int blocks, InputLog& log) {
    const Settings& settings = *study.settings;
    const BlockResources usual{
        settings.number("outages.labour_price"),
        settings.has_value("outages.labour_hours") ? settings.number("outages.labour_hours") : no_limit,
        settings.has_value("outages.most_tasks") ? settings.whole_number("outages.most_tasks")
                                                 : study.system.network.branches.count()};
    if (settings.is_default("outages.labour_price")) {
        log.assumptions.push_back(
            fmt::format("Labour costs {} $/h (outages.labour_price).", usual.labour_price));
    }
    std::vector<BlockResources> resources(blocks, usual);
    if (settings.has_value("outages.resources")) {
        read_resource_table(read_study_file(study, "outages.resources", log), resources, log);
    }
    return resources;
}

MidtermStudy read_midterm(Study& study, int block_hours, InputLog& log) {
    const Settings& settings = *study.settings;
    const Network& network = study.system.network;
    const int blocks = count_blocks(study, block_hours);
    MidtermStudy midterm;
    midterm.data = {block_hours,
                    settings.has_value("outages.lead_time_hours") ? settings.number("outages.lead_time_hours")
                                                                  : block_hours,
                    {},
                    read_resources(study, blocks, log)};
    midterm.limits = {settings.number("outages.midterm_gap"), settings.whole_number("outages.midterm_nodes")};
    const int interval = settings.has_value("outages.interval_blocks")
                             ? settings.whole_number("outages.interval_blocks")
                             : (blocks + 1) / 2;
    midterm.assets =
        read_mode_table(read_study_file(study, "outages.modes", log), network, interval, midterm.data, log);
    if (settings.has_value("outages.costs")) {
        midterm.given_costs = read_outage_cost_table(read_study_file(study, "outages.costs", log), network,
                                                     midterm.assets, blocks, log);
    } else {
        read_scenarios(study, midterm, log);
    }
    return midterm;
}

GivenTasks read_tasks(Study& study, int block_hours, InputLog& log) {
    const std::filesystem::path path = study.settings->path("outages.tasks");
    if (std::error_code unreadable;
        folded(path.extension().string()) != "h5" || !std::filesystem::exists(path, unreadable)) {
        return read_given_task_table(read_study_file(study, "outages.tasks", log), study.system.network,
                                     block_hours, count_blocks(study, block_hours), log);
    }
    GivenTasks given =
        read_scheduled_tasks(ResultReader(path), study.system.network, study.system.profiles.hours, log);
    study.inputs.push_back({study.settings->text("outages.tasks"), sha256_of_file(path)});
    return given;
}

OutageStudy read_short_term_keys(const Study& study, CommitmentSetup setup, InputLog& log) {
    const Settings& settings = *study.settings;
    OutageStudy outages;
    outages.setup = std::move(setup);
    outages.block_hours = settings.whole_number("outages.block_hours");
    outages.effort = {settings.number("outages.short_term_gap"),
                      settings.whole_number("outages.moves_per_day"),
                      settings.whole_number("outages.candidates")};
    outages.working_time = read_working_time(study, log);
    return outages;
}

} // namespace

GivenTask OutageStudy::task(int number) const {
    if (!midterm) {
        return given[number];
    }
    const AssetMode& mode = midterm->data.modes[number];
    const BranchIndex asset = midterm->assets[mode.asset];
    return {.name = element_name(asset) + " " + mode.name, .branches = {asset}, .hours = mode.task_hours};
}

OutageStudy read_outage_study(Study& study, CommitmentSetup setup) {
    const Settings& settings = *study.settings;
    InputLog log;
    OutageStudy outages = read_short_term_keys(study, std::move(setup), log);
    outages.has_short_term = settings.boolean("outages.short_term");
    if (settings.has_value("outages.tasks")) {
        if (!outages.has_short_term) {
            throw InputError(settings.where("outages.short_term"),
                             "outages.short_term is false, which leaves nothing to do for outages.tasks");
        }
        if (settings.has_value("outages.modes")) {
            log.warn(settings.where("outages.modes"),
                     "outages.modes is not used, as outages.tasks gives the tasks");
        }
        GivenTasks given = read_tasks(study, outages.block_hours, log);
        outages.first_hour = given.first_hour;
        outages.block_hours = given.block_hours;
        outages.given = std::move(given.tasks);
    } else if (settings.has_value("outages.modes")) {
        outages.midterm = read_midterm(study, outages.block_hours, log);
    } else {
        throw InputError({printable(study.name)},
                         "there is nothing to plan; expected outages.modes, a table of failure modes, or "
                         "outages.tasks, a table of tasks or a result of schedule");
    }
    if (outages.dispatches()) {
        check_operation(study, outages, log);
    }
    add_notices(study, log);
    return outages;
}

} // namespace gridrisk::outages
