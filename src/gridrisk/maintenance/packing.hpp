#pragma once

#include "gridrisk/maintenance/selection_problem.hpp"

#include <optional>
#include <ranges>
#include <span>

namespace gridrisk {

/// Each asset's option, or `not_chosen`.
using Choice = std::vector<int>;

/// A selection problem as the solvers see it: each asset takes at most one of its options, and each option
/// uses some of a few limited rows.
class Packing {
public:
    struct Use {
        int row = 0;
        double amount = 0;
    };

    /// A task with a start.
    struct Option {
        int task = 0;
        int asset = 0;
        int start = 0;
        int first_use = 0;
        int end_use = 0;
        double value = 0;
    };

    enum class RowKind { budget, crew, risk, exclusion };

    struct Row {
        RowKind kind = RowKind::budget;
        int owner = 0; ///< The category or the exclusion.
        int period = 0;
        double limit = 0;

        /// Sums that are equal on paper may differ by rounding.
        double ceiling() const { return limit * (1 + 1e-11) + 1e-9; }
    };

    /// Barred starts are never options. Nor are those with no gain, unless the task is required.
    enum class Keep {
        fitting,  ///< Only what fits on its own. It has the same plans, and a tighter relaxation.
        oversize, ///< Also what would fit with more resources.
    };

    explicit Packing(const SelectionProblem& problem, Keep keep = Keep::fitting);

    int periods() const { return periods_; }
    int categories() const { return categories_; }
    int assets() const { return static_cast<int>(required_.size()); }
    int option_count() const { return static_cast<int>(options_.size()); }
    int row_count() const { return static_cast<int>(rows_.size()); }

    const Option& option(int index) const { return options_[index]; }
    /// Its value, and 0 for `not_chosen`.
    double value(int index) const { return index == not_chosen ? 0 : options_[index].value; }
    std::span<const Use> uses(int index) const {
        return {uses_.data() + options_[index].first_use, uses_.data() + options_[index].end_use};
    }
    /// The value, less what the option uses at these prices of the rows.
    double net_value(int index, std::span<const double> prices) const {
        double net = options_[index].value;
        for (const auto& [row, amount] : uses(index)) {
            net -= prices[row] * amount;
        }
        return net;
    }

    auto options_of(int asset) const {
        return std::views::iota(first_option_[asset], first_option_[asset + 1]);
    }
    /// `not_chosen` if there is none, as for a start outside the horizon.
    int option_at(int task, int start) const {
        return start < 0 || start >= periods_ ? not_chosen : option_at_[task * periods_ + start];
    }
    /// Whether the asset must have one of its options.
    bool is_required(int asset) const { return required_[asset]; }

    const Row& row(int index) const { return rows_[index]; }
    static int budget_row(int category) { return category; }
    int crew_row(int category, int period) const { return categories_ + category * periods_ + period; }
    int risk_row(int period) const { return crew_row(categories_, period); }

    Choice nothing() const { return Choice(assets(), not_chosen); }
    double value_of(const Choice& choice) const;
    TaskStarts starts_of(const Choice& choice) const;
    /// Starts that are no options are left out.
    Choice choice_of(const TaskStarts& starts) const;

private:
    void add_rows(const SelectionProblem& problem);
    void add_option(const CandidateTask& task, int index, int start, Keep keep);

    int periods_;
    int categories_;
    std::vector<Row> rows_;
    std::vector<std::vector<int>> exclusion_rows_; ///< By task.
    std::vector<Option> options_;
    std::vector<Use> uses_;
    std::vector<int> first_option_;
    std::vector<int> option_at_;
    std::vector<bool> required_;
};

/// A choice with what it uses of each row.
class Usage {
public:
    Usage(const Packing& packing, const Choice& choice);

    const Choice& choice() const { return choice_; }
    double used(int row) const { return used_[row]; }
    double room(int row) const { return packing_->row(row).ceiling() - used_[row]; }
    /// The first row in which the option lacks room, or `not_chosen`. Its asset must have no option.
    int blocking_row(int option) const;
    bool fits(int option) const { return blocking_row(option) == not_chosen; }
    /// Within every limit, and with an option for every asset that needs one.
    bool is_feasible() const;

    /// Replaces the asset's option.
    void set(int asset, int option);

private:
    const Packing* packing_;
    Choice choice_;
    std::vector<double> used_;
};

/// The required options of `wanted`, and then as many of its others as fit, the most valuable first. Nothing
/// if the required ones are not feasible.
std::optional<Choice> fitting_part(const Packing& packing, Choice wanted);

/// Moves each asset to its best option that fits, for as long as that gains.
Choice fill_up(const Packing& packing, const Choice& choice);

} // namespace gridrisk
