#include "gridrisk/study/fleet/health_study.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/fleet/health_modes.hpp"
#include "gridrisk/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

DateStyle read_date_style(const Settings& settings) {
    DateStyle style{std::nullopt, "health.date_order"};
    if (const std::string& order = settings.text(style.key); order != "auto") {
        style.order = order == "day_first" ? DateOrder::day_first : DateOrder::month_first;
    }
    return style;
}

MaintenanceTask read_task(const Settings& settings, const std::string& name,
                          std::span<const FailureMode> modes, const std::string& study_file) {
    const std::string prefix = "health.tasks." + name;
    const std::string modes_key = prefix + ".modes";
    const std::string state_key = prefix + ".state_after";
    if (!settings.has_value(modes_key) || folded(name) == failure_event) {
        throw InputError({study_file},
                         fmt::format("task {} needs a name other than \"failure\", and modes: a "
                                     "list of the failure modes that it acts on",
                                     in_quotes(name)));
    }
    MaintenanceTask task{name, {}, {}, settings.number(prefix + ".age_kept")};
    if (settings.has_value(state_key)) {
        task.state_after = settings.whole_number(state_key) - 1;
    }
    const std::vector<std::string> known = column(modes, &FailureMode::name);
    for (const std::string& mode : settings.texts(modes_key)) {
        const auto place = static_cast<int>(std::ranges::find(known, mode) - known.begin());
        if (place == std::ssize(known)) {
            throw InputError(settings.where(modes_key),
                             fmt::format("{} lists {}, which is not in health.modes{}", printable(modes_key),
                                         in_quotes(mode), suggestion(mode, known)));
        }
        const auto* chain = std::get_if<ConditionModel>(&modes[place].model);
        if (chain != nullptr && task.state_after >= chain->states() - 1) {
            throw InputError(settings.where(state_key),
                             fmt::format("{} is {}; expected a working state of mode {}, 1 to {}",
                                         printable(state_key), *task.state_after + 1, in_quotes(mode),
                                         chain->states() - 1));
        }
        task.modes.push_back(place);
    }
    return task;
}

/// Of all that is on record for one asset.
std::optional<Seconds> latest_date(const Fleet& fleet, std::size_t asset) {
    std::optional<Seconds> latest = fleet.assets[asset].in_service;
    for (const AssetEvent& event : fleet.assets[asset].events) {
        latest = std::max(latest, std::optional(event.time + (event.is_year ? rest_of_year : 0)));
    }
    for (const FailureMode& mode : fleet.modes) {
        const auto* chain = std::get_if<ConditionModel>(&mode.model);
        if (chain != nullptr && asset < chain->samples.size() && !chain->samples[asset].empty()) {
            latest = std::max(latest, std::optional(chain->samples[asset].back().time));
        }
    }
    return latest;
}

std::optional<Seconds> latest_date(const Fleet& fleet) {
    std::optional<Seconds> latest;
    for (std::size_t asset = 0; asset < fleet.assets.size(); ++asset) {
        latest = std::max(latest, latest_date(fleet, asset));
    }
    return latest;
}

/// Returns how many samples, events and assets there were after the fleet's date.
std::size_t forget_the_future(Fleet& fleet) {
    const auto is_later = [&](const auto& record) { return record.time > end_of_date(fleet.now); };
    const auto is_unbuilt = [&](const Asset& asset) { return asset.in_service > end_of_date(fleet.now); };
    std::size_t count = std::ranges::count_if(fleet.assets, is_unbuilt);
    for (Asset& asset : fleet.assets) {
        count += std::erase_if(asset.events, is_later);
    }
    for (FailureMode& mode : fleet.modes) {
        std::erase_if(mode.assets, [&](int asset) { return is_unbuilt(fleet.assets[asset]); });
        if (auto* chain = std::get_if<ConditionModel>(&mode.model)) {
            for (std::vector<Sample>& samples : chain->samples) {
                count += std::erase_if(samples, is_later);
            }
        }
    }
    return count;
}

