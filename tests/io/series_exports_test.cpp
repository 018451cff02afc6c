// Synthetic values, in the layouts in which system operators publish their loads.

#include "gridrisk/io/series/series.hpp"
#include "support/clock_samples.hpp"
#include "support/input_samples.hpp"
#include "support/sandbox.hpp"

#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <ctime>
#include <fmt/core.h>
#include <functional>
#include <numeric>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

/// A clock in 2024, with the hours of the year in UTC between which it shows summer time.
struct Zone {
    int standard;
    int summer_from;
    int summer_until;

    bool is_summer(std::time_t utc) const {
        return utc >= new_year_2024 + summer_from * hour && utc < new_year_2024 + summer_until * hour;
    }
    std::time_t local(std::time_t utc) const { return utc + (standard + (is_summer(utc) ? 1 : 0)) * hour; }
};

constexpr Zone berlin{1, 90 * 24 + 1, 300 * 24 + 1};
constexpr Zone new_york{-5, 69 * 24 + 7, 307 * 24 + 6};
constexpr Zone texas{-6, 69 * 24 + 8, 307 * 24 + 7};

struct Export {
    std::string header;
    Zone zone;
    std::string column;
    bool has_instants;
    std::function<std::string(std::time_t utc, int mw)> rows; ///< Of one hour.
};

std::vector<Export> exports() {
    constexpr const char* us = "%m/%d/%Y %I:%M:%S %p";
    return {
        {"\"Time (CET/CEST)\",\"Day-ahead Total Load Forecast [MW] - BZN|XX\",\"Actual Total Load [MW] - "
         "BZN|XX\"",
         berlin, "Actual Total Load - BZN|XX", false,
         [](std::time_t utc, int mw) {
             std::string rows;
             const bool skips = berlin.local(utc + hour) - berlin.local(utc) == 2 * hour;
             for (int quarter = 0; quarter < (skips ? 8 : 4); ++quarter) {
                 const std::time_t start = berlin.local(utc) + quarter * hour / 4;
                 rows += fmt::format("\"{} - {}\",\"N/A\",\"{}\"\n", formatted(start, "%d.%m.%Y %H:%M"),
                                     formatted(start + hour / 4, "%d.%m.%Y %H:%M"),
                                     quarter < 4 ? std::to_string(mw - 3 + 2 * quarter) : "");
             }
             return rows;
         }},
        {"\"MTU (UTC)\",\"Area\",\"Actual Total Load (MW)\"", berlin, "BZN|XX", true,
         [](std::time_t utc, int mw) {
             return fmt::format("\"{} - {}\",\"BZN|XX\",\"{}\"\n", formatted(utc, "%d/%m/%Y %H:%M"),
                                formatted(utc + hour, "%d/%m/%Y %H:%M"), mw);
         }},
        {"Balancing Authority,Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour,Demand "
         "Forecast (MW),Demand (MW),Demand (MW) (Imputed),Region",
         new_york, "BBB Demand", true,
         [=](std::time_t utc, int mw) {
             const std::time_t local = new_york.local(utc);
             const std::string times =
                 fmt::format("{},{},{},{}", formatted(local, "%m/%d/%Y"), local / hour % 24 + 1,
                             formatted(new_york.local(utc + hour), us), formatted(utc + hour, us));
             return fmt::format("AAA,{0},7,8,,R\nBBB,{0},,\"{1},{2:03}\",,R\n", times, mw / 1000, mw % 1000);
         }},
        {"period,respondent,respondent-name,type,value,value-units", new_york, "BBB D", false,
         [](std::time_t utc, int mw) {
             return fmt::format("{0},AAA,A,D,1,megawatthours\n{0},AAA,A,NG,2,megawatthours\n"
                                "{0},BBB,B,D,{1},megawatthours\n{0},BBB,B,NG,3,megawatthours\n"
                                "{0},CCC,C,D,4,megawatthours\n",
                                formatted(utc, "%Y-%m-%dT%H"), mw);
         }},
        {"datetime_beginning_utc,datetime_beginning_ept,nerc_region,mkt_region,zone,load_area,mw,is_verified",
         new_york, "Z2", true,
         [=](std::time_t utc, int mw) {
             return fmt::format(
                 "{0},{1},R,M,Y,Y,1.5,True\n{0},{1},R,M,Z,Z1,2,True\n{0},{1},R,M,Z,Z2,{2},False\n",
                 formatted(utc, us), formatted(new_york.local(utc), us), mw);
         }},
        {"OperDay,HourEnding,COAST,EAST,TOTAL,DSTFlag", texas, "east", false,
         [](std::time_t utc, int mw) {
             const std::time_t local = texas.local(utc);
             return fmt::format("{},{:02}:00,1,{},{},{}\n", formatted(local, "%m/%d/%Y"),
                                local / hour % 24 + 1, mw, mw + 1,
                                local == texas.local(utc - hour) ? 'Y' : 'N');
         }},
        {"Hour Ending,COAST,ERCOT", texas, "coast", false,
         [](std::time_t utc, int mw) {
             const std::time_t local = texas.local(utc);
             return fmt::format("{} {:02}:00{},{},1\n", formatted(local, "%m/%d/%Y"), local / hour % 24 + 1,
                                local == texas.local(utc - hour) ? " DST" : "", mw);
         }},
        {R"("Time Stamp","Time Zone","Name","PTID","Integrated Load")", new_york, "N.Y.C.", true,
         [](std::time_t utc, int mw) {
             return fmt::format("\"{0}\",\"{1}\",\"WEST\",1,5.5\n\"{0}\",\"{1}\",\"N.Y.C.\",2,{2}\n",
                                formatted(new_york.local(utc), "%m/%d/%Y %H:%M:%S"),
                                new_york.is_summer(utc) ? "EDT" : "EST", mw);
         }},
        {"utc_timestamp,cet_cest_timestamp,XX_load_actual_entsoe_transparency,XX_solar_generation_actual",
         berlin, "XX_load_actual_entsoe_transparency", true,
         [](std::time_t utc, int mw) {
             return fmt::format("{},{}+0{}00,{},\n", formatted(utc, "%Y-%m-%dT%H:%M:%SZ"),
                                formatted(berlin.local(utc), "%Y-%m-%dT%H:%M:%S"),
                                berlin.is_summer(utc) ? 2 : 1, mw);
         }},
    };
}

