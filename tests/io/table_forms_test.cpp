#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/files/text_encoding.hpp"
#include "gridrisk/io/tables/table.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "support/format_samples.hpp"
#include "support/input_samples.hpp"
#include "support/series_samples.hpp"
#include "support/zip_archive.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <random>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;
using Catch::StartsWith;

namespace {

using Texts = std::vector<std::string>;

std::string grouped(std::int64_t hundredths, const std::string& thousands, char decimal_mark) {
    std::string text =
        fmt::format("{}{}{:02}", std::abs(hundredths) / 100, decimal_mark, std::abs(hundredths) % 100);
    for (auto at = std::ssize(text) - 6; at > 0; at -= 3) {
        text.insert(at, thousands);
    }
    return (hundredths < 0 ? "-" : "") + text;
}

std::string as_utf16(const std::string& text) {
    return "\xFF\xFE" + convert_text(text, "UTF-8", "UTF-16LE").text;
}

Settings read_study(const std::string& bytes) {
    static const std::vector<StudyKey> keys{{"a.file", KeyType::file, {}, "", ""},
                                            {"a.texts", KeyType::texts, {}, "", ""}};
    Settings settings(keys, {});
    settings.read_toml(text_file("s.toml", bytes));
    return settings;
}

} // namespace

TEST_CASE("a random table survives every locale, separator, encoding and line ending", "[input]") {
    std::mt19937 random(GENERATE(range(0U, 60U)));
    const auto one_of = [&](const Texts& words) { return words[random() % words.size()]; };
    const char decimal_mark = ".,"[random() % 2];
    const std::string thousands = one_of({"", decimal_mark == '.' ? "," : ".", " ", "\u202F", "'"});
    const std::string separator = one_of({",", ";", "\t"});
    const std::string ending = one_of({"\n", "\r\n", "\r"});
    const std::string margin = one_of({"", separator});
    std::string text = one_of({"", "Synthetic, 2024" + ending + ending}) + margin +
                       one_of({"Name", " NAME"}) + separator + one_of({"peak_mw", "Peak (MW)"}) + ending;
    std::vector<std::pair<std::string, double>> rows;
    for (int row = 0; row < 20; ++row) {
        const std::int64_t hundredths = (static_cast<std::int64_t>(random()) - (1 << 30)) >> random() % 30;
        const std::string name = one_of({"Zürich", "a;b", "x,y", "=1", "Южная"});
        rows.emplace_back(name, static_cast<double>(hundredths) / 100);
        text += fmt::format(R"({}"{}"{}"{}"{}{})", margin, name, separator,
                            grouped(hundredths, thousands, decimal_mark), ending,
                            one_of({"", "", separator + ending}));
    }
    CAPTURE(text);
    InputLog log;
    const Table table(text_file("t", one_of({text, "\xEF\xBB\xBF" + text, as_utf16(text)})),
                      {"name", "peak_mw"}, log);
    REQUIRE(table.row_count() == 20);
    for (int row = 0; row < 20; ++row) {
        CHECK(table.text(row, table.column("name")) == rows[row].first);
        CHECK(table.number(row, table.column("peak_mw")) == rows[row].second);
    }
}

TEST_CASE("a lone mark is one for thousands only if the table's other numbers say so", "[input]") {
    const auto [cells, expected, warns] = GENERATE(table<std::string, double, bool>({
        {"1.200\t3.400,5", 1200, false},
        {"1,200\t1,000,000", 1200, false},
        {"1.200\t0,5", 1200, true},
        {"1,200\t0,5", 1.2, false},
        {"12,34,567\t1", 1234567, false},
    }));
    InputLog log;
    CHECK(Table(text_file("t", "a\tb\n" + cells), {"a", "b"}, log).number(0, 0) == expected);
    CHECK(log.warnings.size() == (warns ? 1 : 0));
}

TEST_CASE("Windows code pages are read, and named", "[input]") {
    const auto [text, page] = GENERATE(table<std::string, std::string>({
        {"time,Air (°C),Cost (€)", "WINDOWS-1252"},
        {"Hidrógeno (ppm);Monóxido de carbono (ppm)", "WINDOWS-1252"},
        {"Подстанция Северная", "WINDOWS-1251"},
    }));
    InputLog log;
    CHECK(decode_text("t", convert_text(text, "UTF-8", page).text, log).text == text);
    CHECK_THAT(as_lines(log.warnings), Contains("t:1: the text is not UTF-8 and was read as "));
}

TEST_CASE("UTF-8 stays as it is, however few its accents, and is refused if damaged", "[input]") {
    CHECK(text_file("t", "Zürich").text == "Zürich");
    CHECK_THAT(input_error([] { text_file("t", "\xEF\xBB\xBFŁódź,Besançon\nMálaga\x96"); }),
               StartsWith("t:2: the text cannot be read as UTF-8"));
}

