#include "gridrisk/io/tables/table.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;
using namespace gridrisk::testing;
using namespace std::string_literals;
using Catch::StartsWith;

namespace {

std::vector<double> read_hours(const std::string& text) {
    InputLog log;
    const Table table(text_file("t.csv", text), {"name", "repair_hours"}, log);
    std::vector<double> hours(table.row_count());
    for (int row = 0; row < table.row_count(); ++row) {
        hours[row] = table.number(row, table.column("repair_hours"));
    }
    return hours;
}

} // namespace

TEST_CASE("every encoding and line ending gives the same text", "[input]") {
    const std::string bytes = GENERATE(
        "é,1\nz\n"s, "\xEF\xBB\xBFé,1\r\nz\r\n"s, "é,1\rz\r"s, "é,1\r\r\nz\r\r\n"s, "é,1\nz\n\x1A"s,
        "\xE9,1\nz\n"s, "\xFF\xFE\xE9\0,\0\x31\0\r\0\n\0z\0\n\0"s, "\xFE\xFF\0\xE9\0,\0\x31\0\n\0z\0\n"s);
    CHECK(text_file("t", bytes).text == "é,1\nz\n");
}

TEST_CASE("a legacy code page gets a warning, and what is not text an error", "[input]") {
    InputLog log;
    CHECK(decode_text("t", "a\n\x80", log).text == "a\n€");
    CHECK_THAT(as_lines(log.warnings), StartsWith("t:2: the text is not UTF-8"));
    CHECK_THAT(input_error([] { text_file("t", "a\n\x81"); }),
               StartsWith("t:2: the text is not UTF-8, and its encoding"));
    CHECK_THAT(input_error([] { text_file("t", "\xFF\xFEz\0z"s); }),
               StartsWith("t:1: the text cannot be read as UTF-16"));
    CHECK_THAT(input_error([] { text_file("t", "PK\x03\x04"); }), StartsWith("t: the workbook is damaged"));
    CHECK_THAT(input_error([] { text_file("t", "first\nsecond\0"s); }), StartsWith("t:2: found a zero byte"));
    CHECK_THAT(input_error([&] { read_text_file(".", log); }), StartsWith(".: cannot read the file"));
}

TEST_CASE("the checksum is that of FIPS 180, over the stored bytes", "[input]") {
    CHECK(text_file("t", "abc").sha256 == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    CHECK(text_file("t", "abc\r\n").sha256 != text_file("t", "abc\n").sha256);
}

TEST_CASE("a table reads the same in each ordinary form", "[input]") {
    const std::string text = GENERATE(
        as<std::string>{}, "name,repair_hours\na,1.125\nb,-0.5",
        "Repair Hours\tNAME\n1.125\ta\n\u22120.5\tb\n", "sep=;\nname;repair_hours\na;1,125\nb;-0,5\n",
        "name;repair_hours\na;1.125\nb;-5e-1\nc,d;0.5\n",
        "\"name\",\"repair_hours\"\n\"a\",\"1,125\"\n\"b\",\"-0,5\"\n",
        "Outages, 2025\n\n,name,,repair_hours,\n,a,,+1.125,\n,,,,\n \n,b,, -.5\u00a0,\n",
        "name,repair_hours,note\n12\" duct,1.125,\"x,\ny\"\nb,-0.5\n");
    CAPTURE(text);
    const std::vector<double> hours = read_hours(text);
    CHECK(hours.at(0) == 1.125);
    CHECK(hours.at(1) == -0.5);
}

TEST_CASE("quoted cells keep their text, and cells know their line", "[input]") {
    InputLog log;
    const Table table(text_file("t.csv", "Title\na,b,c\n\n\"x, \"\"y\"\"\nz\",2\n3\n"), {"a", "b"}, log);
    REQUIRE(table.row_count() == 2);
    CHECK(table.text(0, 0) == "x, \"y\"\nz");
    CHECK(table.line(0, 0) == 4);
    CHECK(table.line(0, 1) == 5);
    CHECK(table.line(1, 1) == 6);
    CHECK(table.text(1, 1).empty());
    CHECK_THAT(as_lines(log.warnings), Catch::Contains("t.csv:2: this line was taken as the header") &&
                                           Catch::Contains(R"(1 column is not used: "c")"));
}

TEST_CASE("a doubtful table is refused with its line", "[input]") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {" \n,,\n", "t.csv: the file is empty"},
        {"name,cost\na,1\n", R"(t.csv:1: the header lacks "repair_hours")"},
        {"name,Name,repair_hours\n", R"(t.csv:1: the header has "Name" twice)"},
        {"name,repair_hours\na,1,5\n", "t.csv:2: the row has 3 cells"},
        {"name,repair_hours\na,1\nb\n", R"(t.csv:3: column "repair_hours" is empty)"},
        {"name,repair_hours\na,nan\n", R"(t.csv:2: column "repair_hours" has "nan")"},
        {"name,repair_hours\na,1e999\n", R"(t.csv:2: column "repair_hours" has "1e999")"},
        {"name,repair_hours\na,12 kW\n",
         R"(t.csv:2: column "repair_hours" has "12 kW"; expected a unit of duration)"},
        {"name,repair_hours\na,\"1,200\"\n", R"(t.csv:2: column "repair_hours" has "1,200")"},
        {"name;repair_hours\na;1.200\n", R"(t.csv:2: column "repair_hours" has "1.200")"},
        {"name;repair_hours\na;0,5\nb;0.5\nc;1.200\n", R"(t.csv:4: column "repair_hours" has "1.200")"},
        {"name;repair_hours\na;1.20,5\n", R"(t.csv:2: column "repair_hours" has "1.20,5")"},
    }));
    CHECK_THAT(input_error([&bad = text] { read_hours(bad); }), StartsWith(message));
}

TEST_CASE("yes and no are read in their usual spellings, and nothing else is", "[input]") {
    InputLog log;
    const Table table(
        text_file("t.csv", "a,b,c\nYes,no,maybe\nY,N,2\nTRUE,False,-1\non,Off,\n1,0,0.5\n1.0,0.0,yes no\n"),
        {"a", "b", "c"}, log);
    REQUIRE(table.row_count() == 6);
    for (int row = 0; row < table.row_count(); ++row) {
        CHECK(table.flag(row, 0));
        CHECK_FALSE(table.flag(row, 1));
        CHECK_THAT(input_error([&] { table.flag(row, 2); }), Catch::Contains("expected yes or no"));
    }
}
