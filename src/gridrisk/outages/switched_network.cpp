#include "gridrisk/outages/switched_network.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk::outages {
namespace {

constexpr GridRows::Range unlimited{-no_limit, no_limit};
/// MW/rad. Only reactances of opposite signs that cancel can give a loop less.
constexpr double least_loop_response = 1e-7;

void add_scaled(std::vector<double>& sum, double factor, const std::vector<double>& other) {
    for (std::size_t index = 0; index < sum.size(); ++index) {
        sum[index] += factor * other[index];
    }
}

GridRows::Range limit_of(const Branch& branch, Rating rating) {
    const double asked_mw = rating == Rating::c   ? branch.rate_c_mw
                            : rating == Rating::b ? branch.rate_b_mw
                                                  : 0;
    const double rating_mw = asked_mw > 0 ? asked_mw : branch.rate_a_mw;
    return branch.in_service && branch.monitored && rating_mw > 0 ? GridRows::Range{-rating_mw, rating_mw}
                                                                  : unlimited;
}

void refuse_loops_of_ties(const Network& network) {
    DisjointSets tied(network.buses.count());
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        if (branch.in_service && branch.reactance_pu == 0 &&
            !tied.join(position(branch.from), position(branch.to))) {
            throw InputError(element_name(index) + " closes a loop of zero reactances, which outage planning "
                                                   "does not model; expected a small reactance");
        }
    }
}

} // namespace

void add_flow(BranchResponse& line, double factor, const BranchResponse& other) {
    line.offset_mw += factor * other.offset_mw;
    add_scaled(line.per_site, factor, other.per_site);
}

void add_limit(GridRows& grid, const BranchResponse& line, GridRows::Range limit) {
    grid.factors.insert(grid.factors.end(), line.per_site.begin(), line.per_site.end());
    grid.rows.push_back({limit.lower - line.offset_mw, limit.upper - line.offset_mw});
}

SwitchedNetwork::SwitchedNetwork(const Network& network, Rating after_outage)
    : network_(network), islands_(find_islands(network)) {
    refuse_loops_of_ties(network);
    BranchResponses responses = branch_responses(network);
    controls_ = std::move(responses.controls);
    lines_ = std::move(responses.branches);
    for (const Branch& branch : network.branches) {
        normal_.push_back(limit_of(branch, Rating::a));
        emergency_.push_back(limit_of(branch, after_outage));
    }
    for (const Interface& interface : network.interfaces) {
        BranchResponse sum{0, std::vector<double>(network.buses.size() + controls_.size()),
                           std::vector<double>(network.branches.size())};
        for (const auto& [branch, weight] : interface.terms) {
            add_flow(sum, weight, lines_[position(branch)]);
            add_scaled(sum.per_shift, weight, lines_[position(branch)].per_shift);
        }
        lines_.push_back(std::move(sum));
        normal_.push_back({interface.min_mw, interface.max_mw});
        emergency_.push_back(normal_.back());
    }
}

std::vector<double> SwitchedNetwork::lodfs(BranchIndex branch) const {
    const int opened = position(branch);
    const double own = lines_[opened].per_shift[opened];
    if (std::abs(own) < least_loop_response) {
        throw std::runtime_error("without " + element_name(branch) +
                                 " the DC equations have no single solution");
    }
    return column(lines_, [&](const BranchResponse& line) { return -line.per_shift[opened] / own; });
}

void SwitchedNetwork::open(BranchIndex branch) {
    const BranchResponse opened = lines_[position(branch)];
    for (int line = 0; const double factor : lodfs(branch)) {
        add_flow(lines_[line], factor, opened);
        add_scaled(lines_[line++].per_shift, factor, opened.per_shift);
    }
}

SwitchedNetwork SwitchedNetwork::without(const Outage& outage) const {
    SwitchedNetwork switched = *this;
    for (const BranchIndex branch : separate(network_, islands_, outage.branches).loop_branches) {
        switched.open(branch);
    }
    for (const BranchIndex branch : outage.branches) {
        switched.network_.branches[branch].in_service = false;
        switched.normal_[position(branch)] = switched.emergency_[position(branch)] = unlimited;
    }
    for (const LinkIndex link : outage.links) {
        switched.network_.links[link].in_service = false;
        switched.controls_[position(link)] = {};
    }
    switched.islands_ = find_islands(switched.network_);
    return switched;
}

GridRows SwitchedNetwork::rows() const {
    GridRows grid = balances_alone(network_, islands_, controls_);
    for (int line = 0; line < line_count(); ++line) {
        if (normal_[line].lower > -no_limit || normal_[line].upper < no_limit) {
            add_limit(grid, lines_[line], normal_[line]);
        }
    }
    return grid;
}

std::vector<double> SwitchedNetwork::flows(std::span<const double> injection) const {
    return column(lines_, [&](const BranchResponse& line) {
        return std::inner_product(injection.begin(), injection.end(), line.per_site.begin(), line.offset_mw);
    });
}

} // namespace gridrisk::outages
