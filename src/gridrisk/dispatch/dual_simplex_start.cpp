// The dual simplex's starting points: a basis is adapted to the outage, priced, and given the hour's loads.

#include "gridrisk/dispatch/dual_simplex.hpp"

#include <cmath>
#include <limits>

namespace gridrisk {

bool DualSimplex::start_cold(const Origin& origin) {
    return start_from(cold_basis_, origin);
}

bool DualSimplex::start_from(const Basis& intact, const Origin& origin) {
    origin_ = origin;
    note_binding_rows(false);
    ++rebuilds_;
    copy_basis(intact);
    reserve(basis_.size() + static_cast<int>(circulations_.size()) + 2);
    note_binding_rows(true);
    smallest_pivot_ = 1;
    for (const int offer : pinned_) {
        withdraw(offer);
    }
    rare_prices_checked_ = changed_rows_.empty();
    has_basis_ = changed_rows_.empty() || adapt_to_outage();
    if (has_basis_) {
        start_again(origin);
    }
    return has_basis_;
}

void DualSimplex::start_again(const Origin& origin) {
    origin_ = origin;
    watched_ = unscreened_rows_;
    pivot_limit_ = pivots_ + 200 + 4 * static_cast<std::int64_t>(offers_.count());
    load_hour();
}

void DualSimplex::note_binding_rows(bool binding) {
    for (int index = 0; index < basis_.size(); ++index) {
        const int row = basis_.rows[index].row;
        is_binding_[row] = static_cast<char>(binding);
        binding_factors_[index] = rows_.factors(row);
    }
}

bool DualSimplex::adapt_to_outage() {
    for (const int row : changed_rows_) {
        const auto binding =
            is_binding_[row] == 0 ? basis_.rows.end() : std::ranges::find(basis_.rows, row, &BindingRow::row);
        if (binding != basis_.rows.end() && binding->side != 0 &&
            !release(static_cast<int>(binding - basis_.rows.begin()))) {
            return false;
        }
    }
    for (int opened = basis_.circulations; opened < std::ssize(circulations_); ++opened) {
        if (!add_circulation(opened)) {
            return false;
        }
    }
    if (!restore_dual_signs()) {
        return false;
    }
    reprice();
    return true;
}

// The opened line joins the binding rows and its circulation the marginal variables. Where the outage would
// leave a binding line dependent on the others, that line is released first.
bool DualSimplex::add_circulation(int opened) {
    const int row = outage_->circulating_lines[opened];
    const Circulation& circulation = circulations_[opened];
    for (;;) {
        const int size = basis_.size();
        gather_marginal_factors(row);
        basis_.inverse.solve_transposed(response_.data(), direction_.data());
        double pivot = rows_.share(circulation, row);
        int most_dependent = -1;
        double largest_share = 0;
        for (int binding = 0; binding < size; ++binding) {
            entering_factors_[binding] = rows_.share(circulation, basis_.rows[binding].row);
            const double share = direction_[binding] * entering_factors_[binding];
            pivot -= share;
            if (basis_.rows[binding].side != 0 && std::abs(share) > largest_share) {
                largest_share = std::abs(share);
                most_dependent = binding;
            }
        }
        if (std::abs(pivot) > least_starting_pivot) {
            basis_.inverse.solve(entering_factors_.data(), response_.data());
            basis_.inverse.append(response_.data(), direction_.data(), pivot);
            basis_.rows.push_back({row, 0});
            basis_.dual.push_back(0);
            is_binding_[row] = 1;
            binding_factors_[size] = rows_.factors(row);
            basis_.marginals.push_back({opened, 0, 0});
            std::swap(basis_.marginals[opened], basis_.marginals.back());
            basis_.inverse.swap_columns(opened, size);
            ++basis_.circulations;
            return true;
        }
        if (most_dependent < 0 || !release(most_dependent)) {
            return false;
        }
    }
}

// As the line backs off its limit, the marginal offer that first meets a corner comes to rest there.
bool DualSimplex::release(int binding) {
    double largest = 0;
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        largest = std::max(largest, std::abs(basis_.inverse.entry(slot, binding)));
    }
    int leaving = -1;
    int corner = 0;
    double nearest = std::numeric_limits<double>::infinity();
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        const double rate = -basis_.rows[binding].side * basis_.inverse.entry(slot, binding);
        if (std::abs(rate) > least_starting_pivot * std::max(largest, 1.0)) {
            const Marginal& marginal = basis_.marginals[slot];
            const int ahead = marginal.corner + static_cast<int>(rate > 0);
            const double step = move_to_mw(marginal.offer, ahead) / rate;
            if (step < nearest) {
                nearest = step;
                leaving = slot;
                corner = ahead;
            }
        }
    }
    if (leaving < 0) {
        return false;
    }
    if (const int offer = basis_.marginals[leaving].offer; is_pinned_[offer] == 0) {
        rest(offer, corner);
    }
    erase(binding, leaving);
    return true;
}

