#include "gridrisk/core/ranges.hpp"
#include "gridrisk/study/fleet/condition_records.hpp"
#include "gridrisk/study/fleet/lifetime_table.hpp"
#include "gridrisk/study/fleet/rule_table.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace gridrisk::testing {
namespace {

using Catch::Contains;

ConditionRules rules_from(const std::string& text) {
    InputLog log;
    return read_rule_table(text_file("rules.csv", text), log);
}

std::vector<Sample> samples_from(const std::string& text, const ConditionRules& rules, InputLog& log) {
    AssetList assets;
    return read_condition_records({text_file("T1.csv", text)}, rules, {}, assets, log).front();
}

/// From 1.
std::vector<int> states_of(const std::string& records, const ConditionRules& rules) {
    InputLog log;
    return column(classify(rules, samples_from(records, rules, log)),
                  [](const Reading& reading) { return reading.status + 1; });
}

std::vector<std::string> dates_of(const std::string& cells, std::optional<DateOrder> order = {}) {
    InputLog log;
    const Table table(text_file("d.csv", "date;x\n" + cells), {"date", "x"}, log);
    return column(read_dates(table, "date", {order, "the_key"}, log),
                  [](const auto& date) { return date_text(*date); });
}

const std::string two_gases = "state,measure,above\n2,h2,100\n3,h2+co,500\n";

} // namespace

TEST_CASE("Dates are read in their common spellings", "[health]") {
    for (const std::string text :
         {"2024-01-31", "2024/1/31", "31/1/2024", "1/31/2024", "31.01.2024", "20240131", "31-Jan-24",
          "31 January 2024", "Jan 31, 2024", "2024-01-31T01:00:00+01:00"}) {
        CHECK(dates_of(text).front() == "2024-01-31");
    }
    CHECK(dates_of("1/31/1965 1:05 PM").front() == "1965-01-31 13:05:00");
    CHECK(dates_of("1985").front() == "1985-01-01");
    CHECK(dates_of("45322").front() == "2024-01-31"); // A spreadsheet's day number.
    for (const std::string text : {"31/2/2024", "453220", "2024-01", "soon", "31/1/2024 25:00"}) {
        CHECK_THAT(input_error([&] { dates_of(text); }), Contains("d.csv:2") && Contains(text));
    }
}

TEST_CASE("The order of day and month comes from the whole column, or is asked for", "[health]") {
    CHECK(dates_of("1/6/2025\n31/5/2025").front() == "2025-06-01");
    CHECK(dates_of("1/6/2025\n5/31/2025").front() == "2025-01-06");
    CHECK(dates_of("1/6/2025", DateOrder::month_first).front() == "2025-01-06");
    CHECK_THAT(input_error([] { dates_of("2/2/2025\n1/6/2025"); }),
               Contains("d.csv:3") && Contains("the_key"));
    CHECK_THAT(input_error([] { dates_of("31/5/2025\n5/31/2025"); }),
               Contains("d.csv:3") && Contains("day first"));
}

TEST_CASE("The editions of C57.104 differ in acetylene, and total gas leaves out CO2", "[health]") {
    const std::string records = "date,H2,CH4,C2H2,C2H4,C2H6,CO,CO2\n"
                                "2001,100,120,1,50,65,350,2500\n"
                                "2002,0,0,31,0,0,0,0\n"
                                "2003,0,0,36,0,0,0,0\n"
                                "2004,700,400,0,100,100,570,4000\n"
                                "2005,700,400,51,100,100,570,0\n"
                                "2006,1801,0,0,0,0,0,0\n";
    CHECK(states_of(records, built_in_rules("c57.104-2008")) == std::vector{1, 3, 4, 2, 4, 4});
    CHECK(states_of(records, built_in_rules("c57.104-1991")) == std::vector{1, 1, 2, 2, 3, 4});
    CHECK(states_of("date,clearance_m\n2001,6\n2002,5.9\n2003,3.4\n2004,1.4\n",
                    built_in_rules("clearance")) == std::vector{1, 2, 3, 4});
}

TEST_CASE("Rules test rates of change over a window, and groups hold together", "[health]") {
    const ConditionRules rules = rules_from("state,measure,quantity,above,below,group\n"
                                            "2,h2,change_per_day,1,,\n"
                                            "3,h2,change_per_year,365,,fault\n"
                                            "3,h2,level,200,400,fault\n");
    // The jump of 2 January has no sample 30 days before it. The rest change by 1, 2, 2, 2 and 0 a day.
    CHECK(states_of("date,h2\n2024-01-01,0\n2024-01-02,20\n2024-01-31,30\n2024-03-01,90\n2024-05-30,270\n"
                    "2024-08-28,450\n2024-09-28,450\n",
                    rules) == std::vector{1, 1, 1, 2, 3, 2, 1});
}

