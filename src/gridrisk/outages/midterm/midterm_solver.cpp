#include "gridrisk/outages/midterm/midterm_solver.hpp"

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/outages/midterm/decision_tree.hpp"
#include "gridrisk/outages/midterm/flow_model.hpp"
#include "gridrisk/outages/midterm/plan_annealing.hpp"

#include <cmath>
#include <numeric>

namespace gridrisk::outages {
namespace {

constexpr double infinity = LinearProgram::infinity;

constexpr int most_iterations = 2000;
constexpr int iterations_between_plans = 20;
/// The newest slope's share in the direction.
constexpr double slope_share = 0.1;
// A step is this share of the one that would reach the best plan's cost if the bound were linear.
constexpr double first_step = 0.1;
constexpr double step_growth = 1.1;
constexpr double step_decay = 0.66;
constexpr double greatest_step = 2;
/// With a step this short, the prices are good enough to guide a first annealing.
constexpr double settled_step = 1e-2;
constexpr double least_step = 1e-5;
constexpr int failures_before_decay = 20;

// Chains of an annealing, for each mode and block.
constexpr std::int64_t first_chains = 1000;
constexpr std::int64_t second_chains = 4000;

/// Cbc gets no more arcs than this, those of least regret.
constexpr std::size_t most_arcs = 20000;
/// With more than this that could be in a better plan, Cbc takes minutes over its few and gains nothing.
constexpr std::size_t most_useful_arcs = 5 * most_arcs;

/// Calls `visit(limit, scale, first's, second's)` for each row that has a limit. In units of the scale, a
/// task counts about 1 in every row.
template <class First, class Second, class Visit>
void for_each_limit(const MidtermProblem& problem, First& first, Second& second, Visit visit) {
    const double task_hours = labour_scale(problem);
    for (int block = 0; const BlockResources& limits : problem.data().blocks) {
        if (!std::isinf(limits.labour_hours)) {
            visit(limits.labour_hours, task_hours, first.labour[block], second.labour[block]);
        }
        visit(limits.most_tasks, 1, first.tasks[block], second.tasks[block]);
        for (int asset = 0; asset < problem.asset_count(); ++asset) {
            visit(1, 1, first.asset_tasks[asset][block], second.asset_tasks[asset][block]);
        }
        ++block;
    }
}

/// Adds to `arcs` those of least regret. Returns the least regret of one that is left out.
double choose_arcs(std::vector<std::pair<double, TreeArc>> useful, std::vector<TreeArc>& arcs) {
    std::ranges::sort(useful);
    const std::size_t kept = std::min(useful.size(), most_arcs);
    for (const auto& [regret, arc] : std::span(useful).first(kept)) {
        arcs.push_back(arc);
    }
    std::ranges::sort(arcs);
    arcs.erase(std::unique(arcs.begin(), arcs.end()), arcs.end());
    if (kept == useful.size()) {
        return infinity;
    }
    return useful[kept].first;
}

class MidtermSearch {
public:
    MidtermSearch(const MidtermProblem& problem, const SearchLimits& limits)
        : problem_(problem), limits_(limits), prices_(problem), mean_use_(problem),
          relaxed_(problem.mode_count()), order_(problem.mode_count()) {
        std::iota(order_.begin(), order_.end(), 0);
        best_.cost = infinity;
    }

    MidtermSolution solve() && {
        best_.bound = bound_at(prices_);
        mean_use_ = use_of(problem_, relaxed_);
        ascend(settled_step);
        anneal_best(first_chains);
        ascend(least_step);
        anneal_best(second_chains);
        if (!std::isinf(best_.bound) && is_open()) {
            branch();
        }
        best_.bound = best_.plan.empty() ? best_.bound : without_rounding(best_.bound, best_.cost);
        return std::move(best_);
    }

private:
    bool is_open() const {
        return best_.plan.empty() ||
               relative_gap(best_.cost, without_rounding(best_.bound, best_.cost)) > limits_.gap;
    }

    /// Leaves the modes' own best plans in `relaxed_`.
    double bound_at(const ByLimit& prices) {
        double sum = 0;
        for (int mode = 0; mode < problem_.mode_count(); ++mode) {
            const auto tree = priced_tree(problem_, prices, mode);
            sum += tree.least_cost();
            relaxed_[mode] = tree.best_tasks();
        }
        for_each_limit(problem_, prices, prices,
                       [&](double limit, double, double price, double) { sum -= price * limit; });
        return sum;
    }

    void consider(const MidtermPlan& plan) {
        if (const double cost = costs_of(problem_, plan).total();
            cost < best_.cost && is_feasible(problem_, plan)) {
            best_.plan = plan;
            best_.cost = cost;
        }
    }

    /// The prices make a mode give up a block that another needs more. Then what is left over is used.
    void make_plan_from(MidtermPlan plan) {
        for (std::size_t place = order_.size(); place > 1; --place) {
            std::swap(order_[place - 1], order_[random_.below(place)]);
        }
        const ByLimit free(problem_);
        for (const ByLimit* prices :
             std::initializer_list<const ByLimit*>{&prices_, &prices_, &free, &free}) {
            replan_each(problem_, order_, *prices, plan);
        }
        consider(plan);
    }

