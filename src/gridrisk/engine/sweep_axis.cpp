#include "gridrisk/engine/sweep_axis.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/toml/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk {
namespace {

constexpr double most_values = 1e6;

/// A separator within quotes or brackets does not count.
std::vector<std::string> split_outside_quotes(std::string_view text, char separator) {
    std::vector<std::string> items(1);
    char quote = 0;
    int depth = 0;
    for (const char letter : text) {
        if (quote != 0) {
            quote = letter == quote ? '\0' : quote;
        } else if ((letter == '"' || letter == '\'') && (depth > 0 || trimmed(items.back()).empty())) {
            quote = letter;
        } else if (letter == '[' || letter == ']') {
            depth += letter == '[' ? 1 : -1;
        } else if (letter == separator && depth == 0) {
            items.emplace_back();
            continue;
        }
        items.back() += letter;
    }
    for (std::string& item : items) {
        item = std::string(trimmed(item));
    }
    return items;
}

struct Range {
    double from = 0;
    double to = 0;
    int count = 0; ///< 0 for every number between the ends.
    bool logarithmic = false;

    /// Rounded to 15 digits, so that a step of 0.1 gives 0.3 as a user would type it.
    std::string at(double share) const {
        return fmt::format("{:.15g}",
                           logarithmic ? from * std::pow(to / from, share) : std::lerp(from, to, share));
    }
};

class AxisReader {
public:
    AxisReader(std::string_view text, const AxisSource& source)
        : text_(text), settings_(source.settings), where_(source.where), folder_(source.folder) {
        const std::size_t equals = text.find('=');
        if (equals == std::string_view::npos) {
            refuse("KEY = A, B, C or KEY = FROM:TO:COUNT");
        }
        key_ = trimmed(text.substr(0, equals));
        if (key_.starts_with("sweep.")) {
            refuse("a key outside the section sweep");
        }
        items_ = split_outside_quotes(text.substr(equals + 1), ',');
        if (std::ranges::any_of(items_, &std::string::empty)) {
            refuse("a value on each side of every comma, with \"\" for no file");
        }
        read_range();
    }

    SweepAxis grid() {
        if (range_ && range_->count == 0) {
            refuse("FROM:TO:COUNT, or else sweep.samples for a Latin hypercube");
        }
        SweepAxis axis{key_, {}};
        for (const std::string& item : items_) {
            axis.values.push_back(checked(item));
        }
        return axis;
    }

    SweepAxis hypercube(int samples, Random& random) {
        const bool is_continuous = range_ && range_->count == 0;
        const std::vector<AxisValue> levels = is_continuous ? std::vector<AxisValue>() : grid().values;
        SweepAxis axis{key_, {}};
        for (int stratum = 0; stratum < samples; ++stratum) {
            // Listed values take the strata in turn, so that none is drawn more often than need be.
            axis.values.push_back(is_continuous ? checked(drawn((stratum + random.uniform()) / samples))
                                                : levels[(2 * stratum + 1) * levels.size() / 2 / samples]);
        }
        for (int last = samples - 1; last > 0; --last) {
            std::swap(axis.values[last], axis.values[random.below(last + 1)]);
        }
        return axis;
    }

private:
    [[noreturn]] void refuse(std::string_view expected) const {
        throw InputError(where_, fmt::format("cannot vary {}; expected {}", in_quotes(text_), expected));
    }

    void read_range() {
        std::vector<std::string> parts = split_outside_quotes(items_.front(), ':');
        if (items_.size() > 1 || parts.size() < 2 || !parse_number(parts.front())) {
            return;
        }
        const bool logarithmic = parts.back() == "log";
        parts.resize(parts.size() - (logarithmic ? 1 : 0));
        if (parts.size() < 2 || parts.size() > 3) {
            refuse("FROM:TO:COUNT, with :log after it for equal ratios");
        }
        const std::optional<double> from = checked(parts[0]).number;
        const std::optional<double> to = checked(parts[1]).number;
        if (!from || !to || (logarithmic && (*from <= 0 || *to <= 0))) {
            refuse("a key that takes a number, and with :log ends above 0");
        }
        range_ = {*from, *to, parts.size() == 3 ? read_count(parts[2]) : 0, logarithmic};
        items_.clear();
        for (int step = 0; step < range_->count; ++step) {
            items_.push_back(range_->at(static_cast<double>(step) / (range_->count - 1)));
        }
    }

    int read_count(const std::string& text) const {
        const double count = parse_number(text).value_or(0);
        if (count < 2 || count > most_values || count != std::floor(count)) {
            refuse("FROM:TO:COUNT with a whole COUNT from 2 to 1000000");
        }
        return static_cast<int>(count);
    }

    /// Each whole number of a range gets the part of it up to the next.
    std::string drawn(double share) const {
        Range range = range_.value_or(Range());
        if (settings_.type(key_) != KeyType::whole_number) {
            return range.at(share);
        }
        const auto [least, most] = std::minmax({range.from, range.to});
        range = {least, most + 1, 0, range.logarithmic};
        return fmt::format("{}", std::min(std::floor(parse_number(range.at(share)).value_or(least)), most));
    }

    /// As `--set` would have it: with any paths from the working directory.
    std::string as_override(const std::string& item) {
        settings_.set(key_ + "=" + item, where_);
        const auto located = [&](const std::filesystem::path& path) { return (folder_ / path).string(); };
        if (settings_.type(key_) == KeyType::files) {
            return format_toml_value(column(settings_.paths(key_), located));
        }
        const bool is_path = settings_.type(key_) == KeyType::file && settings_.has_value(key_);
        return is_path ? format_toml_value(located(settings_.path(key_))) : item;
    }

    AxisValue checked(const std::string& item) {
        const std::string given = as_override(item);
        settings_.set(key_ + "=" + given, where_);
        const KeyValue& value = settings_.value(key_);
        const auto* number = std::get_if<double>(&value);
        const auto* text = std::get_if<std::string>(&value);
        return {given, text != nullptr ? *text : format_toml_value(value),
                number != nullptr ? std::optional(*number) : std::nullopt};
    }

    std::string text_;
    Settings settings_;
    SourceLine where_;
    std::filesystem::path folder_;
    std::string key_;
    std::vector<std::string> items_;
    std::optional<Range> range_;
};

} // namespace

SweepAxis read_grid_axis(std::string_view text, const AxisSource& source) {
    return AxisReader(text, source).grid();
}

SweepAxis draw_hypercube_axis(std::string_view text, const AxisSource& source, int samples, Random& random) {
    return AxisReader(text, source).hypercube(samples, random);
}

} // namespace gridrisk
