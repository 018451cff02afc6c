#include "gridrisk/dispatch/dual_simplex.hpp"

#include <cmath>
#include <limits>

namespace gridrisk {

// Bookkeeping: the breakpoints of the nonbasic offers, their moves, and the flows that follow.

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// Smaller entries of the pivot row are taken for rounding.
constexpr double least_rate = 1e-9;
/// The inverse is made afresh after this many updates, or after a pivot this small.
constexpr int most_updates = 100;
constexpr double unstable_pivot = 1e-4;
/// An infeasibility that no entering candidate reduces proves the LP infeasible only if rounding cannot
/// explain it.
constexpr double least_certain_excess_mw = 1e-4;

const ContingencyModel no_contingency;

} // namespace

DualSimplex::DualSimplex(const DispatchModel& model, std::span<const double> limit_mw)
    : model_(model), offers_(model.offers), rows_(model.rows), given_limit_mw_(limit_mw),
      limit_mw_(limit_mw.begin(), limit_mw.end()), is_pinned_(offers_.count(), 0),
      is_binding_(rows_.count(), 0), price_(offers_.count()), fall_price_(offers_.count()),
      rise_price_(offers_.count()), rate_(offers_.count()), steps_(offers_.count()), places_(offers_.count()),
      moved_offers_(offers_.count()), moves_mw_(offers_.count()) {
    basis_.priced = offers_.frequent();
    basis_.breakpoint.resize(offers_.count());
    for (int offer = 0; offer < offers_.count(); ++offer) {
        make_nonbasic(offer, offers_.idle_breakpoint(offer));
    }
    cold_basis_ = basis_;
    set_contingency(no_contingency, {});
}

void DualSimplex::set_contingency(const ContingencyModel& contingency,
                                  std::span<const CancellingTransaction> transactions) {
    for (const int row : changed_rows_) {
        limit_mw_[row] = given_limit_mw_[row];
    }
    for (const int offer : pinned_) {
        is_pinned_[offer] = 0;
        make_nonbasic(offer, offers_.idle_breakpoint(offer));
    }
    contingency_ = &contingency;
    transactions_ = transactions;
    has_basis_ = false;
    changed_rows_ = contingency.opened_lines;
    changed_rows_.insert(changed_rows_.end(), contingency.blocked_lines.begin(),
                         contingency.blocked_lines.end());
    changed_rows_.insert(changed_rows_.end(), contingency.ignored_lines.begin(),
                         contingency.ignored_lines.end());
    apply_contingency_to_limits();
    unscreened_rows_ = contingency.blocked_lines;
    for (int row = model_.ptdf.lines(); row < rows_.count(); ++row) {
        unscreened_rows_.push_back(row);
    }
    pinned_ = contingency.pinned_offers;
    for (const int offer : pinned_) {
        is_pinned_[offer] = 1;
    }
}

void DualSimplex::apply_contingency_to_limits() {
    for (const int row : changed_rows_) {
        limit_mw_[row] = 0;
    }
    for (const int row : contingency_->ignored_lines) {
        limit_mw_[row] = infinity;
    }
}

void DualSimplex::add_row(RowSet::Sum sum, double limit_mw) {
    unscreened_rows_.push_back(rows_.add(std::move(sum)));
    limit_mw_.push_back(limit_mw);
    is_binding_.push_back(0);
}

void DualSimplex::scale_line_limits(double share) {
    std::ranges::transform(given_limit_mw_.first(model_.ptdf.lines()), limit_mw_.begin(),
                           [share](double limit_mw) { return share * limit_mw; });
    apply_contingency_to_limits();
}

void DualSimplex::reserve(int size) {
    if (size > std::ssize(direction_)) {
        const int room = padded(2 * size);
        binding_factors_.resize(room);
        for (std::vector<double>* values :
             {&right_side_mw_, &direction_, &entering_factors_, &segment_low_mw_, &segment_high_mw_}) {
            values->resize(room);
        }
        basic_mw_.resize(room);
        response_.resize(room);
    }
}

void DualSimplex::make_nonbasic(int offer, int breakpoint) {
    const Breakpoint& place = offers_.breakpoint(breakpoint);
    basis_.breakpoint[offer] = breakpoint;
    fall_price_[offer] = place.fall_price;
    rise_price_[offer] = place.rise_price;
}

