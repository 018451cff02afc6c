#include "gridrisk/risk/risk_engine.hpp"

#include "gridrisk/risk/block_assessment.hpp"
#include "gridrisk/risk/cell_detail.hpp"
#include "gridrisk/risk/intact_hours.hpp"
#include "gridrisk/risk/period.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gridrisk {

struct RiskEngine::Model {
    Model(const PowerSystem& system, std::span<const Contingency> list, const Model* sibling)
        : dispatch(system, sibling != nullptr ? &sibling->dispatch : nullptr), outages(dispatch, {}, list) {}

    RiskBlock assess(HourRange hours, const ModelledOutages& with_nothing_planned,
                     std::span<const PlannedOutage> extra = {}) const {
        if (dispatch.system.rules.commitment == CommitmentMethod::scheduled &&
            dispatch.system.commitment.on.empty()) {
            throw std::logic_error("the units have not been committed");
        }
        const std::span<const Contingency> list = with_nothing_planned.contingencies;
        RiskBlock block = empty_block(dispatch.system.network, list.size(), hours);
        for (const PlannedOutage& period : cut_into_periods(hours, dispatch.system.calendar, extra)) {
            const Outage& planned = period.outage;
            if (planned.branches.empty() && planned.generators.empty() && planned.links.empty()) {
                assess_period(dispatch, outages.contingencies, period, with_nothing_planned, block);
            } else {
                assess_period(dispatch, outages.contingencies, period, {dispatch, planned, list}, block);
            }
        }
        std::ranges::sort(block.failed, {}, [](const FailedCell& cell) {
            return std::pair{cell.hour, cell.contingency};
        });
        return block;
    }

    DispatchModel dispatch;
    ModelledOutages outages;
};

RiskEngine::RiskEngine(const PowerSystem& system, std::span<const Contingency> contingencies)
    : model_(std::make_unique<Model>(system, contingencies, nullptr)) {}

RiskEngine::RiskEngine(const PowerSystem& system, std::span<const Contingency> contingencies,
                       const RiskEngine& sibling)
    : model_(std::make_unique<Model>(system, contingencies, sibling.model_.get())) {}

RiskEngine::~RiskEngine() = default;

bool RiskEngine::shares_factors_with(const RiskEngine& other) const {
    return model_->dispatch.shared_factors == other.model_->dispatch.shared_factors;
}

// Longer blocks hold more like hours; shorter ones take less memory and share out more evenly. About a
// million cells, or flows if those are more, make 240 hours for 4,000 outages and 48 for 15,000. The longest
// blocks cut a year into eight.
int RiskEngine::block_hours() const {
    constexpr double cells = 1e6;
    constexpr int step_hours = 48;
    constexpr double most_steps = 23;
    const std::size_t width =
        std::max(model_->outages.models.size(), model_->dispatch.system.network.branches.size());
    const double steps = cells / step_hours / (static_cast<double>(width) + 1);
    return step_hours * static_cast<int>(std::clamp(std::round(steps), 1.0, most_steps));
}

RiskBlock RiskEngine::assess(HourRange hours) const {
    return model_->assess(hours, model_->outages);
}

RiskBlock RiskEngine::assess(HourRange hours, std::span<const Contingency> contingencies) const {
    return model_->assess(hours, {model_->dispatch, {}, contingencies});
}

RiskBlock RiskEngine::assess_around(HourRange hours, std::span<const PlannedOutage> extra) const {
    return model_->assess(hours, model_->outages, extra);
}

// Units and links only change ranges, so one dispatcher goes on for as long as the same branches are out.
RiskBlock RiskEngine::dispatch(HourRange hours, std::span<const PlannedOutage> extra) const {
    const DispatchModel& model = model_->dispatch;
    RiskBlock block = empty_block(model.system.network, 0, hours);
    std::optional<IntactHours> intact;
    std::vector<BranchIndex> branches_out;
    for (const PlannedOutage& period : cut_into_periods(hours, model.system.calendar, extra)) {
        if (!intact || period.outage.branches != branches_out) {
            branches_out = period.outage.branches;
            intact.emplace(model, model_->outages.contingencies, branches_out, block);
        }
        intact->dispatch(period, false);
    }
    return block;
}

CellDetail RiskEngine::explain(int hour, const Outage& outage) const {
    return explain_cell(model_->dispatch, model_->outages.contingencies, hour, outage);
}

} // namespace gridrisk
