#include "gridrisk/io/grid_tables/profile_tables.hpp"
#include "gridrisk/io/matpower/matpower.hpp"
#include "support/clock_samples.hpp"
#include "support/input_samples.hpp"
#include "support/series_samples.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <ctime>
#include <fmt/core.h>
#include <numeric>
#include <random>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

Profiles read(const std::string& text, InputLog& log) {
    return read_all_columns(text_file("p.csv", text), log);
}

/// 2024 on a clock that is an hour ahead between two of the year's hours. Each row's value is its number.
std::string local_year(int summer_from, int summer_until, int rows = 8784) {
    std::string text = "time,load\n";
    for (int row = 0; row < rows; ++row) {
        const int ahead = row >= summer_from && row < summer_until ? 1 : 0;
        text +=
            fmt::format("{},{}\n", formatted(new_year_2024 + (row + ahead) * hour, "%d.%m.%Y %H:%M"), row);
    }
    return text;
}

std::string numbered_day(const std::string& date, int periods) {
    std::string rows;
    for (int period = 1; period <= periods; ++period) {
        rows += fmt::format("{},{},1\n", date, period);
    }
    return rows;
}

} // namespace

TEST_CASE("a random series survives every spelling of its times, and any order of its rows", "[input]") {
    const auto [header, form] = GENERATE(table<std::string, const char*>({
        {"time", "%Y-%m-%d %H:%M"},
        {"time", "%Y-%m-%dT%H:%M:%S"},
        {"Datum", "%d.%m.%Y %H:%M"},
        {"when", "%m/%d/%Y %I:%M %p"},
        {"MTU", "%d/%m/%y %H:%M - later (CET)"},
        {"time", "%d-%b-%Y %H:%M EST"},
        {"Date;Time", "%B %d, %Y;%H:%M"},
        {"date;hour;minute", "%Y%m%d;%H;%M"},
        {"Minute;Hour;Day;Month;Year", "%M;%H;%d;%m;%Y"},
    }));
    std::mt19937 random(GENERATE(range(0U, 4U)));
    const int rows_per_hour = std::array{1, 2, 4, 12}[random() % 4];
    const std::time_t start = new_year_2024 + (24 * static_cast<int>(random() % 60) + 20) * hour;
    std::vector<std::string> rows;
    std::vector<double> means(30);
    std::vector<std::string> times;
    for (int row = 0; row < 30 * rows_per_hour; ++row) {
        const std::time_t time = start + row * hour / rows_per_hour;
        const auto value = random() % 900;
        rows.push_back(fmt::format("{};{}\n", formatted(time, form), value));
        means[row / rows_per_hour] += static_cast<double>(value) / rows_per_hour;
        if (row % rows_per_hour == 0) {
            times.push_back(formatted(time, rows[0].find('T') == 10 ? form : "%Y-%m-%d %H:%M") +
                            (rows[0].find("EST") != std::string::npos ? "-05:00" : ""));
        }
    }
    const auto text = [&, &names = header] {
        return std::accumulate(rows.begin(), rows.end(), names + ";load\n");
    };
    CAPTURE(header, rows[0], rows_per_hour);
    InputLog log;
    const Profiles profiles = read(text(), log);
    CHECK_THAT(profiles.factors, Catch::Approx(means));
    CHECK(profiles.times == times);
    CHECK(log.warnings.empty());

    const auto lost = rows.begin() + 1 + static_cast<int>(random() % (rows.size() - 2));
    const std::string row = *lost;
    rows.insert(lost, row);
    std::ranges::shuffle(rows, random);
    CHECK_THAT(read(text(), log).factors, Catch::Approx(means));
    CHECK_THAT(as_lines(log.warnings), Contains("repeat a time"));
    std::erase(rows, row);
    CHECK(read(text(), log).times.size() == times.size());
    CHECK_THAT(as_lines(log.warnings), Contains("has 1 gap") && Contains("from 2024-"));
}

TEST_CASE("numbered periods, their ends and Excel's day numbers give the hours' starts", "[input]") {
    const std::string text = GENERATE(
        as<std::string>{}, "date,hour,a\n28/2/2024,24,1\n29/2/2024,1,3\n",
        "Date,HE,a\n2024-02-28,23,9\n2024-02-28,24,1\n2024-02-29,1,3\n",
        "Date,Hour Ending,a\n02/28/2024,24:00,1\n02/29/2024,01:00,3\n",
        "date,hour,interval,a\n2024-02-28,24,1,0\n2024-02-28,24,2,2\n2024-02-29,1,1,3\n2024-02-29,1,2,3\n",
        "date,hour,a\n2024-02-28,1416,1\n2024-02-29,1417,3\n", "time,a\n45350.958333,1\n45351,3\n",
        "date,period,a\n2024-02-28,47,0\n2024-02-28,48,2\n2024-02-29,1,3\n2024-02-29,2,3\n",
        "time,a\n2024-02-28 23:30,0\n2024-02-29 00:00,2\n2024-02-29 00:30,3\n2024-02-29 01:00,3\n");
    CAPTURE(text);
    InputLog log;
    const Profiles profiles = read(text, log);
    CHECK(std::vector(profiles.times.end() - 2, profiles.times.end()) ==
          std::vector<std::string>{"2024-02-28 23:00", "2024-02-29 00:00"});
    CHECK(std::vector(profiles.factors.end() - 2, profiles.factors.end()) == std::vector<double>{1, 3});
}

