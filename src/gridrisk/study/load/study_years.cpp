#include "gridrisk/study/load/study_years.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/hour_names.hpp"
#include "gridrisk/study/load/load_study.hpp"
#include "gridrisk/study/study_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

int count_years(const Settings& settings) {
    const auto files = static_cast<int>(settings.texts("years.profiles").size());
    const int count =
        settings.has_value("years.count") ? settings.whole_number("years.count") : std::max(files, 1);
    if (settings.has_value("years.only") && settings.whole_number("years.only") > count) {
        throw InputError(settings.where("years.only"),
                         fmt::format("years.only is {}; expected a year from 1 to {}, the study's last",
                                     settings.whole_number("years.only"), count));
    }
    return count;
}

double load_factor(const Settings& settings, int year) {
    const double factor =
        settings.number("load.scale") * std::pow(1 + settings.number("load.growth_per_year"), year - 1);
    if (factor > largest_load_factor) {
        throw InputError(
            settings.where("load.growth_per_year"),
            fmt::format("load.growth_per_year is {}, which multiplies the load of year {} by more than "
                        "{}; expected a fraction, such as 0.02 for 2%",
                        settings.number("load.growth_per_year"), year, largest_load_factor));
    }
    return factor;
}

void use_weather(Settings& settings, int year, InputLog& log) {
    const std::vector<std::string>& files = settings.texts("years.profiles");
    if (files.empty()) {
        return;
    }
    if (settings.has_value("profiles.file") &&
        std::ranges::count(files, settings.text("profiles.file")) == 0) {
        log.warn(settings.where("profiles.file"), "profiles.file is not used, as years.profiles is set");
    }
    settings.set_file("profiles.file", settings.paths("years.profiles")[(year - 1) % files.size()],
                      settings.where("years.profiles"));
}

/// The end of a message about the first `hours`.
std::string or_times(const Profiles& profiles, int hours, std::string_view forms) {
    return profiles.times.empty() ? ""
                                  : printable(fmt::format(", or {} from {} to {}", forms,
                                                          profiles.times.front(), profiles.times[hours - 1]));
}

} // namespace

std::vector<StudyYear> choose_years(Settings& settings, InputLog& log) {
    const int count = count_years(settings);
    const int first = settings.has_value("years.only") ? settings.whole_number("years.only") : 1;
    const int last = settings.has_value("years.only") ? first : count;
    if (count == 1 && settings.number("load.growth_per_year") != 0) {
        log.warn(settings.where("load.growth_per_year"),
                 "load.growth_per_year has no effect on a study of one year; set years.count, or load.scale");
    }
    if (last > first) {
        log.assumptions.push_back(
            fmt::format("risk and simulate take each of the {} years on its own. Any other command asks for "
                        "years.only or, like --explain, takes the first.",
                        count));
    }
    use_weather(settings, first, log);

    const std::vector<std::string>& files = settings.texts("years.profiles");
    const std::string usual = settings.has_value("profiles.file") ? settings.text("profiles.file") : "";
    std::vector<StudyYear> years;
    for (int year = first; year <= last; ++year) {
        years.push_back(
            {year, files.empty() ? usual : files[(year - 1) % files.size()], load_factor(settings, year)});
    }
    return years;
}

Study load_year(StudyRequest request, int year) {
    request.overrides.push_back(fmt::format("years.only={}", year));
    return load_study(request);
}

void check_later_years(Study& study, const StudyRequest& request) {
    study.years.front().hours = study.system.profiles.hours;
    for (StudyYear& year : study.years) {
        year.hours = std::ranges::find(study.years, year.profiles, &StudyYear::profiles)->hours;
        if (year.hours == 0) {
            Study later = load_year(request, year.number);
            year.hours = later.system.profiles.hours;
            later.assumptions.clear();
            adopt_notices(study, later);
            request.files->set_texts_aside();
        }
    }
}

int parse_hour(std::string_view text, const Study& study) {
    const Profiles& profiles = study.system.profiles;
    const std::optional<HourRange> hours = HourFinder(profiles).find(text);
    if (!hours) {
        throw InputError(fmt::format("{} is not an hour of the study; expected a number from 1 to {}{}",
                                     in_quotes(trimmed(text)), profiles.hours,
                                     or_times(profiles, profiles.hours, "a time")));
    }
    if (hours->count > 1) {
        throw InputError(fmt::format("{} stands for {}; expected one of these", in_quotes(trimmed(text)),
                                     hours_name(profiles, *hours)));
    }
    return hours->first;
}

HourRange parse_hours(const std::optional<std::string>& text, const Study& study) {
    const Profiles& profiles = study.system.profiles;
    int shortest = profiles.hours;
    if (!text) {
        return {0, shortest};
    }
    for (const StudyYear& year : study.years) {
        shortest = std::min(shortest, year.hours);
    }
    // A number alone could be taken for a count of hours.
    const std::optional<HourRange> hours = HourFinder(profiles).find(*text);
    if (hours && hours->end() <= shortest && !parse_number(trimmed(*text))) {
        return *hours;
    }
    throw InputError(
        fmt::format("--hours is {}; expected FIRST:LAST with 1 <= FIRST <= LAST <= {}, the {} last hour{}",
                    in_quotes(*text), shortest, study.years.size() > 1 ? "shortest year's" : "study's",
                    or_times(profiles, shortest, "a date or FIRST..LAST with dates or times")));
}

std::optional<std::vector<int>> listed_hours(const Study& study, std::string_view key) {
    const std::optional<std::vector<std::string>> items = study.settings->items(key);
    if (!items) {
        return std::nullopt;
    }
    const Profiles& profiles = study.system.profiles;
    const HourFinder finder(profiles);
    std::vector<int> hours;
    for (const std::string& item : *items) {
        const std::optional<HourRange> range = finder.find(item);
        if (!range) {
            throw InputError(study.settings->where(key),
                             fmt::format("{} lists {}; expected hours from 1 to {}{}", key, printable(item),
                                         profiles.hours,
                                         or_times(profiles, profiles.hours, "dates or times")));
        }
        for (int hour = range->first; hour < range->end(); ++hour) {
            hours.push_back(hour);
        }
    }
    return hours;
}

} // namespace gridrisk
