#pragma once

#include "gridrisk/core/random.hpp"
#include "gridrisk/maintenance/relaxation.hpp"

#include <algorithm>
#include <array>

namespace gridrisk {

/// Options to propose. Each appears the more often the less its regret.
class Proposals {
public:
    static constexpr int draws_of_best_option = 16;

    Proposals(const Packing& packing, const RowPrices& prices, double usual_regret, Random& random) {
        for (int asset = 0; asset < packing.assets(); ++asset) {
            first_.push_back(static_cast<int>(options_.size()));
            for (const int option : packing.options_of(asset)) {
                const double odds = 1 / (1 + std::max(prices.regret(packing, option), 0.0) / usual_regret);
                const auto draws = static_cast<int>(draws_of_best_option * odds * odds + random.uniform());
                options_.insert(options_.end(), draws, option);
            }
        }
        first_.push_back(static_cast<int>(options_.size()));
    }

    bool empty() const { return options_.empty(); }
    int any(std::uint32_t bits) const { return options_[scaled(bits, options_.size())]; }
    int of_asset(int asset, std::uint32_t bits) const {
        const int count = first_[asset + 1] - first_[asset];
        return count == 0 ? not_chosen : options_[first_[asset] + scaled(bits, count)];
    }

    /// From 0 to count - 1, without a division.
    static int scaled(std::uint32_t bits, std::uint64_t count) {
        return static_cast<int>((bits * count) >> 32U);
    }

private:
    std::vector<int> options_;
    std::vector<int> first_;
};

/// One random number, cut into an index and some small choices.
struct MoveDraw {
    explicit MoveDraw(std::uint64_t bits)
        : index(static_cast<std::uint32_t>(bits)),
          percent(static_cast<int>(((bits >> 32U) & 0xffffU) * 100 >> 16U)),
          shift(shifts[(bits >> 48U) & 7U]), coin(((bits >> 51U) & 1U) != 0) {}

    static constexpr std::array shifts{-1, 1, -1, 1, -2, 2, -3, 3};

    std::uint32_t index;
    int percent;
    int shift;
    bool coin;
};

} // namespace gridrisk
