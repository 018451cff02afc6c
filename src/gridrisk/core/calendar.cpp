#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>

namespace gridrisk {
namespace {

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// Takes the front off a label, piece by piece.
struct TimeScanner {
    std::string_view rest;

    bool take(std::string_view text) {
        const bool found = rest.starts_with(text);
        rest.remove_prefix(found ? text.size() : 0);
        return found;
    }

    /// -1 if there are no digits.
    int digits(int most) {
        int value = -1;
        for (; most > 0 && !rest.empty() && is_digit(rest.front()); --most) {
            value = 10 * std::max(value, 0) + rest.front() - '0';
            rest.remove_prefix(1);
        }
        return value;
    }

    /// Minutes or seconds: after a colon, or as two digits after `mark`, as in 13.15, 13h15 and 1315.
    std::optional<int> sixtieths(std::string_view mark) {
        const std::string_view after = rest.starts_with(mark) ? rest.substr(mark.size()) : "";
        const bool is_marked = after.size() >= 2 && is_digit(after[0]) && is_digit(after[1]);
        return take(":") || (is_marked && take(mark)) ? std::optional(digits(2)) : std::nullopt;
    }

    /// Hour 24 is the end of the day.
    std::optional<std::int64_t> clock() {
        int hour = digits(2);
        const std::string_view mark = rest.starts_with('.') ? "." : rest.starts_with('h') ? "h" : "";
        const int minute = sixtieths(mark).value_or(0);
        const int second = sixtieths(mark).value_or(0);
        if (take(".")) {
            digits(9);
        }
        take(" ");
        if (const bool afternoon = take("PM") || take("pm"); afternoon || take("AM") || take("am")) {
            hour = hour % 12 + (afternoon ? 12 : 0);
        }
        if (std::min({hour, minute, second}) < 0 || hour > 24 || minute > 59 || second > 59) {
            return std::nullopt;
        }
        return (hour * 60 + minute) * 60 + second;
    }

    int offset_seconds() {
        const int sign = take("+") ? 1 : take("-") ? -1 : 0;
        if (sign == 0) {
            return 0;
        }
        const int hours = std::max(digits(2), 0);
        take(":");
        return sign * (hours * 60 + std::max(digits(2), 0)) * 60;
    }
};

constexpr std::string_view numerals = "0123456789";
constexpr std::string_view separators = " /-.,";

bool is_number(std::string_view part) {
    return !part.empty() && part.find_first_not_of(numerals) == std::string_view::npos;
}

/// The number of a month that is named in English, in full or by its first letters.
std::optional<std::string> month_number(std::string_view part) {
    constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                      "may",       "june",     "july",     "august",
                                                      "september", "october",  "november", "december"};
    const std::string name = folded(part);
    for (std::size_t month = 0; name.size() >= 3 && month < months.size(); ++month) {
        if (months[month].starts_with(name)) {
            return std::to_string(month + 1);
        }
    }
    return std::nullopt;
}

bool is_weekday(std::string_view part) {
    constexpr std::array<std::string_view, 7> days{"monday", "tuesday",  "wednesday", "thursday",
                                                   "friday", "saturday", "sunday"};
    return !is_number(part) && std::ranges::any_of(days, [name = folded(part)](std::string_view day) {
        return name.size() >= 3 && day.starts_with(name);
    });
}

/// Takes the next part of a date off the front.
std::string take_part(std::string_view& text) {
    text.remove_prefix(std::min(text.find_first_not_of(separators), text.size()));
    const bool numeric = text.find_first_of(numerals) == 0;
    const std::string_view part =
        text.substr(0, numeric ? text.find_first_not_of(numerals) : text.find_first_of(" /-.,0123456789"));
    text.remove_prefix(part.size());
    return std::string(part);
}

/// Where the zone starts: at the first sign, bracket or letter after the clock's digits, AM and PM apart.
std::size_t start_of_zone(std::string_view text) {
    const std::size_t date = text.find_first_not_of("0123456789-/."); // The end of a date in numbers.
    const std::size_t clock = text.find(':') < text.size()                                ? text.find(':')
                              : date >= 8 && date == text.find('T') && date < text.size() ? date + 1
                                                                                          : text.size();
    std::size_t zone = std::min(text.find_first_not_of("0123456789:. ", clock), text.size());
    if (const std::string word = folded(text.substr(zone, 2)); word == "am" || word == "pm") {
        zone += 2;
    }
    return zone;
}

} // namespace

std::optional<std::int64_t> parse_iso_time(std::string_view label) {
    TimeScanner scanner{label};
    const auto next_part = [&] {
        return scanner.take("-") || scanner.take("/") || scanner.take(".") || scanner.take(" ")
                   ? scanner.digits(2)
                   : 0;
    };
    const int year = scanner.digits(4);
    const int month = next_part();
    const int day = next_part();
    const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month),
                                           std::chrono::day(day)};
    if (year < 1000 || !date.ok()) {
        return std::nullopt;
    }
    const std::optional<std::int64_t> clock = scanner.take("T") || scanner.take(" ") ? scanner.clock() : 0;
    const int offset = scanner.take("Z") || scanner.take("UTC") ? 0 : scanner.offset_seconds();
    if (!clock || !scanner.rest.empty()) {
        return std::nullopt;
    }
    return midnight_of(date) + *clock - offset;
}

