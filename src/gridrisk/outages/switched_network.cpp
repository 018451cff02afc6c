#include "gridrisk/outages/switched_network.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <Eigen/Core>

#include <stdexcept>

namespace gridrisk::outages {
namespace {

constexpr GridRows::Range unlimited{-no_limit, no_limit};

Eigen::Map<const Eigen::VectorXd> as_vector(std::span<const double> values) {
    return {values.data(), std::ssize(values)};
}

GridRows::Range limit_of(const Branch& branch, Rating rating) {
    const double limit_mw = limit_mva(branch, rating);
    return branch.in_service ? GridRows::Range{-limit_mw, limit_mw} : unlimited;
}

} // namespace

void add_flow(BranchResponse& line, double factor, const BranchResponse& other) {
    line.offset_mw += factor * other.offset_mw;
    Eigen::Map<Eigen::VectorXd>(line.per_site.data(), std::ssize(line.per_site)) +=
        factor * as_vector(other.per_site);
}

void add_limit(GridRows& grid, const BranchResponse& line, GridRows::Range limit) {
    grid.factors.insert(grid.factors.end(), line.per_site.begin(), line.per_site.end());
    grid.rows.push_back({limit.lower - line.offset_mw, limit.upper - line.offset_mw});
}

SwitchedNetwork::SwitchedNetwork(const Network& network, Rating after_outage)
    : network_(network), islands_(find_islands(network)) {
    const DcEquations equations(network, islands_);
    PerBranch<int> line_of_branch(network.branches.size(), -1);
    for (int index = 0; const DcLine& line : equations.lines()) {
        if (line.closes_zero_impedance_loop) {
            throw InputError(element_name(line.branch) +
                             " closes a loop of zero reactances, which outage "
                             "planning does not model; expected a small reactance");
        }
        line_of_branch[line.branch] = index++;
    }
    intact_ = std::make_shared<const Intact>(Intact{LineSensitivities(equations), std::move(line_of_branch)});
    BranchResponses responses = branch_responses(network, equations);
    controls_ = std::move(responses.controls);
    lines_ = std::move(responses.branches);
    for (const Branch& branch : network.branches) {
        normal_.push_back(limit_of(branch, Rating::a));
        emergency_.push_back(limit_of(branch, after_outage));
    }
    for (const Interface& interface : network.interfaces) {
        BranchResponse sum{0, std::vector<double>(network.buses.size() + controls_.size())};
        for (const auto& [branch, weight] : interface.terms) {
            add_flow(sum, weight, lines_[position(branch)]);
        }
        lines_.push_back(std::move(sum));
        normal_.push_back({interface.min_mw, interface.max_mw});
        emergency_.push_back(normal_.back());
    }
}

std::vector<double> SwitchedNetwork::lodfs(BranchIndex branch) const {
    std::vector<int> open_lines = opened_;
    open_lines.push_back(intact_->line_of_branch[branch]);
    OpenedLines opened;
    if (!opened.open(intact_->sensitivities, open_lines)) {
        throw std::runtime_error("without " + element_name(branch) +
                                 " the DC equations have no single solution");
    }
    std::vector<double> factors(network_.branches.size());
    for (int line = 0; const DcLine& each : intact_->sensitivities.lines()) {
        factors[position(each.branch)] =
            opened.lodf([line](const CancellingTransaction& transaction) { return transaction.on(line); },
                        opened.count() - 1);
        ++line;
    }
    for (const Interface& interface : network_.interfaces) {
        double sum = 0;
        for (const auto& [term, weight] : interface.terms) {
            sum += weight * factors[position(term)];
        }
        factors.push_back(sum);
    }
    return factors;
}

SwitchedNetwork SwitchedNetwork::without(const Outage& outage) const {
    SwitchedNetwork switched = *this;
    for (const BranchIndex branch : separate(network_, islands_, outage.branches).loop_branches) {
        const BranchResponse before = switched.lines_[position(branch)];
        for (int line = 0; const double lodf : switched.lodfs(branch)) {
            add_flow(switched.lines_[line++], lodf, before);
        }
        switched.opened_.push_back(intact_->line_of_branch[branch]);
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
        return line.offset_mw + as_vector(line.per_site).dot(as_vector(injection));
    });
}

} // namespace gridrisk::outages
