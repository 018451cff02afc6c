#pragma once

#include "gridrisk/dispatch/intact_bases.hpp"
#include "gridrisk/dispatch/lanes.hpp"

#include <optional>
#include <span>

namespace gridrisk {

/// Hourly flows, and their screen. A contingency reads few rows, so each row has a group's hours side by
/// side.
class GroupFlows {
public:
    /// `limit_mw` is by row. The flows must outlive this.
    GroupFlows(const Ptdf& ptdf, std::span<const double> limit_mw,
               const std::vector<const double*>& hourly_flow_mw);

    const Lanes& of(int row, int group) const { return flow_mw_[group * rows_ + row]; }

    /// The transactions must stay as they are until the next call.
    void set_contingency(std::span<const CancellingTransaction> transactions) { pending_ = transactions; }
    /// Takes the contingency only when first asked for, as many never need it.
    LineScreen& screen() {
        if (pending_) {
            screen_.set_contingency(*pending_);
            pending_.reset();
        }
        return screen_;
    }

private:
    std::size_t rows_;
    std::vector<Lanes> flow_mw_;
    LineScreen screen_;
    std::optional<std::span<const CancellingTransaction>> pending_;
};

/// A list of hours, laid out again in groups that vector instructions can take at once.
class HourGroups {
public:
    /// `hours` must outlive this.
    HourGroups(const DispatchModel& model, std::span<const StartingHour> hours);

    int count() const { return count_; }
    /// All lanes, except in the last group, whose spare ones repeat the last hour.
    LaneSet lanes(int group) const;

    const Origin& origin(int hour) const { return origins_[hour]; }

    GroupFlows& flows() { return flows_; }
    /// The flows that a contingency is least likely to overload: see `StartingHour::margin_flow_mw`.
    GroupFlows& margin_flows() { return margin_flows_ ? *margin_flows_ : flows_; }
    /// The offers after these are idle in all of the group's hours.
    std::span<const OfferLanes> stored_offers(int group) const { return offers_[group]; }
    /// `profile` may be `Profiles::none`.
    const Lanes& profile_factors(int profile, int group) const {
        return profile_factors_[group][profile - Profiles::none];
    }
    Lanes constant_costs(GeneratorIndex generator, int group) const;
    /// `planned` are the transactions of the hours' planned outage.
    IntactBases& intact_bases(int group, std::span<const CancellingTransaction> planned) {
        return intact_bases_[group] ? *intact_bases_[group]
                                    : intact_bases_[group].emplace(model_, hours_in(group), planned);
    }
    /// By offer: the breakpoint at which it is in all of the group's hours, or `no_breakpoint`.
    const int* common_breakpoints(int group) const { return common_breakpoints_[group].data(); }

private:
    std::span<const StartingHour> hours_in(int group) const;
    void lay_out_offers(int group);

    const DispatchModel& model_;
    std::span<const StartingHour> hours_;
    int count_;
    std::vector<Origin> origins_;
    GroupFlows flows_;
    std::optional<GroupFlows> margin_flows_;
    std::vector<std::vector<OfferLanes>> offers_;     ///< By group, then offer.
    std::vector<std::vector<Lanes>> profile_factors_; ///< By group, then profile.
    std::vector<std::optional<IntactBases>> intact_bases_;
    std::vector<std::vector<int>> common_breakpoints_;
};

} // namespace gridrisk
