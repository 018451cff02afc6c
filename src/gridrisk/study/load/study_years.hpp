#pragma once

#include "gridrisk/io/settings.hpp"
#include "gridrisk/study/input/input_cache.hpp"

namespace gridrisk {

/// Of the years, the load, the fuel prices and the Monte Carlo draws.
std::vector<StudyKey> scenario_keys();

/// The years that the settings ask for, with no hours yet. Points `profiles.file` at the first one's weather.
/// Throws `InputError`.
std::vector<StudyYear> choose_years(Settings& settings, InputLog& log);

/// Reads the weather of each later year, so that bad input shows before any work, and fills in their hours.
/// It keeps no more than that and their checksums and warnings. Throws `InputError`.
void check_later_years(Study& study, const std::filesystem::path& input,
                       const std::vector<std::string>& overrides, InputCache* cache);

/// What is needed of a study once its first year is done: its name, years, inputs, assumptions and warnings.
Study outline_of(const Study& study);

/// One year of `whole` as a study of its own. Collective. Throws `InputError` if a file has changed since.
Study load_year(const Study& whole, const StudyYear& year, const std::filesystem::path& input,
                const std::vector<std::string>& overrides, InputCache* cache = nullptr);

/// The hours of each year that `--hours FIRST:LAST` asks for, or all of this year's. Throws `InputError`.
HourRange parse_hours(const std::optional<std::string>& text, const Study& study);

/// The hour, from 0, that `text` gives from 1.
std::optional<int> parse_hour(std::string_view text, int hours);

} // namespace gridrisk
