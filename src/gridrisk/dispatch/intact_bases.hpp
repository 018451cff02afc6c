#pragma once

#include "gridrisk/dispatch/lanes.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"

#include <cstdint>

namespace gridrisk {

/// The intact bases of a group's hours, side by side.
///
/// The rows are all that bind in any lane. A slot holds one marginal variable of each lane; the inverse is 0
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
    /// An offer that is marginal in some lanes, in the same slot.
    struct Seat {
        int offer = 0;
        int slot = 0;
        LaneSet lanes = 0;
    };
    /// In each lane, the resting offer that is n-th nearest to a price at which it would move.
    struct Rival {
        Lanes fall{}; ///< How far its price can change.
        Lanes rise{};
        Lanes nearness{}; ///< The smaller of the two sizes.
        std::array<int, group_size> offer{};
        std::vector<Lanes> displaces; ///< By slot: what 1 MW of it would take from the marginal variable.
    };

    /// At most `group_size` hours, which must outlive this, and the circulations of their planned outage.
    IntactBases(const DispatchModel& model, std::span<const StartingHour> hours,
                std::span<const Circulation> planned);

    /// The lanes that have a basis.
    LaneSet lanes() const { return lanes_; }
    LaneSet lanes_with_marginal(int offer) const { return marginal_in_[offer]; }
    LaneSet lanes_with_binding(int row) const { return binding_in_[row]; }
    /// By offer.
    std::span<const Seat> seats() const { return seats_; }
    std::span<const Row> rows() const { return rows_; }
    /// The planned circulations come first.
    std::span<const Slot> slots() const { return slots_; }
    /// By row: how the slot's variable responds to the row's right side.
    const Lanes* inverse(int slot) const { return inverse_.data() + slot * rows_.size(); }
    /// What the marginal offers cost on their segments, beyond what they cost in the hour: rounding.
    const Lanes& cost_offset() const { return cost_offset_; }
    /// As in `StartingHour`.
    const Lanes& saving() const { return saving_; }

    /// By slot: the response of a row's flow to the slot's variable.
    void gather_factors(int row, Lanes* factors) const;
    /// The same, remembered; valid until the next call.
    const Lanes* factors(int row) {
        return factors_at_[row] < 0 ? remember_factors(row) : factors_.data() + factors_at_[row];
    }

    /// Only offers this near to moving are rivals. Ranks beyond a lane's last rival are at this distance.
    double rival_horizon() const { return model_.system.rules.lost_load_price / 2; }
    /// Ranks are asked for in order.
    const Rival& rival(int rank) { return rank < std::ssize(rivals_) ? rivals_[rank] : add_rival(); }
    /// The least nearness of a rare offer. It needs a `rival` to have been asked for.
    const Lanes& nearest_rare() const { return nearest_rare_; }

private:
    /// By offer, in one lane. Nearness is infinite for those that are marginal or ranked already.
    struct Candidates {
        AlignedVector<double> price;
        AlignedVector<double> nearness;
    };

    int place_of(int row) const;
    void add_lane(int lane);
    void add_marginal(int lane, int slot);
    const Lanes* remember_factors(int row);
    void find_rivals(int lane);
    std::pair<double, double> price_range(int lane, int offer) const;
    const Rival& add_rival();

    const DispatchModel& model_;
    std::span<const StartingHour> hours_;
    std::vector<Circulation> planned_;
    LaneSet lanes_ = 0;
    std::vector<std::uint16_t> marginal_in_;
    std::vector<std::uint16_t> binding_in_;
    std::vector<Seat> seats_;
    std::vector<Row> rows_;
    std::vector<Slot> slots_;
    std::vector<Lanes> inverse_;
    Lanes cost_offset_{};
    Lanes saving_{};

    std::vector<Lanes> factors_;
    std::vector<int> factors_at_; ///< By row; negative until asked for.

    std::array<Candidates, group_size> candidates_;
    std::vector<Rival> rivals_;
    Lanes nearest_rare_{};
};

} // namespace gridrisk
