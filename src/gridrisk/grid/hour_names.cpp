#include "gridrisk/grid/hour_names.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace gridrisk {
namespace {

constexpr std::size_t longest_date = std::string_view("2020-12-31").size();

std::string_view without_offset(std::string_view label) {
    return trimmed(label.substr(0, label.find_first_of("ZU+-", longest_date)));
}

bool has_no_clock(std::string_view text) {
    return trimmed(text).find_first_of("T :") == std::string_view::npos;
}

} // namespace

std::string hour_name(const Profiles& profiles, int hour) {
    const std::string time = printable(profiles.time(hour));
    return fmt::format("hour {}{}", hour + 1, time.empty() ? "" : " (" + time + ")");
}

std::string hours_name(const Profiles& profiles, HourRange hours) {
    const std::string numbers = fmt::format("hours {} to {}", hours.first + 1, hours.end());
    return hours.end() > std::ssize(profiles.times)
               ? numbers
               : printable(fmt::format("{} ({} to {})", numbers, profiles.time(hours.first),
                                       profiles.time(hours.end() - 1)));
}

const HourFinder::Starts& HourFinder::starts() const {
    if (starts_) {
        return *starts_;
    }
    Starts& all = starts_.emplace();
    for (const std::string& label : profiles_.times) {
        const std::optional<std::int64_t> local = parse_iso_time(without_offset(label));
        const std::optional<std::int64_t> universal = parse_iso_time(label);
        if (!local || !universal) {
            return starts_.emplace();
        }
        all.local.push_back(*local);
        all.universal.push_back(*universal);
    }
    return all;
}

std::optional<HourRange> HourFinder::find(std::string_view text) const {
    std::size_t cut = text.find("..");
    std::size_t rest = cut + 2;
    if (cut == std::string_view::npos) {
        cut = text.find(':');
        rest = cut + 1;
        if (cut == std::string_view::npos || !has_no_clock(text.substr(0, cut)) ||
            !has_no_clock(text.substr(rest))) {
            return find_one(trimmed(text));
        }
    }
    const std::optional<HourRange> first = find_one(trimmed(text.substr(0, cut)));
    const std::optional<HourRange> last = find_one(trimmed(text.substr(rest)));
    if (!first || !last || last->end() <= first->first) {
        return std::nullopt;
    }
    return HourRange{first->first, last->end() - first->first};
}

std::optional<HourRange> HourFinder::find_one(std::string_view text) const {
    int number = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), number).ptr == text.data() + text.size()) {
        return number >= 1 && number <= profiles_.hours ? std::optional(HourRange{number - 1, 1})
                                                        : std::nullopt;
    }
    const std::optional<std::int64_t> time = has_times() ? parse_iso_time(text) : std::nullopt;
    const std::vector<std::int64_t>& begins =
        without_offset(text) == text ? starts().local : starts().universal;
    const bool is_day = has_no_clock(text);
    const auto matches = [&](int hour) {
        if (!time) {
            return profiles_.times[hour] == text;
        }
        const std::int64_t after = begins[hour] - *time;
        return is_day ? after >= 0 && after < seconds_per_day : after <= 0 && after > -seconds_per_hour;
    };
    std::optional<HourRange> found;
    for (int hour = 0; hour < std::ssize(profiles_.times); ++hour) {
        if (matches(hour)) {
            const int first = found ? found->first : hour;
            found = {first, hour + 1 - first};
        }
    }
    return found;
}

std::int64_t HourFinder::hour_at(const TimeStamp& time) const {
    const std::vector<std::int64_t>& begins = time.offset ? starts().universal : starts().local;
    const std::int64_t seconds = time.seconds - time.offset.value_or(0);
    if (seconds < begins.front()) {
        return (seconds - begins.front() + 1) / seconds_per_hour - 1;
    }
    const auto next = std::ranges::upper_bound(begins, seconds);
    const std::int64_t beyond = next == begins.end() ? (seconds - begins.back()) / seconds_per_hour : 0;
    return next - begins.begin() - 1 + beyond;
}

} // namespace gridrisk
