#include "gridrisk/commands/plan/plan_summary.hpp"

#include "gridrisk/commands/risk/base_losses.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/result/result_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <set>

namespace gridrisk {
namespace {

constexpr std::size_t tasks_shown = 5;

double sum_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0,
                           [](double sum, double value) { return std::isnan(value) ? sum : sum + value; });
}

/// NaN never wins.
std::size_t place_of_greatest(std::vector<double> values) {
    std::ranges::replace_if(
        values, [](double value) { return std::isnan(value); }, -HUGE_VAL);
    return std::ranges::max_element(values) - values.begin();
}

std::string dollars(double value) {
    return "$" + with_commas(value);
}

/// A figure is there if its stage is.
struct Figures {
    double total_risk = 0;
    double production_cost = 0;
    double expected_cost = 0;
    double energy_not_served_mwh = 0;
    std::optional<double> failures_per_year;
    std::optional<double> shortest_life_years;
    std::optional<double> objective;
    std::optional<double> bound;
    std::optional<std::size_t> tasks;
    std::optional<double> cost;
    std::optional<std::size_t> outages;
    std::optional<std::size_t> insecure_hours;
};

const ResultTable<Figures> figures_table{
    {"", Shape::single, "The main figures of the stages that ran. The file has each stage's own groups.",
     "/"},
    {{"total_risk", "$", "From `risk`.", &Figures::total_risk},
     {"production_cost", "$", "From `risk`.", &Figures::production_cost},
     {"expected_cost", "$", "From `risk`.", &Figures::expected_cost},
     {"energy_not_served_mwh", "MWh", "From `risk`.", &Figures::energy_not_served_mwh},
     {"failures_per_year", "1/year", "From `health`.", &Figures::failures_per_year},
     {"shortest_life_years", "years", "From `loading`.", &Figures::shortest_life_years},
     {"objective", "$", "From `schedule`.", &Figures::objective},
     {"bound", "$", "From `schedule`.", &Figures::bound},
     {"tasks", "1", "From `schedule`.", &Figures::tasks},
     {"cost", "$", "From `schedule`.", &Figures::cost},
     {"outages", "1", "The tasks for which `outages` found exact hours.", &Figures::outages},
     {"insecure_hours", "h", "From `outages`.", &Figures::insecure_hours}}};

const auto unplaced_table = json_texts("unplaced_tasks", "The chosen tasks for which no hours are secure.");

/// Each stage adds a line to the text, and its figures to the JSON.
class PlanSummary {
public:
    PlanSummary(const ResultReader& result, std::span<const StageRecord> stages)
        : result_(result), stages_(stages) {}

    Output output(const std::string& study) {
        text_ = base_loss_text(read_base_losses(result_, "/risk")) +
                fmt::format("{}: a plan\n\n", printable(study));
        describe_risk();
        if (has_stage("health") && !texts("/health/assets/asset").empty()) {
            describe_health();
        }
        if (has_stage("loading")) {
            describe_ageing();
        }
        if (has_stage("schedule")) {
            describe_schedule();
        }
        if (has_stage("outages")) {
            describe_outages();
        }
        if (has_stage("schedule")) {
            text_ += best_tasks();
        }
        Output output{{figures_table.of_one(figures_)}};
        if (has_stage("outages")) {
            output.sheets.push_back(unplaced_table.of(unplaced_tasks()));
        }
        output.text = text_ + stage_remarks();
        return output;
    }

private:
    bool has_stage(std::string_view name) const {
        return std::ranges::count(stages_, name, &StageRecord::name) > 0;
    }

    /// Both are empty for a table with no rows.
    std::vector<double> numbers(const std::string& path) const {
        return result_.has(path) ? result_.dataset(path).numbers() : std::vector<double>();
    }
    std::vector<std::string> texts(const std::string& path) const {
        return result_.has(path) ? result_.dataset(path).texts() : std::vector<std::string>();
    }

    void add_line(std::string_view title, const std::string& sentence) {
        text_ += fmt::format("  {:<13}{}\n", title, printable(sentence));
    }

