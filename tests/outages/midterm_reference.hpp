#pragma once

// Equations 2 and 5 to 12 of Abiri-Jahromi et al. (2013), written again from the paper.

#include "gridrisk/outages/midterm/midterm_problem.hpp"

#include <cmath>
#include <limits>
#include <map>
#include <set>

namespace gridrisk::testing {

struct MidtermReference {
    outages::MidtermData data;
    std::vector<std::vector<double>> rise;        ///< G.
    std::set<std::pair<int, int>> forbidden = {}; ///< Modes and blocks.

    int blocks() const { return static_cast<int>(data.blocks.size()); }
    int modes() const { return static_cast<int>(data.modes.size()); }

    /// Per hour, in the block that begins so many blocks after this age.
    double rate(int mode, double age_years, int later) const {
        const Weibull& curve = data.modes[mode].weibull;
        const auto hazard = [&](int block) {
            return std::pow((age_years + block * data.block_hours / 8760.0) / curve.scale_years, curve.shape);
        };
        return (hazard(later + 1) - hazard(later)) / data.block_hours;
    }

    /// Infinite beyond a limit. Bit mode x blocks + block is set for each task.
    double cost(unsigned tasks) const {
        double sum = 0;
        std::vector<int> last(modes(), -1);
        for (int block = 0; block < blocks(); ++block) {
            const outages::BlockResources& limits = data.blocks[block];
            double labour = 0;
            std::set<int> assets;
            for (int index = 0; index < modes(); ++index) {
                const outages::AssetMode& mode = data.modes[index];
                const bool has_task = ((tasks >> (index * blocks() + block)) & 1U) != 0;
                last[index] = has_task ? block : last[index];
                const double lambda = last[index] < 0 ? rate(index, mode.age_years, block)
                                                      : rate(index, 0, block - last[index]);
                const double failure = lambda * data.lead_time_hours * rise[mode.asset][block];
                sum += failure +
                       lambda * data.block_hours *
                           (limits.labour_price * mode.repair.labour_hours + mode.repair.material_cost);
                labour += lambda * data.block_hours * mode.repair.labour_hours;
                if (has_task) {
                    const double share = 1.0 * mode.task_hours / data.block_hours;
                    sum += failure / (lambda * data.lead_time_hours) * share - failure * share;
                    sum += limits.labour_price * mode.task.labour_hours + mode.task.material_cost;
                    labour += mode.task.labour_hours;
                    sum += assets.insert(mode.asset).second && !forbidden.contains({index, block}) ? 0
                                                                                                   : infinity;
                }
            }
            sum += labour <= limits.labour_hours && std::ssize(assets) <= limits.most_tasks ? 0 : infinity;
        }
        return sum;
    }

    double least_cost() const {
        double best = infinity;
        for (unsigned tasks = 0; tasks < 1U << (modes() * blocks()); ++tasks) {
            best = std::min(best, cost(tasks));
        }
        return best;
    }

    static constexpr double infinity = std::numeric_limits<double>::infinity();
};

} // namespace gridrisk::testing
