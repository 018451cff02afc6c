#include "gridrisk/dispatch/likeness.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk {

Likeness::Likeness(const Offers& offers, std::span<const StartingHour> hours) {
    std::vector<int> varying;
    for (int offer = 0; offer < offers.frequent(); ++offer) {
        if (std::ranges::any_of(hours, [&](const StartingHour& hour) {
                return hour.dispatch.corner[offer] != hours.front().dispatch.corner[offer];
            })) {
            varying.push_back(offer);
        }
    }
    pieces_ = (varying.size() + sizeof(Piece) - 1) / sizeof(Piece);
    corners_.resize(hours.size() * pieces_);
    for (std::size_t hour = 0; hour < hours.size(); ++hour) {
        for (std::size_t at = 0; at < varying.size(); ++at) {
            corners_[hour * pieces_ + at / sizeof(Piece)][at % sizeof(Piece)] =
                static_cast<std::uint8_t>(hours[hour].dispatch.corner[varying[at]]);
        }
    }
}

// From the cheapest hour, always on to the one whose offers rest most alike, and of those to the nearest in
// cost.
void order_by_likeness(const DispatchModel& model, std::vector<StartingHour>& hours) {
    const Likeness likeness(model.offers, hours);
    std::vector<int> order(hours.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int hour) { return hours[hour].dispatch.cost; });
    for (auto next = order.begin() + (order.empty() ? 0 : 1); next != order.end(); ++next) {
        auto nearest = next;
        int least = std::numeric_limits<int>::max();
        for (auto other = next; other != order.end() && least > 0; ++other) {
            if (const int distance = likeness.distance(next[-1], *other, least); distance < least) {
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
