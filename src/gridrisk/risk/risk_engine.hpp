#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/risk/repair_parts.hpp"

#include <memory>
#include <optional>
#include <span>

namespace gridrisk {

/// One part of a cell in full.
struct CellDetail {
    OperatingPoint intact;
    OperatingPoint redispatched;
    std::vector<BusIndex> de_energised_buses;
    /// Flows after the contingency and before any redispatch. Power that the contingency takes away is made
    /// up by the island's other units in proportion to their output.
    PerBranch<double> flow_before_redispatch_mw;
    PerBranch<double> emergency_rating_mw; ///< Infinite where unlimited.
    double consequence = 0;                ///< Of this part.
};

/// The cost of each contingency in each hour (Jiang et al., 2006, section 4).
class RiskEngine {
public:
    /// Factorises the network: collective over the ranks, as is the destructor. Both arguments must outlive
    /// it.
    RiskEngine(const PowerSystem& system, std::span<const Contingency> contingencies);
    /// Shares the sibling's PTDF if the network and the places of its controls are the same.
    RiskEngine(const PowerSystem& system, std::span<const Contingency> contingencies,
               const RiskEngine& sibling);
    ~RiskEngine();

    bool shares_factors_with(const RiskEngine& other) const;

    /// The length of block to cut a study into. It depends on the number of contingencies alone.
    int block_hours() const;

    /// A pure function of `hours`. Threads may call it at the same time.
    RiskBlock assess(HourRange hours) const;
    /// The same before the parts are weighed. They serve any repair that is no longer than the list's own.
    RepairParts assess_parts(HourRange hours) const;
    /// The same as `assess` for another list. A preventive dispatch still secures the engine's own.
    RiskBlock assess(HourRange hours, std::span<const Contingency> contingencies) const;
    /// The engine's own list, with `extra` on top of the calendar.
    RiskBlock assess_around(HourRange hours, std::span<const PlannedOutage> extra) const;
    /// The intact hours alone, with `extra` on top of the calendar.
    RiskBlock dispatch(HourRange hours, std::span<const PlannedOutage> extra) const;

    /// The first hours of a contingency.
    CellDetail explain(int hour, const Outage& outage) const;
    /// The rest of its repair; nothing if that is the same problem, or if the repair is over by then.
    std::optional<CellDetail> explain_lasting(int hour, const Contingency& contingency) const;
    /// An hour before any contingency, with `planned` out in the place of what the calendar has.
    OperatingPoint intact_point(int hour, const Outage& planned) const;

private:
    struct Model;
    std::unique_ptr<const Model> model_;
};

} // namespace gridrisk
