#include "gridrisk/io/series/time_columns.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>

namespace gridrisk {
namespace {

constexpr std::array<std::string_view, 6> date_names{"date", "year", "month", "day", "datum", "fecha"};
constexpr std::array<std::string_view, 19> time_names{
    "time",       "datetime",   "timestamp",   "timeutc",       "period",           "snapshot",  "hour",
    "hours",      "hourofyear", "hourending",  "hourbeginning", "settlementperiod", "hourofday", "index",
    "hournumber", "unixtime",   "unixseconds", "oprhr",         "oprhour"};
constexpr std::array<std::string_view, 4> part_names{"minute", "minutes", "interval",
                                                     "oprinterval"}; ///< Of an hour.
/// A profile could have such a name too, so the column must also count.
constexpr std::array<std::string_view, 9> counter_names{"he",     "hr",  "h",     "t",  "hora",
                                                        "stunde", "ora", "heure", "uur"};

bool is_one_of(std::string_view name, std::span<const std::string_view> names) {
    return std::ranges::find(names, folded(name)) != names.end();
}

bool counts_up(const Table& table, int column) {
    const std::optional<std::int64_t> first = parse_count(table.text(0, column));
    int row = 1; // A long table gives each hour several rows.
    while (row < table.row_count() && table.text(row, column) == table.text(0, column)) {
        ++row;
    }
    const auto next = first && row < table.row_count() ? parse_count(table.text(row, column)) : std::nullopt;
    return next && (std::abs(*next - *first) == 1 || *first - *next == 23);
}

/// A remark in the first row may mention a time too.
bool holds_times(const Table& table, int column) {
    constexpr int rows_to_try = 9;
    const auto is_time = [&](int row) {
        return is_date(table.text(row, column)) || parse_time_of_day(table.text(row, column));
    };
    const int rows = column == 0 ? 1 : std::min(table.row_count(), rows_to_try);
    return is_time(0) && 2 * std::ranges::count_if(std::views::iota(0, rows), is_time) > rows;
}

/// Those of North America, Europe, and eastern Australia.
std::optional<int> offset_of_zone(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, int>, 19> zones{{{"PST", -8},
                                                                      {"PDT", -7},
                                                                      {"MST", -7},
                                                                      {"MDT", -6},
                                                                      {"CST", -6},
                                                                      {"CDT", -5},
                                                                      {"EST", -5},
                                                                      {"EDT", -4},
                                                                      {"UTC", 0},
                                                                      {"GMT", 0},
                                                                      {"BST", 1},
                                                                      {"WET", 0},
                                                                      {"WEST", 1},
                                                                      {"CET", 1},
                                                                      {"CEST", 2},
                                                                      {"EET", 2},
                                                                      {"EEST", 3},
                                                                      {"AEST", 10},
                                                                      {"AEDT", 11}}};
    text.remove_suffix(text.ends_with(')') ? 1 : 0);
    const std::string_view name = text.substr(text.find_last_of(" (") + 1);
    const auto* const zone = std::ranges::find(zones, name, &std::pair<std::string_view, int>::first);
    return zone == zones.end() ? std::nullopt : std::optional<int>(zone->second * seconds_per_hour);
}

} // namespace

std::string time_label(const Table& table, const std::vector<int>& columns, int row) {
    std::string label;
    for (const int column : columns) {
        label.append(table.text(row, column)).append(1, ' ');
    }
    return std::string(trimmed(label));
}

bool names_end(std::string_view name) {
    const std::string key = folded(name);
    const std::vector<std::string> words = header_words(name);
    const auto has = [&](const char* part) { return key.find(part) != std::string::npos; };
    return !has("start") && !has("from") &&
           (has("ending") || key.starts_with("end") || key.ends_with("end") || key == "to" ||
            std::ranges::count(words, "end") > 0);
}

bool names_publication(std::string_view name) {
    const std::string key = folded(name);
    return std::ranges::any_of(
        std::array{"update", "creat", "publi", "modif", "issue", "retriev", "download", "export"},
        [&](const char* part) { return key.find(part) != std::string::npos; });
}

bool names_part_of_date(std::string_view name) {
    return is_one_of(name, date_names);
}

bool names_part_of_hour(std::string_view name) {
    return is_one_of(name, part_names);
}

bool holds_packed_times(const Table& table, int column) {
    const auto is_packed = [&](int row) {
        const std::string_view text = table.text(row, column);
        return text.size() >= 10 && text.find_first_not_of("0123456789") == std::string_view::npos &&
               parse_date(text, DateOrder::day_first);
    };
    // An id, or a count of seconds, may happen to look like one.
    const int last = table.row_count() - 1;
    return is_packed(0) && is_packed(last / 2) && is_packed(last) &&
           table.text(0, column) != table.text(last, column);
}

std::optional<std::int64_t> parse_count(std::string_view text) {
    if (const std::size_t dash = text.find('-', 1); dash <= 3 && text.size() <= dash + 4) {
        text = trimmed(text.substr(0, dash));
    }
    text.remove_prefix(std::min(text.find_first_not_of("HE "), text.size()));
    text.remove_suffix(text.find_last_of("*ABXabx") + 1 == text.size() && !text.empty() ? 1 : 0);
    const std::optional<double> number = parse_number(text);
    return number ? as_whole_number(*number) : std::nullopt;
}

std::vector<int> find_year_month_day(const Table& table) {
    std::vector<int> columns;
    for (const auto& [name, short_name] : {std::pair{"year", "yr"}, {"month", "mo"}, {"day", "dy"}}) {
        columns.push_back(table.column(table.has_column(name) ? name : short_name));
    }
    return std::ranges::max(columns) < table.column_count() ? columns : std::vector<int>();
}

std::vector<int> find_time_columns(const Table& table) {
    const std::vector<int> date_parts = find_year_month_day(table);
    std::vector<int> columns;
    for (int column = 0; column < table.column_count(); ++column) {
        const std::string& name = table.names()[column];
        if (parse_iso_time(name) || (parse_time_of_day(name) && !offset_in_header(name))) {
            throw InputError(table.where(-1),
                             fmt::format("the header has the time {}; expected a row of column "
                                         "names, then one row for each hour",
                                         in_quotes(name)));
        }
        const std::string_view first = table.text(0, column);
        const HeaderParts& header = table.header(column);
        const bool counts_hours =
            header.is_bracketed && folded(header.name) == "time" && header.unit == parse_unit("h");
        if (counts_hours || std::ranges::count(date_parts, column) > 0 || is_one_of(name, date_names) ||
            is_one_of(name, time_names) || is_one_of(name, part_names) || holds_times(table, column) ||
            holds_packed_times(table, column) ||
            (is_one_of(name, counter_names) && counts_up(table, column)) ||
            (column == 0 && name.empty() && !first.empty())) {
            columns.push_back(column);
        }
    }
    return columns;
}

std::optional<int> offset_in_header(std::string_view header) {
    const std::string name = folded(header);
    if (name.find("utc") == std::string::npos && name.find("gmt") == std::string::npos) {
        return std::nullopt;
    }
    for (const std::string_view zone : {"UTC", "GMT", "utc", "gmt"}) {
        const std::size_t at = header.find(zone);
        std::string_view rest = at == std::string_view::npos ? "" : trimmed(header.substr(at + zone.size()));
        rest = rest.substr(0, rest.find_first_not_of("+-0123456789:"));
        if (rest.size() > 1 && rest.find_first_of("+-") == 0) {
            return parse_utc_offset(rest);
        }
    }
    return name.find("bst") == std::string::npos ? std::optional(0) : std::nullopt;
}

std::vector<int> read_named_offsets(const Table& table, int column) {
    for (const char* name : {"time zone", "tz"}) {
        column = table.has_column(name) ? table.column(name) : column;
    }
    std::vector<int> offsets;
    for (int row = 0; row < table.row_count(); ++row) {
        const std::optional<int> offset = offset_of_zone(start_of_span(table.text(row, column)));
        if (!offset) {
            return {};
        }
        offsets.push_back(*offset);
    }
    return offsets;
}

} // namespace gridrisk
