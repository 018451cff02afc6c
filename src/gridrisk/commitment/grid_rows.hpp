#pragma once

#include "gridrisk/flow/dc_equations.hpp"

#include <span>
#include <vector>

namespace gridrisk {

/// A network as linear rows over its sites. The sites are the buses, then the controls: every link of the
/// case in order, every phase shifter that can move (in radians from its case value), and every flow that can
/// circulate in a loop of zero reactances.
struct GridRows {
    struct Range {
        double lower = 0;
        double upper = 0;
    };

    int buses = 0;
    std::vector<Range> controls;
    int balances = 0;            ///< The first rows, one for each island. The others are limits.
    std::vector<Range> rows;     ///< Less what the case's phase shifts contribute.
    std::vector<double> factors; ///< Rows x sites.

    int sites() const { return buses + static_cast<int>(controls.size()); }
    int row_count() const { return static_cast<int>(rows.size()); }
    const double* row(int index) const { return factors.data() + static_cast<std::size_t>(index) * sites(); }

    double activity(int index, std::span<const double> injection) const;
    /// How far an activity lies outside the row's range; negative inside it.
    double excess(int index, double activity) const;
    /// Adds to `watched` the limits that these injections break. Returns whether there were any.
    bool watch_broken_limits(std::span<const double> injection, std::vector<int>& watched) const;
    /// The rows that are watched from the start.
    std::vector<int> balance_rows() const;
};

/// A limit counts as broken beyond this many MW.
constexpr double limit_tolerance_mw = 1e-6;

/// With rate A of each monitored branch, and the interfaces.
GridRows grid_rows(const Network& network);

/// The balances of these islands, and no limit.
GridRows balances_alone(const Network& network, const Islands& islands,
                        std::vector<GridRows::Range> controls);

/// The flow on a branch as a linear function of the injections at the sites. 0 if it is out of service.
struct BranchResponse {
    double offset_mw = 0; ///< From the case's phase shifts.
    std::vector<double> per_site;
};

struct BranchResponses {
    std::vector<GridRows::Range> controls;
    std::vector<BranchResponse> branches;
};

/// With the sites of `grid_rows`.
BranchResponses branch_responses(const Network& network, const DcEquations& equations);

} // namespace gridrisk
