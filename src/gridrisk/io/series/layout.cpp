#include "gridrisk/io/series/layout.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/cell_values.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <numeric>
#include <unordered_map>

namespace gridrisk {
namespace {

enum class Content { values, ids, text, remarks, units, nothing };

bool ends_in(const std::string& header, std::initializer_list<std::string_view> words) {
    const std::vector<std::string> own = header_words(header);
    return !own.empty() &&
           (std::ranges::count(words, own.back()) > 0 || std::ranges::count(words, folded(header)) > 0);
}

bool names_a_place(const std::string& header) {
    return ends_in(header,
                   {"id", "ptid", "code", "no", "number", "name", "bus", "node", "zone", "area", "region",
                    "feeder", "station", "substation", "transformer", "asset", "profile", "series"});
}

/// `north_zone` has loads, and `zone` the zones' numbers.
bool names_ids(const std::string& header) {
    return ends_in(header, {"id", "ptid", "code", "number"}) ||
           (names_a_place(header) && header_words(header).size() == 1);
}

bool names_flag(const std::string& header) {
    return ends_in(header,
                   {"flag", "flags", "dstflag", "dst", "quality", "qc", "status", "verified", "valid"});
}

/// The first cells that are not empty decide. A spreadsheet's errors stand where numbers should.
Content content_of(const Table& table, int column) {
    constexpr int enough = 50;
    const std::string& header = table.names()[column];
    if (ends_in(header, {"note", "notes", "comment", "comments", "remark", "remarks", "timezone", "tz"})) {
        return Content::remarks;
    }
    int numbers = 0;
    int whole = 0;
    int units = 0;
    int seen = 0;
    for (int row = 0; row < table.row_count() && seen < enough; ++row) {
        if (const std::string_view cell = table.text(row, column); !is_placeholder_word(cell)) {
            ++seen;
            numbers += cell.starts_with('#') || any_amount(cell) ? 1 : 0;
            whole += cell.find_first_not_of("0123456789") == std::string_view::npos ? 1 : 0;
            units += parse_unit(cell) ? 1 : 0;
        }
    }
    if (seen == 0) {
        return Content::nothing;
    }
    if (2 * units > seen && ends_in(header, {"unit", "units", "uom"})) {
        return Content::units;
    }
    if (names_flag(header) && (whole == seen || 2 * numbers < seen)) {
        return Content::remarks;
    }
    if (2 * numbers < seen && (numbers == 0 || !table.unit(column))) {
        return Content::text;
    }
    return whole == seen && names_ids(header) ? Content::ids : Content::values;
}

/// A number from 0 for each row, the same for those that agree in all the columns chosen so far.
struct Partition {
    std::vector<int> of_row;
    int count = 1;

    Partition refined(const Table& table, int column) const {
        Partition finer{of_row, 0};
        std::vector<std::unordered_map<std::string_view, int>> of_text(count);
        for (int row = 0; row < table.row_count(); ++row) {
            const auto [place, is_new] =
                of_text[of_row[row]].try_emplace(table.text(row, column), finer.count);
            finer.count += is_new ? 1 : 0;
            finer.of_row[row] = place->second;
        }
        return finer;
    }

