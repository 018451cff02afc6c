// Good plans fill their crews, budgets and caps almost exactly, so few moves lead from one to another. The
// search therefore lets rows overflow, and maximises
//
//     the risk reduction - the sum over the rows of weight x overflow.
//
// A row's weight rises while it overflows and sinks while it does not (Yagiura, Ibaraki and Glover, 2004), at
// rates that leave fewer and fewer rows over as the search cools. A move gives one asset a new option, drawn
// mostly from those that the relaxation likes. If that is not accepted as it stands, a task is pushed out of
// the row that overflows most dearly: into the period just vacated, elsewhere, or out of the plan. That may
// push out another, and the chain ends as soon as the whole of it passes the Metropolis test.

#include "gridrisk/maintenance/selection_methods.hpp"

#include "gridrisk/core/random.hpp"
#include "gridrisk/maintenance/relaxation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace gridrisk {
namespace {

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

constexpr int longest_chain = 4;
/// A chain is given up once it would lose this many temperatures even if nothing overflowed.
constexpr double hopeless_loss = 10;

/// How often, in percent, a chosen task moves to a near period rather than to a proposal.
constexpr int shift_percent = 30;
/// Where a task goes that is pushed out. The rest go to a near period or to a proposal.
constexpr int drop_percent = 10;
constexpr int swap_percent = 38;
constexpr int near_swap_percent = 12;

/// The weights change after each sweep.
constexpr int moves_per_asset_and_sweep = 2;
constexpr double weight_rise = 0.04;
/// The share of the rows that the weights aim to leave overflowing at first, and their number in the end.
constexpr double first_overflow_share = 0.1;
constexpr double last_rows_over = 0.6;
/// Plans from before this share of the run are too near the start to be worth returning.
constexpr double warm_share = 0.3;

class Annealer {
public:
    Annealer(const Packing& packing, const RowPrices& prices, const Choice& start, const AnnealingRun& run)
        : packing_(packing), run_(run), random_(run.seed),
          proposals_(packing, prices, run.first_temperature, random_), choice_(packing.nothing()),
          rows_(packing.row_count()), users_(packing.row_count()) {
        set_weights(prices);
        for (int asset = 0; asset < packing.assets(); ++asset) {
            place(asset, start[asset]);
            accept();
        }
    }

    /// The best feasible plan; or else the last, which is not feasible.
    Choice run() {
        std::optional<Choice> best;
        double best_value = -LinearProgram::infinity;
        const int sweep = moves_per_asset_and_sweep * packing_.assets() + packing_.row_count();
        for (std::int64_t moves = 0; moves < run_.moves && !proposals_.empty(); moves += sweep) {
            const double progress = static_cast<double>(moves) / static_cast<double>(run_.moves);
            const auto between = [&](double first, double last) {
                return first * std::pow(last / first, progress);
            };
            temperature_ = between(run_.first_temperature, run_.last_temperature);
            for (int move = 0; move < sweep; ++move) {
                try_move();
                if (rows_over_ == 0 && value_ > best_value && progress > warm_share) {
                    best = choice_;
                    best_value = value_;
                }
            }
            adapt_weights(
                between(first_overflow_share, last_rows_over / std::max(packing_.row_count(), 100)));
        }
        return best.value_or(choice_);
    }

private:
    struct RowState {
        double overflow = 0; ///< Negative if there is room.
        double weight = 0;
    };
    struct Step {
        int asset = 0;
        int before = 0;
    };

    void set_weights(const RowPrices& prices) {
        std::vector<double> largest(rows_.size());
        for (int option = 0; option < packing_.option_count(); ++option) {
            for (const auto& [row, amount] : packing_.uses(option)) {
                largest[row] = std::max(largest[row], amount);
            }
        }
        for (int row = 0; row < packing_.row_count(); ++row) {
            least_weight_.push_back(prices.of_row[row] +
                                    (largest[row] > 0 ? run_.first_temperature / largest[row] : 0));
            rows_[row] = {-packing_.row(row).ceiling(), 2 * least_weight_.back()};
        }
    }

    void adapt_weights(double overflow_share) {
        constexpr double widest_range = 1e9;
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            const double factor =
                rows_[row].overflow > 0 ? 1 + weight_rise : 1 - weight_rise * overflow_share;
            rows_[row].weight =
                std::clamp(rows_[row].weight * factor, least_weight_[row], widest_range * least_weight_[row]);
        }
    }

    /// Returns the change in the penalty.
    double load(int option, double sign) {
        double penalty = 0;
        if (option != not_chosen) {
            for (const auto& [row, amount] : packing_.uses(option)) {
                RowState& state = rows_[row];
                const double before = state.overflow;
                undo_.emplace_back(row, before);
                state.overflow += sign * amount;
                penalty += state.weight * (std::max(state.overflow, 0.0) - std::max(before, 0.0));
            }
        }
        return penalty;
    }

    /// Adds a step to the chain, and returns its gain.
    double place(int asset, int option) {
        const int before = choice_[asset];
        chain_.push_back({asset, before});
        choice_[asset] = option;
        const double relief = load(before, -1);
        return packing_.value(option) - packing_.value(before) - relief - load(option, 1);
    }

