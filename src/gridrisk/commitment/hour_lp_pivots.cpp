// The dual simplex of `HourLp`.

#include "gridrisk/commitment/hour_lp.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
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

// Steps that help are flipped to their other bound, the cheapest first, until one suffices: that one enters.
bool HourLp::pivot(int leaving) {
    thread_local std::vector<double> site_alpha;
    thread_local std::vector<ReachPrice> reach_alpha;
    thread_local std::vector<Candidate> candidates;
    Step& out = basic_[leaving];
    const double value = basic_value_[leaving];
    if (std::abs(value - out.other) < std::abs(value - out.value)) {
        std::swap(out.value, out.other);
    }
    const double direction = value > out.value ? 1 : -1;
    const double* rho = &inverse_[leaving * rows()];
    spread(rho, site_alpha, reach_alpha);

    candidates.clear();
    for (int index = 0; const Step& step : resting_) {
        const double alpha = direction * (site_alpha[step.site] - sum_over(step.takes_from, rho) +
                                          earning(step.raises, step.unit, reach_alpha));
        if (alpha * (step.other - step.value) > 0 && std::abs(alpha) > smallest_pivot) {
            candidates.push_back({reduced_cost(step) / alpha, alpha, index});
        }
        ++index;
    }
    for (double excess = std::abs(value - out.value); !candidates.empty(); candidates.pop_back()) {
        std::iter_swap(std::ranges::min_element(candidates, {}, &Candidate::ratio), candidates.end() - 1);
        Step& step = resting_[candidates.back().step];
        excess -= candidates.back().alpha * (step.other - step.value);
        if (excess <= feasibility_mw) {
            replace_in_basis(leaving, candidates.back().step);
            return true;
        }
        book(step, step.other - step.value);
        std::swap(step.value, step.other);
    }
    return false;
}

void HourLp::replace_in_basis(int leaving, int entering) {
    thread_local std::vector<double> column;
    const int size = rows();
    Step& step = resting_[entering];
    column.assign(size, 0.0);
    for (int row = 0; row < size; ++row) {
        const double coefficient = entry(row, step);
        for (int member = 0; coefficient != 0 && member < size; ++member) {
            column[member] += inverse_[member * size + row] * coefficient;
        }
    }
    const std::span pivot_row(&inverse_[leaving * size], size);
    for (double& element : pivot_row) {
        element /= column[leaving];
    }
    for (int member = 0; member < size; ++member) {
        for (int row = 0; member != leaving && column[member] != 0 && row < size; ++row) {
            inverse_[member * size + row] -= column[member] * pivot_row[row];
        }
    }

    book(step, -step.value);
    std::swap(step, basic_[leaving]);
    book(step, step.value);
    if (step.value == step.other && step.value == 0) {
        step = resting_.back();
        resting_.pop_back();
    }
    ++pivots_;
}

bool HourLp::solve() {
    const int last_pivot = pivots_ + 1000 + 10 * static_cast<int>(resting_.size());
    update_values();
    for (int leaving = most_infeasible(); leaving >= 0; leaving = most_infeasible()) {
        if (pivots_ == last_pivot || !pivot(leaving)) {
            return false;
        }
        update_values();
        update_prices();
    }
    cost_ = resting_cost_;
    for (int member = 0; member < rows(); ++member) {
        cost_ += basic_[member].price * basic_value_[member];
    }
    return true;
}

} // namespace gridrisk