    void describe_risk() {
        const std::vector<double> risks = numbers("/risk/cumulative");
        const double total = numbers("/risk/total_risk").at(0);
        const std::string units = result_.dataset("/risk/total_risk").attribute("units");
        figures_.total_risk = total;
        figures_.production_cost = numbers("/risk/production_cost").at(0);
        std::string sentence = units == "$" ? dollars(total) : with_commas(total, 3) + " " + units;
        sentence += " from " + counted(risks.size(), "contingency", "contingencies");
        if (const std::size_t worst = place_of_greatest(risks); total > 0) {
            sentence += fmt::format("; {:.0f}% of it from {}", 100 * risks[worst] / total,
                                    texts("/risk/label").at(worst));
        }
        add_line("Risk", sentence);
        const double cost = numbers("/risk/expected_cost").at(0);
        const double lost_mwh = numbers("/risk/energy_not_served_mwh").at(0);
        figures_.expected_cost = cost;
        figures_.energy_not_served_mwh = lost_mwh;
        if (!std::isnan(cost)) {
            add_line("Expected", fmt::format("{} in all, and {} MWh not served", dollars(cost),
                                             with_commas(lost_mwh, 1)));
        }
    }

    void describe_health() {
        const std::vector<double> probability = numbers("/health/assets/failure_probability");
        const double failures = sum_of(numbers("/health/modes/failures_per_year"));
        figures_.failures_per_year = failures;
        const std::size_t worst = place_of_greatest(probability);
        add_line("Health",
                 std::isnan(probability.at(worst))
                     ? "too few records for a forecast"
                     : fmt::format("{:.3g} failures a year; {} is likeliest to fail ({}, {:.0f}%)", failures,
                                   texts("/health/assets/asset").at(worst),
                                   texts("/health/assets/mode").at(worst), 100 * probability[worst]));
    }

    void describe_ageing() {
        const std::vector<double> lives = numbers("/loading/transformers/life_years");
        if (lives.empty()) {
            add_line("Ageing", fmt::format("the best hot spot is {:.1f} C",
                                           numbers("/loading/summary/hot_spot_c").at(0)));
            return;
        }
        const std::size_t worst = place_of_greatest(column(lives, std::negate()));
        const auto count = [&](const std::string& name) -> std::size_t {
            return std::ranges::count_if(numbers("/loading/transformers/" + name),
                                         [](double value) { return value > 0; });
        };
        std::string alerts;
        for (const auto& [name, words] : {std::pair("hours_over_current_limit", "over the current limit"),
                                          std::pair("dp_alert", "with worn paper")}) {
            const std::size_t transformers = count(name);
            alerts += transformers > 0 ? fmt::format(", {} {}", transformers, words) : "";
        }
        const std::string label = texts("/loading/transformers/label").at(worst);
        figures_.shortest_life_years = lives[worst];
        add_line(
            "Ageing",
            fmt::format("{} too hot{}; the shortest paper life is {} years, in {}",
                        counted(count("hours_over_hot_spot_limit"), "transformer runs", "transformers run"),
                        alerts, with_commas(lives[worst]),
                        label.empty() ? texts("/loading/transformers/transformer").at(worst) : label));
    }

    void describe_schedule() {
        const std::vector<double> costs = numbers("/schedule/cost");
        const double objective = numbers("/schedule/objective").at(0);
        figures_.objective = objective;
        figures_.bound = numbers("/schedule/bound").at(0);
        figures_.tasks = costs.size();
        figures_.cost = sum_of(costs);
        add_line("Maintenance", fmt::format("{} for {} reduce risk by {}", counted(costs.size(), "task"),
                                            dollars(sum_of(costs)), dollars(objective)));
        const std::vector<double> gains = numbers("/schedule/categories/gain_per_dollar");
        if (const std::size_t best = place_of_greatest(gains); !gains.empty() && gains[best] > 0) {
            add_line("More money",
                     fmt::format("does most in {}, where each further dollar reduces risk by ${:.2f}",
                                 texts("/schedule/categories/category").at(best), gains[best]));
        }
    }

