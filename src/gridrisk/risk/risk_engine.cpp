#include "gridrisk/risk/risk_engine.hpp"

#include "gridrisk/dispatch/case_values.hpp"
#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/dispatch/plain_network.hpp"
#include "gridrisk/dispatch/post_contingency_flows.hpp"
#include "gridrisk/dispatch/redispatcher.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"
#include "gridrisk/risk/block_assessment.hpp"
#include "gridrisk/risk/intact_hours.hpp"
#include "gridrisk/risk/intervals.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace gridrisk {

namespace {

/// The rest of a repair, after the emergency hours: the same engine under `lasting_rules`.
class LastingPart {
public:
    /// Collective, like `DispatchModel`. It shares the PTDF of the first hours where it can.
    explicit LastingPart(const DispatchModel& first);

    const DispatchModel& model() const { return model_; }

    /// Those of `first` that outlast the emergency hours and then leave another problem.
    ModelledContingencies differing(const Outage& planned, const ModelledContingencies& first) const;

    /// The cells of `modelled` in one interval. `starts` and `first` are its intact hours under the first
    /// rules.
    RiskBlock assess(const PlannedOutage& interval, const std::vector<StartingHour>& starts,
                     const RiskBlock& first, const ModelledContingencies& modelled) const;

private:
    const DispatchRules& first_rules_;
    bool only_splits_differ_;
    PowerSystem system_;
    DispatchModel model_;
};

LastingPart::LastingPart(const DispatchModel& first)
    : first_rules_(first.system.rules), only_splits_differ_(only_splits_last_differently(first.system)),
      system_(lasting_system(first.system)), model_(system_, &first) {}

ModelledContingencies LastingPart::differing(const Outage& planned,
                                             const ModelledContingencies& first) const {
    std::vector<int> candidates;
    for (int place = 0; const ContingencyModel& outage : first.models) {
        if (emergency_share(first_rules_, first.contingencies[place].repair_hours) < 1 &&
            !outage.already_out && !(only_splits_differ_ && outage.de_energised_buses.empty())) {
            candidates.push_back(place);
        }
        ++place;
    }
    return {model_, planned, first.contingencies, candidates, [&](const ContingencyModel& outage) {
                return !only_splits_differ_ || outage.de_energised_buses.empty();
            }};
}

RiskBlock LastingPart::assess(const PlannedOutage& interval, const std::vector<StartingHour>& starts,
                              const RiskBlock& first, const ModelledContingencies& modelled) const {
    const HourRange hours = interval.hours;
    if (changes_intact_hours(first_rules_)) {
        RiskBlock block = empty_block(system_, modelled.models.size(), hours);
        assess_contingencies(
            model_, interval.outage,
            IntactHours(model_, {}, interval.outage.branches, block).dispatch(interval, true), modelled,
            block);
        return block;
    }
    RiskBlock block = empty_cells(system_.rules, modelled.models.size(), hours);
    for (const auto table : {&RiskBlock::base_cost, &RiskBlock::base_load_lost_mw}) {
        std::copy_n((first.*table).begin() + (hours.first - first.hours.first), hours.count,
                    (block.*table).begin());
    }
    assess_contingencies(model_, interval.outage, starts, modelled, block);
    return block;
}

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

void clear_lost_branches(const Network& network, const Outage& outage,
                         const std::vector<BusIndex>& de_energised, PerBranch<double>& flow_mw) {
    for (const BranchIndex branch : network.branches.indices()) {
        if (std::ranges::binary_search(de_energised, network.branches[branch].from) ||
            std::ranges::count(outage.branches, branch) > 0) {
            flow_mw[branch] = 0;
        }
    }
}

PerBranch<double> flows_before_redispatch(const DispatchModel& model, const ModelledContingencies& modelled,
                                          std::span<const StartingHour> intact) {
    PerBranch<double> flow_mw(model.system.network.branches.size(), not_a_number);
    PostContingencyFlows flows(model, modelled.islands, intact, model.emergency_limit_mw);
    if (flows.set_contingency(modelled.models.front())) {
        branch_flows(model, flows.all_flows(0), flow_mw);
        if (flows.balanced()) {
            return flow_mw;
        }
    }
    const OfferDispatch& dispatch = intact.front().dispatch;
    return plain::flows_without_redispatch(model.system, dispatch.hour, modelled.outage(0),
                                           unpriced_point(model, dispatch))
        .value_or(flow_mw);
}

std::optional<OperatingPoint> redispatched_point(const DispatchModel& model, const StartingHour& start,
                                                 const ContingencyModel& outage) {
    Redispatcher redispatcher(model, {&start, 1});
    redispatcher.set_contingency(outage);
    const RedispatchResult result = redispatcher.solve(0);
    if (result.status != DispatchStatus::optimal) {
        return std::nullopt;
    }
    const Redispatch redispatch = redispatcher.simplex().redispatch();
    OfferDispatch after = start.dispatch;
    after.store_rare_offers(model.offers);
    after.cost = result.cost;
    for (std::size_t move = 0; move < redispatch.sites.size(); ++move) {
        after.offers[redispatch.sites[move]].output_mw += redispatch.moves_mw[move];
    }
    model.ptdf.add_flows(redispatch.sites, redispatch.moves_mw, after.flow_mw.data(), after.flow_mw.data());
    redispatcher.opened().add_flows(redispatch.transaction_mw, model.ptdf.lines(), after.flow_mw.data());
    OperatingPoint point = operating_point(model, model.rows, after, redispatcher.simplex().basis());
    for (const BusIndex bus : outage.de_energised_buses) {
        point.price[bus] = 0;
    }
    return point;
}

CellDetail explain_cell(const DispatchModel& model, std::span<const Contingency> secured, int hour,
                        const Outage& outage) {
    const Network& network = model.system.network;
    const PlannedOutage interval = cut_into_intervals({hour, 1}, model.system.calendar).front();
    const Contingency contingency{{}, {}, outage, 0};
    const ModelledContingencies modelled(model, interval.outage, {&contingency, 1});

    CellDetail detail;
    detail.de_energised_buses = modelled.models.front().de_energised_buses;
    detail.emergency_rating_mw.resize(network.branches.size());
    branch_flows(model, model.emergency_limit_mw, detail.emergency_rating_mw);
    std::ranges::replace(detail.emergency_rating_mw, 0.0, std::numeric_limits<double>::infinity());
    detail.flow_before_redispatch_mw.assign(network.branches.size(), not_a_number);

    RiskBlock block = empty_block(model.system, 1, interval.hours);
    IntactHours intact(model, secured, interval.outage.branches, block);
    std::vector<StartingHour> starts = intact.dispatch(interval, true);
    assess_contingencies(model, interval.outage, starts, modelled, block);
    detail.consequence = block.consequence.front();
    if (starts.empty()) {
        detail.intact.status = block.failed.front().status;
        return detail;
    }
    detail.intact = intact.last_point();
    detail.flow_before_redispatch_mw = flows_before_redispatch(model, modelled, starts);
    clear_lost_branches(network, outage, detail.de_energised_buses, detail.flow_before_redispatch_mw);

    relax_hours(model, interval.outage, starts);
    if (auto point = redispatched_point(model, starts.front(), modelled.models.front())) {
        detail.redispatched = std::move(*point);
        clear_lost_branches(network, outage, detail.de_energised_buses, detail.redispatched.flow_mw);
    } else {
        detail.redispatched = solve_plain_lp(model.system, hour, outage, detail.intact.output_mw);
    }
    return detail;
}

/// A list's models in one interval, for both parts of a repair.
struct IntervalContingencies {
    IntervalContingencies(const DispatchModel& model, const std::optional<LastingPart>& part,
                          const Outage& planned, std::span<const Contingency> list)
        : first(model, planned, list) {
        if (part) {
            lasting = part->differing(planned, first);
        }
    }

