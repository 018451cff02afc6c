// Period by period: solve the relaxation of what is left, then fill each crew's hours by a knapsack over the
// tasks that could start now. As in equation 9, a task's profit is its risk reduction less the budget and the
// risk that it uses, at their multipliers. Equation 9 drops two couplings, which are priced here in the same
// way: the crew's hours in the task's later periods, and what its asset would gain by waiting or by another
// task. A price does not enforce its limit, so a task that would break one is struck out and the knapsack
// solved again.

#include "gridrisk/maintenance/selection_methods.hpp"

#include "gridrisk/maintenance/knapsack.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// A task that the relaxation does in part has a profit of 0 but for rounding, and should be taken.
constexpr double tie_share = 1e-7;

class PeriodByPeriod {
public:
    PeriodByPeriod(const Packing& packing, Relaxation& relaxation, const Choice& required, double dp_share)
        : packing_(packing), relaxation_(relaxation), usage_(packing, required), dp_share_(dp_share) {
        for (const int option : required) {
            if (option != not_chosen) {
                relaxation_.settle(option);
            }
        }
    }

    Choice run() {
        for (int period = 0; period < packing_.periods(); ++period) {
            relaxation_.close_before(period);
            const RowPrices prices = relaxation_.solve();
            // The last list is of the tasks that no crew limits.
            std::vector<std::vector<KnapsackItem>> items(packing_.categories() + 1);
            for (int asset = 0; asset < packing_.assets(); ++asset) {
                offer(asset, period, prices, items);
            }
            for (int category = 0; category < packing_.categories(); ++category) {
                fill(std::move(items[category]), packing_.crew_row(category, period));
            }
            take_in_order(items.back());
        }
        return usage_.choice();
    }

private:
    /// Adds the asset's options that start in this period and have a profit to their crews' lists.
    void offer(int asset, int period, const RowPrices& prices,
               std::vector<std::vector<KnapsackItem>>& items) const {
        if (usage_.choice()[asset] != not_chosen) {
            return;
        }
        for (const int option : packing_.options_of(asset)) {
            if (packing_.option(option).start != period || !usage_.fits(option)) {
                continue;
            }
            KnapsackItem item{option, packing_.net_value(option, prices.of_row) - forgone(option, prices)};
            item.profit += tie_share * packing_.value(option);
            int crew = packing_.categories();
            for (const auto& [row, amount] : packing_.uses(option)) {
                if (packing_.row(row).kind == Packing::RowKind::crew && packing_.row(row).period == period) {
                    crew = packing_.row(row).owner;
                    item.profit += prices.of_row[row] * amount;
                    item.weight = amount;
                }
            }
            if (item.profit > 0) {
                items[crew].push_back(item);
            }
        }
    }

    double forgone(int option, const RowPrices& prices) const {
        const Packing::Option& taken = packing_.option(option);
        double best = 0;
        for (const int other : packing_.options_of(taken.asset)) {
            if (other != option && packing_.option(other).start >= taken.start &&
                packing_.value(other) > best) {
                const double net = packing_.net_value(other, prices.of_row);
                best = net > best && usage_.fits(other) ? net : best;
            }
        }
        return best;
    }

    bool is_possible(int option) const {
        return usage_.choice()[packing_.option(option).asset] == not_chosen && usage_.fits(option);
    }

    /// Returns whether all were possible.
    bool take_in_order(std::vector<KnapsackItem> items) {
        std::ranges::stable_sort(items, std::greater(), &KnapsackItem::profit);
        bool all = true;
        for (const KnapsackItem& item : items) {
            if (is_possible(item.id)) {
                usage_.set(packing_.option(item.id).asset, item.id);
                relaxation_.settle(item.id);
            } else {
                all = false;
            }
        }
        return all;
    }

    void fill(std::vector<KnapsackItem> items, int crew_row) {
        for (bool settled = false; !settled;) {
            std::erase_if(items, [&](const KnapsackItem& item) { return !is_possible(item.id); });
            const std::vector<int> ids = fill_knapsack(items, usage_.room(crew_row), dp_share_).ids;
            std::vector<KnapsackItem> chosen;
            std::ranges::copy_if(items, std::back_inserter(chosen), [&](const KnapsackItem& item) {
                return std::ranges::count(ids, item.id) > 0;
            });
            settled = take_in_order(std::move(chosen));
        }
    }

    const Packing& packing_;
    Relaxation& relaxation_;
    Usage usage_;
    double dp_share_;
};

} // namespace

Choice select_by_rlp_dph(const Packing& packing, Relaxation relaxation, const Choice& required,
                         double dp_share) {
    return fill_up(packing, PeriodByPeriod(packing, relaxation, required, dp_share).run());
}

} // namespace gridrisk
