#include "gridrisk/commitment/hour_lp.hpp"

#include "gridrisk/core/random.hpp"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace gridrisk {

namespace {

constexpr double wide_mw = 1e8;

Eigen::Map<Eigen::VectorXd> as_vector(std::vector<double>& values) {
    return {values.data(), std::ssize(values)};
}

using SquareMatrix = Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;

/// $/MWh. A cost perturbation that tells equal prices apart, which would otherwise let the simplex cycle.
double tie_break(int owner) {
    return 1e-7 * Random(owner).uniform();
}

} // namespace

HourLp::HourLp(const CommitmentProblem& problem, int hour)
    : problem_(&problem), hour_(&problem.hours[hour]), grid_(hour_->grid.get()),
      requirements_(static_cast<int>(problem.hours[hour].reserve_mw.size())), base_injection_(grid_->sites()),
      base_range_(hour_->security.empty() ? 0 : problem.units.size()), site_price_(grid_->sites()),
      range_price_(base_range_.size()) {
    const ProblemHour& data = problem.hours[hour];
    const Penalties& penalties = problem.penalties;
    std::ranges::transform(data.load_mw, base_injection_.begin(), std::negate());
    for (const double required_mw : data.reserve_mw) {
        add_row(-required_mw, {0, wide_mw}, penalties.reserve_shortfall);
    }
    for (const int row : grid_->balance_rows()) {
        watch(row, grid_->activity(row, base_injection_));
    }
    for (int bus = 0; bus < grid_->buses; ++bus) {
        if (const double load_mw = data.load_mw[bus]; load_mw != 0) {
            const double price = load_mw > 0 ? penalties.lost_load : -penalties.spill;
            add_step({price + tie_break(-1 - bus), 0, load_mw, bus});
        }
    }
    for (int site = grid_->buses; const auto& [lower, upper] : grid_->controls) {
        add_step({0, lower, upper, site++});
    }
}

double HourLp::entry(int row, const Step& step) const {
    if (step.site >= grid_->sites()) {
        return step.site - grid_->sites() == row ? -1 : 0;
    }
    if (row < requirements_) {
        return ((step.takes_from >> static_cast<unsigned>(row)) & 1U) != 0 ? -1 : 0;
    }
    const int hour_row = watched_[row - requirements_];
    if (const FeasibilityCut* cut = hour_->cut_at(hour_row)) {
        return step.raises.any() ? step.raises.over(1).weighed(cut->weight(step.unit)) : 0;
    }
    return grid_->row(hour_row)[step.site];
}

double HourLp::reduced_cost(const Step& step) const {
    return step.price - site_price_[step.site] + sum_over(step.takes_from, row_price_.data()) -
           earning(step.raises, step.unit, range_price_);
}

void HourLp::add_to_residuals(const Step& step, double amount) {
    if (amount != 0) {
        nonbasic_cost_ += step.price * amount;
        for (int row = 0; row < rows(); ++row) {
            residual_[row] += entry(row, step) * amount;
        }
    }
}

void HourLp::add_step(Step step) {
    if (reduced_cost(step) * (step.other - step.value) < 0) {
        std::swap(step.value, step.other);
    }
    add_to_residuals(step, step.value);
    nonbasic_.push_back(step);
}

void HourLp::add_base(int unit, const Offer& offer, double sign) {
    const int bus = problem_->units[unit].bus;
    add_to_residuals({.site = bus}, sign * offer.base_mw);
    base_injection_[bus] += sign * offer.base_mw;
    nonbasic_cost_ += sign * offer.base_cost;
    for (const ReserveShare& hold : offer.holds) {
        residual_[hold.requirement] += sign * hold.limit_mw;
    }
}

void HourLp::set_base_range(int unit, RampRange ramp_range) {
    if (base_range_.empty()) {
        return;
    }
    for (int row = requirements_; const int hour_row : watched_) {
        if (const FeasibilityCut* cut = hour_->cut_at(hour_row)) {
            const double weight = cut->weight(unit);
            residual_[row] += ramp_range.weighed(weight) - base_range_[unit].weighed(weight);
        }
        ++row;
    }
    base_range_[unit] = ramp_range;
}

