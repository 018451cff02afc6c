#include "gridrisk/outages/midterm/midterm_solver.hpp"

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/outages/midterm/decision_tree.hpp"
#include "gridrisk/outages/midterm/flow_model.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"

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
constexpr double least_step = 1e-5;
constexpr int failures_before_decay = 20;

/// Cbc gets no more arcs than this, those of least regret.
constexpr std::size_t most_arcs = 20000;

auto priced_tree(const MidtermProblem& problem, const ByLimit& prices, int mode) {
    return DecisionTree(problem.block_count(), [&problem, &prices, mode](int last, int block) {
        return last == block && !problem.allows(mode, block)
                   ? infinity
                   : problem.cost(mode, last, block) + prices.charge(problem, mode, last, block);
    });
}

/// Calls `visit(limit, scale, first's, second's)` for each row that has a limit. In units of the scale, a
/// task counts about 1 in every row.
template <class First, class Second, class Visit>
void for_each_limit(const MidtermProblem& problem, First& first, Second& second, Visit visit) {
    double labour_scale = 1;
    for (const AssetMode& mode : problem.data().modes) {
        labour_scale += mode.task.labour_hours / problem.mode_count();
    }
    for (int block = 0; const BlockResources& limits : problem.data().blocks) {
        if (!std::isinf(limits.labour_hours)) {
            visit(limits.labour_hours, labour_scale, first.labour[block], second.labour[block]);
        }
        visit(limits.most_tasks, 1, first.tasks[block], second.tasks[block]);
        for (int asset = 0; asset < problem.asset_count(); ++asset) {
            visit(1, 1, first.asset_tasks[asset][block], second.asset_tasks[asset][block]);
        }
        ++block;
    }
}

class MidtermSearch {
public:
    MidtermSearch(const MidtermProblem& problem, const SearchLimits& limits)
        : problem_(problem), limits_(limits), prices_(problem), relaxed_(problem.mode_count()),
          order_(problem.mode_count()) {
        std::iota(order_.begin(), order_.end(), 0);
        best_.cost = infinity;
    }

    MidtermSolution solve() && {
        climb();
        if (is_open()) {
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

    ByLimit step_from_best(const ByLimit& mean_use, double step) const {
        double square = 0;
        for_each_limit(problem_, prices_, mean_use,
                       [&](double limit, double scale, double price, double use) {
                           square += price > 0 || use > limit ? std::pow((use - limit) / scale, 2) : 0;
                       });
        const double shortfall = best_.plan.empty() ? std::abs(best_.bound) + 1 : best_.cost - best_.bound;
        const double length = square > 0 ? step * shortfall / square : 0;
        ByLimit moved = prices_;
        for_each_limit(problem_, moved, mean_use, [&](double limit, double scale, double& price, double use) {
            price = std::max(0.0, price + length * (use - limit) / (scale * scale));
        });
        return moved;
    }

    void climb() {
        best_.bound = bound_at(prices_);
        ByLimit mean_use = use_of(problem_, relaxed_);
        double step = first_step;
        for (int iteration = 0, failures = 0; iteration < most_iterations && step > least_step && is_open();
             ++iteration) {
            if (iteration % iterations_between_plans == 0) {
                make_plan_from(relaxed_);
                make_plan_from(best_.plan.empty() ? MidtermPlan(relaxed_.size()) : best_.plan);
            }
            ByLimit moved = step_from_best(mean_use, step);
            const double bound = bound_at(moved);
            const ByLimit use = use_of(problem_, relaxed_);
            for_each_limit(problem_, mean_use, use, [](double, double, double& mean, double now) {
                mean += slope_share * (now - mean);
            });
            if (bound > best_.bound) {
                best_.bound = bound;
                prices_ = std::move(moved);
                step = std::min(step * step_growth, greatest_step);
                failures = 0;
            } else if (++failures % failures_before_decay == 0) {
                step *= step_decay;
            }
            // With no plan to stop them, the prices of limits that cannot be kept would overflow.
            if (best_.plan.empty() && best_.bound > costliest_plan()) {
                best_.bound = infinity;
                return;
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

    /// Returns the least regret of an arc that is left out.
    double choose_arcs(std::vector<TreeArc>& arcs) const {
        std::vector<std::pair<double, TreeArc>> useful;
        for (int mode = 0; mode < problem_.mode_count(); ++mode) {
            priced_tree(problem_, prices_, mode).for_each_regret([&](int last, int next, double regret) {
                if (regret < best_.cost - best_.bound) {
                    useful.push_back({regret, {mode, last, next}});
                }
            });
        }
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

    void branch() {
        if (std::isinf(best_.bound)) {
            return;
        }
        std::vector<TreeArc> arcs =
            best_.plan.empty() ? std::vector<TreeArc>() : arcs_of(problem_, best_.plan);
        const double bound_of_other_arcs = best_.bound + choose_arcs(arcs);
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
    ByLimit prices_; ///< That give the best bound.
    MidtermPlan relaxed_;
    std::vector<int> order_;
    Random random_{1};
};

} // namespace

MidtermSolution solve_midterm(const MidtermProblem& problem, const SearchLimits& limits) {
    return MidtermSearch(problem, limits).solve();
}

} // namespace gridrisk::outages
