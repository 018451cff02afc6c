#pragma once

#include "gridrisk/dispatch/dispatch_model.hpp"
#include "gridrisk/dispatch/dual_simplex.hpp"

#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>

namespace gridrisk {

/// An hour's intact dispatch, from which its contingencies are screened and solved.
struct StartingHour {
    OfferDispatch dispatch;
    std::shared_ptr<const Basis> basis; ///< May be null.
    /// If not empty, the flows of another dispatch that costs no more than the intact hour and keeps further
    /// from the limits.
    AlignedVector<double> margin_flow_mw{};
    double saving = 0; ///< How much less `dispatch` costs than the intact hour.
};

/// Each hour's flows, or those with a margin where it has them.
std::vector<const double*> flows_of(std::span<const StartingHour> hours, bool with_margin = false);

/// Replaces intact hours by the best warm starts for their contingencies, and returns the pivots that this
/// took.
///
/// Each is dispatched again with the ranges that hold after a contingency and the higher of each line's two
/// ratings. That dispatch lies much nearer to the contingencies' optima. It costs no more than the intact
/// hour, so a contingency under which it stays feasible has no consequence.
std::int64_t relax_hours(const DispatchModel& model, const Outage& absent, std::vector<StartingHour>& hours);

/// Tells how alike the intact dispatches of some hours are. It only steers choices that affect speed.
class HourSimilarity {
public:
    HourSimilarity(const Offers& offers, std::span<const StartingHour> hours);

    /// How many frequent offers are at different breakpoints in two of the hours. Counting may stop once it
    /// reaches `enough`.
    int distance(int first, int second, int enough = std::numeric_limits<int>::max()) const {
        int count = 0;
        for (std::size_t at = 0; at < pieces_ && count < enough; ++at) {
            const Piece& one = breakpoints_[first * pieces_ + at];
            const Piece& other = breakpoints_[second * pieces_ + at];
            std::uint8_t in_piece = 0;
            for (std::size_t offer = 0; offer < one.size(); ++offer) {
                in_piece += static_cast<std::uint8_t>(one[offer] != other[offer]);
            }
            count += in_piece;
        }
        return count;
    }

private:
    using Piece = std::array<std::uint8_t, vector_bytes>;

    std::size_t pieces_ = 0;
    /// For each hour, the low byte of the breakpoint of each offer whose breakpoint varies.
    std::vector<Piece> breakpoints_;
};

/// Puts similar hours next to each other, so that each contingency's basis changes little from one to the
/// next.
void order_by_similarity(const DispatchModel& model, std::vector<StartingHour>& hours);

} // namespace gridrisk
