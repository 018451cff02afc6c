#include "gridrisk/io/tables/column_spec.hpp"

#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <tuple>

namespace gridrisk {
namespace {

std::string key_of(std::string_view text) {
    std::string key = folded(text);
    if (const std::size_t at = key.find("labor"); at != std::string::npos) {
        key.insert(at + 4, 1, 'u');
    }
    return key;
}

struct GivenHeader {
    std::string_view text;
    HeaderParts parts;
    std::string whole;
    std::string stem;    ///< Without the unit.
    std::string outside; ///< Of the stem's closing brackets, if it has any.
    std::string inside;

    explicit GivenHeader(std::string_view header)
        : text(header), parts(split_header(header)), whole(key_of(header)), stem(key_of(parts.name)) {
        const std::string_view name = parts.name;
        const std::size_t open = name.find_first_of("([");
        // A line that was cut at the wrong separator is no header.
        if (open != std::string_view::npos && name.find_first_of(")]") + 1 == name.size() &&
            name.find_first_of(",;\t") > open) {
            outside = key_of(name.substr(0, open));
            inside = key_of(name.substr(open));
        }
    }
};

struct WantedColumn {
    const ColumnSpec* spec;
    HeaderParts own;
    std::optional<MeasureUnit> unit;
    std::vector<std::string> keys;

    explicit WantedColumn(const ColumnSpec& column) : spec(&column), own(split_header(column.name)) {
        // `week` and `hours` are names, and so is `rate_a`.
        if (own.name.empty() || own.unit == parse_unit("A")) {
            own = {};
        }
        unit = column.unit.empty() ? own.unit : parse_unit(column.unit);
        keys.push_back(key_of(column.name));
        for (const std::string& other : column.other_names) {
            keys.push_back(key_of(other));
        }
    }

    std::string unit_text() const { return spec->unit.empty() ? own.unit_text : spec->unit; }
};

/// How a header says a name, the surest first.
enum class Form { whole, with_unit, with_number, with_name, beside_brackets, in_brackets, slip };

struct Candidate {
    std::size_t name = 0; ///< 0 for the column's own.
    Form form = Form::whole;
    std::string doubt = {};
    int column = 0;
    std::size_t spec = 0;