std::optional<std::int64_t> parse_time_of_day(std::string_view label) {
    std::size_t start = label.find(':');
    if (start == std::string_view::npos) {
        return std::nullopt;
    }
    while (start > 0 && is_digit(label[start - 1])) {
        --start;
    }
    return TimeScanner{label.substr(start)}.clock();
}

std::optional<int> parse_utc_offset(std::string_view text) {
    TimeScanner scanner{text};
    const int offset = scanner.offset_seconds();
    return scanner.rest.empty() ? std::optional(offset) : std::nullopt;
}

std::optional<CalendarDate> parse_date(std::string_view text, DateOrder order) {
    std::string day = take_part(text);
    if (is_weekday(day)) {
        day = take_part(text);
    }
    std::string month;
    std::string year;
    std::string clock;
    // Seconds since 1970 have ten digits too, and until 2031 they begin with less than 1950.
    const bool has_clock = day.size() > 8 && day.size() % 2 == 0 && day >= "1950" && day < "21";
    if ((day.size() == 8 || has_clock) && is_number(day)) {
        year = day.substr(0, 4);
        month = day.substr(4, 2);
        clock = has_clock ? 'T' + day.substr(8) : "";
        day = day.substr(6, 2);
    } else if (day.size() == 4 && text.empty()) {
        year = day;
        month = day = "1";
    } else {
        month = take_part(text);
        year = take_part(text);
        if (day.size() == 4 && is_number(day)) {
            std::swap(day, year);
        } else if (!is_number(day) || (is_number(month) && order == DateOrder::month_first)) {
            std::swap(day, month);
        }
    }
    const bool short_year = year.size() == 2;
    if (short_year) {
        year.insert(0, year < "50" ? "20" : "19");
    }
    if (year.size() != 4 || !is_number(day)) {
        return std::nullopt;
    }
    clock += text.substr(text.starts_with(',') ? 1 : 0);
    if (clock.starts_with('_')) { // As in files' names: `2024-01-31_08-00`.
        std::ranges::replace(clock, '-', ':');
        clock.front() = 'T';
    } else if (clock.starts_with(':') && !short_year) { // In `31 Jan 08:00` the 08 is no year.
        clock.front() = 'T';
    }
    const auto seconds =
        parse_iso_time(fmt::format("{}-{}-{}{}", year, month_number(month).value_or(month), day, clock));
    return seconds ? std::optional(CalendarDate{*seconds, short_year}) : std::nullopt;
}

std::string_view start_of_span(std::string_view text) {
    for (const std::string_view between : {" - ", "–", " to ", "/"}) {
        text = text.substr(0, text.find(between, text.find(':')));
    }
    return trimmed(text);
}

std::optional<TimeStamp> parse_time_stamp(std::string_view text, DateOrder order) {
    text = start_of_span(text);
    const std::size_t split = start_of_zone(text);
    const std::string_view local = trimmed(text.substr(0, split));
    const std::string_view zone = trimmed(text.substr(split));
    std::optional<std::int64_t> seconds = parse_iso_time(local);
    if (const std::optional<CalendarDate> date = seconds ? std::nullopt : parse_date(local, order)) {
        seconds = date->seconds;
    }
    if (!seconds) {
        return std::nullopt;
    }
    TimeStamp stamp{to_nearest_minute(*seconds), {}};
    if (const std::size_t sign = zone.find_first_of("+-"); sign != std::string_view::npos) {
        stamp.offset = parse_utc_offset(zone.substr(sign));
        if (!stamp.offset) {
            return std::nullopt;
        }
    } else if (zone == "Z" || zone == "UTC") {
        stamp.offset = 0;
    }
    return stamp;
}

bool is_date(std::string_view text) {
    return !parse_number(text) &&
           (parse_time_stamp(text, DateOrder::day_first) || parse_time_stamp(text, DateOrder::month_first));
}

bool is_ambiguous_date(std::string_view text) {
    const std::optional<TimeStamp> by_day = parse_time_stamp(text, DateOrder::day_first);
    const std::optional<TimeStamp> by_month = parse_time_stamp(text, DateOrder::month_first);
    return by_day && by_month && by_day->seconds != by_month->seconds;
}

std::string clock_text(std::int64_t seconds) {
    const std::chrono::hh_mm_ss clock{std::chrono::seconds(seconds)};
    return fmt::format("{:02}:{:02}", clock.hours().count(), clock.minutes().count()) +
           (clock.seconds().count() == 0 ? "" : fmt::format(":{:02}", clock.seconds().count()));
}

std::string date_text(std::int64_t seconds) {
    const std::chrono::year_month_day date = day_of(seconds);
    const std::int64_t clock = time_of_day(seconds);
    return fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                       static_cast<unsigned>(date.day())) +
           (clock == 0 ? "" : ' ' + clock_text(clock) + (clock % 60 == 0 ? ":00" : ""));
}

std::string time_stamp_text(const TimeStamp& stamp) {
    const std::int64_t clock = time_of_day(stamp.seconds);
    std::string text = date_text(stamp.seconds - clock) + ' ' + clock_text(clock - clock % 60);
    if (stamp.offset) {
        text += (*stamp.offset < 0 ? '-' : '+') + clock_text(std::abs(*stamp.offset) / 60 * 60);
    }
    return text;
}

} // namespace gridrisk