TEST_CASE("a sheet of a workbook is a table, with its rows as lines", "[input]") {
    InputLog log;
    const Series series(sample_file(GENERATE("loads.xlsx#loads", "loads_1904.xlsx")), log);
    CHECK(series.columns().at(0).header == "Town load");
    CHECK(series.hour_labels() == Texts{"2024-02-29 23:00", "2024-03-01 00:00"});
    CHECK(series.values(0, log) == std::vector{0.5, 1.125});
    CHECK(series.where(1, 0).line == 5);
    CHECK(sample_file("loads.xlsx#Other cells").text ==
          "\"a \"\"b\"\", c\"\tTRUE\t#FORMULA WITHOUT A SAVED VALUE\t#N/A\t1999-12-31\t13:30\t1e-07\n");
    CHECK(
        text_file(
            "w",
            workbook_of(
                R"(<x:w><x:row r="2"><x:c t="s"><x:v>0</x:v></x:c><x:c r="C2"><x:f>A1</x:f><x:v>2</x:v></x:c>)"
                R"(<x:c t="inlineStr"><is><t>_x00E9_</t></is></x:c></x:row></x:w>)",
                "<s><si><r><t>a</t></r><r><t>b</t></r><rPh><t>c</t></rPh></si></s>"))
            .text == "\nab\t\t2\té\n");
}

TEST_CASE("a doubtful or damaged workbook is refused", "[input]") {
    CHECK_THAT(input_error([] { sample_file("loads.xlsx"); }),
               Contains(R"(the sheets "Loads" and "Other cells")"));
    CHECK_THAT(input_error([] { sample_file("loads.xlsx#Wind"); }), Contains(R"(there is no sheet "Wind")"));
    std::string nested;
    for (int depth = 0; depth < 40; ++depth) {
        nested += "<a>";
    }
    std::string swollen = workbook_of("<w/>");
    swollen.replace(swollen.rfind("xl/a") - 22, 4, little_endian(limits::unpacked_bytes + 1, 4));
    const auto [bytes, cause] = GENERATE_REF(table<std::string, std::string>({
        {workbook_of("<w><row>"), "damaged"},
        {workbook_of("<w/>").substr(0, 200), "cannot be opened"},
        {workbook_of(R"(<!DOCTYPE w [<!ENTITY a "b">]><w/>)"), "document type"},
        {workbook_of(nested), "nested more than 32 deep"},
        {workbook_of(R"(<w><row><c t="s"><v>0</v></c></row></w>)"), "not there"},
        {workbook_of(R"(<w><row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row></w>)"), "out of order"},
        {swollen, "the limit of 512 MiB"},
        {zip_archive({{"content.xml", ""}}), "another kind of workbook"},
    }));
    CHECK_THAT(input_error([&bad = bytes] { text_file("w", bad); }), StartsWith("w: ") && Contains(cause));
}

TEST_CASE("a study from a Windows editor is read as it was meant", "[input]") {
    const auto [line, path] = GENERATE(table<std::string, std::string>({
        {R"(file = "data\new\table.csv" # "\)", R"(data\new\table.csv)"},
        {R"(file = "C:\Users\grid.m")", R"(C:\Users\grid.m)"},
        {R"(file = "data\\grid.m")", R"(data\grid.m)"},
        {R"(file = 'data\grid.m')", R"(data\grid.m)"},
        {"file\u00A0= \u201CZürich.m\u201D", "Zürich.m"},
    }));
    CHECK(read_study(as_utf16("[a]\r\n" + line + "\r\n")).text("a.file") == path);
}

TEST_CASE("random strings survive a resolved study", "[input]") {
    std::mt19937 random(GENERATE(range(0U, 50U)));
    const Texts pieces{"\\", "n", "u", "0041", "\"", "#", "\t", "é", "\u201D", "[", "."};
    std::string text = "x";
    for (int piece = 0; piece < 8; ++piece) {
        text += pieces[random() % pieces.size()];
    }
    CHECK(read_study(read_study("a.texts = ['" + text + "']").to_toml()).texts("a.texts") == Texts{text});
}

TEST_CASE("text beyond a limit is refused", "[input]") {
    CHECK_THAT(input_error([] { text_file("t", "a\n" + std::string(limits::line_bytes + 1, 'x')); }),
               StartsWith("t:2: the line is longer than the limit"));
    CHECK_THAT(input_error([] { read_study(std::string(limits::study_bytes + 1, '\n')); }),
               Contains("limit of 4 MiB"));
    CHECK_THAT(input_error([] { read_study("\na.texts = " + std::string(33, '[')); }),
               StartsWith("s.toml:2: expected keys"));
    std::string key;
    std::string series = "a\n";
    for (std::size_t part = 0; part <= limits::hours; ++part) {
        key += "a.";
        series += "1\n";
    }
    CHECK_THAT(input_error([&] { read_study(key + "a = 1"); }), Contains("nested at most 32 deep"));
    InputLog log;
    CHECK_THAT(input_error([&] { read_all_columns(text_file("p", series), log); }),
               Contains("limit of 1000000 hours"));
}