    auto rank() const { return std::tuple(!doubt.empty(), form != Form::whole, name, form); }
};

/// One letter more, fewer or different, or two exchanged.
bool is_one_slip_from(std::string_view first, std::string_view second) {
    constexpr std::size_t shortest = 6;
    if (first.size() < second.size()) {
        std::swap(first, second);
    }
    const auto at = static_cast<std::size_t>(std::ranges::mismatch(first, second).in1 - first.begin());
    if (second.size() < shortest || at == first.size() || (first[at] >= '0' && first[at] <= '9')) {
        return false;
    }
    if (first.size() != second.size()) {
        return first.substr(at + 1) == second.substr(at);
    }
    return first.substr(at + 1) == second.substr(at + 1) ||
           (first[at] == second[at + 1] && first[at + 1] == second[at] &&
            first.substr(at + 2) == second.substr(at + 2));
}

std::optional<Form> form_of(const GivenHeader& header, const std::string& key, const WantedColumn& wanted) {
    if (header.whole == key) {
        return Form::whole;
    }
    if (header.stem == key) {
        return Form::with_unit;
    }
    if (!wanted.unit && header.whole.starts_with(key)) {
        constexpr std::array<std::string_view, 7> numbers{"no", "#", "nr", "num", "number", "id", "code"};
        const std::string_view rest = std::string_view(header.whole).substr(key.size());
        if (rest == "name" || std::ranges::count(numbers, rest) > 0) {
            return rest == "name" ? Form::with_name : Form::with_number;
        }
    }
    if (header.outside == key || header.inside == key) {
        return header.outside == key ? Form::beside_brackets : Form::in_brackets;
    }
    return std::nullopt;
}

std::optional<Candidate> by_name(const GivenHeader& header, const WantedColumn& wanted) {
    std::optional<Candidate> best;
    for (std::size_t name = 0; name < wanted.keys.size(); ++name) {
        if (const auto form =
                wanted.keys[name].empty() ? std::nullopt : form_of(header, wanted.keys[name], wanted);
            form && (!best || Candidate{name, *form}.rank() < best->rank())) {
            best = {name, *form};
        }
    }
    if (best) {
        return best;
    }
    if (const std::string stem = key_of(wanted.own.name);
        wanted.own.unit && (header.stem == stem || header.outside == stem)) {
        return Candidate{0, Form::with_unit,
                         header.parts.unit ? ""
                                           : fmt::format("has no unit that is known; expected {}, or its "
                                                         "unit in brackets",
                                                         in_quotes(wanted.spec->name))};
    }
    if (is_one_slip_from(header.whole, wanted.keys.front())) {
        return Candidate{
            0, Form::slip,
            fmt::format("is nearly {}; expected that, or a name unlike it", in_quotes(wanted.spec->name))};
    }
    return std::nullopt;
}

std::optional<Candidate> candidate(const GivenHeader& header, const WantedColumn& wanted) {
    std::optional<Candidate> found = by_name(header, wanted);
    if (!found || !found->doubt.empty() || found->form == Form::whole) {
        return found;
    }
    const HeaderParts& parts = header.parts;
    const bool has_unit_in_name = found->name == 0 && wanted.own.unit;
    if (has_unit_in_name && header.stem == wanted.keys.front() && parts.unit == parse_unit("$") &&
        wanted.own.unit->quantity.starts_with('/')) {
        return found; // `Cost per MWh ($)`
    }
    if (parts.unit && !in_wanted_unit(1, *parts.unit, wanted.unit)) {
        // `Crew hours` is not the crew, and `Cost A` is not in amperes.
        if (!parts.is_bracketed && (!wanted.unit || parts.unit_text.size() == 1)) {
            return std::nullopt;
        }
        found->doubt = fmt::format("is in {}; expected {}", in_quotes(parts.unit_text),
                                   wanted.unit ? wanted.unit_text() + ", or a unit that converts to it"
                                               : wanted.spec->name + " with no unit");
    } else if (!parts.unit && wanted.unit && found->form == Form::beside_brackets && !has_unit_in_name &&
               std::ranges::count(wanted.keys, header.inside) == 0) {
        found->doubt = fmt::format("has no unit that is known in its brackets; expected one such as {}",
                                   wanted.unit_text());
    }
    return found;
}

} // namespace

std::vector<ColumnMatch> match_columns(std::span<const std::string> headers,
                                       std::span<const ColumnSpec> specs) {
    const std::vector<WantedColumn> wanted(specs.begin(), specs.end());
    std::vector<Candidate> candidates;
    for (int column = 0; !specs.empty() && column < std::ssize(headers); ++column) {
        const GivenHeader header(headers[column]);
        for (std::size_t spec = 0; spec < specs.size(); ++spec) {
            if (std::optional<Candidate> found = candidate(header, wanted[spec])) {
                found->column = column;
                found->spec = spec;
                candidates.push_back(std::move(*found));
            }
        }
    }
    std::ranges::stable_sort(candidates, {}, &Candidate::rank);

    std::vector<ColumnMatch> matches(specs.size());
    std::vector<const Candidate*> chosen(specs.size());
    std::vector<bool> is_taken(headers.size());
    for (const Candidate& each : candidates) {
        ColumnMatch& match = matches[each.spec];
        if (is_taken[each.column]) {
            continue;
        }
        const std::string& header = headers[each.column];
        if (match.column < 0) {
            match = {each.column, wanted[each.spec].unit,
                     each.doubt.empty() ? "" : fmt::format("column {} {}", in_quotes(header), each.doubt)};
            chosen[each.spec] = &each;
            is_taken[each.column] = true;
        } else if (match.doubt.empty() && each.rank() == chosen[each.spec]->rank()) {
            match.doubt =
                folded(header) == folded(headers[match.column])
                    ? fmt::format("the header has {} twice", in_quotes(header))
                    : fmt::format("both {} and {} could be {}; expected one such column",
                                  in_quotes(headers[match.column]), in_quotes(header), specs[each.spec].name);
        }
    }
    return matches;
}

std::optional<double> in_wanted_unit(double value, const MeasureUnit& given,
                                     const std::optional<MeasureUnit>& wanted) {
    if (wanted) {
        return converted(value, given, *wanted);
    }
    return converted(value, given, *parse_unit(given.quantity == "money" ? "$" : "pu"));
}

} // namespace gridrisk
