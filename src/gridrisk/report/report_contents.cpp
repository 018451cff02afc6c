#include "gridrisk/report/report_contents.hpp"

#include <algorithm>
#include <array>

namespace gridrisk {
namespace {

constexpr std::size_t most_rows = 200'000;
constexpr std::size_t most_failures = 1000;
constexpr std::size_t most_matrix_values = 200'000;

/// Lists that the page has no use for, or has a digest of.
constexpr std::array unused{"/health/samples/",  "/commitment/starts/", "/risk/verified/",
                            "/risk/pair_screen", "/run/rank_phases/",   "/run/batches/",
                            "/run/identity",     "/run/answer/json"};
/// The other tables are drawn as curves, or not at all.
constexpr std::array<std::string_view, 1> whole_tables{"/loading/wear"};

} // namespace

std::optional<CurveChoice> curves_shown(std::string_view path) {
    if (path == "/health/failure_probability") {
        return CurveChoice{CurveChoice::along_rows, CurveChoice::highest_peak, 40, 300};
    }
    if (path == "/loading/hot_spot_c") {
        return CurveChoice{CurveChoice::down_rows, CurveChoice::highest_peak, 40, 1500};
    }
    return std::nullopt;
}

std::size_t rows_shown(std::string_view path, const DatasetReader& dataset, const std::string& hourly_group) {
    const auto is_in_path = [&](std::string_view part) { return path.find(part) != std::string_view::npos; };
    if (dataset.is_matrix()) {
        return std::ranges::count(whole_tables, path) > 0
                   ? most_matrix_values / std::max<std::size_t>(dataset.columns(), 1)
                   : 0;
    }
    if (is_in_path("/risk/failed/")) {
        return most_failures;
    }
    const bool is_of_another_year = path.starts_with("/year/") && !path.starts_with(hourly_group + "/");
    return is_of_another_year || std::ranges::any_of(unused, is_in_path) ? 0 : most_rows;
}

} // namespace gridrisk
