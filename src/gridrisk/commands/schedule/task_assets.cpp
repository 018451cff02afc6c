#include "gridrisk/commands/schedule/task_readers.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/fleet/asset_elements.hpp"
#include "gridrisk/study/fleet/health_study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double hours_per_year = 8760;
/// In the `outage` column, for work that is done live.
constexpr std::string_view no_outage = "none";

void require_registered(const SelectionProblem& problem, std::span<const TaskRow> rows, const Fleet& fleet) {
    require_known(
        problem.tasks, rows,
        column(problem.tasks, [&](const CandidateTask& task) { return problem.assets[task.asset]; }),
        column(fleet.assets, &Asset::name), "asset", "health.assets");
}

void require_one_costed_year(const Study& study) {
    require_costs(study);
    if (study.years.size() > 1) {
        throw InputError("the study has several years, and schedule takes one; expected years.only");
    }
    if (study.system.rules.severity != Severity::cost) {
        throw InputError(study.settings->where("rules.severity"),
                         R"(schedule weighs risk against money, so rules.severity must be "cost")");
    }
}

template <class Items>
int place_of(const Items& items, const std::string& name) {
    return place_of_name(items, name, &Items::value_type::name);
}

/// Finds each task's contingency, its outage, and what it does for each failure mode of its asset.
class AssetLinker {
public:
    AssetLinker(const Study& study, const Fleet& fleet, std::span<const ModeHealth> health)
        : study_(study), fleet_(fleet), health_(health) {
        for (const Asset& asset : fleet.assets) {
            elements_.push_back(asset.element.empty() ? Outage{} : parse(asset.element, asset.where));
        }
    }

    void add(const TaskRow& row, CandidateTask& task, const std::string& asset_name) {
        const int asset = place_of(fleet_.assets, asset_name);
        const Outage& element = elements_[asset];
        assets_.contingency.push_back(element.size() == 0 ? not_chosen : contingency_of(asset, row, task));
        assets_.gains.push_back({gains_of(asset, row, task), row.restoration_cost.value_or(0)});
        if (!row.restoration_cost) {
            without_cost_.push_back(in_quotes(task.name));
        }
        const Outage outage = row.outage.empty()                ? element
                              : folded(row.outage) == no_outage ? Outage{}
                                                                : parse(row.outage, row.where);
        require_in_service(outage, study_.system.network, row.where);
        task.outage = outage_name(outage);
        std::vector<Outage>& distinct = assets_.outages.distinct;
        const auto place = static_cast<int>(std::ranges::find(distinct, outage) - distinct.begin());
        if (outage.size() > 0 && place == std::ssize(distinct)) {
            distinct.push_back(outage);
        }
        assets_.outages.of_task.push_back(outage.size() == 0 ? not_chosen : place);
    }

    TaskAssets finish(InputLog& log) && {
        if (!without_cost_.empty()) {
            log.assumptions.push_back("Without a restoration_cost, a longer life is worth nothing to " +
                                      listed(without_cost_) + ".");
        }
        if (!without_forecast_.empty()) {
            log.warnings.push_back("tasks that gain nothing from a failure mode, as it has no forecast: " +
                                   listed(without_forecast_));
        }
        return std::move(assets_);
    }

private:
    Outage parse(const std::string& text, const SourceLine& where) const {
        return parse_contingency(text, study_.system.network, where).outage;
    }

    const FailureProcess* failure_of(int asset) const {
        const auto found = std::ranges::find(study_.failures, elements_[asset], &FailureProcess::outage);
        return found == study_.failures.end() ? nullptr : &*found;
    }

    int contingency_of(int asset, const TaskRow& row, const CandidateTask& task) const {
        const auto found = std::ranges::find(study_.contingencies, elements_[asset], &Contingency::outage);
        if (found == study_.contingencies.end() || failure_of(asset) == nullptr) {
            throw InputError(
                row.where,
                fmt::format("task {} is for asset {}, whose failure is {}; expected that among the "
                            "study's contingencies, with a failure rate",
                            in_quotes(task.name), in_quotes(fleet_.assets[asset].name),
                            named_in_message(elements_[asset], study_.system.network)));
        }
        return static_cast<int>(found - study_.contingencies.begin());
    }

    /// For a mode with no repair time of its own. Where health has set the element's rate, that rate's time
    /// is a mean that includes the modes with their own.
    double usual_repair_hours(int asset, const OutageRate& rate) const {
        double failures = rate.failures_per_year;
        double hours = rate.failures_per_year * rate.repair_hours;
        for (std::size_t mode = 0;
             study_.settings->boolean("health.sets_outage_rates") && mode < health_.size(); ++mode) {
            for (const AssetHealth& assessed : health_[mode].assets) {
                if (elements_[assessed.asset] != elements_[asset]) {
                    continue;
                }
                if (!health_[mode].converged || !std::isfinite(assessed.outlook.failures_per_year)) {
                    return rate.repair_hours;
                }
                if (const std::optional<double> own = fleet_.modes[mode].repair_hours) {
                    failures -= assessed.outlook.failures_per_year;
                    hours -= assessed.outlook.failures_per_year * *own;
                }
            }
        }
        return failures > 0 ? std::max(hours / failures, 0.0) : rate.repair_hours;
    }