TEST_CASE("Bad rule tables are refused with their line", "[health]") {
    const auto [text, words] = GENERATE(table<std::string, std::string>({
        {"state,measure,above\n1,h2,5\n", "rules.csv:2: column \"state\""},
        {"state,measure,above\n3,h2,5\n", "no rule leads to state 2"},
        {"state,measure,above\n2,h2,\n", "rules.csv:2: column \"above\" is empty"},
        {"state,measure,above\n2,h2+,5\n", "rules.csv:2: column \"measure\""},
        {"state,measure,above,below\n2,h2,5,4\n", "rules.csv:2: column \"below\""},
        {"state,measure,above,group\n2,h2,5,a\n3,co,5,a\n", "rules.csv:3: column \"state\""},
    }));
    CHECK_THAT(input_error([&, &text = text] { rules_from(text); }), Contains(words));
}

TEST_CASE("Detection limits, blanks and repeated dates are handled and reported", "[health]") {
    const std::string records = "date;h2;co\n"
                                "2024-05-01;;>400\n"
                                "2024-04-01;150,5;n/a\n"
                                "2024-04-01;90;20\n"
                                "2024-03-01;;\n"
                                "2024-02-01;<150;N.D.\n";
    InputLog log;
    const std::vector<Sample> samples = samples_from(records, rules_from(two_gases), log);
    REQUIRE(samples.size() == 3);
    CHECK(samples[0].values == std::vector{0.0, 0.0});
    CHECK(samples[1].values == std::vector{150.5, 20.0});
    CHECK(states_of(records, rules_from(two_gases)) == std::vector{1, 2, 3});
    CHECK_THAT(as_lines(log.warnings), Contains("T1.csv:6: from here on, 2 values below a detection limit") &&
                                           Contains("T1.csv:2: from here on, 2 values not measured") &&
                                           Contains("T1.csv:5: from here on, 1 row with no measurement") &&
                                           Contains("\"T1\" on 2024-04-01"));
}

TEST_CASE("Bad records are refused with their line", "[health]") {
    const auto [row, words] = GENERATE(table<std::string, std::string>({
        {"2024-02-01,5,-3", R"(T1.csv:3: column "co" has "-3"; expected 0 or more)"},
        {"2024-02-01,high,3", R"(T1.csv:3: column "h2" has "high")"},
        {"2024-02-01,<-1,3", R"(T1.csv:3: column "h2" has "<-1")"},
        {",5,3", R"(T1.csv:3: column "date" is empty)"},
    }));
    const std::string records = "date,h2,co\n2024-01-01,1,1\n" + row;
    CHECK_THAT(input_error([&] { states_of(records, rules_from(two_gases)); }), Contains(words));
}

TEST_CASE("Lifetimes take failures as numbers or words, and need an age from that at entry", "[health]") {
    InputLog log;
    const std::string text = "age_years,failed,entry_age_years\n5,1.0,\n6,No,2\n7,TRUE,0\n";
    const std::vector<Lifetime> lifetimes = read_lifetimes(text_file("l.csv", text), log);
    CHECK(column(lifetimes, &Lifetime::failed) == std::vector{true, false, true});
    CHECK(column(lifetimes, &Lifetime::entry_years) == std::vector{0.0, 2.0, 0.0});
    CHECK_THAT(input_error([&] { read_lifetimes(text_file("l.csv", text + "2,0,3"), log); }),
               Contains("l.csv:5"));
}

TEST_CASE("A second column of ages is the age at entry, or the table is refused", "[health]") {
    InputLog log;
    const auto entry_of = [&](const std::string& header) {
        return read_lifetimes(text_file("l.csv", "time,event," + header + "\n6,1,2\n"), log)
            .at(0)
            .entry_years;
    };
    CHECK(entry_of("Initial Age") == 2);
    CHECK(entry_of("t0") == 2);
    CHECK(entry_of("voltage") == 0);
    const std::string header =
        GENERATE(as<std::string>{}, "observed_from_age", "AgeAtStart", "age first seen");
    CHECK_THAT(input_error([&] { entry_of(header); }), Contains("seems to tell of entry_age_years"));
}

TEST_CASE("A clearance that was not detected is not taken as 0", "[health]") {
    CHECK_THAT(input_error([] { states_of("date,clearance_m\n2024,ND\n", built_in_rules("clearance")); }),
               Contains("T1.csv:2"));
}

} // namespace gridrisk::testing