Series read(const std::string& text, InputLog& log) {
    return {text_file("s.csv", text), log};
}

} // namespace

TEST_CASE("operators' exports give each hour once, across a clock change, oldest or newest first",
          "[input]") {
    const Export form = GENERATE(from_range(exports()));
    const bool is_spring = GENERATE(true, false);
    const bool is_newest_first = GENERATE(false, true);
    const std::time_t start =
        new_year_2024 + ((is_spring ? form.zone.summer_from : form.zone.summer_until) - 60) * hour;
    std::vector<double> loads(120);
    std::iota(loads.begin(), loads.end(), 2000);
    std::string text;
    for (int row = 0; row < std::ssize(loads); ++row) {
        for (const std::string& line : split(form.rows(start + row * hour, 2000 + row), '\n')) {
            text.insert(is_newest_first ? 0 : text.size(), line + '\n');
        }
    }
    CAPTURE(form.header, is_spring, is_newest_first);
    InputLog log;
    const Series series = read(form.header + '\n' + text, log);
    REQUIRE(series.find(form.column));
    CHECK_THAT(series.hourly(series.values_in(*series.find(form.column), "MW", log)),
               Catch::Approx(loads).epsilon(1e-12));
    CHECK_THAT(as_lines(log.warnings), !Contains("filled"));
    REQUIRE(series.has_offsets() == form.has_instants);
    if (form.has_instants) {
        CHECK(series.step_at({start + 102 * hour + 600, 2 * hour}) == 100);
        CHECK_FALSE(series.step_at({start - 1, 0}));
        CHECK_FALSE(series.step_at({start + 120 * hour, 0}));
    }
}

TEST_CASE("any usual form of time puts the rows in order", "[input]") {
    const auto [form, has_dates] = GENERATE(table<const char*, bool>({{"%Y%m%d%H%M", true},
                                                                      {"%Y%m%d%H%M%S", true},
                                                                      {"%Y%m%dT%H%M%SZ", true},
                                                                      {"%Y%m%d:%H%M", true},
                                                                      {"%Y-%m-%d %H%M", true},
                                                                      {"%Y-%m-%d_%H-%M", true},
                                                                      {"%d%b%Y:%H:%M:%S", true},
                                                                      {"%d.%m.%Y %H.%M", true},
                                                                      {"%d/%m/%y %Hh%M", true},
                                                                      {"%a %d %b %Y %H:%M", true},
                                                                      {"%A, %B %d, %Y %I:%M %p", true},
                                                                      {"%s", true},
                                                                      {"%s000", true},
                                                                      {"%d. Okt %Y %H:%M", false},
                                                                      {"%d-%b %H:%M", false},
                                                                      {"%H:%M", false}}));
    const bool is_newest_first = GENERATE(false, true);
    const std::time_t start = new_year_2024 + 286 * 24 * hour;
    std::vector<double> loads(144);
    std::iota(loads.begin(), loads.end(), 2000);
    std::string text;
    for (int row = 0; row < std::ssize(loads); ++row) {
        const std::time_t time = start + row * hour / 2;
        // strftime's %s would go by the machine's zone.
        const std::string label = form[1] == 's' ? std::to_string(time) + (form + 2) : formatted(time, form);
        text.insert(is_newest_first ? 0 : text.size(), fmt::format("\"{}\",{}\n", label, 2000 + row));
    }
    CAPTURE(form, is_newest_first);
    InputLog log;
    const Series series = read("timestamp,a\n" + text, log);
    CHECK(series.values(0, log) == loads);
    REQUIRE(series.has_dates() == has_dates);
    if (has_dates) {
        CHECK(series.time(0).seconds == start);
    }
}

