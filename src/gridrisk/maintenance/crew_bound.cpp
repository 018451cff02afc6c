// Lagrangian decomposition (Guignard and Kim, 1987). The assets and all rows but the crews' are priced. An
// option's value net of those prices is shared out among the periods in which it needs its crew, and each
// crew and period is then a knapsack of its own. For any prices and any shares, no plan gains more than
//
//     prices . limits + the sum of the assets' prices + the sum of the knapsacks' optima.
//
// Subgradient steps lower that, along a running mean of the knapsacks' choices (Barahona and Anbil, 2000).

#include "gridrisk/maintenance/selection_methods.hpp"

#include "gridrisk/maintenance/knapsack.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

/// The newest slope's share of the direction.
constexpr double newest_share = 0.07;
/// A stride of 1 would reach the known plan's value if the bound were linear. It grows after a step that
/// lowers the bound, and shrinks after one that does not.
constexpr double first_stride = 0.1;
constexpr double stride_growth = 1.1;
constexpr double stride_shrink = 0.97;

/// The multipliers are one vector: the rows' prices, the assets' prices, then a share for each copy of
/// an option, which has one copy in each knapsack that it could enter.
class Decomposition {
public:
    Decomposition(const Packing& packing, const RowPrices& prices)
        : packing_(packing), start_(prices.of_row), first_copy_{packing.row_count() + packing.assets()},
          items_(packing.row_count()) {
        start_.insert(start_.end(), prices.of_asset.begin(), prices.of_asset.end());
        scale_.assign(start_.size(), 1);
        std::vector<double> users(packing.row_count());
        std::vector<double> squares(packing.row_count());
        for (int option = 0; option < packing.option_count(); ++option) {
            add_copies(option, prices);
            for (const auto& [row, amount] : packing.uses(option)) {
                ++users[row];
                squares[row] += amount * amount;
            }
        }
        for (int row = 0; row < packing.row_count(); ++row) {
            const bool is_priced = !is_crew(row) && users[row] > 0;
            scale_[row] = is_priced ? users[row] / squares[row] : 0;
            start_[row] = is_priced ? start_[row] : 0;
        }
        scale_.resize(start_.size(), 1);
    }

    const std::vector<double>& start() const { return start_; }
    /// What makes a step in each multiplier worth about as much as in the others.
    double scale(std::size_t index) const { return scale_[index]; }
    bool may_be_negative(int index) const {
        const int asset = index - packing_.row_count();
        return asset >= packing_.assets() || (asset >= 0 && packing_.is_required(asset));
    }

    /// Returns the bound at these multipliers, and sets its slope in each.
    double evaluate(const std::vector<double>& multipliers, std::vector<double>& slope) {
        slope.assign(multipliers.size(), 0);
        double bound = 0;
        for (int index = 0; index < first_copy_.front(); ++index) {
            if (scale_[index] > 0) {
                slope[index] = index < packing_.row_count() ? packing_.row(index).limit : 1;
                bound += multipliers[index] * slope[index];
            }
        }
        for (int option = 0; option < packing_.option_count(); ++option) {
            bound += share_out(option, multipliers, slope);
        }
        for (int row = 0; row < packing_.row_count(); ++row) {
            if (!items_[row].empty()) {
                const KnapsackFill fill = fill_knapsack(items_[row], packing_.row(row).ceiling());
                bound += fill.bound;
                for (const int copy : fill.ids) {
                    slope[copy] += 1;
                    take(copies_[copy - first_copy_.front()].option, slope);
                }
                items_[row].clear();
            }
        }
        return bound;
    }

private:
    struct Copy {
        int option = 0;
        Packing::Use crew;
    };

    bool is_crew(int row) const { return packing_.row(row).kind == Packing::RowKind::crew; }
    int copy_count(int option) const { return first_copy_[option + 1] - first_copy_[option]; }

    void add_copies(int option, const RowPrices& prices) {
        for (const Packing::Use& use : packing_.uses(option)) {
            if (is_crew(use.row)) {
                copies_.push_back({option, use});
                start_.push_back(prices.of_row[use.row] * use.amount);
            }
        }
        first_copy_.push_back(static_cast<int>(start_.size()));
    }

    /// Returns what the option adds to the bound outside any knapsack.
    double share_out(int option, const std::vector<double>& multipliers, std::vector<double>& slope) {
        double net = packing_.net_value(option, multipliers) -
                     multipliers[packing_.row_count() + packing_.option(option).asset];
        if (copy_count(option) == 0) {
            if (net > 0) {
                take(option, slope);
            }
            return std::max(net, 0.0);
        }
        for (int copy = first_copy_[option]; copy < first_copy_[option + 1]; ++copy) {
            net -= multipliers[copy];
        }
        for (int copy = first_copy_[option]; copy < first_copy_[option + 1]; ++copy) {
            if (const double profit = multipliers[copy] + net / copy_count(option); profit > 0) {
                const auto& [row, amount] = copies_[copy - first_copy_.front()].crew;
                items_[row].push_back({copy, profit, amount});
            }
        }
        return 0;
    }

    /// Enters one copy's part of an option in the slope.
    void take(int option, std::vector<double>& slope) const {
        const double part = 1.0 / std::max(copy_count(option), 1);
        slope[packing_.row_count() + packing_.option(option).asset] -= part;
        for (const auto& [row, amount] : packing_.uses(option)) {
            slope[row] -= is_crew(row) ? 0 : part * amount;
        }
        for (int copy = first_copy_[option]; copy < first_copy_[option + 1]; ++copy) {
            slope[copy] -= part;
        }
    }

    const Packing& packing_;
    std::vector<double> start_;
    std::vector<double> scale_;
    std::vector<int> first_copy_; ///< By option: a place among the multipliers.
    std::vector<Copy> copies_;
    std::vector<std::vector<KnapsackItem>> items_; ///< By row.
};

} // namespace

double bound_by_crew_knapsacks(const Packing& packing, const RowPrices& prices, double reached, int steps) {
    Decomposition decomposition(packing, prices);
    std::vector<double> centre = decomposition.start();
    std::vector<double> direction;
    double best = decomposition.evaluate(centre, direction);
    std::vector<double> trial(centre.size());
    std::vector<double> slope;
    double stride = first_stride;
    for (int step = 0; step < steps && best > reached; ++step) {
        const auto is_held = [&](int index) {
            return centre[index] <= 0 && direction[index] > 0 && !decomposition.may_be_negative(index);
        };
        double square = 0;
        for (int index = 0; index < std::ssize(centre); ++index) {
            square += is_held(index) ? 0 : decomposition.scale(index) * direction[index] * direction[index];
        }
        if (square == 0) {
            break;
        }
        const double length = stride * (best - reached) / square;
        for (int index = 0; index < std::ssize(centre); ++index) {
            trial[index] = centre[index] - length * decomposition.scale(index) * direction[index];
            trial[index] = trial[index] < 0 && !decomposition.may_be_negative(index) ? 0 : trial[index];
        }
        const double bound = decomposition.evaluate(trial, slope);
        std::ranges::transform(direction, slope, direction.begin(), [](double mean, double newest) {
            return mean + newest_share * (newest - mean);
        });
        stride *= bound < best ? stride_growth : stride_shrink;
        if (bound < best) {
            best = bound;
            centre = trial;
        }
    }
    return std::min(best, prices.bound);
}

} // namespace gridrisk
