// The least-cost dispatch by a dual simplex on the binding rows (Stott and Hobson, 1978).
//
// With x the moves of the offers from a known dispatch with flows f, and A the PTDF,
//
//     minimise the sum of cost_j(x_j)   subject to   |f_i + A_i x| <= limit_i   and   low_j <= x_j <= high_j.
//
// Each cost is convex and piecewise linear. An offer is nonbasic at one of its breakpoints, or basic on the
// segment between two. Duals y on the rows give offer j the price p_j = sum of y_i A_ij, its LMP. Every offer
// has a bounded range, so any y is dual feasible once each nonbasic offer is at the breakpoint that its price
// calls for, provided that y_i <= 0 at an upper limit and y_i >= 0 at a lower one. A basis pairs m binding
// rows with m basic offers through the square part B of A:
//
//     B x = limits - f - (flows of the nonbasic offers' moves),     y B = the basic offers' slopes.
//
// A pivot takes a basic offer that is out of its segment, or an overloaded line, and moves y along the one
// direction that keeps the other basic offers' prices as they are. The ratio test is the long-step one: each
// offer whose price passes a slope on the way moves to its next breakpoint and removes part of the
// infeasibility. The offer that removes the last of it enters the basis, unless the dual of a binding line
// reaches 0 first, which frees that line.
//
// Line limits are lazy constraints. Only the "watched" rows are checked here; the caller screens the others,
// watches those that are overloaded, and optimises again.

#pragma once

