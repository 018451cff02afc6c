#include "gridrisk/commitment/capacity_cover.hpp"

#include <algorithm>
#include <map>

namespace gridrisk {
namespace {

constexpr int most_nodes = 2000;
/// A cover's price moves by this share of what the same MW of energy would.
constexpr double share_of_energy_price = 0.5;

std::vector<int> kinds_of(const CommitmentProblem& problem) {
    std::map<std::vector<double>, int> known;
    std::vector<int> kinds;
    for (const Unit& unit : problem.units) {
        std::vector<double> traits{1.0 * unit.data.min_up_hours, 1.0 * unit.data.min_down_hours,
                                   unit.start_cost(0)};
        for (const CostPoint& point : unit.cost) {
            traits.insert(traits.end(), {point.output_mw, point.cost_per_hour});
        }
        kinds.push_back(known.try_emplace(traits, known.size()).first->second);
    }
    return kinds;
}

const FeasibilityCut* capacity_row(const ProblemHour& hour) {
    const auto found = std::ranges::find_if(hour.security, &FeasibilityCut::is_capacity);
    return found == hour.security.end() ? nullptr : &*found;
}

} // namespace

CapacityCover::CapacityCover(const CommitmentProblem& problem, int hour, std::span<const int> kind_of,
                             double scale)
    : hour_(hour), scale_(scale), group_of_(problem.units.size(), no_group) {
    const FeasibilityCut* row = capacity_row(problem.hours[hour]);
    if (row == nullptr) {
        return;
    }
    needed_mw_ = row->required_mw - limit_tolerance_mw;
    for (int index = 0; index < problem.unit_count(); ++index) {
        const Unit& unit = problem.units[index];
        const UnitStatus status = unit.hours[hour].status;
        const double size_mw = status == UnitStatus::off ? 0 : row->weight(index) * unit.hours[hour].max_mw;
        if (status == UnitStatus::on || unit.is_fast_start) {
            needed_mw_ -= size_mw;
        } else if (size_mw > 0) {
            const auto like = std::ranges::find_if(groups_, [&](const Group& group) {
                return group.size_mw == size_mw && group.kind == kind_of[index];
            });
            group_of_[index] = static_cast<int>(like - groups_.begin());
            ++(like == groups_.end() ? groups_.emplace_back(Group{size_mw, kind_of[index]}) : *like).count;
        }
    }
}

double CapacityCover::fractional_cost(std::size_t place, double needed_mw) const {
    double cost = 0;
    for (; needed_mw > 0; ++place) {
        if (place == order_.size()) {
            return UnitData::unlimited;
        }
        const Group& group = groups_[order_[place]];
        cost += group.price * std::min<double>(group.count, needed_mw / group.size_mw);
        needed_mw -= group.count * group.size_mw;
    }
    return cost;
}

void CapacityCover::branch(std::size_t place, double needed_mw, double cost) {
    if (cost + fractional_cost(place, needed_mw) >= best_cost_ || --nodes_left_ < 0) {
        return;
    }
    if (needed_mw <= 0) {
        best_cost_ = cost;
        for (std::size_t each = 0; each < order_.size(); ++each) {
            groups_[order_[each]].chosen = each < place ? groups_[order_[each]].trial : 0;
        }
        return;
    }
    Group& group = groups_[order_[place]];
    group.trial = static_cast<int>(std::min<double>(group.count, std::ceil(needed_mw / group.size_mw)));
    for (; group.trial >= 0; --group.trial) {
        branch(place + 1, needed_mw - group.trial * group.size_mw, cost + group.trial * group.price);
    }
}

double CapacityCover::cheapest() {
    order_.clear();
    double needed_mw = needed_mw_;
    for (int index = 0; Group & group : groups_) {
        group.chosen = group.price > 0 || needed_mw_ <= 0 ? 0 : group.count;
        needed_mw -= group.chosen * group.size_mw;
        if (group.price > 0) {
            order_.push_back(index);
        }
        ++index;
    }
    std::ranges::sort(order_, {}, [&](int index) {
        return std::pair{groups_[index].price / groups_[index].size_mw, index};
    });
    best_cost_ = UnitData::unlimited;
    nodes_left_ = most_nodes;
    branch(0, needed_mw, 0);
    const double cost = nodes_left_ < 0 ? fractional_cost(0, needed_mw) : best_cost_;
    return std::isinf(cost) ? 0 : cost;
}

void CapacityCover::ascend(const std::vector<Levels>& plans, double rate) {
    for (Group& group : groups_) {
        group.trial = 0;
    }
    for (std::size_t unit = 0; unit < plans.size(); ++unit) {
        if (group_of_[unit] != no_group && plans[unit][hour_] != UnitOffers::off) {
            ++groups_[group_of_[unit]].trial;
        }
    }
    for (Group& group : groups_) {
        const double slope = group.chosen - group.trial;
        const double step = rate * std::max(share_of_energy_price * scale_ * group.size_mw, group.price);
        group.price = std::max(0.0, group.price + step * group.ascent.direction(slope));
    }
}

std::vector<CapacityCover> capacity_covers(const CommitmentProblem& problem, double scale) {
    std::vector<CapacityCover> covers;
    if (std::ranges::any_of(problem.hours, capacity_row)) {
        const std::vector<int> kinds = kinds_of(problem);
        for (int hour = 0; hour < problem.hour_count(); ++hour) {
            covers.emplace_back(problem, hour, kinds, scale);
        }
    }
    return covers;
}

} // namespace gridrisk
