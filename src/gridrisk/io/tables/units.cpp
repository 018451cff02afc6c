#include "gridrisk/io/tables/units.hpp"

#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <numbers>
#include <tuple>
#include <vector>

namespace gridrisk {
namespace {

using Units = std::map<std::string, MeasureUnit, std::less<>>;

/// Spellings are folded. Base units are small, so that most scales are whole numbers and convert exactly.
Units list_units() {
    Units units;
    const auto add = [&](const MeasureUnit& unit, const std::vector<std::string>& spellings) {
        for (const std::string& spelling : spellings) {
            units.emplace(spelling, unit);
        }
    };
    for (const auto& [letter, word, scale] : {std::tuple<std::string, std::string, double>{"", "", 1},
                                              {"k", "kilo", 1e3},
                                              {"m", "mega", 1e6},
                                              {"g", "giga", 1e9}}) {
        add({"power", scale}, {letter + "w", word + "watt", word + "watts"});
        add({"apparent power", scale}, {letter + "va"});
        add({"reactive power", scale}, {letter + "var", letter + "vars"});
        add({"energy", scale}, {letter + "wh", word + "watthours"});
    }
    add({"power", 1e6}, {"mwe"});
    add({"current"}, {"a", "amp", "amps", "amperes"});
    add({"current", 1e3}, {"ka"});
    add({"voltage"}, {"v", "volts"});
    add({"voltage", 1e3}, {"kv"});
    add({"temperature", 1, 273.15}, {"c", "°c", "ºc", "℃", "degc", "degreesc", "celsius", "degreescelsius"});
    add({"temperature", 5.0 / 9, 273.15 - 160.0 / 9},
        {"f", "°f", "ºf", "℉", "degf", "degreesf", "fahrenheit", "degreesfahrenheit"});
    add({"temperature"}, {"k", "kelvin"});
    add({"concentration"}, {"ppb", "nl/l"});
    add({"concentration", 1e3}, {"ppm", "ppmv", "ppmv/v", "ul/l", "µl/l", "μl/l", "mg/kg"});
    add({"concentration", 1e7}, {"vol%", "%vol", "%v/v"});
    for (const std::string sign : {"$", "us$", "usd", "dollars", "€", "eur", "£", "gbp", "cad", "aud"}) {
        add({"money"}, {sign});
        add({"money", 1e3},
            {"k" + sign, sign + "k", sign + "000", sign + "000s", sign + "'000", "000" + sign, "1000" + sign,
             sign + "1000", "thousand" + sign, sign + "thousand", sign + "thousands"});
        add({"money", 1e6},
            {"m" + sign, sign + "m", sign + "mm", "million" + sign, sign + "million", sign + "millions"});
    }
    constexpr double hour = 3.6e6;
    add({"duration"}, {"ms"});
    add({"duration", 1e3}, {"s", "sec", "secs", "second", "seconds"});
    add({"duration", 6e4}, {"min", "mins", "minute", "minutes"});
    add({"duration", hour}, {"h", "hr", "hrs", "hour", "hours", "manhours", "personhours"});
    add({"duration", 24 * hour}, {"d", "day", "days"});
    add({"duration", 168 * hour}, {"wk", "wks", "week", "weeks"});
    add({"duration", 730 * hour}, {"mo", "month", "months"});
    add({"duration", 8760 * hour}, {"y", "yr", "yrs", "year", "years", "annum"});
    add({"fraction"}, {"%", "pct", "percent"});
    add({"fraction", 100}, {"pu", "perunit", "fraction"});
    add({"length"}, {"m", "metres", "meters"});
    add({"length", 1e3}, {"km"});
    add({"length", 1609.344}, {"mi", "mile", "miles"});
    add({"angle"}, {"°", "deg", "degree", "degrees"});
    add({"angle", 180 / std::numbers::pi}, {"rad", "radians"});
    add({"frequency"}, {"hz"});
    return units;
}

std::optional<MeasureUnit> simple_unit(std::string_view spelling) {
    static const Units units = list_units();
    const auto found = units.find(spelling);
    return found == units.end() ? std::nullopt : std::optional(found->second);
}

/// Money and counts above the line add no quantity, so `$/MWh` fits a `cost_per_mwh`.
std::optional<MeasureUnit> ratio(std::string_view above, std::string_view below) {
    constexpr std::array<std::string_view, 7> counts{"", "1", "f", "occ", "failures", "events", "outages"};
    std::optional<MeasureUnit> top =
        std::ranges::count(counts, above) > 0 ? MeasureUnit{} : simple_unit(above);
    constexpr std::array<std::string_view, 6> occasions{"start", "stop", "task", "job", "event", "failure"};
    if (top && top->quantity == "money" && std::ranges::count(occasions, below) > 0) {
        return top;
    }
    const std::optional<MeasureUnit> bottom = simple_unit(below == "a" ? "year" : below);
    if (!top || !bottom) {
        return std::nullopt;
    }
    return MeasureUnit{(top->quantity == "money" ? "" : top->quantity) + "/" + bottom->quantity,
                       top->scale / bottom->scale};
}

constexpr std::string_view spacing = " \n_-,/:";
constexpr std::size_t longest_header = 200;

std::string_view stripped(std::string_view text) {
    text = trimmed(text);
    text.remove_prefix(std::min(text.find_first_not_of(spacing), text.size()));
    return text.substr(0, text.find_last_not_of(spacing) + 1);
}

/// The header without the characters from `start` to `end`, and without an `in` before them.
std::string without(std::string_view header, std::size_t start, std::size_t end) {
    std::string_view before = stripped(header.substr(0, start));
    if (before.ends_with(" in") || before.ends_with("_in")) {
        before.remove_suffix(3);
    }
    const std::string_view after = header.substr(end);
    return std::string(stripped(std::string(before).append(after)));
}

std::optional<HeaderParts> unit_in_brackets(std::string_view header) {
    for (std::size_t open = header.find_first_of("(["); open != std::string_view::npos;
         open = header.find_first_of("([", open + 1)) {
        const std::size_t close = header.find_first_of(")]", open);
        if (close == std::string_view::npos) {
            break;
        }
        std::string_view text = trimmed(header.substr(open + 1, close - open - 1));
        text.remove_prefix(text.starts_with("in ") ? 3 : 0);
        if (const std::optional<MeasureUnit> unit = parse_unit(text)) {
            return HeaderParts{without(header, open, close + 1), unit, std::string(text), true};
        }
    }
    return std::nullopt;
}

/// After spacing, or at the capitals of `LoadMW`.
bool starts_word(std::string_view header, std::size_t at) {
    const auto is_spacing = [&](std::size_t place) {
        return spacing.find(header[place]) != std::string_view::npos;
    };
    const std::string_view rest = header.substr(at);
    return !is_spacing(at) && (at == 0 || is_spacing(at - 1) ||
                               ((rest == "MW" || rest == "kW" || rest == "MVA" || rest == "kVA") &&
                                std::isupper(static_cast<unsigned char>(header[at - 1])) == 0));
}

bool names_count(std::string_view text) {
    const std::string key = folded(text);
    return key.starts_with("failures") || key.starts_with("outages") || key.starts_with("events");
}

/// The longest ending that is a unit. `Load/MW` is in MW, but `Cost/MWh` and `Failures/year` are rates.
std::optional<HeaderParts> unit_at_end(std::string_view header) {
    for (std::size_t at = 0; at < header.size(); ++at) {
        std::optional<MeasureUnit> unit =
            starts_word(header, at) ? parse_unit(header.substr(at)) : std::nullopt;
        // In `failures_per_year` the count is the name.
        if (!unit || (unit->quantity.starts_with('/') && names_count(header.substr(at)))) {
            continue;
        }
        std::string text(header.substr(at));
        if (trimmed(header.substr(0, at)).ends_with('/') &&
            (unit->quantity == "duration" || unit->quantity == "energy")) {
            text.insert(0, "per ");
            unit = parse_unit(text);
        }
        return HeaderParts{without(header, at, header.size()), unit, text};
    }
    return std::nullopt;
}

/// Only these are never part of a name.
std::optional<HeaderParts> power_within(std::string_view header) {
    for (std::size_t at = 0; at < header.size(); ++at) {
        const std::string_view word = header.substr(at, header.find_first_of(spacing, at) - at);
        const std::string key = starts_word(header, at) ? folded(word) : "";
        if (key == "mw" || key == "kw" || key == "gw" || key == "mva" || key == "kva") {
            return HeaderParts{without(header, at, at + word.size()), parse_unit(word), std::string(word)};
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<MeasureUnit> parse_unit(std::string_view text) {
    const std::string spelling = folded(text);
    if (std::optional<MeasureUnit> unit = simple_unit(spelling)) {
        return unit;
    }
    for (const std::string_view line : {"/", "per"}) {
        if (const std::size_t at = spelling.find(line); at != std::string::npos) {
            return ratio(spelling.substr(0, at), spelling.substr(at + line.size()));
        }
    }
    return std::nullopt;
}

std::optional<double> converted(double value, const MeasureUnit& from, const MeasureUnit& to) {
    if (from == to) {
        return value;
    }
    if (from.quantity == "fraction" && to.quantity == "concentration") {
        return value * from.scale * simple_unit("vol%")->scale / to.scale;
    }
    if (from.quantity != to.quantity) {
        return std::nullopt;
    }
    return (value * from.scale + (to.offset == 0 ? 0 : from.offset - to.offset)) / to.scale;
}

HeaderParts split_header(std::string_view header) {
    for (const auto find : {unit_in_brackets, unit_at_end, power_within}) {
        if (const auto parts = header.size() <= longest_header ? find(header) : std::nullopt) {
            return *parts;
        }
    }
    return {std::string(header), {}, {}};
}

std::vector<std::string> header_words(std::string_view header) {
    std::vector<std::string> words;
    for (std::size_t at = 0; at < header.size();) {
        const std::size_t end = std::min(header.find_first_of(" \n_-,/:.()[]|", at), header.size());
        if (end > at) {
            words.push_back(folded(header.substr(at, end - at)));
        }
        at = end + 1;
    }
    return words;
}

} // namespace gridrisk