#include "gridrisk/dispatch/contingency_model.hpp"
#include "gridrisk/dispatch/lanes.hpp"
#include "gridrisk/dispatch/operating_point.hpp"
#include "gridrisk/flow/line_screen.hpp"
#include "gridrisk/flow/lodf.hpp"
#include "gridrisk/flow/ptdf.hpp"
#include "gridrisk/numeric/small_inverse.hpp"

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace gridrisk {

/// A row that is held at a limit.
struct BindingRow {
    int row = 0;
    int side = 0; ///< +1 at its upper limit, -1 at its lower one, 0 for an equation.
};

/// An offer between two breakpoints, which makes it marginal, or a flow-cancelling transaction.
struct BasicVariable {
    int offer = 0;      ///< For a transaction, its number.
    int breakpoint = 0; ///< The lower of the two.
    double price = 0;
};

/// The binding rows, as many basic variables, and the breakpoints of the nonbasic offers. None of it depends
/// on the hour.
struct Basis {
    int size() const { return static_cast<int>(rows.size()); }
    /// A bound on the prices at the rare sites, from the spread of each binding row.
    double highest_rare_price(const RowSet& all) const {
        double highest = 0;
        for (int binding = 0; binding < size(); ++binding) {
            const PtdfSpread& spread = all.spread(rows[binding].row);
            highest += std::max(dual[binding] * spread.rare_lowest, dual[binding] * spread.rare_highest);
        }
        return highest;
    }

    std::vector<BindingRow> rows;
    std::vector<BasicVariable> basics; ///< Transactions first.
    int transactions = 0;
    std::vector<double> dual; ///< By binding row: $/MWh for raising its flow.
    SmallInverse inverse;     ///< Of the binding rows' factors for the basic variables.

    std::vector<int> breakpoint; ///< By offer; `no_breakpoint` if it is basic or pinned.
    /// Partial pricing: the number of offers that are priced. It is either the frequent ones, with the rare
    /// ones all idle, or all.
    int priced = 0;
};

/// A limit counts as broken beyond this.
constexpr double flow_tolerance_mw = 1e-7;
/// A dual counts as having the wrong sign beyond this.
constexpr double dual_tolerance = 1e-9;
/// A warm start may choose its pivots freely, so it takes none smaller than this.
constexpr double least_starting_pivot = 1e-4;

class DualSimplex {
public:
    /// `limit_mw` is by row.
    DualSimplex(const DispatchModel& model, std::span<const double> limit_mw);

    /// Solves for this contingency from now on. Both arguments must stay as they are until the next call.
    void set_contingency(const ContingencyModel& contingency,
                         std::span<const CancellingTransaction> transactions);
    double limit_mw(int row) const { return limit_mw_[row]; }
    std::span<const double> limits_mw() const { return limit_mw_; }
    const RowSet& rows() const { return rows_; }
    /// Adds a limit that is always watched.
    void add_row(RowSet::Sum sum, double limit_mw);
    /// Sets the limits of the lines that are not open to this share of those given.
    void scale_line_limits(double share);

    /// Starts from an optimal basis of the intact network. False if that cannot be adapted to the
    /// contingency.
    bool start_from(const Basis& intact, const Origin& origin);
    bool start_cold(const Origin& origin);
    /// Starts from the last basis, which needs `has_basis()`.
    void start_again(const Origin& origin);
    bool has_basis() const { return has_basis_; }

    /// Finds the least cost within the limits of the watched lines.
    DispatchStatus optimise();
    /// Watches those of these rows that the present dispatch overloads, and returns them.
    std::span<const int> watch_overloaded(std::span<const int> rows);
    void watch(int row) { watched_.push_back(row); }

    bool is_binding(int row) const { return is_binding_[row] != 0; }
    bool is_pinned(int offer) const { return is_pinned_[offer] != 0; }
    /// The limits that the line screen does not know of: blocked lines, balances and sums.
    std::span<const int> unscreened_rows() const { return unscreened_rows_; }

    // The solution, once optimal.
    int nonbasic_moves() const { return nonbasic_moves_; }
    const Basis& basis() const { return basis_; }
    Redispatch redispatch() const;
    /// The change in the cost of the offers that are not pinned, and in the load that they shed.
    std::pair<double, double> added_cost_and_load_lost() const;

    std::int64_t pivots() const { return pivots_; }
    /// Stays the same for as long as the basis does.
    std::int64_t basis_changes() const { return pivots_ + rebuilds_; }

private:
    enum class Pivot { done, needs_rare_offers, unbounded, inconclusive };
    /// What ends a ratio test.
    struct Entering {
        enum Kind { offer, row, nothing } kind = nothing;
        int index = 0;
        Pivot outcome = Pivot::done;
    };

    // Starting.
    bool adapt_to_contingency();
    bool add_transaction(int opened);
    bool release(int binding);
    void update_duals();
    bool restore_dual_signs();
    void work_out_prices();
    void reprice();
    void load_hour();
    bool refactorise();
    bool rebuild();
    void note_binding_rows(bool binding);

    // Pivoting.
    int most_infeasible_basic();
    std::pair<int, double> worst_watched_row();
    bool rare_offers_stay_idle();
    Pivot pivot_out(int slot);
    Pivot bind_row(int row, double flow_mw);
    Entering ratio_test(int terms, double excess_mw);
    std::pair<int, double> first_freed_row() const;
    void take_step(int terms, double step, double pivot);
    void solve_for_offer(int offer);
    void make_basic(int slot, int offer);
    void erase(int binding, int slot);

    // Bookkeeping.
    void apply_contingency_to_limits();
    void reserve(int size);
    void make_nonbasic(int offer, int breakpoint);
    void clear_breakpoint(int offer);
    void copy_basis(const Basis& other);
    void set_move(int offer, double move_mw);
    void set_segment(int slot);
    void set_binding(int binding, int row, int side);
    void gather_basic_factors(int row);
    void list_basic_moves();
    double flow_mw(int row) const;
    double nonbasic_flow_mw(int row, int moves) const;

    OfferState at_origin(int offer) const { return origin_.state(offers_, offer); }
    double pinned_move_mw(int offer) const { return at_origin(offer).pinned_move_mw(offers_.is_load(offer)); }
    /// The move that takes an offer to one of its breakpoints.
    double move_to_mw(int offer, int breakpoint) const {
        const OfferState state = at_origin(offer);
        return state.held(offers_.breakpoint(breakpoint).mw) - state.output_mw;
    }

    const DispatchModel& model_;
    const Offers& offers_;
    RowSet rows_;
    const VectorKernels& kernels_ = vector_kernels();
    std::span<const double> given_limit_mw_;
    std::vector<double> limit_mw_;

    const ContingencyModel* contingency_ = nullptr;
    std::span<const CancellingTransaction> transactions_;
    std::vector<int> changed_rows_;
    std::vector<int> unscreened_rows_;
    std::vector<int> pinned_;
    std::vector<char> is_pinned_;
    Origin origin_;

    Basis basis_;
    Basis cold_basis_;
    bool has_basis_ = false;
    bool prices_known_ = false;
    bool rare_prices_checked_ = false;
    double smallest_pivot_ = 1;
    std::vector<char> is_binding_;
    std::vector<int> watched_;

    // By binding row.
    std::vector<const double*> binding_factors_;
    std::vector<double> right_side_mw_;
    std::vector<double> direction_;
    std::vector<double> entering_factors_;
    // By basic variable.
    AlignedVector<double> basic_mw_;
    std::vector<double> segment_low_mw_;
    std::vector<double> segment_high_mw_;
    AlignedVector<double> response_;
    // By offer.
    AlignedVector<double> price_;
    AlignedVector<double>
        fall_price_; ///< Never reached, like `rise_price_`, for an offer with no breakpoint.
    AlignedVector<double> rise_price_;
    AlignedVector<double> rate_;
    AlignedVector<double> steps_;
    std::vector<int> places_;

    /// The nonbasic offers that are away from the origin, then, once they are feasible, the basic ones.
    std::vector<int> moved_offers_;
    std::vector<double> moves_mw_;
    int nonbasic_moves_ = 0;
    int all_moves_ = 0;

    std::int64_t pivots_ = 0;
    std::int64_t rebuilds_ = 0;
    std::int64_t pivot_limit_ = 0;
};

} // namespace gridrisk