void HourLp::exchange(int unit, const Offer& old_offer, const Offer& new_offer) {
    if (!old_offer.steps.empty() || old_offer.most_overgeneration_mw > 0) {
        std::erase_if(nonbasic_, [&](const Step& step) {
            if (step.unit == unit) {
                add_to_residuals(step, -step.value);
            }
            return step.unit == unit;
        });
        for (Step& step : basic_) {
            if (step.unit == unit) {
                step.value = step.other = 0;
            }
        }
    }
    add_base(unit, old_offer, -1);
    add_base(unit, new_offer, 1);
    set_base_range(unit, new_offer.ramp_range);
    const int bus = problem_->units[unit].bus;
    const double perturbation = tie_break(unit);
    for (const OfferStep& step : new_offer.steps) {
        add_step(
            {step.price + perturbation, 0, step.width_mw, bus, step.takes_from, unit, false, step.raises});
    }
    if (new_offer.most_overgeneration_mw > 0) {
        add_step({-problem_->penalties.spill - perturbation, 0, -new_offer.most_overgeneration_mw, bus, 0,
                  unit, true});
    }
}

void HourLp::watch(int hour_row, double activity) {
    watched_.push_back(hour_row);
    add_row(activity, hour_->range(hour_row), problem_->penalties.overload());
}

// The row's slack becomes basic, so the inverse grows by the row (h x inverse, -1) and a column of zeros.
void HourLp::add_row(double activity, GridRows::Range range, double penalty) {
    const int row = rows();
    std::vector<double> grown(static_cast<std::size_t>(row + 1) * (row + 1));
    const SquareMatrix inverse(inverse_.data(), row, row);
    SquareMatrix bordered(grown.data(), row + 1, row + 1);
    bordered.topLeftCorner(row, row) = inverse;
    for (int member = 0; member < row; ++member) {
        const double h = entry(row, basic_[member]);
        activity -= h * basic_value_[member];
        bordered.row(row).head(row) += h * inverse.row(member);
    }
    bordered(row, row) = -1;
    inverse_ = std::move(grown);

    const int site = grid_->sites() + row;
    basic_.push_back({0, std::max(range.lower, -wide_mw), std::min(range.upper, wide_mw), site});
    nonbasic_.push_back({penalty, 0, wide_mw, site});
    nonbasic_.push_back({-penalty, 0, -wide_mw, site});
    basic_value_.push_back(0);
    residual_.push_back(activity);
    row_price_.push_back(0);
    site_price_.push_back(0);
    update_values();
}

/// Sums the rows with these weights, to give the coefficient of each site and of each end of each unit's ramp
/// range.
void HourLp::spread(const double* by_row, std::vector<double>& by_site,
                    std::vector<RangePrice>& by_unit) const {
    by_unit.assign(base_range_.size(), {});
    const int sites = grid_->sites();
    by_site.assign(sites + rows(), 0.0);
    for (int row = 0; row < rows(); ++row) {
        const double weight = by_row[row];
        by_site[sites + row] = -weight;
        if (row < requirements_ || weight == 0) {
            continue;
        }
        if (const FeasibilityCut* cut = hour_->cut_at(watched_[row - requirements_])) {
            for (int unit = 0; RangePrice & price : by_unit) {
                price.add(weight, cut->weight(unit++));
            }
        } else {
            const double* factors = grid_->row(watched_[row - requirements_]);
            for (int site = 0; site < sites; ++site) {
                by_site[site] += weight * factors[site];
            }
        }
    }
}

void HourLp::update_values() {
    as_vector(basic_value_) =
        -SquareMatrix(inverse_.data(), rows(), rows()).lazyProduct(as_vector(residual_));
}

void HourLp::update_prices() {
    const SquareMatrix inverse(inverse_.data(), rows(), rows());
    std::ranges::fill(row_price_, 0.0);
    for (int member = 0; member < rows(); ++member) {
        if (const double price = basic_[member].price; price != 0) {
            as_vector(row_price_) += price * inverse.row(member).transpose();
        }
    }
    spread(row_price_.data(), site_price_, range_price_);
}

template <class Visit>
void HourLp::for_each_value(Visit visit) const {
    for (const Step& step : nonbasic_) {
        visit(step, step.value);
    }
    for (int member = 0; member < rows(); ++member) {
        const auto [lower, upper] = std::minmax(basic_[member].value, basic_[member].other);
        visit(basic_[member], std::clamp(basic_value_[member], lower, upper));
    }
}

std::vector<double> HourLp::injection() const {
    std::vector<double> sums = base_injection_;
    for_each_value([&](const Step& step, double value) {
        if (step.site < grid_->sites()) {
            sums[step.site] += value;
        }
    });
    return sums;
}

std::vector<RampRange> HourLp::ramp_range() const {
    std::vector<RampRange> sums = base_range_;
    if (!sums.empty()) {
        for_each_value([&](const Step& step, double value) {
            if (step.raises.any()) {
                sums[step.unit] += step.raises.over(value);
            }
        });
    }
    return sums;
}

