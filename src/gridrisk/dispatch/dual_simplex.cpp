#include "gridrisk/dispatch/dual_simplex.hpp"

#include <cmath>
#include <limits>

namespace gridrisk {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Smaller rates are taken for rounding.
constexpr double least_rate = 1e-9;
/// The inverse is made afresh after this many updates, or after a pivot this small.
constexpr int most_updates = 100;
constexpr double shaky_pivot = 1e-4;
/// An excess that nothing relieves proves the LP infeasible only if rounding cannot explain it.
constexpr double least_certain_excess_mw = 1e-4;

} // namespace

DispatchStatus DualSimplex::optimise() {
    DispatchStatus status = DispatchStatus::unsolved;
    while (pivots_ < pivot_limit_) {
        if ((basis_.inverse.updates() > most_updates || smallest_pivot_ < shaky_pivot) && !refactorise()) {
            break;
        }
        reserve(basis_.size() + 2);
        basis_.inverse.solve(right_side_mw_.data(), marginal_mw_.data());
        Pivot outcome = Pivot::done;
        if (const int slot = worst_marginal(); slot >= 0) {
            outcome = remove_marginal(slot);
        } else if (const auto [row, flow] = worst_watched_row(); row >= 0) {
            outcome = bind_row(row, flow);
        } else if (rare_offers_stay_idle()) {
            return DispatchStatus::optimal;
        } else {
            outcome = Pivot::needs_rare_offers;
        }
        ++pivots_;
        if (outcome == Pivot::done) {
            continue;
        }
        if (outcome != Pivot::needs_rare_offers && basis_.inverse.updates() == 0) {
            status = outcome == Pivot::unbounded ? DispatchStatus::infeasible : status;
            break;
        }
        basis_.priced = offers_.count();
        if (!(outcome == Pivot::needs_rare_offers ? rebuild() : refactorise())) {
            break;
        }
    }
    has_basis_ = false;
    return status;
}

// Here and in `first_freed_row`, arithmetic stands in for a branch that could not be predicted.
int DualSimplex::worst_marginal() {
    int worst = -1;
    double largest = flow_tolerance_mw;
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        const double value = marginal_mw_[slot];
        const double excess = std::max(value - segment_high_mw_[slot], segment_low_mw_[slot] - value);
        worst += (slot - worst) * static_cast<int>(excess > largest);
        largest = std::max(largest, excess);
    }
    return worst;
}

std::pair<int, double> DualSimplex::worst_watched_row() {
    list_marginal_moves();
    std::pair<int, double> worst{-1, 0};
    double largest = flow_tolerance_mw;
    for (const int row : watched_) {
        if (is_binding_[row] == 0) {
            const double flow = flow_mw(row);
            if (const double excess = std::abs(flow) - limit_mw_[row]; excess > largest) {
                largest = excess;
                worst = {row, flow};
            }
        }
    }
    return worst;
}

// Their prices are worked out only if the bound on them fails.
bool DualSimplex::rare_offers_stay_idle() {
    if (rare_prices_checked_ || basis_.priced == offers_.count()) {
        return true;
    }
    const int first = offers_.frequent();
    const int rare = offers_.count() - first;
    if (basis_.highest_rare_price(rows_) > model_.system.rules.lost_load_price) {
        kernels_.combine(&price_[first], nullptr, binding_factors_.data(), first, basis_.dual.data(),
                         basis_.size(), rare);
        if (kernels_.find_outside(places_.data(), &price_[first], &fall_price_[first], &rise_price_[first],
                                  rare) > 0) {
            return false;
        }
    }
    rare_prices_checked_ = true;
    return true;
}

DualSimplex::Pivot DualSimplex::remove_marginal(int slot) {
    const int size = basis_.size();
    const Marginal leaving = basis_.marginals[slot];
    const bool above = marginal_mw_[slot] > segment_high_mw_[slot];
    const double bound_mw = above ? segment_high_mw_[slot] : segment_low_mw_[slot];
    for (int binding = 0; binding < size; ++binding) {
        direction_[binding] = (above ? 1 : -1) * basis_.inverse.entry(slot, binding);
    }
    // It comes to rest before the ratio test, so that it can go on into its own next segment.
    if (is_pinned_[leaving.offer] == 0) {
        rest(leaving.offer, leaving.corner + static_cast<int>(above));
    }
    set_move(leaving.offer, bound_mw);
    const Blocker blocker = ratio_test(size, std::abs(marginal_mw_[slot] - bound_mw));
    if (blocker.kind == Blocker::offer) {
        if (blocker.index != leaving.offer) {
            solve_for_offer(blocker.index);
            basis_.inverse.replace_column(slot, response_.data());
        }
        make_marginal(slot, blocker.index);
    } else if (blocker.kind == Blocker::row) {
        watched_.push_back(basis_.rows[blocker.index].row);
        erase(blocker.index, slot);
    }
    return blocker.outcome;
}

