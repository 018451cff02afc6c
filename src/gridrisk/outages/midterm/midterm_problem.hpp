#pragma once

// The midterm stage of Abiri-Jahromi et al. (2013). Each failure mode of each asset has a stair-wise rate,
// which its task resets. With n = rate x block length the expected failures in a block (8), T the lead time,
// and G the expected rise of the block's operating cost when the asset is out (see failure_scenarios.hpp):
//
//     failure (2, 3)   rate x T x G
//     repair (7)       n x (labour price x repair hours + materials)
//     outage (5)       (1 - rate x T) x G x task hours / block hours        in the block of a task
//     work (6)         labour price x task hours + materials                likewise
//
// Their sum (9) is minimised within each block's labour (10) and number of tasks (12), with one task at a
// time on an asset (11).

#include "gridrisk/health/weibull.hpp"

#include <string>
#include <tuple>

namespace gridrisk::outages {

constexpr double hours_per_year = 8760;

struct Work {
    double labour_hours = 0;
    double material_cost = 0;

    double cost(double labour_price) const { return labour_price * labour_hours + material_cost; }
};

struct AssetMode {
    int asset = 0;
    std::string name;
    Weibull weibull;
    double age_years = 0; ///< Since its last task, when the first block begins.
    int task_hours = 0;   ///< For which the asset is out.
    Work task;
    Work repair;
    int interval_blocks = 0; ///< Of the fixed-interval plan that is compared.
};

struct BlockResources {
    double labour_price = 0;
    double labour_hours = 0; ///< May be infinite.
    int most_tasks = 0;
};

/// The blocks in which each mode's task is done, rising.
using MidtermPlan = std::vector<std::vector<int>>;

struct MidtermCosts {
    double failure = 0;
    double repair = 0;
    double outage = 0;
    double work = 0;

    double total() const { return failure + repair + outage + work; }
    MidtermCosts& operator+=(const MidtermCosts& other);
};

/// Per year, in each block from this age on: the hazard's mean over the block (the paper's figure 2).
std::vector<double> stair_rates(const Weibull& weibull, double age_years, int block_hours, int blocks);

struct MidtermData {
    int block_hours = 168;
    double lead_time_hours = 168;
    std::vector<AssetMode> modes;
    std::vector<BlockResources> blocks;
};

class MidtermProblem {
public:
    static constexpr int never = -1; ///< As the block of a mode's last task.

    /// `outage_cost` is G, by asset and block.
    MidtermProblem(MidtermData data, std::vector<std::vector<double>> outage_cost);

    const MidtermData& data() const { return data_; }
    int mode_count() const { return static_cast<int>(data_.modes.size()); }
    int block_count() const { return static_cast<int>(data_.blocks.size()); }
    int asset_count() const { return static_cast<int>(outage_cost_.size()); }
    const std::vector<double>& outage_cost(int asset) const { return outage_cost_[asset]; }

    bool allows(int mode, int block) const { return modes_[mode].allowed[block] != 0; }
    void forbid(int mode, int block) { modes_[mode].allowed[block] = 0; }

    // Of one block of a mode whose last task was in `last`, which may be this block (15, 16).
    double failures(int mode, int last, int block) const {
        return last == never ? modes_[mode].left_alone[block] : modes_[mode].after_task[block - last];
    }
    double labour_hours(int mode, int last, int block) const {
        const AssetMode& own = data_.modes[mode];
        return failures(mode, last, block) * own.repair.labour_hours +
               (last == block ? own.task.labour_hours : 0);
    }
    MidtermCosts costs(int mode, int last, int block) const;
    /// `costs().total()`, from tables.
    double cost(int mode, int last, int block) const {
        const Tables& own = modes_[mode];
        return last == block ? own.cost_with_task[block]
                             : failures(mode, last, block) * own.cost_of_failure[block];
    }

    /// Calls `visit(last, block)` for each block of a mode with these tasks.
    template <class Visit>
    void follow(const std::vector<int>& tasks, Visit visit) const {
        auto next = tasks.begin();
        for (int block = 0, last = never; block < block_count(); ++block) {
            last = next != tasks.end() && *next == block ? *next++ : last;
            visit(last, block);
        }
    }

private:
    struct Tables {
        std::vector<double> left_alone; ///< Expected failures, by block.
        std::vector<double> after_task; ///< By blocks since.
        std::vector<double> cost_of_failure;
        std::vector<double> cost_with_task;
        std::vector<std::uint8_t> allowed;
    };

    MidtermCosts costs_at(int mode, int block, double failures, bool has_task) const;

    MidtermData data_;
    std::vector<std::vector<double>> outage_cost_;
    std::vector<Tables> modes_;
};

MidtermCosts costs_of(const MidtermProblem& problem, const MidtermPlan& plan);

} // namespace gridrisk::outages
