#include "gridrisk/study/load/study_years.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/load/load_study.hpp"
#include "gridrisk/study/study_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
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

static std::optional<int> hour_of(std::string_view text, int hours) {
    text = trimmed(text);
    int hour = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), hour);
    if (error != std::errc() || end != text.data() + text.size() || hour < 1 || hour > hours) {
        return std::nullopt;
    }
    return hour - 1;
}

int parse_hour(std::string_view text, const Study& study) {
    const int hours = study.system.profiles.hours;
    if (const auto hour = hour_of(text, hours)) {
        return *hour;
    }
    throw InputError(fmt::format("{} is not an hour of the study; expected 1 to {}", in_quotes(text), hours));
}

HourRange parse_hours(const std::optional<std::string>& text, const Study& study) {
    int hours = study.system.profiles.hours;
    if (!text) {
        return {0, hours};
    }
    for (const StudyYear& year : study.years) {
        hours = std::min(hours, year.hours);
    }
    if (const std::size_t colon = text->find(':'); colon != std::string::npos) {
        const auto first = hour_of(text->substr(0, colon), hours);
        const auto last = hour_of(text->substr(colon + 1), hours);
        if (first && last && *first <= *last) {
            return {*first, *last - *first + 1};
        }
    }
    throw InputError(
        fmt::format("--hours is {}; expected FIRST:LAST with 1 <= FIRST <= LAST <= {}, the {} last hour",
                    in_quotes(*text), hours, study.years.size() > 1 ? "shortest year's" : "study's"));
}

} // namespace gridrisk
