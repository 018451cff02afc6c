#pragma once

#include "gridrisk/maintenance/packing.hpp"
#include "gridrisk/numeric/incremental_lp.hpp"

namespace gridrisk {

/// The multipliers of a relaxation.
struct RowPrices {
    std::vector<double> of_row;   ///< Risk reduction for one more unit of each row; 0 or more.
    std::vector<double> of_asset; ///< The best net value of its options; at least 0 unless it is required.
    double bound = 0;             ///< No plan gains more.

    /// What a plan loses against the bound by having this option; 0 or more.
    double regret(const Packing& packing, int option) const {
        return of_asset[packing.option(option).asset] - packing.net_value(option, of_row);
    }
};

/// The relaxed linear program (RLP) of Jiang et al. (2006), section 3.A, in which tasks may be done in part.
class Relaxation {
public:
    /// `feasible` is any plan that has the required tasks. The packing must outlive this.
    Relaxation(const Packing& packing, const Choice& feasible);

    /// Throws `std::runtime_error` if Clp fails. The bound leaves out what has been settled.
    RowPrices solve();

    /// Takes the option's asset out of the program, with what the option uses.
    void settle(int option);
    /// Rules out the options that start before `period`.
    void close_before(int period);
    void set_limit(int row, double limit);

private:
    bool is_open(int option) const { return packing_.option(option).start >= first_period_; }
    /// Gives each asset its price, and returns their best options that gain.
    std::vector<int> price_assets(RowPrices& prices) const;
    std::vector<int> likely_options() const;
    void add(const std::vector<int>& options);

    const Packing& packing_;
    IncrementalLp program_;
    std::vector<double> limit_;
    std::vector<int> option_of_column_;
    std::vector<bool> has_column_;
    std::vector<bool> is_settled_;
    int first_period_ = 0;
};

} // namespace gridrisk