    /// A later annealing is as hot as the first, since a better plan is no easier to leave.
    void anneal_best(std::int64_t chains) {
        if (!best_.plan.empty() && is_open()) {
            annealed_gap_ = std::max(annealed_gap_, best_.cost - best_.bound);
            const std::int64_t cells = std::int64_t{problem_.mode_count()} * problem_.block_count();
            consider(anneal(problem_, prices_, best_.plan, {annealed_gap_, chains * cells, random_.next()}));
        }
    }

    ByLimit step_from_best() const {
        double square = 0;
        for_each_limit(problem_, prices_, mean_use_,
                       [&](double limit, double scale, double price, double use) {
                           square += price > 0 || use > limit ? std::pow((use - limit) / scale, 2) : 0;
                       });
        const double shortfall = best_.plan.empty() ? std::abs(best_.bound) + 1 : best_.cost - best_.bound;
        const double length = square > 0 ? step_ * shortfall / square : 0;
        ByLimit moved = prices_;
        for_each_limit(problem_, moved, mean_use_,
                       [&](double limit, double scale, double& price, double use) {
                           price = std::max(0.0, price + length * (use - limit) / (scale * scale));
                       });
        return moved;
    }

    void ascend(double last_step) {
        for (; iterations_ < most_iterations && step_ > last_step && !std::isinf(best_.bound) && is_open();
             ++iterations_) {
            if (iterations_ % iterations_between_plans == 0) {
                make_plan_from(relaxed_);
                make_plan_from(best_.plan.empty() ? MidtermPlan(relaxed_.size()) : best_.plan);
            }
            ByLimit moved = step_from_best();
            const double bound = bound_at(moved);
            const ByLimit use = use_of(problem_, relaxed_);
            for_each_limit(problem_, mean_use_, use, [](double, double, double& mean, double now) {
                mean += slope_share * (now - mean);
            });
            if (bound > best_.bound) {
                best_.bound = bound;
                prices_ = std::move(moved);
                step_ = std::min(step_ * step_growth, greatest_step);
                failures_ = 0;
            } else if (++failures_ % failures_before_decay == 0) {
                step_ *= step_decay;
            }
            // With no plan to stop them, the prices of limits that cannot be kept would overflow.
            if (best_.plan.empty() && best_.bound > costliest_plan()) {
                best_.bound = infinity;
            }
        }
    }

    double costliest_plan() const {
        double sum = 1;
        for (int mode = 0; mode < problem_.mode_count(); ++mode) {
            sum -= DecisionTree(problem_.block_count(), [&](int last, int block) {
                       return -problem_.cost(mode, last, block);
                   }).least_cost();
        }
        return sum;
    }

    /// Those that could be in a better plan, each with its regret.
    std::vector<std::pair<double, TreeArc>> useful_arcs() const {
        std::vector<std::pair<double, TreeArc>> useful;
        for (int mode = 0; mode < problem_.mode_count(); ++mode) {
            priced_tree(problem_, prices_, mode).for_each_regret([&](int last, int next, double regret) {
                if (regret < best_.cost - best_.bound) {
                    useful.push_back({regret, {mode, last, next}});
                }
            });
        }
        return useful;
    }

    void branch() {
        std::vector<std::pair<double, TreeArc>> useful = useful_arcs();
        if (!best_.plan.empty() && useful.size() > most_useful_arcs) {
            return;
        }
        std::vector<TreeArc> arcs =
            best_.plan.empty() ? std::vector<TreeArc>() : arcs_of(problem_, best_.plan);
        const double bound_of_other_arcs = best_.bound + choose_arcs(std::move(useful), arcs);
        FlowModel model(problem_, arcs);
        if (!best_.plan.empty()) {
            model.start_from(best_.plan);
        }
        const MipSolution solution = gridrisk::solve(model.labelled().program, limits_);
        best_.nodes = solution.nodes;
        if (!solution.value.empty()) {
            consider(model.read_plan(solution.value));
        }
        const bool has_none = solution.status == MipStatus::infeasible && best_.plan.empty();
        best_.bound =
            std::max(best_.bound, std::min(has_none ? infinity : solution.bound, bound_of_other_arcs));
    }

    const MidtermProblem& problem_;
    SearchLimits limits_;
    MidtermSolution best_;
    ByLimit prices_;   ///< That give the best bound.
    ByLimit mean_use_; ///< Of the modes' own best plans, over the last iterations.
    double step_ = first_step;
    int iterations_ = 0;
    int failures_ = 0; ///< Since the bound last rose.
    double annealed_gap_ = 0;
    MidtermPlan relaxed_;
    std::vector<int> order_;
    Random random_{1};
};

} // namespace

MidtermSolution solve_midterm(const MidtermProblem& problem, const SearchLimits& limits) {
    return MidtermSearch(problem, limits).solve();
}

} // namespace gridrisk::outages