void DualSimplex::clear_breakpoint(int offer) {
    basis_.breakpoint[offer] = no_breakpoint;
    fall_price_[offer] = -infinity;
    rise_price_[offer] = infinity;
}

// Most offers are at the same breakpoint in both, so only the others are touched.
void DualSimplex::copy_basis(const Basis& other) {
    basis_.rows = other.rows;
    basis_.basics = other.basics;
    basis_.transactions = other.transactions;
    basis_.dual = other.dual;
    basis_.inverse.assign(other.inverse);
    const int different =
        kernels_.find_different(places_.data(), basis_.breakpoint.data(), other.breakpoint.data(),
                                std::max(basis_.priced, other.priced));
    for (const int offer : std::span(places_).first(different)) {
        if (other.breakpoint[offer] == no_breakpoint) {
            clear_breakpoint(offer);
        } else {
            make_nonbasic(offer, other.breakpoint[offer]);
        }
    }
    basis_.priced = other.priced;
    prices_known_ = false;
}

void DualSimplex::set_move(int offer, double move_mw) {
    int at = 0;
    while (at < nonbasic_moves_ && moved_offers_[at] != offer) {
        ++at;
    }
    const double change_mw = move_mw - (at < nonbasic_moves_ ? moves_mw_[at] : 0.0);
    if (change_mw == 0) {
        return;
    }
    for (int binding = 0; binding < basis_.size(); ++binding) {
        right_side_mw_[binding] -= binding_factors_[binding][offer] * change_mw;
    }
    if (move_mw == 0) {
        --nonbasic_moves_;
        moved_offers_[at] = moved_offers_[nonbasic_moves_];
        moves_mw_[at] = moves_mw_[nonbasic_moves_];
    } else {
        nonbasic_moves_ += static_cast<int>(at == nonbasic_moves_);
        moved_offers_[at] = offer;
        moves_mw_[at] = move_mw;
    }
}

void DualSimplex::set_segment(int slot) {
    const BasicVariable& basic = basis_.basics[slot];
    const int offer = basic.offer;
    if (is_pinned_[offer] != 0) {
        segment_low_mw_[slot] = segment_high_mw_[slot] = pinned_move_mw(offer);
    } else {
        segment_low_mw_[slot] = move_to_mw(offer, basic.breakpoint);
        segment_high_mw_[slot] = move_to_mw(offer, basic.breakpoint + 1);
    }
}

void DualSimplex::set_binding(int binding, int row, int side) {
    basis_.rows[binding] = {row, side};
    is_binding_[row] = 1;
    binding_factors_[binding] = rows_.factors(row);
    right_side_mw_[binding] = side * limit_mw_[row] - nonbasic_flow_mw(row, nonbasic_moves_);
}

void DualSimplex::gather_basic_factors(int row) {
    const double* factors = rows_.factors(row);
    for (int slot = 0; slot < basis_.transactions; ++slot) {
        response_[slot] = rows_.share(transactions_[slot], row);
    }
    for (int slot = basis_.transactions; slot < basis_.size(); ++slot) {
        response_[slot] = factors[basis_.basics[slot].offer];
    }
}

void DualSimplex::list_basic_moves() {
    all_moves_ = nonbasic_moves_;
    for (int slot = basis_.transactions; slot < basis_.size(); ++slot) {
        moved_offers_[all_moves_] = basis_.basics[slot].offer;
        moves_mw_[all_moves_++] = basic_mw_[slot];
    }
}

double DualSimplex::nonbasic_flow_mw(int row, int moves) const {
    const double* factors = rows_.factors(row);
    double flow = rows_.flow_mw(row, [&](int term) { return origin_.flow_mw(term); });
    for (int move = 0; move < moves; ++move) {
        flow += factors[moved_offers_[move]] * moves_mw_[move];
    }
    return flow;
}