void set_date(Fleet& fleet, const Settings& settings, InputLog& log) {
    if (!settings.has_value("health.date")) {
        if (const std::optional<Seconds> latest = latest_date(fleet)) {
            fleet.now = *latest;
            log.assumptions.push_back(fmt::format(
                "Histories end, and forecasts start, on {}, the latest date in them (health.date).",
                date_text(fleet.now)));
        }
        return;
    }
    const std::string& text = settings.text("health.date");
    const std::optional<Seconds> date = parse_iso_time(text);
    if (!date) {
        throw InputError(
            settings.where("health.date"),
            fmt::format("health.date is {}; expected a date such as 2025-01-31", in_quotes(text)));
    }
    fleet.now = *date;
    if (const std::size_t later = forget_the_future(fleet); later > 0) {
        log.warn(settings.where("health.date"), fmt::format("{} after health.date, and left out",
                                                            counted(later, "sample, event or new asset is",
                                                                    "samples, events or new assets are")));
    }
}

/// An asset that is out of service since a day unknown is known to have served up to its last record.
void retire_idle_assets(Fleet& fleet, InputLog& log) {
    std::vector<std::string> names;
    for (std::size_t index = 0; index < fleet.assets.size(); ++index) {
        Asset& asset = fleet.assets[index];
        if (asset.is_idle) {
            asset.retired = std::min(latest_date(fleet, index).value_or(fleet.now), fleet.now);
            names.push_back(in_quotes(asset.name));
        }
    }
    if (!names.empty()) {
        log.warnings.push_back(
            "assets whose status is not in service and that have no date retired, so that their "
            "history ends at their last record: " +
            listed(names));
    }
}

void note_step(const Fleet& fleet, const Settings& settings, InputLog& log) {
    const auto has_given_rates = [](const FailureMode& mode) {
        const auto* chain = std::get_if<ConditionModel>(&mode.model);
        return chain != nullptr && !chain->step_probabilities.empty();
    };
    if (settings.is_default("health.step_days") && std::ranges::any_of(fleet.modes, has_given_rates)) {
        log.assumptions.emplace_back("The given rates are for steps of 7 days (health.step_days).");
    }
}

void note_unassessed(const Fleet& fleet, const std::string& study_file, InputLog& log) {
    std::vector<std::string> names;
    for (int asset = 0; asset < std::ssize(fleet.assets); ++asset) {
        const auto covers = [&](const FailureMode& mode) {
            return std::ranges::binary_search(mode.assets, asset);
        };
        if (fleet.assets[asset].in_service <= end_of_date(fleet.now) && !fleet.is_retired(asset) &&
            std::ranges::none_of(fleet.modes, covers)) {
            names.push_back(in_quotes(fleet.assets[asset].name));
        }
    }
    if (!names.empty()) {
        log.warn({study_file},
                 "assets that none of health.modes covers, and so are not assessed: " + listed(names));
    }
}

} // namespace

bool has_health(const Settings& settings) {
    return settings.has_value("health.rates") || !settings.members("health.modes").empty();
}

Fleet read_fleet(Study& study, InputLog& log) {
    const Settings& settings = *study.settings;
    const std::string study_file = printable(study.inputs.front().file);
    if (!has_health(settings)) {
        throw InputError({study_file},
                         "there is no failure mode to assess; expected health.rates, or a table "
                         "[health.modes.NAME]");
    }
    const DateStyle dates = read_date_style(settings);
    AssetList list = settings.has_value("health.assets")
                         ? AssetList(read_study_file(study, "health.assets", log), dates, log)
                         : AssetList();
    Fleet fleet;
    fleet.horizon = {settings.number("health.step_days"), settings.whole_number("health.horizon_steps")};
    fleet.modes = read_failure_modes(study, dates, list, log);
    for (const std::string& name : settings.members("health.tasks")) {
        fleet.tasks.push_back(read_task(settings, name, fleet.modes, study_file));
    }
    if (settings.has_value("health.events")) {
        read_events(read_study_file(study, "health.events", log), fleet.modes, fleet.tasks, dates, list, log);
    }
    fleet.assets = std::move(list.assets());
    set_date(fleet, settings, log);
    place_within_years(fleet);
    retire_idle_assets(fleet, log);
    note_step(fleet, settings, log);
    note_unassessed(fleet, study_file, log);
    return fleet;
}

void log_notices(const Fleet& fleet, std::span<const ModeHealth> health, InputLog& log) {
    for (std::size_t mode = 0; mode < health.size(); ++mode) {
        const std::string name = in_quotes(fleet.modes[mode].name);
        for (const std::string& assumption : health[mode].assumptions) {
            log.assumptions.push_back(fmt::format("Mode {}: {}", name, assumption));
        }
        for (const std::string& warning : health[mode].warnings) {
            log.warnings.push_back(fmt::format("mode {}: {}", name, warning));
        }
    }
}

} // namespace gridrisk
