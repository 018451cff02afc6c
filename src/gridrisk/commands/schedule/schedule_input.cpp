#include "gridrisk/commands/schedule/schedule_input.hpp"

#include "gridrisk/commands/schedule/task_readers.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/maintenance/required_tasks.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr const char* benefits_key = "maintenance.benefits";
constexpr const char* periods_key = "maintenance.periods";

class ScheduleReader {
public:
    explicit ScheduleReader(Study& study)
        : study_(study), settings_(*study.settings),
          has_resources_(settings_.text("maintenance.problem") == "owner"),
          schedule_{{},
                    settings_.whole_number("maintenance.period_hours"),
                    settings_.whole_number("maintenance.first_period") - 1} {}

    ScheduleStudy read() && {
        for (const std::string& name : settings_.members("maintenance.category")) {
            problem_.categories.push_back({name});
        }
        const std::vector<TaskRow> rows =
            read_task_table(read_study_file(study_, "maintenance.tasks", log_), has_resources_,
                            schedule_.period_hours, problem_, log_);
        problem_.periods = settings_.has_value(periods_key) ? settings_.whole_number(periods_key) : 0;
        if (settings_.has_value(benefits_key)) {
            read_benefit_table(read_study_file(study_, benefits_key, log_), problem_, log_);
            check_assets_without_network(study_, rows, problem_, log_);
        } else {
            fit_periods_to_hours();
            schedule_.assets = read_task_assets(study_, rows, problem_, log_);
        }
        set_limits();
        read_if_given("maintenance.limits", read_limit_table);
        read_if_given("maintenance.blocked", read_blocked_table);
        read_if_given("maintenance.windows", read_window_table);
        read_if_given("maintenance.apart", read_apart_table);
        roll_forward();
        force_tasks();
        if (!has_resources_) {
            lift_resources();
        }
        // What the pricing of the tasks adds can only make it harder.
        place_required(problem_, Packing(problem_));
        add_notices(study_, log_);
        return std::move(schedule_);
    }

private:
    void read_if_given(std::string_view key, void (*reader)(TextFile, SelectionProblem&, InputLog&)) {
        if (settings_.has_value(key)) {
            reader(read_study_file(study_, key, log_), problem_, log_);
        }
    }

    double number_or(const std::string& key, double otherwise) const {
        return settings_.has_value(key) ? settings_.number(key) : otherwise;
    }

    static std::string key_of(const TaskCategory& category, std::string_view name) {
        return fmt::format("maintenance.category.{}.{}", category.name, name);
    }

    void fit_periods_to_hours() {
        const int hours = study_.system.profiles.hours;
        const int fitting = std::min(hours / schedule_.period_hours, most_periods);
        if (const int wanted = std::max(problem_.periods, 1); fitting < wanted) {
            throw InputError(
                settings_.has_value(periods_key) ? settings_.where(periods_key) : study_file(),
                fmt::format("the study has {}, too few for {} of {} hours (maintenance.period_hours)",
                            counted(hours, "hour"), counted(wanted, "period"), schedule_.period_hours));
        }
        set_periods(problem_, problem_.periods > 0 ? problem_.periods : fitting, Bar::none);
    }

    SourceLine study_file() const { return {printable(study_.inputs.front().file)}; }

    void set_limits() {
        problem_.max_outage_risk.assign(problem_.periods,
                                        number_or("maintenance.max_outage_risk", TaskCategory::unlimited));
        if (!settings_.has_value("maintenance.max_outage_risk")) {
            log_.assumptions.emplace_back(
                "The risk that outages add has no cap (maintenance.max_outage_risk).");
        }
        std::vector<std::string> unlimited;
        for (TaskCategory& category : problem_.categories) {
            const auto limit = [&](std::string_view name, double factor) {
                const std::string key = key_of(category, name);
                if (has_resources_ && settings_.has_value(key)) {
                    return factor * settings_.number(key);
                }
                unlimited.push_back(printable(key));
                return TaskCategory::unlimited;
            };
            category.budget = limit("budget", settings_.number("maintenance.budget_factor"));
            category.labour_hours.assign(problem_.periods, limit("labour_hours", 1));
        }
        if (has_resources_ && !unlimited.empty()) {
            log_.assumptions.push_back("These have no limit: " + listed(unlimited) + ".");
        }
    }

