// Dynamic programming over lists (Nemhauser and Ullmann, 1969), so weights need not be whole. After each
// item, a partial fill is kept only if no lighter one has as much profit, and if the later items, taken in
// part, could lift it above the best fill known.

#include "gridrisk/maintenance/knapsack.hpp"

#include <algorithm>
#include <limits>
#include <span>

namespace gridrisk {
namespace {

/// Beyond this many partial fills, the less promising half is given up.
constexpr std::size_t most_states = 8192;
constexpr int no_link = -1;

double ratio_of(const KnapsackItem& item) {
    return item.weight > 0 ? item.profit / item.weight : std::numeric_limits<double>::infinity();
}

/// The items are in order of falling ratio.
class ListProgram {
public:
    ListProgram(std::span<const KnapsackItem> items, double capacity) : items_(items), capacity_(capacity) {
        for (const KnapsackItem& item : items) {
            weight_before_.push_back(weight_before_.back() + item.weight);
            profit_before_.push_back(profit_before_.back() + item.profit);
        }
    }

    void solve_into(KnapsackFill& fill) {
        for (int next = 0; !states_.empty(); ++next) {
            prune(next);
            if (next == std::ssize(items_)) {
                break;
            }
            extend(next);
        }
        for (int link = best_.link; link != no_link; link = links_[link].before) {
            fill.ids.push_back(items_[links_[link].item].id);
        }
        for (int item = best_.first; item < best_.end; ++item) {
            fill.ids.push_back(items_[item].id);
        }
        fill.bound = fill.profit + std::max(best_.profit, given_up_);
        fill.profit += best_.profit;
    }

private:
    struct State {
        double weight = 0;
        double profit = 0;
        double bound = 0;
        int link = no_link;
    };
    struct Link {
        int item = 0;
        int before = no_link;
    };
    /// A partial fill, completed by the items from `first` to before `end`.
    struct Best {
        double profit = 0;
        int link = no_link;
        int first = 0;
        int end = 0;
    };

    void prune(int next) {
        auto end = weight_before_.end();
        for (State& state : states_) {
            const double reach = weight_before_[next] + (capacity_ - state.weight);
            end = std::upper_bound(weight_before_.begin() + next + 1, end, reach);
            const auto cut = static_cast<int>(end - weight_before_.begin()) - 1;
            state.bound = state.profit + profit_before_[cut] - profit_before_[next];
            if (state.bound > best_.profit) {
                best_ = {state.bound, state.link, next, cut};
            }
            if (cut < std::ssize(items_)) {
                state.bound += (reach - weight_before_[cut]) * ratio_of(items_[cut]);
            }
        }
        std::erase_if(states_, [&](const State& state) { return state.bound <= best_.profit; });
        if (states_.size() > most_states) {
            merged_ = states_;
            std::ranges::nth_element(merged_, merged_.begin() + most_states / 2, std::greater(),
                                     &State::bound);
            const double middle = merged_[most_states / 2].bound;
            given_up_ = std::max(given_up_, middle);
            std::erase_if(states_, [&](const State& state) { return state.bound <= middle; });
        }
    }

    void extend(int index) {
        const KnapsackItem& item = items_[index];
        merged_.clear();
        const auto is_new = [&](double profit) { return merged_.empty() || profit > merged_.back().profit; };
        auto without = states_.begin();
        const auto keep_up_to = [&](double weight) {
            for (; without != states_.end() && without->weight <= weight; ++without) {
                if (is_new(without->profit)) {
                    merged_.push_back(*without);
                }
            }
        };
        for (const State& state : states_) {
            const double weight = state.weight + item.weight;
            if (weight > capacity_) {
                break;
            }
            keep_up_to(weight);
            if (is_new(state.profit + item.profit)) {
                merged_.push_back({weight, state.profit + item.profit, 0, static_cast<int>(links_.size())});
                links_.push_back({index, state.link});
            }
        }
        keep_up_to(capacity_);
        std::swap(states_, merged_);
    }

    std::span<const KnapsackItem> items_;
    double capacity_;
    std::vector<double> weight_before_{0};
    std::vector<double> profit_before_{0};
    std::vector<State> states_{State{}}; ///< By rising weight and profit.
    std::vector<State> merged_;
    std::vector<Link> links_;
    Best best_;
    double given_up_ = 0;
};

} // namespace

KnapsackFill fill_knapsack(std::vector<KnapsackItem> items, double capacity, double dp_share) {
    std::erase_if(items, [&](const KnapsackItem& item) { return item.weight > capacity; });
    std::ranges::sort(items, {},
                      [](const KnapsackItem& item) { return std::pair(-ratio_of(item), item.id); });
    KnapsackFill fill;
    if (dp_share < 1) {
        double room_by_ratio = (1 - dp_share) * capacity;
        std::vector<KnapsackItem> rest;
        for (const KnapsackItem& item : items) {
            // Only where there is no dynamic programming may a worse item pass one that did not fit.
            if (item.weight > room_by_ratio || (dp_share > 0 && !rest.empty())) {
                rest.push_back(item);
                continue;
            }
            fill.ids.push_back(item.id);
            fill.profit += item.profit;
            room_by_ratio -= item.weight;
            capacity -= item.weight;
        }
        items = dp_share > 0 ? rest : std::vector<KnapsackItem>{};
    }
    ListProgram(items, std::max(capacity, 0.0)).solve_into(fill);
    if (dp_share < 1) {
        fill.bound = std::numeric_limits<double>::infinity();
    }
    return fill;
}

} // namespace gridrisk
