#include "gridrisk/numeric/interior_point/interior_point.hpp"

#include "gridrisk/numeric/interior_point/methods.hpp"
#include "gridrisk/numeric/interior_point/standard_form.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

bool is_empty(const Bounds& bounds) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    return !(bounds.lower <= bounds.upper) || bounds.lower == infinity || bounds.upper == -infinity;
}

/// Gives each empty range a multiplier of 1, and returns the widest gap.
double mark_empty(std::span<const Bounds> all, std::vector<double>& multipliers) {
    double widest = 0;
    for (std::size_t k = 0; k < all.size(); ++k) {
        multipliers[k] = is_empty(all[k]) ? 1 : 0;
        widest = std::max(widest, all[k].lower - all[k].upper);
    }
    return widest;
}

InteriorResult crossed_bounds(const ProgramShape& shape) {
    InteriorResult result = result_at_start(shape, InteriorStatus::infeasible);
    result.violation = std::max(mark_empty(shape.variables, result.variable_multipliers),
                                mark_empty(shape.rows, result.row_multipliers));
    return result;
}

} // namespace

std::string_view status_name(InteriorStatus status) {
    switch (status) {
    case InteriorStatus::optimal:
        return "optimal";
    case InteriorStatus::infeasible:
        return "infeasible";
    case InteriorStatus::iteration_limit:
        return "iteration_limit";
    case InteriorStatus::stopped:
        return "stopped";
    case InteriorStatus::stalled:
        return "stalled";
    case InteriorStatus::unbounded:
        return "unbounded";
    case InteriorStatus::evaluation_failed:
        break;
    }
    return "evaluation_failed";
}

InteriorResult minimise(NonlinearProgram& program, const InteriorOptions& options) {
    const ProgramShape& shape = program.shape();
    if (std::ranges::any_of(shape.variables, is_empty) || std::ranges::any_of(shape.rows, is_empty)) {
        return crossed_bounds(shape);
    }
    return options.method == InteriorMethod::primal_dual ? solve_with_restoration(program, options)
                                                         : solve_convex(program, options);
}

} // namespace gridrisk