    /// The mode's part of the element's f r / (8760 + f r).
    double unavailability(int asset, int mode, const Outlook& outlook) const {
        const FailureProcess* failure = failure_of(asset);
        if (failure == nullptr) {
            return 0;
        }
        const OutageRate& rate = failure->rate;
        const double repair_hours = fleet_.modes[mode].repair_hours.value_or(usual_repair_hours(asset, rate));
        const double hours_out = outlook.failures_per_year * repair_hours;
        return hours_out / (hours_per_year + std::max(hours_out, rate.failures_per_year * rate.repair_hours));
    }

    std::vector<ModeGain> gains_of(int asset, const TaskRow& row, const CandidateTask& task) {
        const int action = place_of(fleet_.tasks, row.action);
        std::vector<ModeGain> gains;
        bool applies = fleet_.tasks[action].modes.empty();
        for (const int mode : fleet_.tasks[action].modes) {
            const auto assessed = std::ranges::find(health_[mode].assets, asset, &AssetHealth::asset);
            if (assessed == health_[mode].assets.end()) {
                continue;
            }
            applies = true;
            const Outlook& outlook = assessed->outlook;
            const auto benefit = std::ranges::find(assessed->tasks, action, &TaskBenefit::task);
            if (!health_[mode].converged || benefit == assessed->tasks.end() ||
                !std::isfinite(benefit->probability_reduction + benefit->life_extension_years +
                               outlook.failures_per_year)) {
                without_forecast_.push_back(in_quotes(task.name));
                continue;
            }
            gains.push_back({unavailability(asset, mode, outlook), outlook.probability_in_horizon(),
                             benefit->probability_reduction, outlook.time_to_failure_years,
                             benefit->life_extension_years});
        }
        if (!applies) {
            throw InputError(row.where,
                             fmt::format("task {} has the action {}, but asset {} is retired or has none of "
                                         "the failure modes that it acts on",
                                         in_quotes(task.name), in_quotes(row.action),
                                         in_quotes(fleet_.assets[asset].name)));
        }
        return gains;
    }

    const Study& study_;
    const Fleet& fleet_;
    std::span<const ModeHealth> health_;
    std::vector<Outage> elements_; ///< By asset of the fleet.
    TaskAssets assets_;
    std::vector<std::string> without_cost_;
    std::vector<std::string> without_forecast_;
};

} // namespace

TaskAssets read_task_assets(Study& study, std::span<const TaskRow> rows, SelectionProblem& problem,
                            InputLog& log) {
    require_one_costed_year(study);
    // If health has set the outage rates, its files and notices are in the study already.
    Study reading;
    reading.settings = study.settings;
    reading.files = study.files;
    reading.inputs = {study.inputs.front()};
    InputLog health_log;
    Fleet fleet = read_fleet(reading, health_log);
    find_elements(fleet, study.system.network);
    require_registered(problem, rows, fleet);
    require_known(problem.tasks, rows, column(rows, &TaskRow::action),
                  column(fleet.tasks, &MaintenanceTask::name), "action", "health.tasks");
    const std::vector<ModeHealth> health = assess_health(fleet, std::nullopt);
    if (!study.settings->boolean("health.sets_outage_rates")) {
        log_notices(fleet, health, health_log);
        adopt_notices(study, reading);
        add_notices(study, health_log);
    }

    AssetLinker linker(study, fleet, health);
    for (std::size_t task = 0; task < rows.size(); ++task) {
        linker.add(rows[task], problem.tasks[task], problem.assets[problem.tasks[task].asset]);
    }
    if (study.settings->is_default("maintenance.discount_rate")) {
        log.assumptions.push_back(
            fmt::format("Money is discounted at {:g}% a year (maintenance.discount_rate).",
                        100 * study.settings->number("maintenance.discount_rate")));
    }
    return std::move(linker).finish(log);
}

void check_assets_without_network(Study& study, std::span<const TaskRow> rows, SelectionProblem& problem,
                                  InputLog& log) {
    Fleet fleet;
    if (study.settings->has_value("health.assets") && has_health(*study.settings)) {
        fleet = read_fleet(study, log);
        require_registered(problem, rows, fleet);
    }
    for (std::size_t index = 0; index < rows.size(); ++index) {
        CandidateTask& task = problem.tasks[index];
        if (rows[index].outage.empty() && !fleet.assets.empty()) {
            task.outage = fleet.assets[place_of(fleet.assets, problem.assets[task.asset])].element;
        } else if (folded(rows[index].outage) != no_outage) {
            task.outage = rows[index].outage;
        }
    }
}

} // namespace gridrisk