TEST_CASE("dates and clock times may be plain numbers in several columns", "[input]") {
    const std::string text = GENERATE(as<std::string>{}, "Datum,Time,a\n20240101,0000,2\n20231231,2300,1\n",
                                      "date,hour,a\n2023-12-31,2400,1\n2024-01-01,100,2\n",
                                      "YR,MO,DY,HR,a\n2023,12,31,23,1\n2024,1,1,0,2\n");
    CAPTURE(text);
    InputLog log;
    const Series series = read(text, log);
    REQUIRE(series.columns().size() == 1);
    CHECK(series.values(0, log) == std::vector<double>{1, 2});
    REQUIRE(series.has_dates());
    CHECK(series.time(1).seconds == new_year_2024);
}

TEST_CASE("packed hours are no seconds since 1970, and unknown times must not run backwards", "[input]") {
    InputLog log;
    CHECK(read("id,MESS_DATUM,a\n7,2024010100,2\n7,2023123123,1\n", log).time(1).seconds == new_year_2024);
    CHECK(read("time,a\n1701010800,1\n1701014400,2\n", log).time(0).seconds == 1701010800);
    std::string text = "time,a\n";
    for (int step = 40; step > 10; --step) {
        text += fmt::format("step{},1\n", step);
    }
    CHECK_THROWS_WITH(read(text, log), Contains("s.csv:2:") && Contains("newest row seems to come first"));
}

TEST_CASE("a short gap is a straight line, however it is marked", "[input]") {
    const std::string rows =
        GENERATE(as<std::string>{}, "", "2,\n3,\n", "2,N/A\n3,-\n", "2,-999\n3,9999\n", "3,#DIV/0!\n");
    InputLog log;
    CHECK_THAT(read("hour,a\n1,10\n" + rows + "4,40\n5,50\n", log).values(0, log),
               Catch::Approx(std::vector<double>{10, 20, 30, 40, 50}));
    CHECK_THAT(as_lines(log.warnings), Contains("2 h from hour 2"));
}

TEST_CASE("mixed steps keep the finest, and each row's energy gives its own power", "[input]") {
    const bool are_ends = GENERATE(false, true);
    std::string text = are_ends ? "interval_end,a (kWh)\n" : "time,a (kWh)\n";
    std::time_t time = new_year_2024;
    for (const int minutes : {60, 60, 60, 30, 30, 30, 30}) {
        text += formatted(time + (are_ends ? 60 * minutes : 0), "%Y-%m-%d %H:%M") + ",1000\n";
        time += 60 * minutes;
    }
    InputLog log;
    const Series series = read(text, log);
    CHECK(series.time(0).seconds == new_year_2024);
    CHECK(series.values_in(0, "MW", log) == std::vector<double>{1, 1, 1, 1, 1, 1, 2, 2, 2, 2});
    CHECK(log.warnings.empty());
}

TEST_CASE("a long table needs no dates", "[input]") {
    const std::string text =
        GENERATE(as<std::string>{}, "hour,zone,mw\n23,A,1\n24,A,2\n23,B,3\n24,B,4\n",
                 "HE,site,mw\n24,A,1\n24,B,3\n1,A,2\n1,B,4\n", "zone,mw\nA,1\nA,2\nB,3\nB,4\n");
    InputLog log;
    const Series series = read(text, log);
    CHECK(series.values(series.find("b").value(), log) == std::vector<double>{3, 4});
}

TEST_CASE("columns that are no values may hold anything", "[input]") {
    InputLog log;
    const Series series =
        read("hour,period,remark,north_zone,load_weekday,meter_id,qc_flag\n"
             "1,night,trip at 00:30,7,0.5,12,0\n2,night,,7,0.6,12,1\n3,day,\"1,2\",8,0.7,12,0\n",
             log);
    REQUIRE(series.columns().size() == 2);
    CHECK(series.values(0, log) == std::vector<double>{7, 7, 8});
    CHECK(series.hour_labels().back() == "3 day");
}

TEST_CASE("spans, elapsed times and day numbers give the hours", "[input]") {
    const std::string text = GENERATE(
        as<std::string>{},
        "time,a\n2024-01-01 00:00 – 2024-01-01 01:00,1\n2024-01-01 01:00 – 2024-01-01 02:00,2\n",
        "time,a\n2024-01-01T00:00Z/2024-01-01T01:00Z,1\n2024-01-01T01:00Z/2024-01-01T02:00Z,2\n",
        "End,Start,a\n2024-01-01 01:00,2024-01-01 00:00,1\n2024-01-01 02:00,2024-01-01 01:00,2\n",
        "updated_utc,time,a\n2024-02-01 09:00,2024-01-01 00:00,1\n2024-02-01 09:00,2024-01-01 01:00,2\n",
        "date,hours,a\n2024-01-01,00 - 01,1\n2024-01-01,01 - 02,2\n", "date,hour,a\n45292,1,1\n45292,2,2\n");
    CAPTURE(text);
    InputLog log;
    const Series series = read(text, log);
    CHECK(series.values(0, log) == std::vector<double>{1, 2});
    CHECK(series.time(0).seconds == new_year_2024);
    CHECK(read("time,a\n100:00,2\n99:00,1\n", log).values(0, log) == std::vector<double>{1, 2});
}
