#include "gridrisk/dispatch/dual_simplex.hpp"

#include <cmath>
#include <limits>

namespace gridrisk {

// The dual simplex's bookkeeping: where offers rest, what they have moved, and the flows that follow.

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Smaller rates are taken for rounding.
constexpr double least_rate = 1e-9;
/// The inverse is made afresh after this many updates, or after a pivot this small.
constexpr int most_updates = 100;
constexpr double shaky_pivot = 1e-4;
/// An excess that nothing relieves proves the LP infeasible only if rounding cannot explain it.
constexpr double least_certain_excess_mw = 1e-4;

const OutageModel no_outage;

} // namespace

DualSimplex::DualSimplex(const DispatchModel& model, std::span<const double> limit_mw)
    : model_(model), offers_(model.offers), rows_(model.rows), given_limit_mw_(limit_mw),
      limit_mw_(limit_mw.begin(), limit_mw.end()), is_pinned_(offers_.count(), 0),
      is_binding_(rows_.count(), 0), price_(offers_.count()), fall_price_(offers_.count()),
      rise_price_(offers_.count()), rate_(offers_.count()), steps_(offers_.count()), places_(offers_.count()),
      moved_offers_(offers_.count()), moves_mw_(offers_.count()) {
    basis_.priced = offers_.frequent();
    basis_.corner.resize(offers_.count());
    for (int offer = 0; offer < offers_.count(); ++offer) {
        rest(offer, offers_.idle_corner(offer));
    }
    cold_basis_ = basis_;
    set_outage(no_outage, {});
}

void DualSimplex::set_outage(const OutageModel& outage, std::span<const Circulation> circulations) {
    for (const int row : changed_rows_) {
        limit_mw_[row] = given_limit_mw_[row];
    }
    for (const int offer : pinned_) {
        is_pinned_[offer] = 0;
        rest(offer, offers_.idle_corner(offer));
    }
    outage_ = &outage;
    circulations_ = circulations;
    has_basis_ = false;
    changed_rows_ = outage.circulating_lines;
    changed_rows_.insert(changed_rows_.end(), outage.blocked_lines.begin(), outage.blocked_lines.end());
    changed_rows_.insert(changed_rows_.end(), outage.ignored_lines.begin(), outage.ignored_lines.end());
    apply_outage_to_limits();
    unscreened_rows_ = outage.blocked_lines;
    for (int row = model_.factors.lines(); row < rows_.count(); ++row) {
        unscreened_rows_.push_back(row);
    }
    pinned_ = outage.pinned_offers;
    for (const int offer : pinned_) {
        is_pinned_[offer] = 1;
    }
}

void DualSimplex::apply_outage_to_limits() {
    for (const int row : changed_rows_) {
        limit_mw_[row] = 0;
    }
    for (const int row : outage_->ignored_lines) {
        limit_mw_[row] = infinity;
    }
}

void DualSimplex::add_row(RowSet::Sum sum, double limit_mw) {
    unscreened_rows_.push_back(rows_.add(std::move(sum)));
    limit_mw_.push_back(limit_mw);
    is_binding_.push_back(0);
}

void DualSimplex::scale_line_limits(double share) {
    std::ranges::transform(given_limit_mw_.first(model_.factors.lines()), limit_mw_.begin(),
                           [share](double limit_mw) { return share * limit_mw; });
    apply_outage_to_limits();
}

void DualSimplex::reserve(int size) {
    if (size > std::ssize(direction_)) {
        const int room = padded(2 * size);
        binding_factors_.resize(room);
        for (std::vector<double>* values :
             {&right_side_mw_, &direction_, &entering_factors_, &segment_low_mw_, &segment_high_mw_}) {
            values->resize(room);
        }
        marginal_mw_.resize(room);
        response_.resize(room);
    }
}

void DualSimplex::rest(int offer, int corner) {
    const Corner& place = offers_.corner(corner);
    basis_.corner[offer] = corner;
    fall_price_[offer] = place.fall_price;
    rise_price_[offer] = place.rise_price;
}

void DualSimplex::withdraw(int offer) {
    basis_.corner[offer] = no_corner;
    fall_price_[offer] = -infinity;
    rise_price_[offer] = infinity;
}

// Most offers rest in the same place in both, so only the others are touched.
void DualSimplex::copy_basis(const Basis& other) {
    basis_.rows = other.rows;
    basis_.marginals = other.marginals;
    basis_.circulations = other.circulations;
    basis_.dual = other.dual;
    basis_.inverse.assign(other.inverse);
    const int different = kernels_.find_different(places_.data(), basis_.corner.data(), other.corner.data(),
                                                  std::max(basis_.priced, other.priced));
    for (const int offer : std::span(places_).first(different)) {
        if (other.corner[offer] == no_corner) {
            withdraw(offer);
        } else {
            rest(offer, other.corner[offer]);
        }
    }
    basis_.priced = other.priced;
    prices_known_ = false;
}

