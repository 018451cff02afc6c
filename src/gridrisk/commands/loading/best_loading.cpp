#include "gridrisk/commands/loading/loading_output.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"

#include <fmt/format.h>

#include <cmath>

namespace gridrisk {

const ResultTable<LoadingHeadline> loading_headline{
    {"/loading/summary", Shape::single, "The headline figures.", "/", use::swept | use::drawn},
    {{"hot_spot_c", "degC", "The plan's hot spot in its first year. With no plan, the fleet's peak.",
      &LoadingHeadline::hot_spot_c},
     {"life_years", "years", "The paper's life left at that hot spot. With no plan, the fleet's shortest.",
      &LoadingHeadline::life_years}}};

namespace {

using use::drawn;
using use::swept;

constexpr auto right = TextTable::right;

/// A year of a transformer's plan, as users see it.
struct LoadingYear {
    int number = 1;
    std::string action; ///< Empty for none.
    double hot_spot_c = 0;
    double loading_pu = 0;
    double final_dp = 0;
    double failures_per_year = 0;
    Wear wear; ///< At its end.
};

struct LoadingPlan {
    WearCourse course;
    std::vector<LoadingYear> years;
    double life_years = 0; ///< Of the paper, after the first year's action and at its temperature.
};

/// The plan's cost and more, if a temperature is held over the first horizon with no action.
struct ConstantLoading {
    double hot_spot_c = 0;
    double loading_pu = 0;
    double total_cost = 0;
    double life_years = 0;
};

Column<LoadingPlan> cost_column(const std::string& name, const std::string& meaning,
                                double WearCosts::*part) {
    return {name, "paper lives", meaning, [part](const LoadingPlan& plan) { return plan.course.costs.*part; },
            swept};
}

const ResultTable<LoadingPlan> summary_table{
    {"/loading/summary", Shape::single, "The plan for one transformer, with `loading.benefit_per_degree`.",
     "/"},
    {{"loading_pu", "p.u.", "The load in its first year.",
      [](const LoadingPlan& plan) { return plan.years.front().loading_pu; }, swept},
     {"final_dp", "1", "The paper's degree of polymerisation (DP) after its last year.",
      [](const LoadingPlan& plan) { return plan.years.back().final_dp; }, swept},
     {"total_cost", "paper lives", "The sum of the next four, over all its years.",
      [](const LoadingPlan& plan) { return plan.course.costs.total(); }, swept},
     cost_column("usage_cost", "The benefit forgone against the reference hot spot.", &WearCosts::usage),
     cost_column("maintenance_cost", "The cost of the actions.", &WearCosts::maintenance),
     cost_column("failure_cost", "The expected cost of failures.", &WearCosts::failure),
     cost_column("wear_cost", "The life that is used up.", &WearCosts::wear),
     {"feasible", "1", "Whether it keeps every stress within its life.",
      [](const LoadingPlan& plan) { return plan.course.feasible; }, drawn},
     {"converged", "1", "Whether its temperatures are the best for its actions.",
      [](const LoadingPlan& plan) { return plan.course.converged; }, drawn},
     {"proven", "1", "Whether no sequence of actions is better.",
      [](const LoadingPlan& plan) { return plan.course.proven; }},
     {"sequences", "1", "The sequences of actions that were tried.",
      [](const LoadingPlan& plan) { return plan.course.sequences; }}}};

const ResultTable<LoadingYear> years_table{
    {"/loading/plan", Shape::rows, "The plan's years.", "/plan", drawn},
    {{"year", "1", "The year, from 1.", &LoadingYear::number},
     {"action", "text", "What is done at its start, if anything.", &LoadingYear::action},
     {"hot_spot_c", "degC", "The hot spot to run at.", &LoadingYear::hot_spot_c},
     {"loading_pu", "p.u.", "The load that gives it.", &LoadingYear::loading_pu},
     {"final_dp", "1", "The paper's DP at its end.", &LoadingYear::final_dp},
     {"failures_per_year", "1/year", "The rate of failure.", &LoadingYear::failures_per_year}}};

const ResultTable<WearStress> stresses_table{
    {"/loading", Shape::list, "The stresses, with the paper first."},
    {{"stress", "text", "The stresses, with the paper first.", &WearStress::name}}};

const ResultTable<LoadingYear> wear_table{
    {"/loading", Shape::rows, "The plan's years.", {}, 0, "/loading/plan/year"},
    {{"wear",
      "1",
      "The share of each stress's life that is used by the year's end.",
      &LoadingYear::wear,
      {.across = "/loading/stress"}}}};

const ResultTable<ConstantLoading> curve_table{
    {"/loading/cost_curve", Shape::rows, "31 hot spots, each held for one horizon with no action."},
    {{"hot_spot_c", "degC", "The hot spot.", &ConstantLoading::hot_spot_c, drawn},
     {"loading_pu", "p.u.", "The load that gives it.", &ConstantLoading::loading_pu},
     {"total_cost", "paper lives", "The cost of holding it.", &ConstantLoading::total_cost, drawn},
     {"life_years", "years", "The paper's life left at it.", &ConstantLoading::life_years, drawn}}};

double load_at(const PlannedTransformer& planned, double hot_spot_c) {
    return planned.heating.load_pu(hot_spot_c, planned.ambient_c).value();
}

double paper_life_years(const PaperInsulation& paper, double wear, double hot_spot_c) {
    return paper.life_years(paper.dp(wear), paper.scission_per_hour.at(hot_spot_c));
}

LoadingPlan best_plan(const PlannedTransformer& planned) {
    WearProblem problem = planned.problem;
    WearModel& model = problem.model;
    if (planned.fixed_hot_spot_c) {
        model.min_hot_spot_c = model.max_hot_spot_c = *planned.fixed_hot_spot_c;
    }
    LoadingPlan plan{plan_with_receding_horizon(problem), {}};
    for (const WearYear& year : plan.course.years) {
        plan.years.push_back({static_cast<int>(plan.years.size()) + 1,
                              year.action == no_wear_action ? "" : model.actions[year.action].name,
                              year.hot_spot_c, load_at(planned, year.hot_spot_c),
                              planned.paper.dp(year.end.front()), year.failures_per_year, year.end});
    }
    const WearYear& first = plan.course.years.front();
    plan.life_years =
        paper_life_years(planned.paper, model.kept(first.action, 0) * first.start.front(), first.hot_spot_c);
    return plan;
}

/// Over the range of hot spots: figures 3 and 5 of Bajracharya et al. (2009).
std::vector<ConstantLoading> cost_curve_of(const PlannedTransformer& planned) {
    const WearProblem& problem = planned.problem;
    const WearModel& model = problem.model;
    const Wear start = with_measurements(problem.start, problem.measurements, 0);
    constexpr int steps = 30;
    std::vector<ConstantLoading> curve;
    for (int step = 0; step <= steps; ++step) {
        const double celsius =
            model.min_hot_spot_c + (model.max_hot_spot_c - model.min_hot_spot_c) * step / steps;
        const WearPlan plan = follow_plan(model, start, std::vector(problem.horizon_years, no_wear_action),
                                          std::vector(problem.horizon_years, celsius));
        curve.push_back({celsius, load_at(planned, celsius), plan.end.costs.total(),
                         paper_life_years(planned.paper, start.front(), celsius)});
    }
    return curve;
}

/// Years in a row that look alike share a line.
std::string year_section(const LoadingPlan& plan) {
    TextTable table({{"Years"},
                     {"Action at the start"},
                     {"Hot spot, C", right},
                     {"Loading, p.u.", right},
                     {"DP at the end", right}});
    const auto hot_spot = [&](std::size_t year) { return with_commas(plan.years[year].hot_spot_c, 1); };
    for (std::size_t first = 0, end = 0; first < plan.years.size(); first = end) {
        do {
            ++end;
        } while (end < plan.years.size() && plan.years[end].action.empty() &&
                 hot_spot(end) == hot_spot(first));
        table.add_row({end == first + 1 ? std::to_string(end) : fmt::format("{} to {}", first + 1, end),
                       plan.years[first].action, hot_spot(first),
                       with_commas(plan.years[first].loading_pu, 3),
                       with_commas(plan.years[end - 1].final_dp)});
    }
    return table.section("Plan");
}

std::string plan_text(const PlannedTransformer& planned, const LoadingPlan& plan) {
    const WearCosts& costs = plan.course.costs;
    const auto lives = [](double cost) { return with_commas(std::abs(cost) < 5e-5 ? 0 : cost, 4); };
    std::string text =
        fmt::format("In the first year, run at a hot spot of {:.1f} C, which is {:.3f} p.u. in air of "
                    "{} C.\nAt that temperature the paper has {} years left.\n",
                    plan.years.front().hot_spot_c, plan.years.front().loading_pu, planned.ambient_c,
                    with_commas(plan.life_years, 1));
    text += fmt::format("Cost of {}, in paper lives: {} (usage {}, maintenance {}, failures {}, wear {}).\n",
                        counted(plan.years.size(), "year"), lives(costs.total()), lives(costs.usage),
                        lives(costs.maintenance), lives(costs.failure), lives(costs.wear));
    if (!planned.problem.model.actions.empty()) {
        text +=
            fmt::format("The actions are the best of {}, {}.\n", counted(plan.course.sequences, "sequence"),
                        plan.course.proven ? "which is all there are" : "and a better one may exist");
    }
    return text + year_section(plan);
}

} // namespace

Output plan_loading(const PlannedTransformer& planned, bool with_cost_curve) {
    const LoadingPlan plan = best_plan(planned);
    Output output{{loading_headline.of_one({plan.years.front().hot_spot_c, plan.life_years}),
                   summary_table.of_one(plan), years_table.of(plan.years),
                   stresses_table.of(planned.problem.model.stresses), wear_table.of(plan.years)},
                  plan_text(planned, plan)};
    if (with_cost_curve) {
        output.sheets.push_back(curve_table.of(cost_curve_of(planned)));
    }
    if (!plan.course.feasible) {
        output.failure =
            "No plan was found that keeps every stress within its life for a whole horizon: lower the hot "
            "spot, shorten loading.horizon_years or offer an action.";
    } else if (!plan.course.converged) {
        output.failure = "The optimiser did not converge on the temperatures.";
    }
    output.text = (output.failure.empty() ? "" : "FAILED: " + output.failure + "\n\n") + output.text;
    return output;
}

std::vector<const TableSchema*> loading_plan_tables() {
    return {&loading_headline, &summary_table, &years_table, &stresses_table, &wear_table, &curve_table};
}

} // namespace gridrisk
