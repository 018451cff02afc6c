#pragma once

#include "gridrisk/numeric/interior_point/newton_system.hpp"
#include "gridrisk/numeric/interior_point/standard_form.hpp"

namespace gridrisk {

/// Chooses the barrier and the step of each primal-dual iteration, from a system that is factorised.
class StepPlanner {
public:
    /// All three must outlive it.
    StepPlanner(NewtonSystem& newton, const Iterate& iterate, const InteriorOptions& options);

    double barrier() const { return barrier_; }
    /// Whether the barrier is chosen afresh for this step.
    bool is_free() const { return free_; }

    /// Comes first in each iteration. `gradient` must last through it.
    void review(const OptimalityErrors& errors, std::span<const double> gradient);
    /// Holds the barrier, for when a free step has failed.
    void hold();
    void plan(NewtonStep& step);
    /// The last step again, for other residuals.
    void solve(std::span<const double> residual, NewtonStep& step);

private:
    double least_barrier() const;
    bool barrier_problem_is_solved() const;
    void predict_and_correct(NewtonStep& step);
    void improve_centrality(NewtonStep& step);

    NewtonSystem& newton_;
    const Iterate& now_;
    const InteriorOptions& options_;
    OptimalityErrors errors_;
    std::span<const double> gradient_;
    double barrier_;
    bool free_ = true;
    std::vector<double> recent_errors_; ///< Of the last free iterations.
    std::vector<double> targets_;
    std::vector<double> other_targets_;
    NewtonStep other_step_;
};

} // namespace gridrisk
