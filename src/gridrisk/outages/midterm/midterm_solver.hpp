#pragma once

// With a price on each limit, each mode is a shortest path, and their sum less what the limits are worth is a
// bound L. The prices climb by the volume algorithm (Barahona and Anbil, 2000), and guide plans that keep the
// limits, which annealing improves. A plan that uses an arc costs at least L + the arc's regret, so only arcs
// whose regret is under the gap can be in a better plan. Cbc closes what is left of the gap on the flow model
// of those.

#include "gridrisk/numeric/mixed_integer_program.hpp"
#include "gridrisk/outages/midterm/midterm_problem.hpp"

namespace gridrisk::outages {

struct MidtermSolution {
    MidtermPlan plan; ///< Empty if none within the limits was found.
    double cost = 0;
    double bound = 0; ///< Infinite if there is certainly no plan.
    int nodes = 0;

    static auto members(auto& self) { return std::tie(self.plan, self.cost, self.bound, self.nodes); }
};

MidtermSolution solve_midterm(const MidtermProblem& problem, const SearchLimits& limits);

} // namespace gridrisk::outages