TEST_CASE("clocks change on the days that the law of their time names", "[input]") {
    const auto [day, is_change] = GENERATE(table<std::string, bool>({
        {"2006-04-02", true},  // United States, until 2006: the first Sunday in April.
        {"2006-03-12", false}, // Since 2007: the second in March.
        {"2022-04-03", true},  // Mexico, until 2022: the first in April.
        {"2023-04-02", false},
        {"2024-10-06", true}, // New South Wales: the first in October.
        {"2024-09-29", true}, // New Zealand: the last in September.
        {"2040-03-25", true}, // The European Union, beyond the database's last year: the last in March.
        {"2050-03-27", true},
        {"2050-03-20", false},
    }));
    CAPTURE(day);
    InputLog log;
    const std::string text = fmt::format("time,a\n{0} 00:00,1\n{0} 01:00,1\n{0} 03:00,1\n{0} 04:00,1\n", day);
    CHECK(read(text, log).hours == (is_change ? 4 : 5));
}

TEST_CASE("clock changes keep every hour, and are told from gaps", "[input]") {
    constexpr int march_31 = 90 * 24 + 2;
    constexpr int october_27 = 300 * 24 + 2;
    InputLog log;
    const Profiles year = read(local_year(march_31, october_27), log);
    REQUIRE(year.hours == 8784);
    CHECK(year.factors.back() == 8783);
    CHECK_THAT(as_lines(log.warnings),
               Contains("a gap at 2024-03-31 02:00 and a repeat of 2024-10-27 02:00"));
    CHECK(read(local_year(69 * 24 + 2, 307 * 24 + 1), log).hours == 8784); // North America.

    CHECK(read(local_year(march_31, 9000), log).hours == 8785);
    CHECK_THAT(as_lines(log.warnings), Contains("either side: 1 h from 2024-03-31 02:00"));
    CHECK(read(local_year(march_31 + 24, 9000, 3000), log).hours == 3001);
    CHECK_THAT(as_lines(log.warnings), Contains("1 h from 2024-04-01 02:00"));
    CHECK_THAT(input_error([&] { read(local_year(march_31, 320 * 24 + 1), log); }), Contains("a repeat"));

    const std::string header = "date,hour,a\n";
    CHECK(read(header + numbered_day("2024-03-31", 23) + numbered_day("2024-04-01", 24), log).hours == 47);
    CHECK(read(header + numbered_day("2024-10-27", 50) + numbered_day("2024-10-28", 48), log).hours == 49);
    CHECK(read(header + numbered_day("2024-03-30", 23) + numbered_day("2024-03-31", 24), log).hours == 48);
    CHECK_THAT(as_lines(log.warnings), Contains("1 h from 2024-03-30 23:00"));
}

TEST_CASE("a leap day that is left out is reported", "[input]") {
    InputLog log;
    CHECK(read("time,a\n2024-02-28 23:00,1\n2024-03-01 00:00,1\n", log).hours == 2);
    CHECK_THAT(as_lines(log.warnings), Contains("a gap of 24 h on 2024-02-29"));
}

TEST_CASE("a profile in MW is the total of what follows it", "[input]") {
    InputLog log;
    const Network network = read_matpower(text_file("c.m", sample_case), log).network;
    const auto assign = [&](const std::string& series, const std::string& rows, ProfileUnit unit) {
        ProfileTable table = read_profile_table(text_file("p.csv", series), log);
        table.unit = unit;
        return assign_profiles(table, text_file("a.csv", "kind,id,profile\n" + rows), network, log).factors;
    };
    // Zone 2 has 75.5 MW, and generator 2 a maximum of 80.
    const std::string rows = "zone,2,town\ngenerator,2,wind\n";
    CHECK(assign("Town (MW),wind_mw\n151,20\n", rows, ProfileUnit::by_name) == std::vector{2.0, 0.25});
    CHECK(assign("town,wind\n151,20\n", rows, ProfileUnit::mw) == std::vector{2.0, 0.25});
    CHECK(assign("town [MW],wind\n151,0.5\n", rows, ProfileUnit::by_name) == std::vector{2.0, 0.5});
    CHECK(assign("town_mw,wind\n1,0.5\n", rows, ProfileUnit::factor) == std::vector{1.0, 0.5});
    CHECK(assign("town_kW,wind (%)\n151000,50\n", rows, ProfileUnit::by_name) == std::vector{2.0, 0.5});
    CHECK(log.warnings.empty());
    CHECK(assign("town,wind\nGW,MWh\n0.151,20\n", rows, ProfileUnit::by_name) == std::vector{2.0, 0.25});
    log.warnings.clear();
    CHECK(assign("town,wind\n151,0.5\n", rows, ProfileUnit::by_name) == std::vector{2.0, 0.5});
    CHECK_THAT(as_lines(log.warnings), Contains("it is taken as MW"));
    CHECK_THAT(input_error([&] { assign("town (MVA),wind\n1,1\n", rows, ProfileUnit::by_name); }),
               Contains("apparent power"));
    CHECK_THAT(input_error([&] { assign("town\n1\n", "zone,2,town\ngenerator,2,town\n", ProfileUnit::mw); }),
               Contains("both loads and generators"));
}
