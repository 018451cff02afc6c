// The default search starts from RLP-DPH. In each round, some annealing chains leave the best plan, each with
// its own seed. Last, if the bound rules out all but a few starts, Cbc searches those in full, which settles
// small problems exactly.

#include "gridrisk/maintenance/selection.hpp"

#include "gridrisk/maintenance/required_tasks.hpp"
#include "gridrisk/maintenance/selection_methods.hpp"
#include "gridrisk/maintenance/selection_program.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Temperatures are in units of the gap to the relaxation, per chosen task.
constexpr double first_temperature = 0.6;
constexpr double last_temperature = 0.04;
/// For a search that should stay near its start.
constexpr double mending_temperature = 0.2;
constexpr int mending_effort_divisor = 4;
/// A small problem has no use for more.
constexpr std::int64_t most_moves_per_option = 1000;

/// The knapsack bound's steps times the options; and the fewest and the most steps that are worth taking.
constexpr int bound_effort = 10'000'000;
constexpr int fewest_bound_steps = 100;
constexpr int most_bound_steps = 500;

constexpr std::size_t most_options_to_settle = 400;
constexpr int nodes_to_settle = 2000;

/// What one task of a round found.
struct Finding {
    Choice choice;
    double bound = LinearProgram::infinity;
    int nodes = 0;
};

class Selector {
public:
    Selector(const SelectionProblem& problem, const SelectionSetup& setup, const FanOut& fan_out,
             const TaskStarts& earlier)
        : setup_(setup), fan_out_(fan_out), packing_(problem),
          best_(keep_what_fits(problem, packing_, earlier)), relaxation_(packing_, best_),
          prices_(relaxation_.solve()), bound_(prices_.bound) {}

    void start_with_rlp_dph() {
        run(1, "first plans made", [&](int) {
            return Finding{select_by_rlp_dph(packing_, relaxation_, placed_by_price(), setup_.dp_share)};
        });
    }

    void refill() { best_ = fill_up(packing_, best_); }

    void search(int rounds, std::int64_t most_moves, double temperature) {
        const std::int64_t moves = std::min(most_moves, most_moves_per_option * packing_.option_count());
        for (int round = 0; round < rounds && !is_close(); ++round) {
            const auto chosen =
                static_cast<double>(std::ssize(best_) - std::ranges::count(best_, not_chosen));
            const double unit = (prices_.bound - objective()) / std::max(chosen, 1.0);
            run(setup_.chains, "chains annealed", [&](int chain) {
                const auto seed = static_cast<std::uint64_t>(round) * setup_.chains + chain;
                return Finding{anneal(packing_, prices_, best_,
                                      {moves, temperature * unit, last_temperature * unit, seed})};
            });
            moves_ += moves * setup_.chains;
        }
    }

    void tighten_bound() {
        const int steps = std::min(bound_effort / std::max(packing_.option_count(), 1), most_bound_steps);
        if (steps >= fewest_bound_steps && !is_close()) {
            run(1, "bounds tightened", [&](int) {
                return Finding{best_, bound_by_crew_knapsacks(packing_, prices_, objective(), steps)};
            });
        }
    }

    /// Over the options that a better plan could have. With `only_if_small`, it gives up if they are many.
    void branch(bool only_if_small) {
        const double slack = prices_.bound - objective() + 1e-9 * std::abs(prices_.bound);
        std::vector<int> options;
        std::ranges::copy_if(std::views::iota(0, packing_.option_count()), std::back_inserter(options),
                             [&](int option) {
                                 return prices_.regret(packing_, option) <= slack ||
                                        best_[packing_.option(option).asset] == option;
                             });
        const bool is_small = options.size() <= most_options_to_settle;
        if (!is_small && (only_if_small || is_close())) {
            return;
        }
        const SearchLimits limits = is_small ? SearchLimits{0, std::max(setup_.nodes, nodes_to_settle)}
                                             : SearchLimits{setup_.gap, setup_.nodes};
        run(1, "integer programs solved", [&](int) {
            const SelectionProgram::Outcome outcome =
                SelectionProgram(packing_, options).solve(limits, best_);
            return Finding{*outcome.choice, outcome.bound, outcome.nodes};
        });
    }

