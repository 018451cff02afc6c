#pragma once

#include "gridrisk/opf/contingency_flow.hpp"

#include <cmath>

namespace gridrisk {

enum class AcCellStatus : std::int32_t {
    holds,        ///< The power flow keeps every limit.
    redispatched, ///< It broke one, or the contingency took away power or load.
    restored,     ///< It had no solution before the redispatch.
    infeasible,
    unsolved,
    no_intact_dispatch,
};

std::string_view cell_status_name(AcCellStatus status);

/// The numbers are NaN where there is no dispatch.
struct AcCell {
    AcCellStatus status = AcCellStatus::no_intact_dispatch;
    double consequence = std::nan("");  ///< $/h.
    double load_lost_mw = std::nan(""); ///< Beyond the intact hour's.
    Violation worst{};                  ///< Of the power flow before any redispatch.
};

struct AcIntactHour {
    double cost = std::nan(""); ///< $/h.
    double losses_mw = std::nan("");
    double load_lost_mw = std::nan("");
};

/// The cells of one hour on the AC network. Any thread may use an object of its own.
class AcHour {
public:
    /// Solves the intact hour. With a price, in $/h for each p.u., limits on voltage and flow may be broken.
    AcHour(const PowerSystem& system, int hour, std::optional<double> violation_price = {});
    AcHour(const AcHour&) = delete;
    AcHour& operator=(const AcHour&) = delete;

    const AcIntactHour& intact() const { return intact_; }
    AcCell price(const Outage& contingency);
    /// Whether the contingency cuts a part of this hour's network off.
    bool splits(const Outage& contingency) const;

private:
    struct Dispatch {
        InteriorStatus status = InteriorStatus::stalled;
        double cost = 0;
        double load_lost_mw = 0;
        OpfPoint point{};
    };

    Dispatch dispatch(const Network& whole, const Network& live, Rating rating, StartPoint start) const;
    bool moves_no_power(const AcFlow& flow) const;
    double cost_of_losses(const AcFlow& flow) const;

    DispatchRules rules_;
    std::optional<double> violation_price_;
    AcIntactHour intact_;
    Network whole_;      ///< With the parts that are de-energised all hour.
    Network emergency_;  ///< The intact dispatch, with the offers that hold after a contingency.
    Network set_points_; ///< The same for power flows.
    std::optional<ContingencyFlows> flows_;
};

} // namespace gridrisk
