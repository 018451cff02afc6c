#pragma once

#include "gridrisk/commitment/lagrangian.hpp"
#include "gridrisk/commitment/ramped_dispatch.hpp"

namespace gridrisk {

struct CommitmentSolution {
    RampedDispatch dispatch;
    double bound = 0;               ///< No schedule of the problem costs less.
    std::vector<HourPrices> prices; ///< For the bound of a longer horizon.
    int nodes = 0;
};

constexpr int price_iterations = 120;

/// Lagrangian relaxation, then local search. Threads may call it at the same time. Throws
/// `std::runtime_error` if a unit's fixed statuses leave it no plan.
CommitmentSolution commit_fast(const CommitmentProblem& problem, int moves_per_day);

/// Where a search may move, and how often.
struct MovePlan {
    /// By unit and hour: moves lead towards these shares of being on. Empty for no guide.
    std::vector<std::vector<double>> share_on = {};
    std::int64_t moves = 0;
    std::uint64_t seed = 1;
    std::vector<bool> within = {}; ///< By hour: a move may start there. Empty for all.
};

/// The local search of `commit_fast`, from a commitment that obeys the fixed statuses and minimum times.
RampedDispatch search_from(const CommitmentProblem& problem, const std::vector<OnOff>& on,
                           const MovePlan& plan);

/// Branch and cut from a solution of the same problem, which it can only improve.
CommitmentSolution commit_by_milp(const CommitmentProblem& problem, CommitmentSolution start,
                                  const SearchLimits& limits);

/// The same for a small problem, with an effort that reaches the optimum of a few units for a day.
CommitmentSolution commit_small(const CommitmentProblem& problem, CommitmentSolution start);

} // namespace gridrisk
