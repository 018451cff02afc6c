#include "baseline/outage_effect.hpp"

#include "baseline/vector_loops.hpp"
#include "gridrisk/core/error.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gridrisk::baseline {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double overload_tolerance_mw = 1e-6;

} // namespace

OutageEffect::OutageEffect(const Grid& grid) : grid_(grid), factor_(grid.factors.branch_count()) {
    for (const Branch& branch : grid.system.network.branches) {
        rating_mw_.push_back(branch.rate_a_mw > 0 ? branch.rate_a_mw : unlimited);
    }
}

OutageEffect::OutageEffect(const Grid& grid, const Outage& outage) : OutageEffect(grid) {
    if (outage.branches.size() + outage.generators.size() != 1) {
        throw InputError("the baseline takes only outages of one element");
    }
    const Network& network = grid.system.network;
    for (const BranchIndex l : network.branches.indices()) {
        if (network.branches[l].rate_c_mw > 0) {
            rating_mw_[position(l)] = network.branches[l].rate_c_mw;
        }
    }
    if (outage.branches.empty()) {
        lose_unit(position(outage.generators.front()));
        lose_injection_at(position(network.generators[outage.generators.front()].bus));
        return;
    }
    const int branch = position(outage.branches.front());
    rating_mw_[branch] = unlimited;
    if (const Separation cut = grid.bridges.separate(BranchIndex{branch}); !cut.de_energised_buses.empty()) {
        open_bridge(branch, cut.de_energised_buses);
    } else {
        open_loop(branch);
    }
}

void OutageEffect::open_loop(int branch) {
    loop_branch_ = branch;
    const Branch& data = grid_.system.network.branches[BranchIndex{branch}];
    const auto from = grid_.factors.of_bus(position(data.from));
    const auto to = grid_.factors.of_bus(position(data.to));
    const double scale = 1 / (1 - from[branch] + to[branch]);
    for (std::size_t l = 0; l < factor_.size(); ++l) {
        factor_[l] = scale * (from[l] - to[l]);
    }
}

void OutageEffect::open_bridge(int branch, const std::vector<BusIndex>& dark_buses) {
    const Network& network = grid_.system.network;
    PerBus<bool> dark(network.buses.size(), false);
    for (const BusIndex bus : dark_buses) {
        dark[bus] = true;
    }
    const Branch& bridge = network.branches[BranchIndex{branch}];
    bridge_ = branch;
    bridge_sign_ = dark[bridge.from] ? 1 : -1;
    lose_injection_at(position(dark[bridge.from] ? bridge.to : bridge.from));

    for (const BranchIndex l : network.branches.indices()) {
        if (dark[network.branches[l].from]) {
            rating_mw_[position(l)] = unlimited;
        }
    }
    for (const GeneratorIndex g : network.generators.indices()) {
        if (dark[network.generators[g].bus]) {
            lose_unit(position(g));
        }
    }
    for (int s = grid_.supply.unit_step_count; s < std::ssize(grid_.supply.steps); ++s) {
        if (dark[BusIndex{grid_.supply.steps[s].bus}]) {
            lost_steps_.push_back(s);
        }
    }
}

void OutageEffect::lose_unit(int unit) {
    lost_start_.output_mw += grid_.supply.unit_start[unit].output_mw;
    lost_start_.cost_per_hour += grid_.supply.unit_start[unit].cost_per_hour;
    for (int s = 0; s < grid_.supply.unit_step_count; ++s) {
        if (grid_.supply.steps[s].unit == unit) {
            lost_steps_.push_back(s);
        }
    }
}

void OutageEffect::lose_injection_at(int bus) {
    std::ranges::transform(grid_.factors.of_bus(bus), factor_.begin(), std::negate());
}

double OutageEffect::displaced_mw(const Dispatch& dispatch) const {
    if (loop_branch_ != no_branch) {
        return dispatch.flow_mw[loop_branch_];
    }
    if (bridge_ != no_branch) {
        return bridge_sign_ * dispatch.flow_mw[bridge_];
    }
    double output = lost_start_.output_mw;
    for (const int s : lost_steps_) {
        output += dispatch.used_mw[s];
    }
    return output;
}

double OutageEffect::shortfall_mw(const Dispatch& dispatch) const {
    return dispatch.shortfall_mw + (loop_branch_ == no_branch ? displaced_mw(dispatch) : 0);
}

double OutageEffect::direct_cost(const Dispatch& dispatch) const {
    double cost = -lost_start_.cost_per_hour;
    for (const int s : lost_steps_) {
        // The rest of a load is shed, and the charge for spilling ends: either way, as if the step filled.
        const Step& step = grid_.supply.steps[s];
        cost += step.price * (step.kind == Step::Kind::output ? -dispatch.used_mw[s] : dispatch.spare_mw[s]);
    }
    return cost;
}

void OutageEffect::find_overloads(const double* flow_mw, double displaced_mw,
                                  std::vector<int>& branches) const {
    const double* factor = factor_.data();
    const double* rating = rating_mw_.data();
    const auto excess_mw = [=](std::int64_t l) {
        return std::abs(flow_mw[l] + displaced_mw * factor[l]) - rating[l];
    };
    append_above(overload_tolerance_mw, static_cast<int>(factor_.size()), excess_mw, branches);
}

} // namespace gridrisk::baseline