    Selection result() const {
        // The bound can fall below the objective only by rounding.
        return {packing_.starts_of(best_), objective(), std::max(bound_, objective()), moves_, nodes_};
    }

private:
    double objective() const { return packing_.value_of(best_); }
    bool is_close() const { return result().gap() <= setup_.gap; }

    /// The required tasks, each moved to where it takes least from the others.
    Choice placed_by_price() const {
        Choice required = best_;
        for (int asset = 0; asset < packing_.assets(); ++asset) {
            required[asset] = packing_.is_required(asset) ? required[asset] : not_chosen;
        }
        Usage usage(packing_, required);
        for (int asset = 0; asset < packing_.assets(); ++asset) {
            int place = required[asset];
            usage.set(asset, not_chosen);
            for (const int option : packing_.options_of(asset)) {
                if (place != not_chosen &&
                    prices_.regret(packing_, option) < prices_.regret(packing_, place) &&
                    usage.fits(option)) {
                    place = option;
                }
            }
            usage.set(asset, place);
        }
        return usage.choice();
    }

    /// Keeps the best plan and bound that the tasks find.
    void run(int tasks, const std::string& unit, const std::function<Finding(int)>& find) {
        const auto task = [&](std::int64_t index) {
            const Finding finding = find(static_cast<int>(index));
            ByteWriter out;
            out.put_list(finding.choice);
            out.put(finding.bound);
            out.put(finding.nodes);
            return std::move(out).finish();
        };
        for (const Bytes& bytes : fan_out_(tasks, unit, task)) {
            ByteReader in(bytes);
            if (Choice found = in.get_list<int>(); packing_.value_of(found) > objective()) {
                best_ = std::move(found);
            }
            bound_ = std::min(bound_, in.get<double>());
            nodes_ += in.get<int>();
        }
    }

    SelectionSetup setup_;
    const FanOut& fan_out_;
    Packing packing_;
    Choice best_;
    Relaxation relaxation_;
    RowPrices prices_;
    double bound_;
    std::int64_t moves_ = 0;
    std::int64_t nodes_ = 0;
};

} // namespace

double Selection::gap() const {
    return bound > objective ? (bound - objective) / std::max(std::abs(bound), std::abs(objective)) : 0;
}

Selection select_tasks(const SelectionProblem& problem, const SelectionSetup& setup, const FanOut& fan_out) {
    Selector selector(problem, setup, fan_out, {});
    selector.start_with_rlp_dph();
    if (setup.method == SelectionMethod::search) {
        selector.tighten_bound();
        selector.search(setup.rounds, setup.moves, first_temperature);
    }
    if (setup.method != SelectionMethod::rlp_dph) {
        selector.branch(/*only_if_small=*/setup.method == SelectionMethod::search);
    }
    return selector.result();
}

Selection mend_selection(const SelectionProblem& problem, const Selection& earlier, Mending mending,
                         const SelectionSetup& setup, const FanOut& fan_out) {
    Selector selector(problem, setup, fan_out, earlier.starts);
    if (mending != Mending::drop) {
        selector.refill();
    }
    if (mending == Mending::search && setup.method != SelectionMethod::milp) {
        selector.start_with_rlp_dph();
    }
    if (mending == Mending::search && setup.method == SelectionMethod::search) {
        selector.search(1, setup.moves / mending_effort_divisor, mending_temperature);
    }
    if (mending == Mending::search && setup.method != SelectionMethod::rlp_dph) {
        selector.branch(/*only_if_small=*/setup.method == SelectionMethod::search);
    }
    Selection selection = selector.result();
    selection.moves += earlier.moves;
    selection.nodes += earlier.nodes;
    return selection;
}

Selection adopt_selection(const SelectionProblem& problem, const TaskStarts& starts, const FanOut& fan_out) {
    Selector selector(problem, {}, fan_out, starts);
    selector.tighten_bound();
    return selector.result();
}

} // namespace gridrisk
