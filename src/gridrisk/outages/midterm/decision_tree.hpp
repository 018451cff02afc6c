// A mode's decision tree (Abiri-Jahromi et al., 2013, figure 3) doubles with each block, but branches whose
// last task was in the same block have the same future. So it folds into a graph with a node for each block,
// and an arc from a task to the next, or to the end. A plan is a path, and the best is the shortest.

#pragma once

#include "gridrisk/outages/midterm/midterm_problem.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"

#include <algorithm>
#include <limits>

namespace gridrisk::outages {

/// `Cost` gives what a block costs: `cost(last, block)`, infinite for a task that is not allowed.
template <class Cost>
class DecisionTree {
public:
    DecisionTree(int blocks, Cost cost)
        : blocks_(blocks), cost_(cost), before_(blocks + 1, std::numeric_limits<double>::infinity()),
          previous_(blocks + 1, never) {
        for (int last = never; last < blocks; ++last) {
            const double so_far = cost_before(last);
            for_each_arc(last, [&](int next, double length) {
                if (so_far + length < before_[next]) {
                    before_[next] = so_far + length;
                    previous_[next] = last;
                }
            });
        }
    }

    double least_cost() const { return before_[blocks_]; }

    std::vector<int> best_tasks() const {
        std::vector<int> tasks;
        for (int block = previous_[blocks_]; block != never; block = previous_[block]) {
            tasks.push_back(block);
        }
        std::ranges::reverse(tasks);
        return tasks;
    }

    /// Calls `visit(last, next, regret)` for each arc. `next` is the number of blocks for the end, and the
    /// regret is by how much the best path through the arc is longer than the best of all.
    template <class Visit>
    void for_each_regret(Visit visit) const {
        std::vector<double> from(blocks_ + 1, std::numeric_limits<double>::infinity());
        from[blocks_] = 0;
        for (int last = blocks_ - 1; last >= never; --last) {
            for_each_arc(last, [&](int next, double length) {
                visit(last, next, cost_before(last) + length + from[next] - least_cost());
                if (last != never) {
                    from[last] = std::min(from[last], length + from[next]);
                }
            });
        }
    }

private:
    static constexpr int never = MidtermProblem::never;

    double cost_before(int task) const { return task == never ? 0 : before_[task]; }

    template <class Visit>
    void for_each_arc(int last, Visit visit) const {
        double length = 0;
        if (last == never) {
            visit(0, length);
        }
        for (int block = std::max(last, 0); block < blocks_; ++block) {
            length += cost_(last, block);
            visit(block + 1, length);
        }
    }

    int blocks_;
    Cost cost_;
    std::vector<double> before_; ///< The least cost of the blocks before a task, or before the end.
    std::vector<int> previous_;
};

/// A mode's tree when it pays for what it uses of each limit. The problem and the prices must outlive it.
inline auto priced_tree(const MidtermProblem& problem, const ByLimit& prices, int mode) {
    return DecisionTree(problem.block_count(), [&problem, &prices, mode](int last, int block) {
        return last == block && !problem.allows(mode, block)
                   ? std::numeric_limits<double>::infinity()
                   : problem.cost(mode, last, block) + prices.charge(problem, mode, last, block);
    });
}

} // namespace gridrisk::outages
