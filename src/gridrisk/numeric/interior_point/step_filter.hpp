#pragma once

#include <vector>

namespace gridrisk {

/// The two things that a step should lower.
struct Merit {
    double violation = 0; ///< The sum of |c - s|.
    double cost = 0;      ///< The objective with its barrier terms.
};

/// Accepts a step that lowers either, unless an earlier point was better in both. Near feasibility, a step
/// downhill must lower the cost (Waechter and Biegler 2006, section 2.3).
class StepFilter {
public:
    explicit StepFilter(double starting_violation = 0);

    /// Earlier points are forgotten when it changes, since their costs do.
    void set_barrier(double barrier);
    /// `slope` is the cost's along the whole step, of which `share` led to the trial.
    bool accept(const Merit& now, const Merit& trial, double share, double slope);

private:
    double barrier_ = 0;
    double most_violation_;
    double small_violation_;
    std::vector<Merit> barred_;
};

} // namespace gridrisk
