// The network under a set of planned outages, derived from the intact one by LODFs (flow/lodf.hpp). That
// needs no factorisation. A branch whose opening splits an island is left closed: it carries nothing once
// each part balances.

#pragma once

#include "gridrisk/commitment/grid_rows.hpp"
#include "gridrisk/flow/lodf.hpp"
#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/power_system.hpp"

#include <memory>

namespace gridrisk::outages {

/// The DC model of a network with some elements out. Its lines are the branches of the case, then the
/// interfaces.
class SwitchedNetwork {
public:
    /// Of the case. Throws `InputError` if branches of zero reactance form a loop.
    SwitchedNetwork(const Network& network, Rating after_outage);

    /// With these branches and links out as well. The parts that this separates each balance on their own.
    SwitchedNetwork without(const Outage& outage) const;

    const Network& network() const { return network_; }
    const Islands& islands() const { return islands_; }
    const std::vector<GridRows::Range>& controls() const { return controls_; }
    const std::vector<BranchResponse>& lines() const { return lines_; }
    int line_count() const { return static_cast<int>(lines_.size()); }
    /// By line; infinite where there is none.
    const std::vector<GridRows::Range>& limits(bool after_outage) const {
        return after_outage ? emergency_ : normal_;
    }

    /// The balances and the normal limits.
    GridRows rows() const;
    /// By line, for injections by site.
    std::vector<double> flows(std::span<const double> injection) const;
    /// By line: the LODFs of a branch. It must not be a bridge.
    std::vector<double> lodfs(BranchIndex branch) const;

private:
    /// What all states of one case share.
    struct Intact {
        LineSensitivities sensitivities;
        PerBranch<int> line_of_branch; ///< Among the lines of `sensitivities`, or negative.
    };

    std::shared_ptr<const Intact> intact_;
    std::vector<int> opened_; ///< As lines of `Intact::sensitivities`.
    Network network_;
    Islands islands_;
    std::vector<GridRows::Range> controls_;
    std::vector<BranchResponse> lines_;
    std::vector<GridRows::Range> normal_;
    std::vector<GridRows::Range> emergency_;
};

/// `line` += factor x `other`.
void add_flow(BranchResponse& line, double factor, const BranchResponse& other);
void add_limit(GridRows& grid, const BranchResponse& line, GridRows::Range limit);

} // namespace gridrisk::outages
