#pragma once

#include "gridrisk/flow/lodf.hpp"
#include "gridrisk/numeric/aligned_vector.hpp"
#include "gridrisk/parallel/shared_matrix.hpp"

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace gridrisk {

/// A column of the PTDF: where a control acts. One of these is set, or none for a site that only pads a SIMD
/// vector.
struct Site {
    std::optional<BusIndex> bus{}; ///< It injects here.
    std::optional<BranchIndex>
        loop_flow_in{}; ///< It is the flow on this line, which closes a loop of zero reactances.
    std::optional<LinkIndex> link{};
    std::optional<BranchIndex> shifts{}; ///< It adds to this line's phase shift; see `shift_steps_per_rad`.

    bool operator==(const Site&) const = default;
};

/// Phase shifts are counted in steps that move about as much power as 1 MW at a bus does.
inline double shift_steps_per_rad(const Network& network) {
    return 100 * network.base_mva;
}

/// Sites in two groups, each a whole number of SIMD vectors long. The "frequent" ones come first and move in
/// most redispatches. The "rare" ones shed load.
struct Sites {
    std::vector<Site> all;
    int frequent = 0;

    int count() const { return static_cast<int>(all.size()); }
    bool operator==(const Sites&) const = default;
};

/// Bounds on the PTDFs of one row.
struct PtdfSpread {
    /// How far the PTDF of a frequent site, and of a rare one, can lie from a common centre. Moves that add
    /// up to 0 change the flow by at most each radius times the sum of the sizes of those sites' moves.
    double frequent_radius = 0;
    double centre = 0; ///< Of the sites at buses. That of the others is 0.
    double rare_radius = 0;
    double rare_lowest = 0;
    double rare_highest = 0;
    double largest = 0; ///< In size, over all sites.
};

/// Bounds on the sizes of one line's LODFs. They fall fast with distance, so a few lines are listed, and one
/// number bounds all others.
struct LodfBounds {
    struct Near {
        int line = 0;
        float size = 0;
    };

    std::array<Near, 32> nearest{}; ///< The largest, relative to their lines' nominal ratings.
    float others_per_rating = 0;
    float largest = 1; ///< In size, over all lines.
};

/// The power transfer distribution factors: the response of each row to 1 MW at each site. The rows are the
/// lines, then the balance of each island. Making and destroying it are collective over the ranks.
class Ptdf {
public:
    Ptdf(const Network& network, const Islands& islands, const DcEquations& equations, const Sites& sites);

    int lines() const { return static_cast<int>(lines_.size()); }
    int rows() const { return rows_; }
    int sites() const { return sites_; }
    /// The length of a row.
    int slots() const { return slots_; }
    int frequent_sites() const { return frequent_sites_; }

    BranchIndex branch_of(int line) const { return lines_[line].branch; }
    int line_of(BranchIndex branch) const { return line_of_branch_[branch]; }

    /// By site.
    const double* row(int index) const { return by_row_.row(index); }
    /// By row; for a frequent site only.
    const double* column(int site) const { return by_site_.row(site); }
    /// The row's response to 1 MW at a bus.
    double at_bus(int index, BusIndex bus) const { return row(index)[slot_of_bus_[bus]]; }
    /// For each bus of the case, the weighted sum of these rows' responses.
    void weigh_at_buses(std::span<const double* const> rows, const double* weights,
                        std::span<double> sums) const;
    const PtdfSpread& spread(int index) const { return spreads_[index]; }

    /// By row: flow_mw = before_mw + the flows that these moves cause. The two may be the same.
    void add_flows(std::span<const int> sites, std::span<const double> moves_mw, const double* before_mw,
                   double* flow_mw) const;

    std::optional<CancellingTransaction> transaction(int line) const {
        return CancellingTransaction::through(line, lines_[line], row(line), readings_.data());
    }
    LodfBounds lodf_bounds(int line) const;
    /// Only a scale for `LodfBounds`, whose bounds hold whatever the limits are.
    double nominal_rating_mw(int line) const { return nominal_rating_mw_[line]; }

private:
    void fill_row(int index, const Network& network, const Islands& islands, const DcEquations& equations,
                  const Sites& sites);
    double response_to_control(int index, const Network& network, const Site& site) const;
    LodfBounds bound_lodfs(int line) const;
    void transpose();

    int rows_;
    int sites_;
    int frequent_sites_;
    PerBranch<int> line_of_branch_;
    /// After the sites, a row holds the equations that no site stands for, so `transaction` needs no solve.
    PerBus<int> slot_of_bus_;
    std::vector<DcLine> lines_;
    std::vector<CancellingTransaction::Reading> readings_;
    std::vector<double> nominal_rating_mw_;
    int slots_ = 0;
    SharedMatrix by_row_;
    SharedMatrix by_site_;
    std::vector<PtdfSpread> spreads_;
};

/// The rows of the PTDF, followed by sums of them such as interfaces. Cheap to copy.
class RowSet {
public:
    struct Term {
        int row = 0; ///< Of the PTDF.
        double weight = 0;
    };
    /// Its flow is `offset_mw` plus the weighted flows of its terms.
    struct Sum {
        std::vector<Term> terms;
        double offset_mw = 0;
    };

    explicit RowSet(const Ptdf& ptdf) : ptdf_(&ptdf), first_sum_(ptdf.rows()) {}

    /// Returns the new row.
    int add(Sum sum);

    int count() const { return first_sum_ + static_cast<int>(sums_.size()); }
    bool is_sum(int row) const { return row >= first_sum_; }
    /// Any row, written as a sum.
    Sum as_sum(int row) const { return is_sum(row) ? stored(row).sum : Sum{{{row, 1}}, 0}; }
    const Sum& sum(int row) const { return stored(row).sum; }

    const double* factors(int row) const {
        return is_sum(row) ? stored(row).factors.data() : ptdf_->row(row);
    }
    const PtdfSpread& spread(int row) const { return is_sum(row) ? stored(row).spread : ptdf_->spread(row); }

    /// The row's flow, from `flow_of`, which gives those of the PTDF's rows.
    template <class FlowOf>
    double flow_mw(int row, FlowOf flow_of) const {
        return is_sum(row) ? sum(row).offset_mw + weighted(row, flow_of) : flow_of(row);
    }
    double share(const CancellingTransaction& transaction, int row) const {
        return is_sum(row) ? weighted(row, [&](int term) { return transaction.on(term); })
                           : transaction.on(row);
    }
    /// The same as a function of the transaction, as `OpenedLines` takes it.
    auto shares_on(int row) const {
        return [this, row](const CancellingTransaction& transaction) { return share(transaction, row); };
    }

private:
    struct Stored {
        Sum sum;
        AlignedVector<double> factors;
        PtdfSpread spread; ///< Without `largest`.
    };

    const Stored& stored(int row) const { return *sums_[row - first_sum_]; }

    template <class ValueOf>
    [[gnu::noinline]] double weighted(int row, ValueOf value_of) const {
        double total = 0;
        for (const Term& term : sum(row).terms) {
            total += term.weight * value_of(term.row);
        }
        return total;
    }

    const Ptdf* ptdf_;
    int first_sum_;
    std::vector<std::shared_ptr<const Stored>> sums_;
};

} // namespace gridrisk