    ModelledContingencies first;
    std::optional<ModelledContingencies> lasting;
};

std::optional<LastingPart> lasting_part_of(const DispatchModel& first) {
    return has_lasting_part(first.system.rules) ? std::optional<LastingPart>(std::in_place, first)
                                                : std::nullopt;
}

} // namespace

struct RiskEngine::Model {
    Model(const PowerSystem& system, std::span<const Contingency> list, const Model* sibling)
        : secured(list), dispatch(system, sibling != nullptr ? &sibling->dispatch : nullptr),
          lasting(lasting_part_of(dispatch)), listed(dispatch, lasting, {}, list) {}

    void assess_interval(const PlannedOutage& interval, const IntervalContingencies& modelled,
                         RepairParts& parts) const {
        std::vector<StartingHour> starts =
            IntactHours(dispatch, secured, interval.outage.branches, parts.first).dispatch(interval, true);
        if (lasting && modelled.lasting && !modelled.lasting->models.empty()) {
            parts.lasting.push_back({lasting->assess(interval, starts, parts.first, *modelled.lasting),
                                     modelled.lasting->places});
        }
        assess_contingencies(dispatch, interval.outage, std::move(starts), modelled.first, parts.first);
    }

    RepairParts assess_parts(HourRange hours, const IntervalContingencies& with_nothing_planned,
                             std::span<const PlannedOutage> extra = {}) const {
        if (dispatch.system.rules.commitment == CommitmentMethod::scheduled &&
            dispatch.system.commitment.on.empty()) {
            throw std::logic_error("the units have not been committed");
        }
        const std::span<const Contingency> list = with_nothing_planned.first.contingencies;
        RepairParts parts{empty_block(dispatch.system, list.size(), hours), {}};
        for (const PlannedOutage& interval : cut_into_intervals(hours, dispatch.system.calendar, extra)) {
            if (interval.outage.size() == 0) {
                assess_interval(interval, with_nothing_planned, parts);
            } else {
                assess_interval(interval, {dispatch, lasting, interval.outage, list}, parts);
            }
        }
        return parts;
    }