void DualSimplex::set_move(int offer, double move_mw) {
    int at = 0;
    while (at < resting_moves_ && moved_offers_[at] != offer) {
        ++at;
    }
    const double change_mw = move_mw - (at < resting_moves_ ? moves_mw_[at] : 0.0);
    if (change_mw == 0) {
        return;
    }
    for (int binding = 0; binding < basis_.size(); ++binding) {
        right_side_mw_[binding] -= binding_factors_[binding][offer] * change_mw;
    }
    if (move_mw == 0) {
        --resting_moves_;
        moved_offers_[at] = moved_offers_[resting_moves_];
        moves_mw_[at] = moves_mw_[resting_moves_];
    } else {
        resting_moves_ += static_cast<int>(at == resting_moves_);
        moved_offers_[at] = offer;
        moves_mw_[at] = move_mw;
    }
}

void DualSimplex::set_segment(int slot) {
    const Marginal& marginal = basis_.marginals[slot];
    const int offer = marginal.offer;
    if (is_pinned_[offer] != 0) {
        segment_low_mw_[slot] = segment_high_mw_[slot] = pinned_move_mw(offer);
    } else {
        segment_low_mw_[slot] = move_to_mw(offer, marginal.corner);
        segment_high_mw_[slot] = move_to_mw(offer, marginal.corner + 1);
    }
}

void DualSimplex::set_binding(int binding, int row, int side) {
    basis_.rows[binding] = {row, side};
    is_binding_[row] = 1;
    binding_factors_[binding] = rows_.factors(row);
    right_side_mw_[binding] = side * limit_mw_[row] - resting_flow_mw(row, resting_moves_);
}

void DualSimplex::gather_marginal_factors(int row) {
    const double* factors = rows_.factors(row);
    for (int slot = 0; slot < basis_.circulations; ++slot) {
        response_[slot] = rows_.share(circulations_[slot], row);
    }
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        response_[slot] = factors[basis_.marginals[slot].offer];
    }
}

void DualSimplex::list_marginal_moves() {
    all_moves_ = resting_moves_;
    for (int slot = basis_.circulations; slot < basis_.size(); ++slot) {
        moved_offers_[all_moves_] = basis_.marginals[slot].offer;
        moves_mw_[all_moves_++] = marginal_mw_[slot];
    }
}

double DualSimplex::resting_flow_mw(int row, int moves) const {
    const double* factors = rows_.factors(row);
    double flow = rows_.flow_mw(row, [&](int term) { return origin_.flow_mw(term); });
    for (int move = 0; move < moves; ++move) {
        flow += factors[moved_offers_[move]] * moves_mw_[move];
    }
    return flow;
}

double DualSimplex::flow_mw(int row) const {
    double flow = resting_flow_mw(row, all_moves_);
    for (int slot = 0; slot < basis_.circulations; ++slot) {
        flow += rows_.share(circulations_[slot], row) * marginal_mw_[slot];
    }
    return flow;
}

std::span<const int> DualSimplex::watch_overloaded(std::span<const int> rows) {
    const std::size_t before = watched_.size();
    for (const int row : rows) {
        if (is_binding_[row] == 0 && std::abs(flow_mw(row)) > limit_mw_[row] + flow_tolerance_mw) {
            watched_.push_back(row);
        }
    }
    return std::span(watched_).subspan(before);
}

Redispatch DualSimplex::redispatch() const {
    const auto moves = static_cast<std::size_t>(all_moves_);
    return {{marginal_mw_.data(), static_cast<std::size_t>(basis_.circulations)},
            {moved_offers_.data(), moves},
            {moves_mw_.data(), moves}};
}

std::pair<double, double> DualSimplex::added_cost_and_load_lost() const {
    double cost = 0;
    double load_lost_mw = 0;
    for (int move = 0; move < all_moves_; ++move) {
        const int offer = moved_offers_[move];
        if (is_pinned_[offer] == 0) {
            const OfferState before = at_origin(offer);
            const double after_mw = before.output_mw + moves_mw_[move];
            const int corner = move < resting_moves_
                                   ? basis_.corner[offer]
                                   : basis_.marginals[basis_.circulations + move - resting_moves_].corner;
            cost += offers_.cost(corner, after_mw) - before.cost;
            if (offers_.is_load(offer)) {
                load_lost_mw += std::max(after_mw, 0.0) - std::max(before.output_mw, 0.0);
            }
        }
    }
    return {cost, load_lost_mw};
}

// The dual simplex's starting points: a basis is adapted to the outage, priced, and given the hour's loads.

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
    double nearest = infinity;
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

// Pivoting.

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