void DualSimplex::update_duals() {
    for (int slot = 0; slot < basis_.size(); ++slot) {
        response_[slot] = basis_.marginals[slot].price;
    }
    basis_.inverse.solve_transposed(response_.data(), basis_.dual.data());
}

bool DualSimplex::restore_dual_signs() {
    for (;;) {
        update_duals();
        int worst = -1;
        double largest = dual_tolerance;
        for (int binding = 0; binding < basis_.size(); ++binding) {
            if (const double wrong_by = basis_.rows[binding].side * basis_.dual[binding];
                wrong_by > largest) {
                largest = wrong_by;
                worst = binding;
            }
        }
        if (worst < 0) {
            return true;
        }
        if (!release(worst)) {
            return false;
        }
    }
}

void DualSimplex::work_out_prices() {
    kernels_.combine(price_.data(), nullptr, binding_factors_.data(), 0, basis_.dual.data(), basis_.size(),
                     basis_.priced);
    prices_known_ = true;
}

void DualSimplex::reprice() {
    work_out_prices();
    const int outside = kernels_.find_outside(places_.data(), price_.data(), fall_price_.data(),
                                              rise_price_.data(), basis_.priced);
    for (const int offer : std::span(places_).first(outside)) {
        int corner = basis_.corner[offer];
        while (price_[offer] > offers_.corner(corner).rise_price) {
            ++corner;
        }
        while (price_[offer] < offers_.corner(corner).fall_price) {
            --corner;
        }
        rest(offer, corner);
    }
}

void DualSimplex::load_hour() {
    const int different = kernels_.find_different(places_.data(), basis_.corner.data(), origin_.corner,
                                                  std::max(origin_.stored, basis_.priced));
    resting_moves_ = 0;
    for (const int offer : std::span(places_).first(different)) {
        if (const int corner = basis_.corner[offer]; corner != no_corner) {
            const double move_mw = move_to_mw(offer, corner);
            moved_offers_[resting_moves_] = offer;
            moves_mw_[resting_moves_] = move_mw;
            resting_moves_ += static_cast<int>(move_mw != 0);
        }
    }
    for (const int offer : pinned_) {
        const auto offers = std::span(basis_.marginals).subspan(basis_.circulations);
        const double move_mw = pinned_move_mw(offer);
        if (move_mw != 0 && std::ranges::find(offers, offer, &Marginal::offer) == offers.end()) {
            moved_offers_[resting_moves_] = offer;
            moves_mw_[resting_moves_++] = move_mw;
        }
    }
    for (int binding = 0; binding < basis_.size(); ++binding) {
        const auto [row, side] = basis_.rows[binding];
        right_side_mw_[binding] = side * limit_mw_[row] - resting_flow_mw(row, resting_moves_);
    }
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        set_segment(slot);
    }
}

bool DualSimplex::refactorise() {
    const int size = basis_.size();
    std::vector<double> matrix(static_cast<std::size_t>(size) * size);
    for (int binding = 0; binding < size; ++binding) {
        gather_marginal_factors(basis_.rows[binding].row);
        std::copy_n(response_.data(), size, matrix.begin() + binding * size);
    }
    smallest_pivot_ = 1;
    return basis_.inverse.invert(matrix, size) && rebuild();
}

// All else follows from the binding rows and the marginal variables, so this also undoes a pivot left half
// done.
bool DualSimplex::rebuild() {
    ++rebuilds_;
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        withdraw(basis_.marginals[slot].offer);
    }
    rare_prices_checked_ = false;
    if (!restore_dual_signs()) {
        return false;
    }
    reprice();
    load_hour();
    return true;
}

} // namespace gridrisk
