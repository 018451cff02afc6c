#include "gridrisk/commitment/grid_rows.hpp"

#include <Eigen/Core>

#include <algorithm>
#include <numeric>

namespace gridrisk {
namespace {

/// No flow comes near this; a circulating flow is limited by its branch's rating, like any other.
constexpr double widest_loop_flow_mw = 1e6;

bool shifts(const Branch& branch) {
    return branch.least_shift_rad < branch.greatest_shift_rad;
}

GridRows::Range link_range(const Link& link) {
    return link.in_service ? GridRows::Range{link.min_mw, link.max_mw} : GridRows::Range{};
}

class LimitBuilder {
public:
    LimitBuilder(const Network& network, const DcEquations& equations)
        : network_(network), equations_(equations), shifter_flows_(equations_.shifter_flows()),
          line_of_branch_(network.branches.size(), no_line) {
        for (int line = 0; const DcLine& each : equations_.lines()) {
            line_of_branch_[each.branch] = line++;
        }
        for (const BranchIndex branch : network.branches.indices()) {
            if (shifts(network.branches[branch])) {
                shifters_.push_back(branch);
            }
        }
        std::ranges::copy_if(equations_.lines(), std::back_inserter(loops_),
                             &DcLine::closes_zero_impedance_loop);
    }

    void add_controls(std::vector<GridRows::Range>& controls) const {
        for (const BranchIndex index : shifters_) {
            const Branch& branch = network_.branches[index];
            controls.push_back(
                {branch.least_shift_rad - branch.shift_rad, branch.greatest_shift_rad - branch.shift_rad});
        }
        controls.insert(controls.end(), loops_.size(), {-widest_loop_flow_mw, widest_loop_flow_mw});
    }

    void add_limit(GridRows& grid, std::span<const Interface::Term> terms, GridRows::Range range) const {
        grid.factors.resize(grid.factors.size() + grid.sites());
        for (const auto& [branch, weight] : terms) {
            if (const int line = line_of_branch_[branch]; line != no_line) {
                auto factor = grid.factors.end() - grid.sites();
                const DcLine& each = equations_.lines()[line];
                for (const double response : responses(each, equations_.sensitivities(each))) {
                    *factor++ += weight * response;
                }
                range.lower -= weight * shifter_flows_[line];
                range.upper -= weight * shifter_flows_[line];
            }
        }
        grid.rows.push_back(range);
    }

    BranchResponse response_of(BranchIndex branch) const {
        const int index = line_of_branch_[branch];
        if (index == no_line) {
            return {};
        }
        const DcLine& line = equations_.lines()[index];
        return {shifter_flows_[index], responses(line, equations_.sensitivities(line))};
    }

private:
    static constexpr int no_line = -1;

    double at(std::span<const double> sensitivity, BusIndex bus) const {
        return sensitivity[equations_.unknown_of(bus)];
    }

    /// 1 MW that is forced through a branch leaves the rest of the network at one end, and returns at the
    /// other.
    double forced_through(const DcLine& line, std::span<const double> sensitivity, BranchIndex index) const {
        const Branch& branch = network_.branches[index];
        return at(sensitivity, branch.to) - at(sensitivity, branch.from) + (index == line.branch ? 1 : 0);
    }

    double per_shift(const DcLine& line, std::span<const double> sensitivity, BranchIndex branch) const {
        if (line_of_branch_[branch] == no_line) {
            return 0;
        }
        const DcLine& shifter = equations_.lines()[line_of_branch_[branch]];
        return network_.base_mva * (shifter.is_low_impedance
                                        ? sensitivity[shifter.plus]
                                        : -shifter.gain * forced_through(line, sensitivity, branch));
    }