    void lift_resources() {
        for (TaskCategory& category : problem_.categories) {
            std::ranges::fill(category.labour_hours, TaskCategory::unlimited);
        }
        if (!settings_.members("maintenance.category").empty()) {
            log_.assumptions.emplace_back("The owners pay and staff their own tasks, so no budget or crew "
                                          "limits them (maintenance.problem).");
        }
    }

    void roll_forward() {
        const int first = schedule_.first_period;
        if (first >= problem_.periods) {
            throw InputError(
                settings_.where("maintenance.first_period"),
                fmt::format("maintenance.first_period is {}; expected at most {}, the last period", first + 1,
                            problem_.periods));
        }
        for (CandidateTask& task : problem_.tasks) {
            std::fill_n(task.bar.begin(), first, Bar::past);
        }
        std::vector<double> spent(problem_.categories.size());
        if (settings_.has_value("maintenance.done")) {
            spent = read_done_table(read_study_file(study_, "maintenance.done", log_), problem_, first, log_);
        }
        for (std::size_t index = 0; has_resources_ && index < spent.size(); ++index) {
            TaskCategory& category = problem_.categories[index];
            category.budget -= number_or(key_of(category, "spent"), spent[index]);
            if (category.budget < 0) {
                log_.warn(study_file(), fmt::format("category {} has spent ${:.10g} more than its budget",
                                                    in_quotes(category.name), -category.budget));
                category.budget = 0;
            }
        }
    }

    void force_tasks() {
        const std::vector<std::string> names = column(problem_.tasks, &CandidateTask::name);
        const SourceLine& where = settings_.where("maintenance.forced");
        for (const std::string& name : settings_.texts("maintenance.forced")) {
            const auto found = std::ranges::find(problem_.tasks, name, &CandidateTask::name);
            if (found == problem_.tasks.end()) {
                throw InputError(
                    where, fmt::format("maintenance.forced lists {}, which is not in maintenance.tasks{}",
                                       in_quotes(name), suggestion(name, names)));
            }
            for (const CandidateTask& other : problem_.tasks) {
                if (other.asset == found->asset && other.name != name && other.state != TaskState::open) {
                    throw InputError(
                        where, fmt::format("forced tasks cannot all fit: {} and {} are both for asset {}, "
                                           "which gets at most one",
                                           in_quotes(other.name), in_quotes(name),
                                           in_quotes(problem_.assets[other.asset])));
                }
            }
            found->state = found->state == TaskState::open ? TaskState::forced : found->state;
        }
    }

    Study& study_;
    const Settings& settings_;
    bool has_resources_;
    ScheduleStudy schedule_;
    SelectionProblem& problem_ = schedule_.problem;
    InputLog log_;
};

} // namespace

Study load_study_to_schedule(const StudyRequest& request) {
    Study study = load_study_keys(request);
    const SourceLine where{printable(request.input.string())};
    const Settings& settings = *study.settings;
    if (!settings.has_value("maintenance.tasks")) {
        throw InputError(where, "there is nothing to schedule; expected maintenance.tasks");
    }
    if (settings.has_value(benefits_key)) {
        study.has_costs = false;
        return study;
    }
    if (!settings.has_value("network.file") || settings.members("health.modes").empty()) {
        throw InputError(where, "the tasks' risk reductions are unknown; expected "
                                "maintenance.benefits, or network.file and health.modes");
    }
    return load_study(request);
}

ScheduleStudy read_schedule_study(Study& study) {
    return ScheduleReader(study).read();
}

} // namespace gridrisk
