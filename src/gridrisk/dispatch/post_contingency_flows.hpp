#pragma once

#include "gridrisk/dispatch/contingency_model.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/flow/line_screen.hpp"
#include "gridrisk/flow/lodf.hpp"

namespace gridrisk {

/// The flows after a contingency when nobody redispatches.
///
/// Power that the contingency takes from an island is made up by its other running units in proportion to
/// their output or, if it has none, by its loads in proportion to what they draw.
class PostContingencyFlows {
public:
    struct RowFlow {
        int row = 0;
        double flow_mw = 0;
    };

    /// `limit_mw` is by row of the model. All arguments must outlive this.
    PostContingencyFlows(const DispatchModel& model, const Islands& islands,
                         std::span<const StartingHour> hours, std::span<const double> limit_mw);

    /// `contingency` must stay as it is until the next call. False if its flows are not determined.
    bool set_contingency(const ContingencyModel& contingency);
    const OpenedLines& opened() const { return opened_; }

    /// The lines and interfaces that are over their limits in that hour; valid until the next call.
    std::span<const RowFlow> overloads(int hour);
    /// By row of the PTDF.
    std::vector<double> all_flows(int hour);
    /// Whether the last flows hold: false if an island was left with neither units nor loads to balance it.
    bool balanced() const;

private:
    void respond(const OfferDispatch& dispatch);
    void share_shortfalls(const OfferDispatch& dispatch, bool among_loads);
    double with_moves(const OfferDispatch& dispatch, int row) const;

    const DispatchModel& model_;
    const Islands& islands_;
    std::span<const StartingHour> hours_;
    std::span<const double> limit_mw_;
    LineScreen screen_;
    OpenedLines opened_;
    const ContingencyModel* contingency_ = nullptr;

    std::vector<int> sites_;
    std::vector<double> moves_mw_;
    std::span<const double> transaction_mw_;
    std::vector<double> shortfall_mw_; ///< By island.
    std::vector<RowFlow> overloads_;
};

} // namespace gridrisk
