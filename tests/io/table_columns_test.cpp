#include "gridrisk/io/tables/date_column.hpp"
#include "gridrisk/io/tables/table.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "support/input_samples.hpp"
#include "support/zip_archive.hpp"

#include <catch2/catch.hpp>
#include <random>
#include <sstream>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;
using Catch::StartsWith;

namespace {

Table open(const std::string& text, InputLog& log) {
    return {text_file("t", text),
            {"asset"},
            log,
            {{"repair_hours", {"repair time"}},
             {"cost", {}, "$"},
             {"h2", {"hydrogen"}, "ppm"},
             {"failures_per_year", {"failure rate"}},
             {"price", {}, "$/MWh"},
             "rating_mva",
             "limit_mw",
             "ambient_c",
             "rise_k",
             "share",
             "crew",
             "commissioned"}};
}

} // namespace

TEST_CASE("a number comes in its column's unit, wherever the file gives its own", "[input]") {
    const auto [text, name, value] = GENERATE(table<std::string, std::string, double>({
        {"Asset No.,Repair time (days)\nA,2", "repair_hours", 48},
        {"ASSET_ID,repair_minutes\nA,90", "repair_hours", 1.5},
        {"asset,Repair\n,weeks\nA,1", "repair_hours", 168},
        {"asset,repair_hours\nA,3 days", "repair_hours", 72},
        {"asset,repair_hours\nA,36:30", "repair_hours", 36.5},
        {"asset,share\n,-\nA,2", "share", 2},
        {"asset,Cost [$]\nA,7", "cost", 7},
        {"asset,Cost (k$)\nA,$7", "cost", 7000},
        {"asset,cost\nA,\"$5,000\"", "cost", 5000},
        {"asset,cost\nA,\" $(5,000.50)\"", "cost", -5000.5},
        {"asset,cost\nA,$1.2M", "cost", 1.2e6},
        {"asset,cost\nA, $ -  ", "cost", 0},
        {"asset;cost\nA;1.250,50 €", "cost", 1250.5},
        {"asset,cost\nA,9999\nB,5", "cost", 9999},
        {"asset,Hydrogen (H2)\nA,20", "h2", 20},
        {"asset,Hydrogen (H2) [ppb]\nA,2000", "h2", 2},
        {"asset,H2 (µL/L),H2 (ppm/day)\nA,20,1", "h2", 20},
        {"asset,h2\nA,\"1,024\"\nB,7", "h2", 1024},
        {"asset;h2\nA;1.024\nB;700", "h2", 1024},
        {"asset,Failure rate (1/month)\nA,1", "failures_per_year", 12},
        {"asset,Failures/yr\nA,2", "failures_per_year", 2},
        {"asset,Price ($/kWh)\nA,$0.05", "price", 50},
        {"asset,rating_kVA\nA,2500", "rating_mva", 2.5},
        {"asset,Limit in GW\nA,2", "limit_mw", 2000},
        {"asset,Ambient [°F]\nA,212", "ambient_c", 100},
        {"asset,ambient_k\nA,300", "ambient_c", 26.85},
        {"asset,Rise (°F)\nA,90", "rise_k", 50},
        {"asset,Share (%)\nA,25", "share", 0.25},
        {"asset,share,remark\nA,1.125,\"1,2\"", "share", 1.125},
    }));
    CAPTURE(text);
    InputLog log;
    const Table table = open(text, log);
    CHECK(table.text(0, table.column("asset")) == "A");
    CHECK(table.number(0, table.column(name)) == Approx(value).epsilon(1e-12));
}

TEST_CASE("a column that is plainly meant but cannot be used is refused by name", "[input]") {
    const auto [header, message] = GENERATE(table<std::string, std::string>({
        {"Rating (MW)", R"x(column "Rating (MW)" is in "MW"; expected mva)x"},
        {"Repair time (shifts)", "has no unit that is known"},
        {"Repair", R"(expected "repair_hours")"},
        {"Comissioned", R"(is nearly "commissioned")"},
        {"Cost ($),Cost (k$)", "could be cost"},
    }));
    InputLog log;
    CHECK_THAT(input_error([&, &names = header] { open("asset," + names + "\nA,1\n", log); }),
               StartsWith("t:1: ") && Contains(message));
    CHECK_FALSE(open("asset,Crew hours,Cost centre\nA,1,x\n", log).has_column("crew"));
}

