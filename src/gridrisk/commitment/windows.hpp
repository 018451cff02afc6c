// A long horizon is cut into fixed windows, solved in two passes. The first takes every other window, each
// with a margin of hours on both sides that is solved and thrown away. The second fills the gaps, each
// between the states that its two neighbours have fixed. So every constraint holds across the windows'
// boundaries, all windows of a pass are independent, and no window's schedule depends on which others are
// solved.
//
// A gap can always be filled. Within a margin's length a unit can finish its minimum up time and ramp down,
// or start and ramp up; and a window has room for two margins and a minimum down time between them.

#pragma once

#include "gridrisk/commitment/lagrangian.hpp"
#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/core/index.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/parallel/bytes.hpp"

namespace gridrisk {

struct Windows {
    HourRange horizon; ///< The study's hours, or those of a given schedule.
    int hours = 0;
    int margin_hours = 0;
    int memory_hours = 0; ///< How far back the cost of a start can depend on.

    static bool is_gap(int window) { return window % 2 == 1; }
    int count() const { return (horizon.count + hours - 1) / hours; }
    int containing(int hour) const { return (hour - horizon.first) / hours; }
    HourRange kept(int window) const;
    /// With its margins, if it has any.
    HourRange solved(int window) const;
    /// The first and the last window that these hours depend on.
    std::pair<int, int> needed_for(HourRange wanted) const;
};

Windows plan_windows(const PowerSystem& system, const CommitmentSetup& setup);

/// A schedule with the prices of its hours.
struct PricedSchedule {
    Schedule schedule;
    std::vector<HourPrices> prices;

    /// `hours` count from its own first.
    PricedSchedule part(HourRange hours) const;
    void append(PricedSchedule later);
};

struct WindowResult {
    /// Of the window's own problem, margins included.
    struct Search {
        double cost = 0;
        double bound = 0;
        std::int64_t nodes = 0;
    };

    PricedSchedule kept;
    Search search;
};

Bytes pack_window(const WindowResult& window);
WindowResult unpack_window(std::span<const std::byte> bytes);

} // namespace gridrisk
