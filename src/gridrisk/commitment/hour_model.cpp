#include "gridrisk/commitment/hour_model.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gridrisk {
namespace {

/// The inverse is only ever updated, so its rounding errors are cleared by starting again.
constexpr int pivots_between_fresh_starts = 500;
constexpr double smallest_move_mw = 1e-10;

} // namespace

HourModel::HourModel(const CommitmentProblem& problem, const std::vector<UnitOffers>& offers, int hour,
                     Levels levels)
    : problem_(&problem), offers_(&offers), hour_(hour), levels_(std::move(levels)), lp_(problem, hour),
      injection_(problem.hours[hour].grid->sites()), activity_(problem.hours[hour].row_count()) {
    start_afresh();
    solve();
}

void HourModel::start_afresh() {
    lp_ = HourLp(*problem_, hour_);
    for (int unit = 0; unit < problem_->unit_count(); ++unit) {
        lp_.exchange(unit, offer(unit, UnitOffers::off), offer(unit, levels_[unit]));
    }
}

void HourModel::set_level(int unit, int level) {
    lp_.exchange(unit, offer(unit, levels_[unit]), offer(unit, level));
    levels_[unit] = static_cast<std::uint8_t>(level);
    if (lp_.pivots() > pivots_between_fresh_starts) {
        start_afresh();
    }
    solve();
}

void HourModel::solve() {
    for (bool restarted = false;;) {
        if (!lp_.solve()) {
            if (std::exchange(restarted, true)) {
                throw std::runtime_error("the dispatch of an hour met numerical trouble");
            }
            start_afresh();
        } else if (const std::optional<int> row = broken_row()) {
            lp_.watch(*row, problem_->hours[hour_].activity(*row, injection_, ramp_range_));
        } else {
            return;
        }
    }
}

void HourModel::update_flows() {
    const GridRows& grid = *problem_->hours[hour_].grid;
    const std::vector<double> injection = lp_.injection();
    std::vector<std::pair<int, double>> moves;
    for (int site = 0; site < grid.sites(); ++site) {
        if (const double move = injection[site] - injection_[site]; std::abs(move) > smallest_move_mw) {
            moves.emplace_back(site, move);
            injection_[site] = injection[site];
        }
    }
    for (int row = grid.balances; row < grid.row_count(); ++row) {
        const double* factors = grid.row(row);
        double activity = activity_[row];
        for (const auto& [site, move] : moves) {
            activity += factors[site] * move;
        }
        activity_[row] = activity;
    }
}

void HourModel::update_security() {
    const ProblemHour& data = problem_->hours[hour_];
    const std::vector<RampRange> ramp_range = lp_.ramp_range();
    ramp_range_.resize(ramp_range.size());
    for (int unit = 0; unit < std::ssize(ramp_range); ++unit) {
        const RampRange now = ramp_range[unit];
        const RampRange before = ramp_range_[unit];
        if (std::abs(now.low_mw - before.low_mw) + std::abs(now.high_mw - before.high_mw) >
            smallest_move_mw) {
            for (int row = data.grid->row_count(); const FeasibilityCut& cut : data.security) {
                activity_[row++] += now.weighed(cut.weight(unit)) - before.weighed(cut.weight(unit));
            }
            ramp_range_[unit] = now;
        }
    }
}

std::optional<int> HourModel::broken_row() {
    const ProblemHour& data = problem_->hours[hour_];
    const GridRows& grid = *data.grid;
    if (data.row_count() == grid.balances) {
        return std::nullopt;
    }
    update_flows();
    update_security();
    std::optional<int> worst;
    double worst_excess = limit_tolerance_mw;
    for (int row = grid.balances; row < data.row_count(); ++row) {
        const FeasibilityCut* cut = data.cut_at(row);
        if (const double excess =
                cut != nullptr ? cut->required_mw - activity_[row] : grid.excess(row, activity_[row]);
            excess > worst_excess && std::ranges::find(watched(), row) == watched().end()) {
            worst = row;
            worst_excess = excess;
        }
    }
    return worst;
}

double HourModel::cost_with(int unit, int level) const {
    thread_local std::optional<HourLp> trial;
    trial = lp_;
    trial->exchange(unit, offer(unit, levels_[unit]), offer(unit, level));
    if (trial->solve()) {
        return trial->cost();
    }
    HourModel careful = *this;
    careful.set_level(unit, level);
    return careful.cost();
}

double HourModel::priced(int unit, int level) const {
    return respond(offer(unit, level), lp_.price_at(problem_->units[unit].bus), lp_.reserve_prices(),
                   problem_->penalties.spill, lp_.range_price(unit))
        .net_cost;
}

HourDispatch HourModel::dispatch() const {
    HourDispatch found = empty_dispatch(*problem_, hour_);
    for (int unit = 0; unit < problem_->unit_count(); ++unit) {
        found.output_mw[unit] = offer(unit, levels_[unit]).base_mw;
    }
    lp_.add_steps_to(found);
    return found;
}

std::vector<HourModel> hour_models(const CommitmentProblem& problem, const std::vector<UnitOffers>& offers,
                                   const std::vector<OnOff>& on) {
    std::vector<Levels> levels;
    levels.reserve(on.size());
    for (int unit = 0; unit < problem.unit_count(); ++unit) {
        levels.push_back(offers[unit].levels(on[unit]));
    }
    std::vector<HourModel> models;
    models.reserve(problem.hours.size());
    for (int hour = 0; hour < problem.hour_count(); ++hour) {
        models.emplace_back(problem, offers, hour,
                            column(levels, [&](const Levels& each) { return each[hour]; }));
    }
    return models;
}

} // namespace gridrisk