    /// Of the line's flow to each site.
    std::vector<double> responses(const DcLine& line, std::span<const double> sensitivity) const {
        std::vector<double> factors;
        for (const BusIndex bus : network_.buses.indices()) {
            factors.push_back(at(sensitivity, bus));
        }
        for (const Link& link : network_.links) {
            factors.push_back(at(sensitivity, link.to) - at(sensitivity, link.from));
        }
        for (const BranchIndex branch : shifters_) {
            factors.push_back(per_shift(line, sensitivity, branch));
        }
        for (const DcLine& loop : loops_) {
            factors.push_back(forced_through(line, sensitivity, loop.branch));
        }
        return factors;
    }

    const Network& network_;
    const DcEquations& equations_;
    std::vector<double> shifter_flows_;
    PerBranch<int> line_of_branch_;
    std::vector<BranchIndex> shifters_;
    std::vector<DcLine> loops_;
};

} // namespace

double GridRows::activity(int index, std::span<const double> injection) const {
    return std::inner_product(injection.begin(), injection.end(), row(index), 0.0);
}

double GridRows::excess(int index, double activity) const {
    return std::max(activity - rows[index].upper, rows[index].lower - activity);
}

bool GridRows::watch_broken_limits(std::span<const double> injection, std::vector<int>& watched) const {
    const std::size_t before = watched.size();
    using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const Eigen::VectorXd activities =
        Eigen::Map<const RowMajorMatrix>(factors.data(), row_count(), sites()) *
        Eigen::Map<const Eigen::VectorXd>(injection.data(), sites());
    for (int index = balances; index < row_count(); ++index) {
        if (excess(index, activities[index]) > limit_tolerance_mw &&
            std::ranges::find(watched, index) == watched.end()) {
            watched.push_back(index);
        }
    }
    return watched.size() > before;
}

std::vector<int> GridRows::balance_rows() const {
    std::vector<int> indices(balances);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

GridRows balances_alone(const Network& network, const Islands& islands,
                        std::vector<GridRows::Range> controls) {
    GridRows grid{network.buses.count(), std::move(controls), islands.count(), {}, {}};
    for (int island = 0; island < islands.count(); ++island) {
        const auto inside = [&](BusIndex bus) { return islands.of_bus[bus] == island ? 1.0 : 0.0; };
        for (const BusIndex bus : network.buses.indices()) {
            grid.factors.push_back(inside(bus));
        }
        for (const Link& link : network.links) {
            grid.factors.push_back(inside(link.to) - inside(link.from));
        }
        grid.rows.emplace_back();
        grid.factors.resize(grid.rows.size() * grid.sites());
    }
    return grid;
}

BranchResponses branch_responses(const Network& network, const DcEquations& equations) {
    BranchResponses found;
    std::ranges::transform(network.links, std::back_inserter(found.controls), link_range);
    const LimitBuilder limits(network, equations);
    limits.add_controls(found.controls);
    for (const BranchIndex branch : network.branches.indices()) {
        found.branches.emplace_back(limits.response_of(branch))
            .per_site.resize(network.buses.size() + found.controls.size());
    }
    return found;
}

GridRows grid_rows(const Network& network) {
    const Islands islands = find_islands(network);
    std::vector<GridRows::Range> controls;
    std::ranges::transform(network.links, std::back_inserter(controls), link_range);
    const DcEquations equations(network, islands);
    const LimitBuilder limits(network, equations);
    limits.add_controls(controls);
    GridRows grid = balances_alone(network, islands, std::move(controls));
    for (const BranchIndex index : network.branches.indices()) {
        if (const Branch& branch = network.branches[index];
            branch.in_service && branch.monitored && branch.rate_a_mw > 0) {
            const Interface::Term alone{index, 1};
            limits.add_limit(grid, std::span(&alone, 1), {-branch.rate_a_mw, branch.rate_a_mw});
        }
    }
    for (const Interface& interface : network.interfaces) {
        limits.add_limit(grid, interface.terms, {interface.min_mw, interface.max_mw});
    }
    return grid;
}

} // namespace gridrisk
