#include "gridrisk/commands/outages/outages_input.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/files/sha256.hpp"
#include "gridrisk/io/grid_tables/element_cell.hpp"
#include "gridrisk/io/tables/table.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/packing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace gridrisk::outages {
namespace {

constexpr int most_blocks = 1000;
constexpr int most_count = 1'000'000;
/// Leaving out more of an asset's scenarios than this draws a warning.
constexpr double notable_share = 0.1;

// The tables.

/// Equation 3 takes rate x lead time as a probability.
void require_probabilities(const AssetMode& mode, const MidtermData& data, const SourceLine& where) {
    for (const double age_years : {mode.age_years, 0.0}) {
        for (const double rate :
             stair_rates(mode.weibull, age_years, data.block_hours, static_cast<int>(data.blocks.size()))) {
            if (!(rate * data.lead_time_hours < hours_per_year)) {
                throw InputError(
                    where, fmt::format("this mode's rate reaches {:.3g} failures a year, which is one or "
                                       "more in the lead time of {} h; "
                                       "expected a longer scale_years, or a shorter outages.lead_time_hours",
                                       rate, data.lead_time_hours));
            }
        }
    }
}

AssetMode read_mode(const Table& table, int row, int block_hours, int interval_blocks) {
    const NamedRow cells(table, row);
    const auto amount = [&](const std::string& name) {
        return table.has(row, name) ? table.amount(row, name) : 0;
    };
    const auto work = [&](const std::string& kind) {
        return Work{amount(kind + "_labour_hours"), amount(kind + "_material_cost")};
    };
    return {.name = cells.name("mode"),
            .weibull = {cells.number("shape", 0.05, 100), cells.number("scale_years", 1e-3, 1e6)},
            .age_years = cells.number("age_years", 0, 1000),
            .task_hours = cells.whole_number("task_hours", 1, block_hours),
            .task = work("task"),
            .repair = work("repair"),
            .interval_blocks = cells.is_blank("interval_blocks")
                                   ? interval_blocks
                                   : cells.whole_number("interval_blocks", 1, most_count)};
}

/// Adds the modes to `data`, whose blocks are set, and returns the assets in order of their first row.
std::vector<BranchIndex> read_mode_table(TextFile file, const Network& network, int interval_blocks,
                                         MidtermData& data, InputLog& log) {
    const Table table(std::move(file), {"element", "mode", "shape", "scale_years", "age_years", "task_hours"},
                      log,
                      {"task_labour_hours",
                       {"task_material_cost", {}, "$"},
                       "repair_labour_hours",
                       {"repair_material_cost", {}, "$"},
                       "interval_blocks"});
    table.require_rows("failure mode");
    std::vector<BranchIndex> assets;
    std::map<std::pair<BranchIndex, std::string>, int> lines;
    table.for_each_row([&](int row) {
        const BranchIndex branch = read_branch_cell(table, row, network);
        require_in_service({{branch}, {}}, network, table.where(row));
        AssetMode& mode = data.modes.emplace_back(read_mode(table, row, data.block_hours, interval_blocks));
        claim_once(table, row, lines[{branch, folded(mode.name)}], "mode");
        require_probabilities(mode, data, table.where(row));
        mode.asset = static_cast<int>(std::ranges::find(assets, branch) - assets.begin());
        if (mode.asset == std::ssize(assets)) {
            assets.push_back(branch);
        }
    });
    return assets;
}

void read_resource_table(TextFile file, std::vector<BlockResources>& blocks, InputLog& log) {
    const Table table(std::move(file), {"block"}, log,
                      {{"labour_price", {}, "$/h"}, "labour_hours", "most_tasks"});
    table.require_rows("block");
    std::map<int, int> lines;
    table.for_each_row([&](int row) {
        const NamedRow cells(table, row);
        const int block = cells.whole_number("block", 1, static_cast<int>(blocks.size()));
        claim_once(table, row, lines[block], "block");
        BlockResources& own = blocks[block - 1];
        cells.read_if_given("labour_price", own.labour_price, 0, Table::largest_amount);
        cells.read_if_given("labour_hours", own.labour_hours, 0, Table::largest_amount);
        own.most_tasks =
            cells.is_blank("most_tasks") ? own.most_tasks : cells.whole_number("most_tasks", 0, most_count);
    });
}

/// By asset and block: what the asset's being out for the whole block costs.
std::vector<std::vector<double>> read_outage_cost_table(TextFile file, const Network& network,
                                                        std::span<const BranchIndex> assets, int blocks,
                                                        InputLog& log) {
    const Table table(std::move(file), {"element", "block", {"cost", {}, "$"}}, log);
    std::vector<std::vector<double>> costs(assets.size(), std::vector<double>(blocks));
    std::map<std::pair<BranchIndex, int>, int> lines;
    table.for_each_row([&](int row) {
        const BranchIndex branch = read_branch_cell(table, row, network);
        const int block = NamedRow(table, row).whole_number("block", 1, most_count) - 1;
        const double cost = table.number_within(row, "cost", 0, 1000 * Table::largest_amount);
        claim_once(table, row, lines[{branch, block}], "block");
        if (const auto asset = std::ranges::find(assets, branch); asset != assets.end() && block < blocks) {
            costs[asset - assets.begin()][block] = cost;
        }
    });
    for (const BranchIndex branch : assets) {
        for (int block = 0; block < blocks; ++block) {
            if (!lines.contains({branch, block})) {
                throw InputError(
                    {table.file()},
                    fmt::format(
                        "{} has no cost in block {}; expected a row for each asset and each of the {}",
                        named_in_message({{branch}, {}}, network), block + 1, counted(blocks, "block")));
            }
        }
    }
    return costs;
}

std::vector<GivenTask> read_given_task_table(TextFile file, const Network& network, int block_hours,
                                             int blocks, InputLog& log) {
    const Table table(std::move(file), {"task", "element", "block", {"hours", {"duration"}, "hours"}}, log);
    table.require_rows("task");
    std::vector<GivenTask> given;
    std::map<std::string, int> lines;
    table.for_each_row([&](int row) {
        const NamedRow cells(table, row);
        const Outage outage = read_element_cell(table, row, network).outage;
        if (outage.size() != outage.branches.size()) {
            throw cells.bad_cell("element", "branches alone, as branch:N or branch:N+branch:M");
        }
        require_in_service(outage, network, table.where(row));
        given.push_back({cells.name("task"), outage.branches, cells.whole_number("block", 1, blocks) - 1, 1,
                         cells.whole_number("hours", 1, block_hours)});
        claim_once(table, row, lines[folded(given.back().name)], "task");
    });
    return given;
}

// A result of `schedule`.

/// Its chosen tasks, as the file has them. Hours and periods count from 1.
struct ScheduledTasks {
    std::vector<std::string> names;
    std::vector<std::string> outages;
    std::int64_t first_hour = 0;
    std::int64_t period_hours = 0;
    std::vector<std::int64_t> starts;
    std::vector<std::int64_t> periods;
    std::vector<std::int64_t> hours;