    void accept() {
        for (const auto& [asset, before] : chain_) {
            value_ += packing_.value(choice_[asset]) - packing_.value(before);
            for (const Packing::Use& use : uses_of(before)) {
                std::vector<int>& users = users_[use.row];
                *std::ranges::find(users, asset) = users.back();
                users.pop_back();
            }
            for (const Packing::Use& use : uses_of(choice_[asset])) {
                users_[use.row].push_back(asset);
            }
        }
        for (const auto& [row, before] : undo_) {
            const bool is_over = rows_[row].overflow > 0;
            rows_over_ += static_cast<int>(is_over) - static_cast<int>(was_over_[row]);
            was_over_[row] = is_over;
        }
        chain_.clear();
        undo_.clear();
    }

    void reject() {
        for (const auto& [row, before] : std::views::reverse(undo_)) {
            rows_[row].overflow = before;
        }
        for (const auto& [asset, before] : chain_) {
            choice_[asset] = before;
        }
        chain_.clear();
        undo_.clear();
    }

    std::span<const Packing::Use> uses_of(int option) const {
        return option == not_chosen ? std::span<const Packing::Use>() : packing_.uses(option);
    }

    int shifted(int option, int by) const {
        return packing_.option_at(packing_.option(option).task, packing_.option(option).start + by);
    }

    /// Of the rows that the chain has filled: the one with the highest penalty, or `not_chosen`; and the sum
    /// of their penalties.
    std::pair<int, double> worst_row() const {
        int worst = not_chosen;
        double most = 0;
        double total = 0;
        for (const Step& step : chain_) {
            for (const Packing::Use& use : uses_of(choice_[step.asset])) {
                const double penalty = rows_[use.row].weight * rows_[use.row].overflow;
                total += std::max(penalty, 0.0);
                if (penalty > most) {
                    most = penalty;
                    worst = use.row;
                }
            }
        }
        return {worst, total};
    }

    /// Where an asset goes that is pushed out of a row.
    int refuge(int asset, int row) {
        const MoveDraw draw(random_.next());
        const int option = choice_[asset];
        const int vacated = chain_.front().before;
        if (packing_.row(row).kind == Packing::RowKind::budget || draw.percent < drop_percent) {
            return not_chosen;
        }
        if (draw.percent < drop_percent + swap_percent + near_swap_percent) {
            if (vacated == not_chosen) {
                return draw.coin ? not_chosen : proposals_.of_asset(asset, draw.index);
            }
            const int miss = draw.percent < drop_percent + swap_percent ? 0 : draw.shift;
            return packing_.option_at(packing_.option(option).task, packing_.option(vacated).start + miss);
        }
        return draw.coin ? shifted(option, draw.shift) : proposals_.of_asset(asset, draw.index);
    }

    void try_move() {
        const MoveDraw draw(random_.next());
        int option = proposals_.any(draw.index);
        const int asset = packing_.option(option).asset;
        if (const int present = choice_[asset];
            present != not_chosen && (draw.percent < shift_percent || option == present)) {
            option = shifted(present, draw.shift);
        }
        if (option == not_chosen && packing_.is_required(asset)) {
            return;
        }
        const double least_gain = temperature_ * log_odds_[random_.next() % log_odds_.size()];
        double gain = place(asset, option);
        while (gain < least_gain && std::ssize(chain_) < longest_chain) {
            const auto [row, penalty] = worst_row();
            const bool is_hopeless =
                chain_.size() > 1 && gain + penalty < least_gain - hopeless_loss * temperature_;
            if (row == not_chosen || users_[row].empty() || is_hopeless) {
                break;
            }
            const int pushed = users_[row][Proposals::scaled(static_cast<std::uint32_t>(random_.next()),
                                                             users_[row].size())];
            if (std::ranges::count(chain_, pushed, &Step::asset) > 0) {
                break;
            }
            const int next = refuge(pushed, row);
            if (next == not_chosen && packing_.is_required(pushed)) {
                break;
            }
            gain += place(pushed, next);
        }
        if (gain >= least_gain) {
            accept();
        } else {
            reject();
        }
    }

    static std::array<double, 1024> log_odds() {
        std::array<double, 1024> table{};
        for (std::size_t index = 0; index < table.size(); ++index) {
            table[index] = std::log((static_cast<double>(index) + 0.5) / table.size());
        }
        return table;
    }

    const Packing& packing_;
    AnnealingRun run_;
    Random random_;
    Proposals proposals_;
    std::array<double, 1024> log_odds_ = log_odds();
    double temperature_ = 0;

    Choice choice_;
    double value_ = 0;
    std::vector<RowState> rows_;
    std::vector<std::vector<int>> users_; ///< The assets in each row, before the chain.
    std::vector<double> least_weight_;
    std::vector<bool> was_over_ = std::vector<bool>(rows_.size());
    int rows_over_ = 0;

    std::vector<Step> chain_;
    std::vector<std::pair<int, double>> undo_;
};

} // namespace

Choice anneal(const Packing& packing, const RowPrices& prices, const Choice& start, const AnnealingRun& run) {
    const Choice found = Annealer(packing, prices, start, run).run();
    const std::optional<Choice> feasible = fitting_part(packing, found);
    return feasible ? fill_up(packing, *feasible) : start;
}

} // namespace gridrisk
