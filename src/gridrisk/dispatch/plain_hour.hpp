#pragma once

#include "gridrisk/dispatch/plain_lp.hpp"

#include <limits>
#include <memory>

namespace gridrisk {

/// The values that the rules allow a cell. They are more than one where equally cheap dispatches lose
/// different amounts of load, or where a flow is undetermined. NaN unless optimal.
struct AllowedConsequence {
    DispatchStatus status = DispatchStatus::unsolved;
    double least = std::numeric_limits<double>::quiet_NaN();
    double greatest = std::numeric_limits<double>::quiet_NaN();

    double nearest_to(double value) const;
};

/// Whether it matters to a consequence which of several equally cheap intact dispatches is taken.
bool depends_on_intact_dispatch(const DispatchRules& rules);

/// The cells of one hour by the plain LP, under every rule and severity.
class PlainHour {
public:
    /// Solves the intact hour. The system and the contingencies must outlive this.
    PlainHour(const PowerSystem& system, std::span<const Contingency> contingencies, int hour);

    DispatchStatus status() const { return intact_.status; }
    /// Of the intact hour, in $/h; NaN unless optimal.
    double cost() const { return cost_; }

    /// Starts the contingencies from this dispatch instead of the plain LP's own, provided that it is
    /// feasible and of least cost. Returns whether it is.
    bool adopt(const ClaimedDispatch& claim);

    /// In the first hours.
    AllowedConsequence consequence(const Outage& outage);
    /// The mean over the repair. It solves both parts, whether or not they differ.
    AllowedConsequence mean_consequence(const Contingency& contingency);

private:
    AllowedConsequence load_lost(plain::HourProgram& after);
    AllowedConsequence overload(const Outage& outage) const;

    const PowerSystem& system_;
    std::span<const Contingency> contingencies_;
    int hour_;
    plain::HourProgram program_;
    OperatingPoint intact_;
    double cost_;
    std::optional<AllowedConsequence> intact_load_lost_mw_; ///< Found when first needed, like the next two.
    std::unique_ptr<const PowerSystem> lasting_system_;
    std::unique_ptr<PlainHour> lasting_hour_;
};

} // namespace gridrisk