    static auto members(auto& self) {
        return std::tie(self.names, self.outages, self.first_hour, self.period_hours, self.starts,
                        self.periods, self.hours);
    }
};

ScheduledTasks read_scheduled_tasks(const ResultReader& result) {
    const SourceLine where{result.name()};
    if (!result.has("/schedule") || !result.has("/schedule/outage")) {
        throw InputError(where, "holds no tasks; expected a result of schedule");
    }
    const std::vector<std::string> names = result.dataset("/schedule/task").texts();
    const auto whole = [&](const std::string& name, std::size_t count) {
        std::vector<std::int64_t> values = result.dataset("/schedule/" + name).integers();
        if (values.size() != count ||
            std::ranges::any_of(values, [](std::int64_t value) { return value < 0 || value > most_count; })) {
            throw InputError(where, fmt::format("/schedule/{} is damaged; expected {} from 0 to {}", name,
                                                counted(count, "number"), most_count));
        }
        return values;
    };
    std::vector<std::string> outages = result.dataset("/schedule/outage").texts();
    outages.resize(names.size());
    return {names,
            outages,
            whole("first_hour", 1).front(),
            whole("period_hours", 1).front(),
            whole("start", names.size()),
            whole("duration_periods", names.size()),
            whole("outage_hours", names.size())};
}

/// Those that take branches out. The schedule's periods become the blocks.
void take_scheduled_tasks(const ScheduledTasks& scheduled, const SourceLine& where, const Study& study,
                          OutageStudy& input, InputLog& log) {
    const auto& [names, outages, first_hour, period_hours, starts, periods, hours] = scheduled;
    const Network& network = study.system.network;
    const int study_hours = study.system.profiles.hours;
    input.first_hour = static_cast<int>(first_hour - 1);
    input.block_hours = static_cast<int>(period_hours);
    std::vector<std::string> passed_over;
    for (std::size_t task = 0; task < names.size(); ++task) {
        const Outage outage =
            outages[task].empty() ? Outage{} : parse_contingency(outages[task], network, where).outage;
        require_in_service(outage, network, where);
        if (outage.size() != outage.branches.size()) {
            passed_over.push_back(names[task]);
        } else if (outage.size() > 0 && hours[task] > 0) {
            if (std::min({first_hour, starts[task], periods[task], period_hours}) < 1 ||
                input.first_hour + (starts[task] - 1 + periods[task]) * period_hours > study_hours) {
                throw InputError(where, fmt::format("the task {} does not lie within the study's {}",
                                                    in_quotes(names[task]), counted(study_hours, "hour")));
            }
            input.given.push_back(
                {names[task], outage.branches, static_cast<int>(starts[task] - 1),
                 static_cast<int>(periods[task]),
                 static_cast<int>(periods[task] > 1 ? period_hours : std::min(hours[task], period_hours))});
        }
    }
    if (!passed_over.empty()) {
        log.warn(where, "tasks that take out a generator or a link get no hours: " + listed(passed_over));
    }
}

// The keys.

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
                        counted(joint, "multiple contingency", "multiple contingencies")));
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
    for (const FailureProcess& process : study.failures) {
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

void read_given_tasks(Study& study, OutageStudy& outages, InputLog& log) {
    const std::filesystem::path path = study.settings->path("outages.tasks");
    const std::string& name = study.settings->text("outages.tasks");
    if (!has_extension(path, "h5")) {
        outages.given =
            read_given_task_table(read_study_file(study, "outages.tasks", log), study.system.network,
                                  outages.block_hours, count_blocks(study, outages.block_hours), log);
        return;
    }
    require_file(*study.settings, "outages.tasks", name, path);
    const ScheduledTasks scheduled = study.files->parsed("outages.tasks=" + name, log, study.inputs, [&] {
        const ResultReader result(path);
        study.inputs.push_back({name, sha256_of_file(path)});
        return read_scheduled_tasks(result);
    });
    take_scheduled_tasks(scheduled, {printable(path.string())}, study, outages, log);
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

OutageStudy read_outage_study(Study& study, CommitmentSetup setup, bool is_fed) {
    const Settings& settings = *study.settings;
    InputLog log;
    OutageStudy outages;
    outages.setup = std::move(setup);
    outages.block_hours = settings.whole_number("outages.block_hours");
    outages.has_short_term = settings.boolean("outages.short_term");
    outages.effort = {settings.number("outages.short_term_gap"),
                      settings.whole_number("outages.moves_per_day"),
                      settings.whole_number("outages.candidates")};
    outages.working_time = read_working_time(study, log);
    if (is_fed || settings.has_value("outages.tasks")) {
        if (!outages.has_short_term) {
            throw InputError(settings.where("outages.short_term"),
                             std::string("outages.short_term is false, which leaves nothing to do for ") +
                                 (is_fed ? "the schedule's tasks" : "outages.tasks"));
        }
        if (settings.has_value("outages.modes")) {
            log.warn(settings.where("outages.modes"),
                     "outages.modes is not used, as outages.tasks gives the tasks");
        }
        if (!is_fed) {
            read_given_tasks(study, outages, log);
        }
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

void take_fed_tasks(const std::function<ResultReader()>& open, Study& study, OutageStudy& outages) {
    Bytes scheduled;
    on_first_rank([&] { scheduled = pack(read_scheduled_tasks(open())); });
    InputLog log;
    take_scheduled_tasks(unpack<ScheduledTasks>(broadcast(std::move(scheduled))),
                         {printable(study.settings->text("maintenance.tasks"))}, study, outages, log);
    add_notices(study, log);
}

} // namespace gridrisk::outages
