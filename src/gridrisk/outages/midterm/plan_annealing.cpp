#include "gridrisk/outages/midterm/plan_annealing.hpp"

#include "gridrisk/core/random.hpp"
#include "gridrisk/outages/midterm/decision_tree.hpp"

#include <array>
#include <cmath>

namespace gridrisk::outages {
namespace {

constexpr int stages = 200;
// In units of the start's gap for each of its tasks.
constexpr double first_temperature = 1;
constexpr double last_temperature = 0.05;
/// A rise of so many temperatures is as good as never taken.
constexpr double hopeless_temperatures = 15;

// An hour beyond a block's labour pays its price and a surcharge. After each stage that grows if the block is
// beyond its limit, and otherwise decays, except in the last stages, which must end within every limit.
constexpr double first_surcharge_share = 0.2;
constexpr double surcharge_growth = 1.2;
constexpr double surcharge_decay = 0.97;
constexpr int stages_with_decay = 150;

struct ChainKind {
    int length = 0;
    bool is_closed = false; ///< Its last task takes the place of its first.
};
constexpr int longest_chain = 3;
/// Each is drawn equally often.
constexpr std::array<ChainKind, 8> chain_kinds{
    {{1, false}, {2, false}, {2, true}, {2, true}, {2, true}, {2, true}, {3, false}, {3, true}}};

/// Where a new task comes from, and where a dropped one goes.
constexpr int outside = -1;

struct Shift {
    int mode = 0;
    int from = outside;
    int to = outside;
};

class Annealer {
public:
    Annealer(const MidtermProblem& problem, const ByLimit& prices, const MidtermPlan& start,
             std::uint64_t seed)
        : problem_(problem), prices_(prices), random_(seed), plan_(start), best_(start),
          use_(use_of(problem, start)), modes_in_(problem.block_count()), surcharge_(problem.block_count()),
          added_labour_(problem.block_count()) {
        for (int mode = 0; mode < problem.mode_count(); ++mode) {
            tabulate(mode);
            for (const int block : start[mode]) {
                modes_in_[block].push_back(mode);
            }
        }
    }

    MidtermPlan run(const AnnealingRound& round) && {
        double tasks = 1;
        for (const std::vector<int>& modes : modes_in_) {
            tasks += static_cast<double>(modes.size());
        }
        const double unit = round.gap_cost / tasks;
        for (int block = 0; block < problem_.block_count(); ++block) {
            surcharge_[block] =
                first_surcharge_share * (prices_.labour[block] + unit / labour_scale(problem_));
        }
        for (int stage = 0; stage < stages; ++stage) {
            const double cooled = std::pow(last_temperature / first_temperature, stage / (stages - 1.0));
            temperature_ = unit * first_temperature * cooled;
            for (std::int64_t chain = 0; chain < round.chains / stages; ++chain) {
                try_chain();
            }
            const double decay = stage < stages_with_decay ? surcharge_decay : 1;
            for (int block = 0; block < problem_.block_count(); ++block) {
                surcharge_[block] *= excess(block) > 0 ? surcharge_growth : decay;
            }
        }
        return std::move(best_);
    }

private:
    struct Mode {
        std::vector<double> least_regret; ///< With a task in each block; infinite where it may have none.
        double least_priced = 0;
        double regret = 0; ///< Of its present tasks.
    };

    void tabulate(int mode) {
        const auto tree = priced_tree(problem_, prices_, mode);
        Mode& own = modes_.emplace_back();
        own.least_regret.assign(problem_.block_count(), std::numeric_limits<double>::infinity());
        tree.for_each_regret([&](int last, int, double regret) {
            if (last != MidtermProblem::never) {
                own.least_regret[last] = std::min(own.least_regret[last], regret);
            }
        });
        own.least_priced = tree.least_cost();
        own.regret = regret_of(mode);
    }

    double regret_of(int mode) const {
        double sum = -modes_[mode].least_priced;
        problem_.follow(plan_[mode], [&](int last, int block) {
            sum += problem_.cost(mode, last, block) + prices_.charge(problem_, mode, last, block);
        });
        return sum;
    }

    double excess(int block, double added_hours = 0) const {
        return std::max(use_.labour[block] + added_hours - problem_.data().blocks[block].labour_hours, 0.0);
    }

    double penalty_rise(int block, double added_hours) const {
        return (prices_.labour[block] + surcharge_[block]) * (excess(block, added_hours) - excess(block));
    }

    int any_place() { return random_.below(problem_.block_count() + 1) + outside; }

    /// Returns false for a chain that breaks off.
    bool draw_chain() {
        chain_.clear();
        const auto [length, is_closed] = chain_kinds[random_.below(chain_kinds.size())];
        const int first = any_place();
        for (int from = first; std::ssize(chain_) < length;) {
            if (from != outside && modes_in_[from].empty()) {
                return false;
            }
            const int mode = from == outside ? random_.below(problem_.mode_count())
                                             : modes_in_[from][random_.below(modes_in_[from].size())];
            const int to = is_closed && std::ssize(chain_) + 1 == length ? first : any_place();
            if (to == from || !may_enter(mode, to)) {
                return false;
            }
            chain_.push_back({mode, from, to});
            from = to;
        }
        const int end = chain_.back().to;
        return end == first || end == outside || use_.tasks[end] < problem_.data().blocks[end].most_tasks;
    }

