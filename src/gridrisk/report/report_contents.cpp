#include "gridrisk/report/report_contents.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>

namespace gridrisk {
namespace {

constexpr std::size_t most_rows = 200'000;
constexpr std::size_t most_listed = 2000;
constexpr int most_scenarios = 20;

/// Lists that can be very long, and that no chart or sum is made of.
constexpr std::array only_listed{"/risk/failed/"};

bool is_in(std::string_view path, std::span<const char* const> parts) {
    return std::ranges::any_of(parts,
                               [&](const char* part) { return path.find(part) != std::string_view::npos; });
}

/// From 1; or 0 for a path that is of no scenario of `stabilize`.
int scenario_of(std::string_view path) {
    constexpr std::string_view group = "/stabilize/scenario/";
    int number = 0;
    if (path.starts_with(group)) {
        std::from_chars(path.data() + group.size(), path.data() + path.size(), number);
    }
    return number;
}

} // namespace

bool is_network_shown(std::string_view path, const ResultReader& result) {
    const bool is_only_mapped = path.ends_with("/latitude") || path.ends_with("/longitude");
    const auto has = [&](const char* group) { return result.has(group); };
    return has("/risk") || (!is_only_mapped &&
                            std::ranges::any_of(std::array{"/commitment", "/outages", "/flow", "/opf"}, has));
}

std::optional<CurveChoice> curves_shown(std::string_view path) {
    if (path == "/health/failure_probability") {
        return CurveChoice{CurveChoice::along_rows, CurveChoice::highest_peaks, 40, 300};
    }
    if (path == "/loading/hot_spot_c") {
        return CurveChoice{CurveChoice::down_rows, CurveChoice::highest_peaks, 40, 1500};
    }
    const int scenario = scenario_of(path);
    if (scenario > 0 && scenario <= most_scenarios && !is_in(path, std::array{"/state/"}) &&
        (path.ends_with("/voltage_pu") || path.ends_with("/frequency_hz") || path.ends_with("/loading"))) {
        return CurveChoice{CurveChoice::down_rows, CurveChoice::envelope, 2, 500};
    }
    return std::nullopt;
}

std::size_t rows_shown(std::string_view path, const DatasetReader& dataset, const std::string& hourly_group,
                       const DrawnTest& is_drawn) {
    if (scenario_of(path) > most_scenarios) {
        return 0;
    }
    if (is_in(path, only_listed)) {
        return most_listed;
    }
    if (path.starts_with(hourly_group + "/")) {
        path.remove_prefix(hourly_group.rfind('/')); // A year's lists are drawn as those of /risk.
    }
    return (!dataset.is_matrix() || scenario_of(path) > 0) && is_drawn(path) ? most_rows : 0;
}

} // namespace gridrisk