void HourLp::add_steps_to(HourDispatch& dispatch) const {
    for_each_value([&](const Step& step, double value) {
        const int row = step.site - grid_->sites();
        if (step.is_overgeneration) {
            dispatch.spill_mw[step.unit] -= value;
        } else if (step.unit != no_unit) {
            dispatch.output_mw[step.unit] += value;
        } else if (row < 0) {
            dispatch.site_mw[step.site] += value;
        } else if (step.price != 0 && std::abs(value) > feasibility_mw) {
            (row < requirements_ ? dispatch.shortfall_mw[row] : dispatch.overload_mw) += std::abs(value);
        }
    });
}

namespace {

constexpr double smallest_pivot = 1e-8;

} // namespace

int HourLp::most_infeasible() const {
    int found = -1;
    double worst = feasibility_mw;
    for (int member = 0; member < rows(); ++member) {
        const auto [lower, upper] = std::minmax(basic_[member].value, basic_[member].other);
        if (const double excess = std::max(lower - basic_value_[member], basic_value_[member] - upper);
            excess > worst) {
            worst = excess;
            found = member;
        }
    }
    return found;
}

// The bound-flipping ratio test. Entering candidates are flipped to their other bound, least ratio first,
// until one can absorb the remaining infeasibility: that one enters the basis.
bool HourLp::pivot(int leaving) {
    thread_local std::vector<double> site_alpha;
    thread_local std::vector<RangePrice> range_alpha;
    thread_local std::vector<Candidate> candidates;
    Step& out = basic_[leaving];
    const double value = basic_value_[leaving];
    if (std::abs(value - out.other) < std::abs(value - out.value)) {
        std::swap(out.value, out.other);
    }
    const double direction = value > out.value ? 1 : -1;
    const double* rho = &inverse_[leaving * rows()];
    spread(rho, site_alpha, range_alpha);

    candidates.clear();
    for (int index = 0; const Step& step : nonbasic_) {
        const double alpha = direction * (site_alpha[step.site] - sum_over(step.takes_from, rho) +
                                          earning(step.raises, step.unit, range_alpha));
        if (alpha * (step.other - step.value) > 0 && std::abs(alpha) > smallest_pivot) {
            candidates.push_back({reduced_cost(step) / alpha, alpha, index});
        }
        ++index;
    }
    for (double excess = std::abs(value - out.value); !candidates.empty(); candidates.pop_back()) {
        std::iter_swap(std::ranges::min_element(candidates, {}, &Candidate::ratio), candidates.end() - 1);
        Step& step = nonbasic_[candidates.back().step];
        excess -= candidates.back().alpha * (step.other - step.value);
        if (excess <= feasibility_mw) {
            replace_in_basis(leaving, candidates.back().step);
            return true;
        }
        add_to_residuals(step, step.other - step.value);
        std::swap(step.value, step.other);
    }
    return false;
}

void HourLp::replace_in_basis(int leaving, int entering) {
    thread_local std::vector<double> column;
    const int size = rows();
    Step& step = nonbasic_[entering];
    SquareMatrix inverse(inverse_.data(), size, size);
    column.assign(size, 0.0);
    for (int row = 0; row < size; ++row) {
        if (const double coefficient = entry(row, step); coefficient != 0) {
            as_vector(column) += coefficient * inverse.col(row);
        }
    }
    inverse.row(leaving) /= column[leaving];
    for (int member = 0; member < size; ++member) {
        if (member != leaving && column[member] != 0) {
            inverse.row(member) -= column[member] * inverse.row(leaving);
        }
    }
    add_to_residuals(step, -step.value);
    std::swap(step, basic_[leaving]);
    add_to_residuals(step, step.value);
    if (step.value == step.other && step.value == 0) {
        step = nonbasic_.back();
        nonbasic_.pop_back();
    }
    ++pivots_;
}

bool HourLp::solve() {
    const int last_pivot = pivots_ + 1000 + 10 * static_cast<int>(nonbasic_.size());
    update_values();
    for (int leaving = most_infeasible(); leaving >= 0; leaving = most_infeasible()) {
        if (pivots_ == last_pivot || !pivot(leaving)) {
            return false;
        }
        update_values();
        update_prices();
    }
    cost_ = nonbasic_cost_;
    for (int member = 0; member < rows(); ++member) {
        cost_ += basic_[member].price * basic_value_[member];
    }
    return true;
}

} // namespace gridrisk