    RiskBlock assess(HourRange hours, const IntervalContingencies& with_nothing_planned,
                     std::span<const PlannedOutage> extra = {}) const {
        RepairParts parts = assess_parts(hours, with_nothing_planned, extra);
        return over_repairs(
            std::move(parts.first), parts.lasting,
            emergency_shares(dispatch.system.rules, with_nothing_planned.first.contingencies));
    }

    std::span<const Contingency> secured;
    DispatchModel dispatch;
    std::optional<LastingPart> lasting;
    IntervalContingencies listed;
};

RiskEngine::RiskEngine(const PowerSystem& system, std::span<const Contingency> contingencies)
    : model_(std::make_unique<Model>(system, contingencies, nullptr)) {}

RiskEngine::RiskEngine(const PowerSystem& system, std::span<const Contingency> contingencies,
                       const RiskEngine& sibling)
    : model_(std::make_unique<Model>(system, contingencies, sibling.model_.get())) {}

RiskEngine::~RiskEngine() = default;

bool RiskEngine::shares_factors_with(const RiskEngine& other) const {
    return model_->dispatch.shared_ptdf == other.model_->dispatch.shared_ptdf;
}

// Longer blocks hold more like hours; shorter ones take less memory and share out more evenly. About a
// million cells, or flows if those are more, make 240 hours for 4,000 contingencies and 48 for 15,000. The
// longest blocks cut a year into eight.
int RiskEngine::block_hours() const {
    constexpr double cells = 1e6;
    constexpr int step_hours = 48;
    constexpr double most_steps = 23;
    const std::size_t width =
        std::max(model_->secured.size(), model_->dispatch.system.network.branches.size());
    const double steps = cells / step_hours / (static_cast<double>(width) + 1);
    return step_hours * static_cast<int>(std::clamp(std::round(steps), 1.0, most_steps));
}

RepairParts RiskEngine::assess_parts(HourRange hours) const {
    return model_->assess_parts(hours, model_->listed);
}

RiskBlock RiskEngine::assess(HourRange hours) const {
    return model_->assess(hours, model_->listed);
}

RiskBlock RiskEngine::assess(HourRange hours, std::span<const Contingency> contingencies) const {
    return model_->assess(hours, {model_->dispatch, model_->lasting, {}, contingencies});
}

RiskBlock RiskEngine::assess_around(HourRange hours, std::span<const PlannedOutage> extra) const {
    return model_->assess(hours, model_->listed, extra);
}

// Units and links only change ranges, so one dispatcher goes on for as long as the same branches are out.
RiskBlock RiskEngine::dispatch(HourRange hours, std::span<const PlannedOutage> extra) const {
    const DispatchModel& model = model_->dispatch;
    RiskBlock block = empty_block(model.system, 0, hours);
    std::optional<IntactHours> intact;
    std::vector<BranchIndex> branches_out;
    for (const PlannedOutage& interval : cut_into_intervals(hours, model.system.calendar, extra)) {
        if (!intact || interval.outage.branches != branches_out) {
            branches_out = interval.outage.branches;
            intact.emplace(model, model_->secured, branches_out, block);
        }
        intact->dispatch(interval, false);
    }
    return block;
}

CellDetail RiskEngine::explain(int hour, const Outage& outage) const {
    return explain_cell(model_->dispatch, model_->secured, hour, outage);
}

std::optional<CellDetail> RiskEngine::explain_lasting(int hour, const Contingency& contingency) const {
    const std::optional<LastingPart>& lasting = model_->lasting;
    const Outage planned = cut_into_intervals({hour, 1}, model_->dispatch.system.calendar).front().outage;
    const ModelledContingencies first(model_->dispatch, planned, {&contingency, 1});
    if (!lasting || lasting->differing(planned, first).models.empty()) {
        return std::nullopt;
    }
    return explain_cell(lasting->model(), {}, hour, contingency.outage);
}

OperatingPoint RiskEngine::intact_point(int hour, const Outage& planned) const {
    RiskBlock block = empty_block(model_->dispatch.system, 0, {hour, 1});
    IntactHours intact(model_->dispatch, model_->secured, planned.branches, block);
    return intact.dispatch({block.hours, planned}, true).empty() ? OperatingPoint() : intact.last_point();
}

} // namespace gridrisk
