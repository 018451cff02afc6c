#include "gridrisk/commitment/ramped_dispatch.hpp"

#include "gridrisk/commitment/hour_model.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace gridrisk {
namespace {

constexpr double tolerance_mw = 1e-7;
/// Repairing one ramp violation tends to cause the next, so this many hours on each side are joined at once.
constexpr int margin_hours = 2;

class Dispatcher {
public:
    Dispatcher(const CommitmentProblem& problem, std::vector<OnOff> on)
        : problem_(problem), hours_(problem.hour_count()), joined_(hours_ + 1, false) {
        found_.schedule.on = std::move(on);
        found_.ramps_bind.assign(hours_, false);
    }

    RampedDispatch solve() && {
        const std::vector<UnitOffers> offers = unit_offers(problem_, ReserveModel::relaxed);
        for (const HourModel& model : hour_models(problem_, offers, schedule().on)) {
            schedule().hours.push_back(model.dispatch());
            found_.watched.push_back(model.watched());
            found_.row_prices.emplace_back(model.row_prices().begin(), model.row_prices().end());
        }
        while (repair_ramp_violations()) {
        }
        for (int hour = 0; hour < hours_; ++hour) {
            hold_reserves(hour);
        }
        found_.cost = total_cost(problem_, schedule());
        return std::move(found_);
    }

private:
    Schedule& schedule() { return found_.schedule; }
    std::optional<double> q(int unit, int hour) const {
        return above_minimum(problem_, found_.schedule, unit, hour);
    }

    bool is_off(int unit, int hour) const {
        if (hour >= 0 && hour < hours_) {
            return found_.schedule.on[unit][hour] == 0;
        }
        const auto& boundary = hour < 0 ? problem_.units[unit].before : problem_.units[unit].after;
        return boundary && !boundary->on;
    }

    /// The most reserve that the unit could hold; negative if its output alone is too high.
    double spare_mw(int unit, int hour) const {
        if (is_off(unit, hour)) {
            return 0;
        }
        const Unit& data = problem_.units[unit];
        const UnitHour& range = data.hours[hour];
        double ceiling_mw = range.max_mw - range.min_mw;
        if (is_off(unit, hour - 1)) {
            ceiling_mw = std::min(ceiling_mw, data.start_room_mw(range.min_mw));
        } else if (const auto earlier = q(unit, hour - 1)) {
            ceiling_mw = std::min(ceiling_mw, *earlier + data.ramp_up_mw());
        }
        if (is_off(unit, hour + 1)) {
            ceiling_mw = std::min(ceiling_mw, data.stop_room_mw(range.min_mw));
        }
        return ceiling_mw - *q(unit, hour);
    }

    /// By requirement.
    std::vector<double> available_mw(int hour) const {
        std::vector<double> sums(problem_.hours[hour].reserve_mw.size());
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            for (const auto& [requirement, limit_mw] : problem_.units[unit].shares) {
                sums[requirement] += std::clamp(spare_mw(unit, hour), 0.0, limit_mw);
            }
        }
        return sums;
    }

    bool unit_breaks_ramp(int unit, int hour) const {
        const Unit& data = problem_.units[unit];
        if (hour < hours_ && spare_mw(unit, hour) < -tolerance_mw) {
            return true;
        }
        const auto earlier = q(unit, hour - 1);
        const auto later = q(unit, hour);
        if (!earlier || !later) {
            return false;
        }
        const double rise_mw = *later - *earlier;
        return -rise_mw > data.ramp_down_mw() + tolerance_mw ||
               (hour == hours_ && rise_mw + data.after->reserve_mw > data.ramp_up_mw() + tolerance_mw);
    }

    /// Checks the ramps that lead into the hour, which may be the one after the last.
    bool breaks_ramp(int hour) const {
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            if (unit_breaks_ramp(unit, hour)) {
                return true;
            }
        }
        if (hour == hours_) {
            return false;
        }
        const std::vector<double> available = available_mw(hour);
        for (std::size_t index = 0; index < available.size(); ++index) {
            if (available[index] + found_.schedule.hours[hour].shortfall_mw[index] <
                problem_.hours[hour].reserve_mw[index] - tolerance_mw) {
                return true;
            }
        }
        return false;
    }

    bool repair_ramp_violations() {
        std::vector<int> broken;
        for (int hour = 0; hour <= hours_; ++hour) {
            if (!joined_[hour] && breaks_ramp(hour)) {
                broken.push_back(hour);
            }
        }
        for (const int hour : broken) {
            std::fill(joined_.begin() + std::max(hour - margin_hours, 0),
                      joined_.begin() + std::min(hour + margin_hours, hours_) + 1, true);
        }
        int solved_until = 0;
        for (const int hour : broken) {
            int first = std::min(hour, hours_ - 1);
            if (first < solved_until) {
                continue;
            }
            for (solved_until = first + 1; solved_until < hours_ && joined_[solved_until];) {
                ++solved_until;
            }
            while (first > 0 && joined_[first]) {
                --first;
            }
            solve_together({first, solved_until - first});
        }
        return !broken.empty();
    }

    void solve_together(HourRange hours) {
        for (bool may_overload = false, settled = false; !settled;) {
            Formulation model(problem_, found_.watched, {hours, &schedule().on, may_overload});
            const LpSolution solution = gridrisk::solve(model.program().relaxation);
            if (solution.status != LpStatus::optimal) {
                if (std::exchange(may_overload, true)) {
                    throw std::runtime_error("no dispatch within the ramps was found");
                }
                continue;
            }
            settled = true;
            for (int hour = hours.first; hour < hours.end(); ++hour) {
                const HourDispatch& dispatch = schedule().hours[hour] =
                    model.read_dispatch(hour, solution.value);
                found_.ramps_bind[hour] = true;
                found_.row_prices[hour] = model.read_row_prices(hour, solution.row_dual);
                if (problem_.hours[hour].watch_broken_rows(injections(problem_, hour, dispatch),
                                                           ramp_ranges(problem_, schedule(), hour),
                                                           found_.watched[hour])) {
                    settled = false;
                }
            }
        }
    }

    /// Each requirement is met exactly, by all its units in proportion to what they have to spare.
    void hold_reserves(int hour) {
        const std::vector<double> available = available_mw(hour);
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            double& held_mw = schedule().hours[hour].reserve_mw[unit];
            for (const auto& [requirement, limit_mw] : problem_.units[unit].shares) {
                if (available[requirement] > 0) {
                    const double part = problem_.hours[hour].reserve_mw[requirement] / available[requirement];
                    held_mw = std::max(held_mw,
                                       std::min(part, 1.0) * std::clamp(spare_mw(unit, hour), 0.0, limit_mw));
                }
            }
        }
    }

    const CommitmentProblem& problem_;
    int hours_;
    std::vector<bool> joined_; ///< By hour: it is solved together with the one before.
    RampedDispatch found_;
};

} // namespace

RampedDispatch dispatch_with_ramps(const CommitmentProblem& problem, std::vector<OnOff> on) {
    return Dispatcher(problem, std::move(on)).solve();
}

} // namespace gridrisk