    void describe_outages() {
        const std::vector<double> secure = numbers("/outages/hours/secure");
        const std::size_t insecure = std::ranges::count(secure, 0);
        // A task has a row for each of its blocks.
        const std::vector<std::string> rows =
            result_.has("/outages/tasks/first") ? texts("/outages/tasks/task") : std::vector<std::string>();
        const std::size_t placed = std::set(rows.begin(), rows.end()).size();
        const std::vector<std::string> unplaced = unplaced_tasks();
        figures_.outages = placed;
        figures_.insecure_hours = insecure;
        add_line("Outages",
                 fmt::format(
                     "{} hours, which add {} to operation{}", counted(placed, "has its", "have their"),
                     dollars(sum_of(numbers("/outages/short_term/cost_rise"))),
                     insecure > 0 ? "; " + counted(insecure, "hour is", "hours are") + " NOT SECURE" : ""));
        if (!unplaced.empty()) {
            add_line("To decide", "no hours are secure for " + listed(unplaced, 3));
        }
    }

    /// The midterm stage may refuse a task in one block and place it in another.
    std::vector<std::string> unplaced_tasks() const {
        std::vector<std::string> known = texts("/outages/tasks/task");
        std::vector<std::string> unplaced;
        for (const std::string& task : texts("/outages/refused/task")) {
            if (std::ranges::count(known, task) == 0) {
                known.push_back(task);
                unplaced.push_back(task);
            }
        }
        return unplaced;
    }

    std::string outage_of(const std::string& task, const std::string& element) const {
        const std::vector<std::string> placed =
            has_stage("outages") ? texts("/outages/tasks/task") : std::vector<std::string>();
        const std::size_t row = std::ranges::find(placed, task) - placed.begin();
        const std::vector<double> first = numbers("/outages/tasks/first");
        if (row >= placed.size() || row >= first.size()) {
            const bool is_unplaced = std::ranges::count(unplaced_tasks(), task) > 0;
            return element.empty() ? "none" : element + (is_unplaced ? ", with no secure hours" : "");
        }
        const std::vector<double> block_hours = numbers("/outages/tasks/hours");
        double hours = 0;
        for (std::size_t each = row; each < placed.size(); ++each) {
            hours += placed[each] == task ? block_hours.at(each) : 0;
        }
        const std::string time = texts("/outages/tasks/time").at(row);
        return fmt::format("{} for {} h from {}", element, hours,
                           time.empty() ? fmt::format("hour {}", first[row]) : time);
    }

    std::string best_tasks() const {
        const std::vector<double> gains = numbers("/schedule/risk_reduction");
        const double period_hours = numbers("/schedule/period_hours").at(0);
        const char* period = period_hours == 168 ? "week" : period_hours == 24 ? "day" : "period";
        std::vector<std::size_t> order = rank_by_risk(gains);
        order.resize(std::min(order.size(), tasks_shown));
        TextTable table({{"task"},
                         {period, TextTable::right},
                         {"cost $", TextTable::right},
                         {"less risk $", TextTable::right},
                         {"outage"}});
        for (const std::size_t row : order) {
            const std::string task = texts("/schedule/task").at(row);
            table.add_row({task, with_commas(numbers("/schedule/start").at(row)),
                           with_commas(numbers("/schedule/cost").at(row)), with_commas(gains[row]),
                           outage_of(task, texts("/schedule/outage").at(row))});
        }
        return table.section("The tasks that matter most", gains.size());
    }

    std::string stage_remarks() const {
        std::vector<std::string> unchanged;
        std::vector<std::string> failed;
        for (const StageRecord& stage : stages_) {
            if (!stage.was_computed) {
                unchanged.push_back(stage.name);
            }
            if (stage.exit_status != 0) {
                failed.push_back(stage.name);
            }
        }
        return (failed.empty()
                    ? "\n"
                    : fmt::format("\nFAILED in part: {}. The report lists what.\n", listed(failed))) +
               (unchanged.empty() ? "" : fmt::format("Unchanged, and so skipped: {}.\n", listed(unchanged))) +
               fmt::format("To read the plan: gridrisk report {}\n", printable(result_.name()));
    }

    const ResultReader& result_;
    std::span<const StageRecord> stages_;
    std::string text_;
    Figures figures_;
};

} // namespace

Output plan_summary(const std::string& study, const ResultReader& result,
                    std::span<const StageRecord> stages) {
    return PlanSummary(result, stages).output(study);
}

std::vector<const TableSchema*> plan_summary_tables() {
    return {&figures_table, &unplaced_table};
}

} // namespace gridrisk
