#pragma once

#include "gridrisk/dispatch/intact_bases.hpp"

#include <optional>
#include <span>

namespace gridrisk {

/// An offer through the hours of a group.
struct OfferLanes {
    Lanes low_mw;
    Lanes high_mw;
    Lanes output_mw;
    Lanes cost;
    Lanes cost_at_low;
    Lanes cost_at_high;
};

/// Hourly flows, stored row by row since an outage reads few rows in every hour, and their screen.
class GroupFlows {
public:
    /// `limit_mw` is by row. The flows must outlive this.
    GroupFlows(const ShiftFactors& factors, std::span<const double> limit_mw,
               const std::vector<const double*>& hourly_flow_mw);

    const Lanes& of(int row, int group) const {
        return flow_mw_[static_cast<std::size_t>(row) * groups_ + group];
    }

    /// The circulations must stay as they are until the next call.
    void set_outage(std::span<const Circulation> circulations) { pending_ = circulations; }
    /// Takes the outage only when first asked for, as many never need it.
    LineScreen& screen() {
        if (pending_) {
            screen_.set_outage(*pending_);
            pending_.reset();
        }
        return screen_;
    }

private:
    int groups_;
    std::vector<Lanes> flow_mw_;
    LineScreen screen_;
    std::optional<std::span<const Circulation>> pending_;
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
    /// How many offers rest differently in the intact dispatches of two hours.
    int distance(int first, int second) {
        int& known = distances_[first * hours_.size() + second];
        if (known < 0) {
            known = vector_kernels().find_different(places_.data(), origins_[first].corner,
                                                    origins_[second].corner, model_.offers.frequent());
        }
        return known;
    }

    GroupFlows& flows() { return flows_; }
    /// The flows that an outage is likeliest to survive.
    GroupFlows& cushioned_flows() { return cushioned_flows_ ? *cushioned_flows_ : flows_; }
    const OfferLanes& offer(int index, int group) {
        if (offers_[index].empty()) {
            lay_out_offer(index);
        }
        return offers_[index][group];
    }
    /// In each lane. Unlike `offer`, this keeps nothing: for an offer that only one outage reads.
    std::array<OfferState, group_size> states(int offer, int group) const;
    /// `planned` are the circulations of the hours' planned outage.
    IntactBases& intact_bases(int group, std::span<const Circulation> planned) {
        return intact_bases_[group] ? *intact_bases_[group]
                                    : intact_bases_[group].emplace(model_, hours_in(group), planned);
    }
    /// By offer: the corner on which it rests in all of the group's hours, or `no_corner`.
    const int* common_corners(int group) const { return common_corners_[group].data(); }
    /// The offers from this one on are idle in all of the group's hours.
    int stored_offers(int group) const { return stored_offers_[group]; }

private:
    std::span<const StartingHour> hours_in(int group) const;
    void lay_out_offer(int index);

    const DispatchModel& model_;
    std::span<const StartingHour> hours_;
    int count_;
    std::vector<Origin> origins_;
    std::vector<int> distances_; ///< For each pair of hours; negative until asked for.
    std::vector<int> places_;
    GroupFlows flows_;
    std::optional<GroupFlows> cushioned_flows_;
    std::vector<std::vector<OfferLanes>> offers_; ///< Laid out when first needed: most loads never are.
    std::vector<std::optional<IntactBases>> intact_bases_;
    std::vector<std::vector<int>> common_corners_;
    std::vector<int> stored_offers_;
};

} // namespace gridrisk
