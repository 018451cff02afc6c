#pragma once

#include "gridrisk/dispatch/lanes.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"

#include <cstdint>

namespace gridrisk {

/// The intact bases of a group's hours, side by side.
///
/// The rows are all that bind in any lane. A slot holds one basic variable of each lane; the inverse is 0
/// wherever a lane lacks the row or has nothing in the slot.
class IntactBases {
public:
    struct Row {
        int row = 0;
        Lanes side{};    ///< As in `BindingRow`, and 0 where it does not bind.
        Lanes room_mw{}; ///< From the hour's flow to the emergency limit at which it is held.
        Lanes dual{};
    };
    struct Slot {
        Lanes low_mw{}; ///< How far the offer can move within its segment.
        Lanes high_mw{};
        Lanes slope{};
        Lanes sheds{};   ///< 1 if its move is load lost.
        Lanes is_rare{}; ///< 1 or 0.
        std::array<int, group_size> offer{};
    };
    /// An offer that is basic in some lanes, in the same slot.
    struct BasicOffer {
        int offer = 0;
        int slot = 0;
        LaneSet lanes = 0;
    };
    /// In each lane, the nonbasic offer with the n-th smallest reduced cost.
    struct EnteringCandidate {
        Lanes fall{}; ///< How far its price can change before it would enter.
        Lanes rise{};
        Lanes reduced_cost{}; ///< The smaller of the two sizes.
        std::array<int, group_size> offer{};
        std::vector<Lanes> displaces; ///< By slot: its column of the simplex tableau, B^-1 A_j.
    };

    /// At most `group_size` hours, which must outlive this, and the transactions of their planned outage.
    IntactBases(const DispatchModel& model, std::span<const StartingHour> hours,
                std::span<const CancellingTransaction> planned);

    /// The lanes that have a basis.
    LaneSet lanes() const { return lanes_; }
    LaneSet lanes_with_basic(int offer) const { return basic_in_[offer]; }
    LaneSet lanes_with_binding(int row) const { return binding_in_[row]; }
    /// By offer.
    std::span<const BasicOffer> basic_offers() const { return basic_offers_; }
    std::span<const Row> rows() const { return rows_; }
    /// The planned transactions come first.
    std::span<const Slot> slots() const { return slots_; }
    /// By row: how the slot's variable responds to the row's right side.
    const Lanes* inverse(int slot) const { return inverse_.data() + slot * rows_.size(); }
    /// What the basic offers cost on their segments, beyond what they cost in the hour: rounding.
    const Lanes& cost_offset() const { return cost_offset_; }
    /// As in `StartingHour`.
    const Lanes& saving() const { return saving_; }

    /// By slot: the response of a row's flow to the slot's variable.
    void gather_factors(int row, Lanes* factors) const;
    /// The same, remembered; valid until the next call.
    const Lanes* factors(int row) {
        return factors_at_[row] < 0 ? remember_factors(row) : factors_.data() + factors_at_[row];
    }

    /// Only offers with a reduced cost below this are entering candidates. Ranks beyond a lane's last
    /// candidate have this reduced cost.
    double candidate_range() const { return model_.system.rules.lost_load_price / 2; }
    /// Ranks are asked for in order.
    const EnteringCandidate& candidate(int rank) {
        return rank < std::ssize(candidates_) ? candidates_[rank] : add_candidate();
    }
    /// The least reduced cost of a rare offer. It needs a `candidate` to have been asked for.
    const Lanes& least_rare_reduced_cost() const { return least_rare_reduced_cost_; }

private:
    /// By offer, in one lane. The reduced cost is infinite for those that are basic or ranked already.
    struct PricedOffers {
        AlignedVector<double> price;
        AlignedVector<double> reduced_cost;
    };

    int place_of(int row) const;
    void add_lane(int lane);
    void add_basic_offer(int lane, int slot);
    const Lanes* remember_factors(int row);
    void price_offers(int lane);
    std::pair<double, double> price_range(int lane, int offer) const;
    const EnteringCandidate& add_candidate();

    const DispatchModel& model_;
    std::span<const StartingHour> hours_;
    std::vector<CancellingTransaction> planned_;
    LaneSet lanes_ = 0;
    std::vector<std::uint16_t> basic_in_;
    std::vector<std::uint16_t> binding_in_;
    std::vector<BasicOffer> basic_offers_;
    std::vector<Row> rows_;
    std::vector<Slot> slots_;
    std::vector<Lanes> inverse_;
    Lanes cost_offset_{};
    Lanes saving_{};

    std::vector<Lanes> factors_;
    std::vector<int> factors_at_; ///< By row; negative until asked for.

    std::array<PricedOffers, group_size> priced_offers_;
    std::vector<EnteringCandidate> candidates_;
    Lanes least_rare_reduced_cost_{};
};

} // namespace gridrisk
