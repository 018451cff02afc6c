#pragma once

#include "gridrisk/outages/midterm/decision_tree.hpp"
#include "gridrisk/outages/midterm/resource_use.hpp"

namespace gridrisk::outages {

/// A mode's tree when it pays for what it uses of each limit. The problem and the prices must outlive it.
inline auto priced_tree(const MidtermProblem& problem, const ByLimit& prices, int mode) {
    return DecisionTree(problem.block_count(), [&problem, &prices, mode](int last, int block) {
        return last == block && !problem.allows(mode, block)
                   ? std::numeric_limits<double>::infinity()
                   : problem.cost(mode, last, block) + prices.charge(problem, mode, last, block);
    });
}

} // namespace gridrisk::outages