double DualSimplex::flow_mw(int row) const {
    double flow = nonbasic_flow_mw(row, all_moves_);
    for (int slot = 0; slot < basis_.transactions; ++slot) {
        flow += rows_.share(transactions_[slot], row) * basic_mw_[slot];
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
    return {{basic_mw_.data(), static_cast<std::size_t>(basis_.transactions)},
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
            const int breakpoint =
                move < nonbasic_moves_
                    ? basis_.breakpoint[offer]
                    : basis_.basics[basis_.transactions + move - nonbasic_moves_].breakpoint;
            cost += offers_.cost(breakpoint, after_mw) - before.cost;
            if (offers_.is_load(offer)) {
                load_lost_mw += std::max(after_mw, 0.0) - std::max(before.output_mw, 0.0);
            }
        }
    }
    return {cost, load_lost_mw};
}

// Warm starts: a basis is adapted to the contingency, priced, and given the hour's loads.

bool DualSimplex::start_cold(const Origin& origin) {
    return start_from(cold_basis_, origin);
}

bool DualSimplex::start_from(const Basis& intact, const Origin& origin) {
    origin_ = origin;
    note_binding_rows(false);
    ++rebuilds_;
    copy_basis(intact);
    reserve(basis_.size() + static_cast<int>(transactions_.size()) + 2);
    note_binding_rows(true);
    smallest_pivot_ = 1;
    for (const int offer : pinned_) {
        clear_breakpoint(offer);
    }
    rare_prices_checked_ = changed_rows_.empty();
    has_basis_ = changed_rows_.empty() || adapt_to_contingency();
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

bool DualSimplex::adapt_to_contingency() {
    for (const int row : changed_rows_) {
        const auto binding =
            is_binding_[row] == 0 ? basis_.rows.end() : std::ranges::find(basis_.rows, row, &BindingRow::row);
        if (binding != basis_.rows.end() && binding->side != 0 &&
            !release(static_cast<int>(binding - basis_.rows.begin()))) {
            return false;
        }
    }
    for (int opened = basis_.transactions; opened < std::ssize(transactions_); ++opened) {
        if (!add_transaction(opened)) {
            return false;
        }
    }
    if (!restore_dual_signs()) {
        return false;
    }
    reprice();
    return true;
}

// The opened line joins the binding rows and its transaction the basic variables. Where the contingency would
// leave a binding line dependent on the others, that line is released first.
bool DualSimplex::add_transaction(int opened) {
    const int row = contingency_->opened_lines[opened];
    const CancellingTransaction& transaction = transactions_[opened];
    for (;;) {
        const int size = basis_.size();
        gather_basic_factors(row);
        basis_.inverse.solve_transposed(response_.data(), direction_.data());
        double pivot = rows_.share(transaction, row);
        int most_dependent = -1;
        double largest_share = 0;
        for (int binding = 0; binding < size; ++binding) {
            entering_factors_[binding] = rows_.share(transaction, basis_.rows[binding].row);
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
            basis_.basics.push_back({opened, 0, 0});
            std::swap(basis_.basics[opened], basis_.basics.back());
            basis_.inverse.swap_columns(opened, size);
            ++basis_.transactions;
            return true;
        }
        if (most_dependent < 0 || !release(most_dependent)) {
            return false;
        }
    }
}

// As the line backs off its limit, the basic offer that first meets a breakpoint becomes nonbasic there.
bool DualSimplex::release(int binding) {
    double largest = 0;
    for (int slot = basis_.transactions; slot < basis_.size(); ++slot) {
        largest = std::max(largest, std::abs(basis_.inverse.entry(slot, binding)));
    }
    int leaving = -1;
    int breakpoint = 0;
    double nearest = infinity;
    for (int slot = basis_.transactions; slot < basis_.size(); ++slot) {
        const double rate = -basis_.rows[binding].side * basis_.inverse.entry(slot, binding);
        if (std::abs(rate) > least_starting_pivot * std::max(largest, 1.0)) {
            const BasicVariable& basic = basis_.basics[slot];
            const int ahead = basic.breakpoint + static_cast<int>(rate > 0);
            const double step = move_to_mw(basic.offer, ahead) / rate;
            if (step < nearest) {
                nearest = step;
                leaving = slot;
                breakpoint = ahead;
            }
        }
    }
    if (leaving < 0) {
        return false;
    }
    if (const int offer = basis_.basics[leaving].offer; is_pinned_[offer] == 0) {
        make_nonbasic(offer, breakpoint);
    }
    erase(binding, leaving);
    return true;
}

void DualSimplex::update_duals() {
    for (int slot = 0; slot < basis_.size(); ++slot) {
        response_[slot] = basis_.basics[slot].price;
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
        int breakpoint = basis_.breakpoint[offer];
        while (price_[offer] > offers_.breakpoint(breakpoint).rise_price) {
            ++breakpoint;
        }
        while (price_[offer] < offers_.breakpoint(breakpoint).fall_price) {
            --breakpoint;
        }
        make_nonbasic(offer, breakpoint);
    }
}

void DualSimplex::load_hour() {
    const int different =
        kernels_.find_different(places_.data(), basis_.breakpoint.data(), origin_.breakpoint,
                                std::max(origin_.stored, basis_.priced));
    nonbasic_moves_ = 0;
    for (const int offer : std::span(places_).first(different)) {
        if (const int breakpoint = basis_.breakpoint[offer]; breakpoint != no_breakpoint) {
            const double move_mw = move_to_mw(offer, breakpoint);
            moved_offers_[nonbasic_moves_] = offer;
            moves_mw_[nonbasic_moves_] = move_mw;
            nonbasic_moves_ += static_cast<int>(move_mw != 0);
        }
    }
    for (const int offer : pinned_) {
        const auto offers = std::span(basis_.basics).subspan(basis_.transactions);
        const double move_mw = pinned_move_mw(offer);
        if (move_mw != 0 && std::ranges::find(offers, offer, &BasicVariable::offer) == offers.end()) {
            moved_offers_[nonbasic_moves_] = offer;
            moves_mw_[nonbasic_moves_++] = move_mw;
        }
    }
    for (int binding = 0; binding < basis_.size(); ++binding) {
        const auto [row, side] = basis_.rows[binding];
        right_side_mw_[binding] = side * limit_mw_[row] - nonbasic_flow_mw(row, nonbasic_moves_);
    }
    for (int slot = basis_.transactions; slot < basis_.size(); ++slot) {
        set_segment(slot);
    }
}

bool DualSimplex::refactorise() {
    const int size = basis_.size();
    std::vector<double> matrix(static_cast<std::size_t>(size) * size);
    for (int binding = 0; binding < size; ++binding) {
        gather_basic_factors(basis_.rows[binding].row);
        std::copy_n(response_.data(), size, matrix.begin() + binding * size);
    }
    smallest_pivot_ = 1;
    return basis_.inverse.invert(matrix, size) && rebuild();
}

// All else follows from the binding rows and the basic variables, so this also undoes a pivot left half
// done.
bool DualSimplex::rebuild() {
    ++rebuilds_;
    for (int slot = basis_.transactions; slot < basis_.size(); ++slot) {
        clear_breakpoint(basis_.basics[slot].offer);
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
        if ((basis_.inverse.updates() > most_updates || smallest_pivot_ < unstable_pivot) && !refactorise()) {
            break;
        }
        reserve(basis_.size() + 2);
        basis_.inverse.solve(right_side_mw_.data(), basic_mw_.data());
        Pivot outcome = Pivot::done;
        if (const int slot = most_infeasible_basic(); slot >= 0) {
            outcome = pivot_out(slot);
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
int DualSimplex::most_infeasible_basic() {
    int worst = -1;
    double largest = flow_tolerance_mw;
    for (int slot = basis_.transactions; slot < basis_.size(); ++slot) {
        const double value = basic_mw_[slot];
        const double excess = std::max(value - segment_high_mw_[slot], segment_low_mw_[slot] - value);
        worst += (slot - worst) * static_cast<int>(excess > largest);
        largest = std::max(largest, excess);
    }
    return worst;
}

std::pair<int, double> DualSimplex::worst_watched_row() {
    list_basic_moves();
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

DualSimplex::Pivot DualSimplex::pivot_out(int slot) {
    const int size = basis_.size();
    const BasicVariable leaving = basis_.basics[slot];
    const bool above = basic_mw_[slot] > segment_high_mw_[slot];
    const double bound_mw = above ? segment_high_mw_[slot] : segment_low_mw_[slot];
    for (int binding = 0; binding < size; ++binding) {
        direction_[binding] = (above ? 1 : -1) * basis_.inverse.entry(slot, binding);
    }
    // It becomes nonbasic before the ratio test, so that it can enter again on its own next segment.
    if (is_pinned_[leaving.offer] == 0) {
        make_nonbasic(leaving.offer, leaving.breakpoint + static_cast<int>(above));
    }
    set_move(leaving.offer, bound_mw);
    const Entering entering = ratio_test(size, std::abs(basic_mw_[slot] - bound_mw));
    if (entering.kind == Entering::offer) {
        if (entering.index != leaving.offer) {
            solve_for_offer(entering.index);
            basis_.inverse.replace_column(slot, response_.data());
        }
        make_basic(slot, entering.index);
    } else if (entering.kind == Entering::row) {
        watched_.push_back(basis_.rows[entering.index].row);
        erase(entering.index, slot);
    }
    return entering.outcome;
}

DualSimplex::Pivot DualSimplex::bind_row(int row, double flow_mw) {
    const int size = basis_.size();
    const int sign = flow_mw > 0 ? 1 : -1;
    gather_basic_factors(row);
    basis_.inverse.solve_transposed(response_.data(), direction_.data());
    for (int binding = 0; binding < size; ++binding) {
        direction_[binding] *= sign;
    }
    direction_[size] = -sign;
    binding_factors_[size] = rows_.factors(row);
    basis_.dual.push_back(0);
    const Entering entering = ratio_test(size + 1, std::abs(flow_mw) - limit_mw_[row]);
    for (int binding = 0; binding < size; ++binding) {
        direction_[binding] *= sign;
    }
    const int side = limit_mw_[row] == 0 ? 0 : sign;
    if (entering.kind == Entering::offer) {
        solve_for_offer(entering.index);
        basis_.inverse.append(response_.data(), direction_.data(), -sign * rate_[entering.index]);
        basis_.rows.emplace_back();
        basis_.basics.emplace_back();
        set_binding(size, row, side);
        make_basic(size, entering.index);
        return Pivot::done;
    }
    if (entering.kind == Entering::row) {
        const int freed = basis_.rows[entering.index].row;
        is_binding_[freed] = 0;
        watched_.push_back(freed);
        basis_.inverse.replace_row(entering.index, direction_.data());
        basis_.dual[entering.index] = basis_.dual.back();
        set_binding(entering.index, row, side);
    }
    basis_.dual.pop_back();
    return entering.outcome;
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

DualSimplex::Entering DualSimplex::ratio_test(int terms, double excess_mw) {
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
            return {Entering::nothing, 0, Pivot::needs_rare_offers};
        }
        if (step == infinity) {
            return {Entering::nothing, 0,
                    excess_mw > least_certain_excess_mw ? Pivot::unbounded : Pivot::inconclusive};
        }
        if (step == freeing_step) {
            take_step(terms, step, direction_[freed]);
            return {Entering::row, freed};
        }
        const double rate = rate_[offer];
        const int next = basis_.breakpoint[offer] + (rate > 0 ? 1 : -1);
        const double next_mw = move_to_mw(offer, next);
        excess_mw -= rate * (next_mw - move_to_mw(offer, basis_.breakpoint[offer]));
        if (excess_mw < flow_tolerance_mw / 2) {
            take_step(terms, step, rate);
            return {Entering::offer, offer};
        }
        make_nonbasic(offer, next);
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

void DualSimplex::make_basic(int slot, int offer) {
    const bool rising = rate_[offer] > 0;
    basis_.basics[slot] = {offer, basis_.breakpoint[offer] - static_cast<int>(!rising),
                           rising ? rise_price_[offer] : fall_price_[offer]};
    clear_breakpoint(offer);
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
    basis_.basics[slot] = basis_.basics[last];
    segment_low_mw_[slot] = segment_low_mw_[last];
    segment_high_mw_[slot] = segment_high_mw_[last];
    basis_.rows.pop_back();
    basis_.dual.pop_back();
    basis_.basics.pop_back();
}

} // namespace gridrisk
