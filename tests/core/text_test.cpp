#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;
using Strings = std::vector<std::string>;

TEST_CASE("printable keeps text and disarms control characters", "[input]") {
    CHECK(printable("Ås 東京 😀") == "Ås 東京 😀");
    CHECK(printable("a\x1b[2J\n\x7f") == R"(a\x1b[2J\x0a\x7f)");
    CHECK(printable("\xC2\x9B") == R"(\xc2\x9b)");
    CHECK(printable(std::string{'\xE2', '\x80', '\xAE'}) == R"(\xe2\x80\xae)");
    CHECK(printable("\xC0\x80 \xED\xA0\x80 \xE2\x82") == R"(\xc0\x80 \xed\xa0\x80 \xe2\x82)");
    CHECK(in_quotes(std::string(59, 'a') + "é") == '"' + std::string(59, 'a') + "...\"");
}

TEST_CASE("names agree whatever their case and spacing, but not across digits", "[input]") {
    CHECK(folded("Repair (hours)") == folded("repair_hours"));
    CHECK(folded("SÜD") == folded("süd"));
    CHECK(folded("unit_1_11") != folded("unit_11_1"));
}

TEST_CASE("a near word is suggested and a far one is not", "[input]") {
    const Strings known{"wind", "solar", "load"};
    CHECK(nearest_word("sloar", known) == "solar");
    CHECK(nearest_word("hydrogen", known).empty());
    CHECK(listed(known) == "wind, solar and load");
    CHECK(listed(known, 1) == "wind and 2 more");
}

TEST_CASE("times are read as seconds since 1970", "[input]") {
    constexpr std::int64_t start_of_2020 = (50 * 365 + 12) * 86400LL;
    CHECK(parse_iso_time("2020-01-01") == start_of_2020);
    CHECK(parse_iso_time("2020-01-01T01:30:00.000+01:30") == start_of_2020);
    CHECK(parse_iso_time("2019/12/31 24:00") == start_of_2020);
    CHECK(parse_iso_time("2020-03-01 12:00 AM") == start_of_2020 + 60 * 86400);
    CHECK_FALSE(parse_iso_time("2021-02-29 00:00"));
    CHECK_FALSE(parse_iso_time("01/02/2020 00:00"));
    CHECK(parse_time_of_day("01/02/2020 1:00 PM") == 13 * 3600);
}
