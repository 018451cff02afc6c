#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/dispatch/redispatcher.hpp"
#include "gridrisk/risk/block_assessment.hpp"

#include <algorithm>
#include <utility>

namespace gridrisk {
namespace {

RedispatchResult solve_by_plain_lp(const DispatchModel& model, const RiskBlock& block, int hour,
                                   const Outage& outage) {
    const std::size_t units = block.dispatch_mw.size() / block.hours.count;
    const OperatingPoint point =
        solve_plain_lp(model.system, hour, outage,
                       std::span(block.dispatch_mw).subspan((hour - block.hours.first) * units, units));
    RedispatchResult result{.status = point.status, .cost = point.cost_per_hour};
    if (point.status == DispatchStatus::optimal) {
        for (const double cut_mw : point.load_cut_mw) {
            result.load_lost_mw += std::max(cut_mw, 0.0);
        }
        const auto highest_priced = std::ranges::max_element(point.shadow_price);
        if (highest_priced != point.shadow_price.end() && *highest_priced > 0) {
            result.driving_line = model.ptdf.line_of(
                BranchIndex{static_cast<int>(highest_priced - point.shadow_price.begin())});
        }
    }
    return result;
}

/// Takes all contingencies through a run of like hours.
class RedispatchAssessment {
public:
    RedispatchAssessment(const DispatchModel& model, std::span<const StartingHour> starts,
                         const ModelledContingencies& modelled, RiskBlock& block)
        : model_(model), modelled_(modelled), block_(block), redispatcher_(model, starts),
          cells_(model.ptdf, block), by_cost_(model.system.rules.severity == Severity::cost) {
        for (const StartingHour& start : starts) {
            const int row = start.dispatch.hour - block.hours.first;
            hours_.push_back({start.dispatch.hour, block.base_cost[row], block.base_load_lost_mw[row]});
        }
    }

    // The two passes read different data, and each fits in cache where both would not.
    void run() {
        std::vector<OpenCells> open;
        for (const std::vector<int>& alike : modelled_.alike) {
            redispatcher_.set_contingency(modelled_.models[alike.front()]);
            for (int group = 0; group < redispatcher_.groups(); ++group) {
                const GroupResults& results = redispatcher_.solve_without_pivots(group);
                enter(alike, group, results);
                if (results.open != 0) {
                    open.push_back({&alike, group, results.open});
                }
            }
        }
        for (const std::vector<int>* at_hand = nullptr; const auto [alike, group, lanes] : open) {
            if (std::exchange(at_hand, alike) != alike) {
                redispatcher_.set_contingency(modelled_.models[alike->front()]);
            }
            enter(*alike, group, redispatcher_.solve_open(group, lanes));
        }
        block_.counts.solved += solved_;
        block_.counts.screened += std::ssize(hours_) * std::ssize(modelled_.models) - solved_;
        block_.counts.pivots += redispatcher_.simplex().pivots();
    }

private:
    struct IntactHour {
        int hour = 0;
        double cost = 0;
        double load_lost_mw = 0;
    };
    struct OpenCells {
        const std::vector<int>* alike = nullptr;
        int group = 0;
        LaneSet lanes = 0;
    };

    void enter(const std::vector<int>& alike, int group, const GroupResults& results) {
        const IntactHour* hours = &hours_[group * group_size];
        for (const int lane : LanesOf(results.solved)) {
            RedispatchResult result = results.lanes[lane];
            if (result.status == DispatchStatus::unsolved) [[unlikely]] {
                block_.counts.fallbacks += std::ssize(alike);
                result = solve_by_plain_lp(model_, block_, hours[lane].hour, modelled_.outage(alike.front()));
            }
            for (const int contingency : alike) {
                enter(hours[lane], contingency, result);
            }
        }
        solved_ += std::ssize(alike) * std::popcount(results.solved);
    }

    void enter(const IntactHour& intact, int contingency, const RedispatchResult& result) {
        if (result.status != DispatchStatus::optimal) [[unlikely]] {
            cells_.enter_failure(intact.hour, contingency, result.status);
        } else if (const double cost = consequence_of(result.cost, intact.cost); cost > 0) {
            const double lost_mw = consequence_of(result.load_lost_mw, intact.load_lost_mw);
            cells_.enter(intact.hour, contingency, by_cost_ ? cost : lost_mw, lost_mw, result.driving_line);
            if (!by_cost_) {
                cells_.enter_cost(intact.hour, contingency, cost);
            }
        }
    }

    const DispatchModel& model_;
    const ModelledContingencies& modelled_;
    RiskBlock& block_;
    Redispatcher redispatcher_;
    CellWriter cells_;
    bool by_cost_;
    std::vector<IntactHour> hours_;
    std::int64_t solved_ = 0;
};

} // namespace

void assess_redispatch(const DispatchModel& model, std::span<const StartingHour> starts,
                       const ModelledContingencies& modelled, RiskBlock& block) {
    RedispatchAssessment(model, starts, modelled, block).run();
}

} // namespace gridrisk