    /// How many rows there would be without those that repeat a time of their part.
    std::size_t distinct(const std::vector<std::int64_t>& times) const {
        std::vector<std::pair<int, std::int64_t>> pairs(times.size());
        for (std::size_t row = 0; row < times.size(); ++row) {
            pairs[row] = {of_row[row], times[row]};
        }
        std::ranges::sort(pairs);
        return std::unique(pairs.begin(), pairs.end()) - pairs.begin();
    }
};

struct Keys {
    std::vector<int> columns;
    Partition parts;
};

/// Adds the column that tells most rows of one time apart, until few are left. An hour that comes twice in
/// autumn is too few, and remarks that differ in each row would leave the groups nearly empty.
Keys find_keys(const Table& table, const std::vector<int>& candidates,
               const std::vector<std::int64_t>& times) {
    constexpr std::size_t sparsest = 4;
    Keys keys{{}, {std::vector<int>(table.row_count())}};
    const std::size_t instants = candidates.empty() ? times.size() : keys.parts.distinct(times);
    for (std::size_t distinct = instants; 10 * distinct < 9 * times.size();) {
        std::optional<Keys> best;
        std::size_t most = distinct + distinct / 10;
        for (const int column : candidates) {
            Partition parts = keys.parts.refined(table, column);
            if (const std::size_t count = parts.distinct(times);
                count > most && parts.count * instants <= sparsest * times.size()) {
                most = count;
                best = {keys.columns, std::move(parts)};
                best->columns.push_back(column);
            }
        }
        if (!best) {
            break;
        }
        keys = std::move(*best);
        distinct = most;
    }
    return keys;
}

/// Without dates, one name's hours may follow another's as if they were later ones. So the header must tell.
Keys find_keys(const Table& table, const std::vector<int>& candidates, const Timeline& line) {
    std::vector<std::int64_t> times(line.seconds.size());
    for (std::size_t row = 0; row < times.size(); ++row) {
        times[row] = line.universal(row);
    }
    if (!line.has_dates) {
        std::vector<int> rows(times.size());
        std::iota(rows.begin(), rows.end(), 0);
        count_days(times, rows);
    }
    Keys keys = find_keys(table, candidates, times);
    for (const int column : candidates) {
        if (keys.columns.empty() && names_a_place(table.names()[column])) {
            Partition parts = keys.parts.refined(table, column);
            if (parts.count == 1 || (!line.has_dates && 2 * parts.count <= table.row_count())) {
                keys = {{column}, std::move(parts)};
            }
        }
    }
    return keys;
}

std::vector<SeriesGroup> make_groups(const Table& table, const Keys& keys,
                                     const std::vector<int>& unit_columns) {
    std::vector<SeriesGroup> groups(keys.parts.count);
    for (int row = 0; row < table.row_count(); ++row) {
        groups[keys.parts.of_row[row]].rows.push_back(row);
    }
    for (SeriesGroup& group : groups) {
        const int first = group.rows.front();
        for (const int column : keys.columns) {
            group.name.append(group.name.empty() ? 0 : 1, ' ').append(table.text(first, column));
        }
        for (const int column : unit_columns) {
            for (const int row : group.rows) {
                const std::optional<MeasureUnit> unit = parse_unit(table.text(row, column));
                if (unit && group.unit && unit != group.unit) {
                    throw table.bad_cell(row, column, "the unit of the rows above");
                }
                group.unit = unit ? unit : group.unit;
            }
        }
    }
    return groups;
}

} // namespace

SeriesLayout find_series_layout(const Table& table, const std::vector<int>& time_columns,
                                const Timeline& line, InputLog& log) {
    std::map<Content, std::vector<int>> columns;
    for (int at = 0; at < table.column_count(); ++at) {
        if (!std::ranges::binary_search(time_columns, at)) {
            columns[content_of(table, at)].push_back(at);
        }
    }
    if (columns[Content::values].empty()) {
        std::swap(columns[Content::values], columns[Content::ids]);
    }
    std::vector<int> candidates = columns[Content::text];
    candidates.insert(candidates.end(), columns[Content::ids].begin(), columns[Content::ids].end());
    const Keys keys = find_keys(table, candidates, line);

    SeriesLayout layout{columns[Content::values], make_groups(table, keys, columns[Content::units])};
    if (layout.value_columns.empty()) {
        throw candidates.empty()
            ? InputError(table.where(-1), "the table has no profile; expected at least one column of numbers")
            : table.bad_cell(0, candidates.back(), "a finite number, as no other column has any");
    }
    for (const int at : layout.value_columns) {
        for (int row = 0; table.names()[at].empty() && row < table.row_count(); ++row) {
            if (!table.text(row, at).empty()) {
                throw table.bad_cell(row, at, "a name for the column in the header");
            }
        }
    }
    const auto header = [&](int at) { return in_quotes(table.names()[at]); };
    if (layout.groups.size() > 1) {
        log.assumptions.push_back(fmt::format(
            "{} is a long table, with a series for each {}: {}.", table.file(),
            listed(column(keys.columns, header)),
            listed(column(layout.groups, [](const SeriesGroup& group) { return in_quotes(group.name); }))));
    }
    std::erase_if(candidates, [&](int at) { return std::ranges::count(keys.columns, at) > 0; });
    candidates.insert(candidates.end(), columns[Content::nothing].begin(), columns[Content::nothing].end());
    std::erase_if(candidates, [&](int at) { return table.names()[at].empty(); });
    if (!candidates.empty()) {
        log.assumptions.push_back(
            fmt::format("In {}, columns of text, of ids or with no values are passed over: {}.", table.file(),
                        listed(column(candidates, header))));
    }
    return layout;
}

} // namespace gridrisk