    /// A chain moves one task of an asset at most, and enters no place twice.
    bool may_enter(int mode, int block) const {
        const int asset = problem_.data().modes[mode].asset;
        if (block != outside &&
            (modes_[mode].least_regret[block] - modes_[mode].regret > hopeless_temperatures * temperature_ ||
             use_.asset_tasks[asset][block] > 0)) {
            return false;
        }
        return std::ranges::none_of(chain_, [&](const Shift& shift) {
            return problem_.data().modes[shift.mode].asset == asset || shift.to == block;
        });
    }

    /// Of the cost and the penalties, without the repairs' labour.
    double hoped_rise() const {
        double sum = 0;
        const auto change = [&](int block, double hours, int tasks) {
            if (block != outside) {
                sum +=
                    penalty_rise(block, hours) - prices_.labour[block] * hours - prices_.tasks[block] * tasks;
            }
        };
        const auto hours = [&](const Shift& shift) {
            return problem_.data().modes[shift.mode].task.labour_hours;
        };
        for (std::size_t link = 0; link < chain_.size(); ++link) {
            const Shift& shift = chain_[link];
            const Mode& own = modes_[shift.mode];
            sum += (shift.to == outside ? 0 : own.least_regret[shift.to]) - own.regret;
            if (link > 0) {
                change(shift.from, hours(chain_[link - 1]) - hours(shift), 0);
            }
        }
        if (chain_.back().to == chain_.front().from) {
            change(chain_.back().to, hours(chain_.back()) - hours(chain_.front()), 0);
        } else {
            change(chain_.back().to, hours(chain_.back()), 1);
            change(chain_.front().from, -hours(chain_.front()), -1);
        }
        return sum;
    }

    /// Leaves the modes' new tasks in `moved_`, and what they add to the labour in `added_labour_`.
    double cost_rise() {
        double sum = 0;
        std::ranges::fill(added_labour_, 0);
        const auto add = [&](int mode, const std::vector<int>& tasks, double sign) {
            problem_.follow(tasks, [&](int last, int block) {
                sum += sign * problem_.cost(mode, last, block);
                added_labour_[block] += sign * problem_.labour_hours(mode, last, block);
            });
        };
        for (int link = 0; const auto [mode, from, to] : chain_) {
            std::vector<int>& tasks = moved_[link++] = plan_[mode];
            std::erase(tasks, from);
            if (to != outside) {
                tasks.insert(std::ranges::upper_bound(tasks, to), to);
            }
            add(mode, plan_[mode], -1);
            add(mode, tasks, 1);
        }
        return sum;
    }

    double penalties_rise() const {
        double sum = 0;
        for (int block = 0; block < problem_.block_count(); ++block) {
            sum += penalty_rise(block, added_labour_[block]);
        }
        return sum;
    }

    void try_chain() {
        if (!draw_chain()) {
            return;
        }
        const double hoped = hoped_rise();
        if (hoped > hopeless_temperatures * temperature_) {
            return;
        }
        const double allowed = -temperature_ * std::log1p(-random_.uniform());
        if (hoped > allowed) {
            return;
        }
        if (const double rise = cost_rise(); rise + penalties_rise() <= allowed) {
            rise_ += rise;
            take_chain();
        }
    }

    void take_chain() {
        for (int link = 0; const auto [mode, from, to] : chain_) {
            use_.add(problem_, mode, plan_[mode], -1);
            plan_[mode].swap(moved_[link++]);
            use_.add(problem_, mode, plan_[mode]);
            modes_[mode].regret = regret_of(mode);
            if (from != outside) {
                std::erase(modes_in_[from], mode);
            }
            if (to != outside) {
                modes_in_[to].push_back(mode);
            }
        }
        bool is_best = rise_ < best_rise_;
        for (int block = 0; is_best && block < problem_.block_count(); ++block) {
            is_best = excess(block) == 0;
        }
        if (is_best) {
            best_ = plan_;
            best_rise_ = rise_;
        }
    }

    const MidtermProblem& problem_;
    const ByLimit& prices_;
    Random random_;
    std::vector<Mode> modes_;
    double temperature_ = 0;

    MidtermPlan plan_;
    MidtermPlan best_;
    double rise_ = 0; ///< Of the cost since the start.
    double best_rise_ = 0;
    ByLimit use_;
    std::vector<std::vector<int>> modes_in_; ///< By block.
    std::vector<double> surcharge_;          ///< By block, in $/h.

    std::vector<Shift> chain_;
    std::array<std::vector<int>, longest_chain> moved_;
    std::vector<double> added_labour_;
};

} // namespace

MidtermPlan anneal(const MidtermProblem& problem, const ByLimit& prices, const MidtermPlan& start,
                   const AnnealingRound& round) {
    return Annealer(problem, prices, start, round.seed).run(round);
}

} // namespace gridrisk::outages
