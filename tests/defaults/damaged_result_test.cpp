#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/report/report_data.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "support/example_studies.hpp"

#include <catch2/catch.hpp>

#include <optional>
#include <sstream>

namespace gridrisk::testing {
namespace {

using Catch::Contains;

/// Every value and attribute, the main table and the page. Nothing if the file is refused.
std::optional<std::string> contents(const std::filesystem::path& file) {
    try {
        const ResultReader result(file);
        std::ostringstream text;
        CsvWriter csv(text, "text");
        for (const std::string& path : result.dataset_paths()) {
            const DatasetReader dataset = result.dataset(path);
            text << path << dataset.attribute("units") << dataset.attribute("rows")
                 << dataset.attribute("columns");
            if (dataset.type() == ValueType::text) {
                for (const std::string& value : dataset.texts()) {
                    text << value << '\n';
                }
            } else {
                text << to_text(std::as_bytes(std::span<const double>(dataset.numbers())));
            }
        }
        export_table(result, "", "/network/buses", {}, csv);
        return text.str() + report_data(result, 0, [](std::string_view) { return true; });
    } catch (const InputError&) {
        return std::nullopt;
    }
}

void flip_within(const Sandbox& box, const std::string& file, const std::string& found) {
    std::string bytes = box.read(file);
    bytes.at(bytes.find(found) + found.size() - 1) ^= 1;
    box.write(file, bytes);
}

} // namespace

TEST_CASE("no flipped bit changes what a result gives", "[defaults]") {
    const Sandbox box;
    write_triangle(box);
    REQUIRE(box.gridrisk({"risk", "triangle.toml", "-o", "r.h5"}).status == 0);
    const std::string whole = box.read("r.h5");
    const std::string expected = contents(box.path("r.h5")).value();
    Random random(1);
    int refused = 0;
    for (std::size_t at = 0; at < whole.size(); at += 1 + random.below(400)) {
        std::string damaged = whole;
        damaged[at] = static_cast<char>(damaged[at] ^ (1 << random.below(8)));
        box.write("r.h5", damaged);
        const std::optional<std::string> found = contents(box.path("r.h5"));
        CAPTURE(at);
        REQUIRE((!found || found == expected));
        refused += found ? 0 : 1;
    }
    CHECK(refused > 100);
}

TEST_CASE("a damaged risk is not exported, reported or taken as complete", "[defaults]") {
    const Sandbox box;
    write_triangle(box);
    const std::string command = GENERATE("risk", "plan");
    REQUIRE(box.gridrisk({command, "triangle.toml", "-o", "r.h5"}).status == 0);
    const std::vector<double> risks = ResultReader(box.path("r.h5")).dataset("/risk/cumulative").numbers();
    flip_within(box, "r.h5", to_text(std::as_bytes(std::span(risks))));
    for (const Words& reading : {Words{"export", "r.h5"}, Words{"report", "r.h5"},
                                 Words{command, "triangle.toml", "-o", "r.h5", "--resume"}}) {
        const Finished refused = box.gridrisk(reading);
        CHECK(refused.status == 2);
        CHECK(refused.out.empty());
        CHECK_THAT(refused.err, Contains("damaged"));
    }
    REQUIRE(box.gridrisk({command, "triangle.toml", "-o", "r.h5", "--force"}).status == 0);
    CHECK(ResultReader(box.path("r.h5")).dataset("/risk/cumulative").numbers() == risks);
}

TEST_CASE("a single text of any length has a checksum", "[defaults]") {
    const Sandbox box;
    const std::vector text{std::string(GENERATE(0, 64996, 64997, 300000), 'x') + "mark"};
    ResultWriter file(box.path("r.h5"), false, "test");
    file.write_single({"/text", "text"}, text);
    file.commit();
    const auto read = [&] { return ResultReader(box.path("r.h5")).dataset("/text").texts(); };
    CHECK((read() == text));
    flip_within(box, "r.h5", "mark");
    CHECK_THROWS_WITH(read(), Contains("is damaged"));
}

} // namespace gridrisk::testing