TEST_CASE("a placeholder is no value", "[input]") {
    const std::string cell =
        GENERATE(as<std::string>{}, "N/A", "#N/A", "n.a.", "-", "NULL", "-999", "-9999.0", "9999");
    InputLog log;
    const Table table = open("asset,limit_mw\nA," + cell + "\nB,100\n", log);
    CHECK_FALSE(table.has(0, "limit_mw"));
    CHECK_THAT(input_error([&] { table.number(0, 1); }), StartsWith("t:2: "));
    CHECK(open("asset,limit_mw\nA,9999\nB,8000\n", log).number(0, 1) == 9999);
    CHECK(open("asset,limit_mw\nA,9999\nB,9999\n", log).is_missing(0, 1));
}

TEST_CASE("totals, notes and repeats of the header are no rows", "[input]") {
    InputLog log;
    CHECK(open("asset,cost\nA,1\nasset,cost\nB,2\nTotal,3\nSource: synthetic\n", log).row_count() == 2);
    CHECK_THAT(as_lines(log.warnings), Contains("t:5: this line was passed over as a row of totals"));
}

TEST_CASE("one error lists all the bad rows", "[input]") {
    std::string text = "asset,cost\nA,1\n";
    for (int row = 0; row < 23; ++row) {
        text += "B,x\n";
    }
    InputLog log;
    const Table table = open(text, log);
    CHECK_THAT(input_error([&] { table.for_each_row([&](int row) { table.amount(row, "cost"); }); }),
               StartsWith("t:3: ") && Contains("\n  t:22: ") && Catch::EndsWith("and 3 more rows"));
}

TEST_CASE("Excel's day numbers are dates", "[input]") {
    InputLog log;
    const Table table = open("asset,commissioned\nA,25570\nB,1971\nC,N/A\nD,12/31/9999\n", log);
    CHECK(read_dates(table, "commissioned", {}, log) ==
          std::vector<std::optional<std::int64_t>>{86400, 365 * 86400, {}, {}});
}

TEST_CASE("random names survive being written and read", "[input]") {
    std::mt19937 random(GENERATE(range(0U, 100U)));
    std::string name;
    for (int letter = 0; letter < 3; ++letter) {
        name += "'+-=@\",;x"[random() % 9];
    }
    std::ostringstream out;
    CsvWriter writer(out, "t");
    for (const std::string& first : {std::string("asset"), name}) {
        writer.add(first);
        writer.add("crew");
        writer.end_row();
    }
    InputLog log;
    CHECK(open(out.str(), log).text(0, 0) == name);
}

TEST_CASE("a merged cell stands in each of its rows", "[input]") {
    CHECK(
        text_file("w", workbook_of(R"(<w><row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c></row>)"
                                   R"(<row><c><v>4</v></c></row><mergeCell ref="B1:B2"/></w>)"))
            .text == "1\t2\n3\t2\n4\n");
}

TEST_CASE("a sheet of notes is passed over", "[input]") {
    const std::string name = GENERATE("Read me", "Sheet2");
    InputLog log;
    const std::string book = zip_archive(
        {{"xl/workbook.xml", "<w><sheet name='" + name + "' id='a'/><sheet name='Data' id='b'/></w>"},
         {"xl/_rels/workbook.xml.rels",
          "<r><r Id='a' Type='/worksheet' Target='a'/><r Id='b' Type='/worksheet' Target='b'/></r>"},
         {"xl/a", "<w><row><c t='str'><v>Synthetic</v></c></row></w>"},
         {"xl/b", "<w><row><c><v>1</v></c></row></w>"}});
    CHECK(decode_text("w", book, log).text == "1\n");
    CHECK_THAT(as_lines(log.warnings), Contains('"' + name + "\" passed over as notes"));
}
