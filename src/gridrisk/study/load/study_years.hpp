#pragma once

#include "gridrisk/core/index.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// The years that the settings ask for, with no hours yet. Points `profiles.file` at the first one's weather.
/// Throws `InputError`.
std::vector<StudyYear> choose_years(Settings& settings, InputLog& log);

/// Reads the weather of each later year, so that bad input shows before any work, and fills in their hours.
/// It keeps no more than that and their checksums and warnings. Throws `InputError`.
void check_later_years(Study& study, const StudyRequest& request);

/// One year of a study as a study of its own. Throws `InputError`.
Study load_year(StudyRequest request, int year);

/// The hours of each year that `--hours` asks for, or all of this year's. Times are those of this year, and
/// the others have the hours of the same numbers. Throws `InputError`.
HourRange parse_hours(const std::optional<std::string>& text, const Study& study);

/// The hour, from 0, that `text` gives by its number or its time. Throws `InputError`.
int parse_hour(std::string_view text, const Study& study);

/// The hours, from 0 and in the order written, that a key lists as numbers, times, dates or ranges. None if
/// it has a word instead. Throws `InputError`.
std::optional<std::vector<int>> listed_hours(const Study& study, std::string_view key);

} // namespace gridrisk