DualSimplex::Pivot DualSimplex::bind_row(int row, double flow_mw) {
    const int size = basis_.size();
    const int sign = flow_mw > 0 ? 1 : -1;
    gather_marginal_factors(row);
    basis_.inverse.solve_transposed(response_.data(), direction_.data());
    for (int binding = 0; binding < size; ++binding) {
        direction_[binding] *= sign;
    }
    direction_[size] = -sign;
    binding_factors_[size] = rows_.factors(row);
    basis_.dual.push_back(0);
    const Blocker blocker = ratio_test(size + 1, std::abs(flow_mw) - limit_mw_[row]);
    for (int binding = 0; binding < size; ++binding) {
        direction_[binding] *= sign;
    }
    const int side = limit_mw_[row] == 0 ? 0 : sign;
    if (blocker.kind == Blocker::offer) {
        solve_for_offer(blocker.index);
        basis_.inverse.append(response_.data(), direction_.data(), -sign * rate_[blocker.index]);
        basis_.rows.emplace_back();
        basis_.marginals.emplace_back();
        set_binding(size, row, side);
        make_marginal(size, blocker.index);
        return Pivot::done;
    }
    if (blocker.kind == Blocker::row) {
        const int freed = basis_.rows[blocker.index].row;
        is_binding_[freed] = 0;
        watched_.push_back(freed);
        basis_.inverse.replace_row(blocker.index, direction_.data());
        basis_.dual[blocker.index] = basis_.dual.back();
        set_binding(blocker.index, row, side);
    }
    basis_.dual.pop_back();
    return blocker.outcome;
}

std::pair<int, double> DualSimplex::first_freed_row() const {
    int first = -1;
    double shortest = infinity;
    for (int binding = 0; binding < basis_.size(); ++binding) {
        const double side = basis_.rows[binding].side;
        const double rate = side * direction_[binding];
        const double room = std::max(-side * basis_.dual[binding], 0.0);
        const double step = rate > least_rate ? room / rate : infinity;
        first += (binding - first) * static_cast<int>(step < shortest);
        shortest = std::min(shortest, step);
    }
    return {first, shortest};
}

DualSimplex::Blocker DualSimplex::ratio_test(int terms, double excess_mw) {
    const int priced = basis_.priced;
    if (!prices_known_) {
        work_out_prices();
    }
    kernels_.combine(rate_.data(), nullptr, binding_factors_.data(), 0, direction_.data(), terms, priced);
    const auto [freed, freeing_step] = first_freed_row();
    double longest_step = infinity;
    if (priced < offers_.count()) {
        longest_step = model_.system.rules.lost_load_price;
    }
    int offer = kernels_.steps_to_bounds(steps_.data(), price_.data(), rate_.data(), fall_price_.data(),
                                         rise_price_.data(), least_rate, priced);
    for (;; offer = kernels_.smallest(steps_.data(), priced)) {
        const double step = std::min(steps_[offer], freeing_step);
        if (step > longest_step) {
            return {Blocker::nothing, 0, Pivot::needs_rare_offers};
        }
        if (step == infinity) {
            return {Blocker::nothing, 0,
                    excess_mw > least_certain_excess_mw ? Pivot::unbounded : Pivot::doubtful};
        }
        if (step == freeing_step) {
            take_step(terms, step, direction_[freed]);
            return {Blocker::row, freed};
        }
        const double rate = rate_[offer];
        const int next = basis_.corner[offer] + (rate > 0 ? 1 : -1);
        const double next_mw = move_to_mw(offer, next);
        excess_mw -= rate * (next_mw - move_to_mw(offer, basis_.corner[offer]));
        if (excess_mw < flow_tolerance_mw / 2) {
            take_step(terms, step, rate);
            return {Blocker::offer, offer};
        }
        rest(offer, next);
        set_move(offer, next_mw);
        steps_[offer] = ((rate > 0 ? rise_price_[offer] : fall_price_[offer]) - price_[offer]) / rate;
    }
}

void DualSimplex::take_step(int terms, double step, double pivot) {
    for (int binding = 0; binding < terms; ++binding) {
        basis_.dual[binding] += step * direction_[binding];
    }
    kernels_.add_outer(price_.data(), 0, &step, 1, rate_.data(), basis_.priced);
    smallest_pivot_ = std::min(smallest_pivot_, std::abs(pivot));
    rare_prices_checked_ = false;
}

void DualSimplex::solve_for_offer(int offer) {
    for (int binding = 0; binding < basis_.size(); ++binding) {
        entering_factors_[binding] = binding_factors_[binding][offer];
    }
    basis_.inverse.solve(entering_factors_.data(), response_.data());
}

void DualSimplex::make_marginal(int slot, int offer) {
    const bool rising = rate_[offer] > 0;
    basis_.marginals[slot] = {offer, basis_.corner[offer] - static_cast<int>(!rising),
                              rising ? rise_price_[offer] : fall_price_[offer]};
    withdraw(offer);
    set_move(offer, 0);
    set_segment(slot);
}

void DualSimplex::erase(int binding, int slot) {
    const int last = basis_.size() - 1;
    basis_.inverse.remove(binding, slot);
    is_binding_[basis_.rows[binding].row] = 0;
    basis_.rows[binding] = basis_.rows[last];
    basis_.dual[binding] = basis_.dual[last];
    binding_factors_[binding] = binding_factors_[last];
    right_side_mw_[binding] = right_side_mw_[last];
    basis_.marginals[slot] = basis_.marginals[last];
    segment_low_mw_[slot] = segment_low_mw_[last];
    segment_high_mw_[slot] = segment_high_mw_[last];
    basis_.rows.pop_back();
    basis_.dual.pop_back();
    basis_.marginals.pop_back();
}

} // namespace gridrisk
