#include "gridrisk/commitment/windows.hpp"

#include "gridrisk/commitment/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

HourRange Windows::kept(int window) const {
    const int first = horizon.first + window * hours;
    return {first, std::min(hours, horizon.end() - first)};
}

HourRange Windows::solved(int window) const {
    const HourRange own = kept(window);
    const int margin = is_gap(window) ? 0 : margin_hours;
    const int first = std::max(own.first - margin, horizon.first);
    return {first, std::min(own.end() + margin, horizon.end()) - first};
}

std::pair<int, int> Windows::needed_for(HourRange wanted) const {
    const int first = containing(std::max(wanted.first - memory_hours, horizon.first));
    const int last = containing(wanted.end() - 1);
    return {is_gap(first) ? first - 1 : first, is_gap(last) && last + 1 < count() ? last + 1 : last};
}

Windows plan_windows(const PowerSystem& system, const CommitmentSetup& setup) {
    Windows windows;
    windows.horizon =
        setup.solver == CommitmentSolver::file ? setup.given.hours : HourRange{0, system.profiles.hours};
    const int longest = windows.horizon.count;
    double margin = std::max(setup.look_ahead_hours, 1);
    int down = 1;
    windows.memory_hours = 1;
    for (const Generator& generator : system.network.generators) {
        if (!generator.in_service || !generator.unit) {
            continue;
        }
        const UnitData& unit = *generator.unit;
        margin = std::max<double>(margin, unit.min_up_hours);
        if (const double range_mw = generator.max_mw - generator.min_mw; range_mw > 0) {
            const double ramp_mw = 60 * std::min(unit.ramp_up_mw_per_minute, unit.ramp_down_mw_per_minute);
            margin = std::max(margin, std::ceil(range_mw / ramp_mw) + 1);
        }
        down = std::max(down, std::min(unit.min_down_hours, longest));
        for (const StartCost& tier : unit.start_costs) {
            windows.memory_hours =
                std::max(windows.memory_hours, tier.hours_off < longest ? tier.hours_off : 0);
        }
    }
    windows.margin_hours = static_cast<int>(std::min<double>(margin, longest));
    windows.hours = std::min(std::max(setup.window_hours, 2 * windows.margin_hours + down), longest);
    return windows;
}

namespace {

constexpr auto dispatch_lists = {&HourDispatch::output_mw, &HourDispatch::spill_mw, &HourDispatch::reserve_mw,
                                 &HourDispatch::site_mw, &HourDispatch::shortfall_mw};

} // namespace

PricedSchedule PricedSchedule::part(HourRange hours) const {
    return {part_of(schedule, hours), {prices.begin() + hours.first, prices.begin() + hours.end()}};
}

void PricedSchedule::append(PricedSchedule later) {
    schedule.on.resize(later.schedule.on.size());
    for (std::size_t unit = 0; unit < schedule.on.size(); ++unit) {
        std::ranges::copy(later.schedule.on[unit], std::back_inserter(schedule.on[unit]));
    }
    std::ranges::move(later.schedule.hours, std::back_inserter(schedule.hours));
    std::ranges::move(later.prices, std::back_inserter(prices));
}

Bytes pack_window(const WindowResult& window) {
    const auto& [schedule, prices] = window.kept;
    ByteWriter out;
    out.put(window.search);
    out.put(schedule.on.size());
    for (const OnOff& on : schedule.on) {
        out.put_list(on);
    }
    out.put(prices.size());
    for (std::size_t hour = 0; hour < prices.size(); ++hour) {
        for (const auto list : dispatch_lists) {
            out.put_list(schedule.hours[hour].*list);
        }
        out.put(schedule.hours[hour].overload_mw);
        out.put_list(prices[hour].rows);
        out.put_list(prices[hour].of_rows);
        out.put_list(prices[hour].reserve);
    }
    return std::move(out).finish();
}

WindowResult unpack_window(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    WindowResult window;
    auto& [schedule, prices] = window.kept;
    window.search = in.get<WindowResult::Search>();
    schedule.on.resize(in.get<std::size_t>());
    for (OnOff& on : schedule.on) {
        on = in.get_list<std::uint8_t>();
    }
    prices.resize(in.get<std::size_t>());
    for (HourPrices& hour : prices) {
        HourDispatch& dispatch = schedule.hours.emplace_back();
        for (const auto list : dispatch_lists) {
            dispatch.*list = in.get_list<double>();
        }
        dispatch.overload_mw = in.get<double>();
        hour = {in.get_list<int>(), in.get_list<double>(), in.get_list<double>()};
    }
    return window;
}

} // namespace gridrisk
