#include "gridrisk/dispatch/starting_hours.hpp"

#include "gridrisk/dispatch/hourly_dispatcher.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk {

namespace {

/// Finds a dispatch that keeps a margin from the line limits and still costs no more than the intact hour. A
/// contingency that overloads nothing under it has no consequence, and needs no LP.
///
/// Relaxing an hour to its emergency limits saves some cost. This solves the hour again with all limits a
/// little lower, and blends that with the relaxed dispatch as far as the saving pays for. Cost is convex, so
/// the blend costs no more than the same blend of the two costs.
class MarginDispatcher {
public:
    MarginDispatcher(const DispatchModel& model, std::span<const double> limit_mw, const Outage& absent)
        : dispatcher_(model, limit_mw, absent.branches) {}

    /// Empty if the saving is too small to buy a margin.
    AlignedVector<double> flows(const OfferDispatch& relaxed, double saving) {
        if (saving < least_saving) {
            return {};
        }
        dispatcher_.scale_limits(1 - margin_);
        if (dispatcher_.solve_from(relaxed) != DispatchStatus::optimal) {
            return {};
        }
        const OfferDispatch& clear = dispatcher_.dispatch();
        const double affordable = saving / std::max(clear.cost - relaxed.cost, least_saving);
        margin_ = std::clamp(margin_ * std::clamp(1.2 * affordable, 0.5, 1.5), 0.002, 0.2);
        const double blend = std::min(affordable, 1.0);
        AlignedVector<double> flow_mw = relaxed.flow_mw;
        for (std::size_t row = 0; row < flow_mw.size(); ++row) {
            flow_mw[row] += blend * (clear.flow_mw[row] - flow_mw[row]);
        }
        return flow_mw;
    }

    std::int64_t pivots() const { return dispatcher_.pivots(); }

private:
    static constexpr double least_saving = 1e-3;

    HourlyDispatcher dispatcher_;
    double margin_ = 0.03; ///< As a share of each limit. It adapts to what the last hour's saving paid for.
};

} // namespace

std::vector<const double*> flows_of(std::span<const StartingHour> hours, bool with_margin) {
    std::vector<const double*> flows(hours.size());
    std::ranges::transform(hours, flows.begin(), [&](const StartingHour& hour) {
        return (with_margin && !hour.margin_flow_mw.empty() ? hour.margin_flow_mw : hour.dispatch.flow_mw)
            .data();
    });
    return flows;
}

std::int64_t relax_hours(const DispatchModel& model, const Outage& absent, std::vector<StartingHour>& hours) {
    std::vector<double> limit_mw(model.normal_limit_mw.size());
    std::ranges::transform(model.normal_limit_mw, model.emergency_limit_mw, limit_mw.begin(),
                           std::ranges::max);
    if (limit_mw == model.normal_limit_mw && !model.offers.ranges_change_after_contingency() &&
        !model.system.rules.preventive) {
        return 0;
    }
    HourlyDispatcher relaxed(model, limit_mw, absent.branches);
    MarginDispatcher with_margin(model, limit_mw, absent);
    for (StartingHour& hour : hours) {
        // If this fails, the intact dispatch serves, with no basis.
        relaxed.solve_after_contingency(hour.dispatch, absent);
        hour.saving = hour.dispatch.cost - relaxed.dispatch().cost;
        hour.margin_flow_mw = with_margin.flows(relaxed.dispatch(), hour.saving);
        hour.dispatch = relaxed.dispatch();
        hour.basis = relaxed.basis();
    }
    return relaxed.pivots() + with_margin.pivots();
}

HourSimilarity::HourSimilarity(const Offers& offers, std::span<const StartingHour> hours) {
    std::vector<int> varying;
    for (int offer = 0; offer < offers.frequent(); ++offer) {
        if (std::ranges::any_of(hours, [&](const StartingHour& hour) {
                return hour.dispatch.breakpoint[offer] != hours.front().dispatch.breakpoint[offer];
            })) {
            varying.push_back(offer);
        }
    }
    pieces_ = (varying.size() + sizeof(Piece) - 1) / sizeof(Piece);
    breakpoints_.resize(hours.size() * pieces_);
    for (std::size_t hour = 0; hour < hours.size(); ++hour) {
        for (std::size_t at = 0; at < varying.size(); ++at) {
            breakpoints_[hour * pieces_ + at / sizeof(Piece)][at % sizeof(Piece)] =
                static_cast<std::uint8_t>(hours[hour].dispatch.breakpoint[varying[at]]);
        }
    }
}

// A nearest-neighbour tour. From the cheapest hour it always goes on to the one with the most offers at the
// same breakpoints, and among those to the nearest in cost.
void order_by_similarity(const DispatchModel& model, std::vector<StartingHour>& hours) {
    const HourSimilarity similarity(model.offers, hours);
    std::vector<int> order(hours.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int hour) { return hours[hour].dispatch.cost; });
    for (auto next = order.begin() + (order.empty() ? 0 : 1); next != order.end(); ++next) {
        auto nearest = next;
        int least = std::numeric_limits<int>::max();
        for (auto other = next; other != order.end() && least > 0; ++other) {
            if (const int distance = similarity.distance(next[-1], *other, least); distance < least) {
                least = distance;
                nearest = other;
            }
        }
        std::rotate(next, nearest, nearest + 1);
    }
    std::vector<StartingHour> ordered;
    ordered.reserve(hours.size());
    for (const int hour : order) {
        ordered.push_back(std::move(hours[hour]));
    }
    hours = std::move(ordered);
}

} // namespace gridrisk
