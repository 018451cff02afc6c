#include "gridrisk/study/load/load_forecast.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/load_shapes.hpp"
#include "gridrisk/grid/system_load.hpp"
#include "gridrisk/io/grid_tables/shape_tables.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <numeric>

namespace gridrisk {
namespace {

constexpr std::string_view peak_key = "forecast.peak_mw";
constexpr std::string_view energy_key = "forecast.energy_mwh";
constexpr std::string_view weekly_key = "forecast.weekly_shape";
constexpr std::string_view daily_key = "forecast.daily_shape";
constexpr std::string_view hourly_key = "forecast.hourly_shape";

void require_scalable(const Settings& settings, const SystemLoad& load) {
    const std::string_view key = settings.has_value(peak_key) ? peak_key : energy_key;
    const auto [lowest, highest] = std::ranges::minmax(load.following_mw);
    if (lowest < 0 || highest == 0) {
        throw InputError(
            settings.where(key),
            fmt::format("{} is set, but the load that follows profiles runs from {:.6g} to {:.6g} MW; "
                        "expected some, and never less than 0",
                        key, lowest, highest));
    }
}

/// What the key's total leaves for the loads that follow profiles.
double left_to_scale(const Settings& settings, std::string_view key, double constant) {
    if (settings.number(key) <= constant) {
        throw InputError(settings.where(key),
                         fmt::format("{} is {}; expected more than {:.6g}, which loads without a profile and "
                                     "shunts draw",
                                     key, settings.number(key), constant));
    }
    return settings.number(key) - constant;
}

std::vector<double> forecast_mw(const Settings& settings, const SystemLoad& load) {
    std::vector<double> series = load.following_mw;
    const double constant_mwh = load.constant_mw * static_cast<double>(series.size());
    if (!settings.has_value(peak_key) || !settings.has_value(energy_key)) {
        const double ratio =
            settings.has_value(peak_key)
                ? left_to_scale(settings, peak_key, load.constant_mw) / std::ranges::max(series)
                : left_to_scale(settings, energy_key, constant_mwh) /
                      std::accumulate(series.begin(), series.end(), 0.0);
        std::ranges::transform(series, series.begin(), [&](double value) { return ratio * value; });
        return series;
    }
    const double peak_mw = left_to_scale(settings, peak_key, load.constant_mw);
    const double energy_mwh = settings.number(energy_key) - constant_mwh;
    if (const ReachableSums sums = reachable_sums(series); !sums.includes(energy_mwh / peak_mw)) {
        const double least_mwh = constant_mwh + sums.least * peak_mw;
        const double most_mwh = constant_mwh + sums.most * peak_mw;
        throw InputError(
            settings.where(energy_key),
            fmt::format("{} is {}, which this shape cannot have over {} with a peak of {} MW; expected {}",
                        energy_key, settings.number(energy_key), counted(series.size(), "hour"),
                        settings.number(peak_key),
                        sums.least == sums.most
                            ? fmt::format("{:.13g}, as the shape is flat", most_mwh)
                            : fmt::format("more than {:.10g} and less than {:.10g}", least_mwh, most_mwh)));
    }
    return with_peak_and_sum(series, peak_mw, energy_mwh);
}

} // namespace

Profiles shaped_year(const StudySource& source, const Network& network) {
    const Settings& settings = source.settings;
    std::vector<std::string> built_in;
    const auto is_given = [&](std::string_view key, const char* word) {
        if (!settings.has_value(key)) {
            built_in.emplace_back(word);
        }
        return settings.has_value(key);
    };
    LoadShapes shapes = is_given(weekly_key, "weekly")
                            ? rts_shapes_within(read_weekly_shape(source.read(weekly_key), source.log))
                            : rts_shapes();
    if (is_given(daily_key, "daily")) {
        shapes.daily = read_daily_shape(source.read(daily_key), source.log);
    }
    if (is_given(hourly_key, "hourly")) {
        shapes.hourly =
            read_hourly_shape(source.read(hourly_key), static_cast<int>(shapes.weekly.size()), source.log);
    }
    const bool all_built_in = built_in.size() == 3;
    Profiles profiles = follow_shapes(shapes, all_built_in ? "rts_load" : "forecast_load", network);
    if (!std::isfinite(profiles.factors.front())) {
        throw InputError(settings.where(hourly_key),
                         "the product of the forecast's shapes is 0 in every hour; "
                         "expected some load");
    }
    if (all_built_in) {
        source.log.assumptions.push_back(fmt::format(
            "Every load follows the {} hours of the IEEE RTS (1979) load shape{} (profiles.file).",
            profiles.hours, is_load_scaled(settings) ? "" : ", with its case value as the peak"));
    } else if (!built_in.empty()) {
        source.log.assumptions.push_back(fmt::format(
            "The load takes its {} shape from the IEEE RTS (1979) (forecast.*_shape).", listed(built_in)));
    }
    return profiles;
}

bool is_load_scaled(const Settings& settings) {
    return settings.has_value(peak_key) || settings.has_value(energy_key);
}

void scale_to_forecast(const StudySource& source, PowerSystem& system) {
    if (!is_load_scaled(source.settings)) {
        return;
    }
    const SystemLoad load = system_load(system.network, system.profiles);
    require_scalable(source.settings, load);
    std::vector<double> ratios = forecast_mw(source.settings, load);
    std::ranges::transform(ratios, load.following_mw, ratios.begin(),
                           [](double after, double before) { return before > 0 ? after / before : 0; });
    scale_loads(system.profiles, ratios);
}

void refuse_shapes(const Settings& settings) {
    for (const std::string_view key : {weekly_key, daily_key, hourly_key}) {
        if (settings.has_value(key)) {
            throw InputError(
                settings.where(key),
                fmt::format("{} is set, but the study has hourly series; expected one or the other", key));
        }
    }
}

} // namespace gridrisk
