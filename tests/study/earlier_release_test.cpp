// What users stored with an earlier release. The grid is that of `write_triangle`, over 48 hours, so most
// values have a closed form.

#include "gridrisk/gridrisk.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/result_tables.hpp"

#include "support/example_studies.hpp"

#include <catch2/catch.hpp>

#include <sstream>

namespace gridrisk::testing {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
using Numbers = std::vector<double>;

/// Each three hours' consequences add up to $244,450, and each has the probability 1/2.
constexpr double total_risk = 16 * 244450 / 2.0;

struct Release : Sandbox {
    Release() {
        fs::copy(GRIDRISK_FIRST_RELEASE, path());
        Words command{"gzip", "-d"};
        for (const std::string& file : files()) {
            if (file.ends_with(".gz")) {
                command.push_back(file);
            }
        }
        REQUIRE(run(command).status == 0);
    }

    void expect(const std::string& file, const std::string& dataset, const Numbers& values) const {
        CAPTURE(file, dataset);
        CHECK_THAT(Result(path(file)).numbers(dataset), Catch::Approx(values).epsilon(1e-7).margin(1e-6));
    }

    void expect_plan(const std::string& file) const {
        const Result plan(path(file));
        CHECK_THAT(plan.numbers("/risk/consequence", 45, 3),
                   Catch::Approx(triangle_consequences).margin(1e-6));
        CHECK(plan.units("/risk/consequence") == "$/h");
        CHECK(plan.texts("/schedule/task") == Words{"feeder", "line"});
        expect(file, "/risk/total_risk", {total_risk});
        expect(file, "/health/states/time_to_failure", {1 / 0.5 + 1 / 0.25, 1 / 0.25});
        expect(file, "/schedule/start", {1, 2});
        expect(file, "/schedule/objective", {300 + 700});
        expect(file, "/outages/tasks/block", {2});
    }
};

} // namespace

TEST_CASE("each result of release 0.1 opens whole, exports and is reported", "[earlier_release]") {
    const auto [name, in_main_table] = GENERATE(table<std::string, std::string>({
        {"plan", "1,branch:4,\"bus 3 - bus 4, 230 kV\",0.5,"},
        {"years", "1,generator:1,generator at bus 1,0.5,"},
        {"flow", "regulated"},
        {"opf", "reactive_price"},
        {"simulate", "energy_not_served_mwh"},
        {"stabilize", "generator at bus 3"},
        {"sweep", "1,1010,"},
    }));
    CAPTURE(name);
    const Release release;
    const std::string file = name + ".h5";
    const Result result(release.path(file));
    const ResultReader reader(release.path(file));
    REQUIRE(result.paths().size() > 40);
    for (const std::string& path : result.paths()) {
        CAPTURE(path);
        const bool is_text = result.units(path) == "text";
        CHECK((is_text ? result.texts(path).size() : result.numbers(path).size()) ==
              result.rows(path) * result.columns(path));
        if (!path.starts_with("/year/")) {
            std::ostringstream text;
            CsvWriter csv(text, "the table", false);
            CHECK_NOTHROW(export_table(reader, path, "/", {}, csv));
        }
    }

    const Finished exported = release.gridrisk({"export", file});
    CHECK(exported.status == 0);
    CHECK_THAT(exported.out, Contains(in_main_table));
    CHECK(release.gridrisk({"report", file}).status == 0);
    CHECK_THAT(release.read(name + ".html"), Contains("\"/study/name\":"));
}

TEST_CASE("the results of release 0.1 keep their values", "[earlier_release]") {
    const Release release;
    release.expect_plan("plan.h5");
    release.expect("plan.h5", "/loading/summary/hot_spot_c", {91.8055335});
    release.expect("plan.h5", "/outages/tasks/first", {25});
    release.expect("flow.h5", "/flow/branches/from_mw", {30, 30, 60, 10});
    release.expect("opf.h5", "/opf/generators/output_mw", {110, 0});
    release.expect("stabilize.h5", "/stabilize/events/mw", {30});
    // The first sample has lost the feeder, and the second all supply.
    release.expect("simulate.h5", "/simulation/samples/energy_not_served_mwh", {16 * 23, 16 * 253, 0, 0});
    // Beside the feeder's 23 MWh, each three hours have $14,680 of consequences.
    release.expect("sweep.h5", "/sweep/outcomes/total_risk",
                   {8 * (14680 + 23 * 1000), 8 * (14680 + 23 * 2000)});
    release.expect("years.h5", "/year/2/commitment/on", {1, 0, 1, 0, 1, 0});
    release.expect("years.h5", "/risk/years/production_cost", {2530, 2530});
    CHECK_THAT(release.gridrisk({"export", "years.h5", "base_cost", "--year", "2"}).out, Contains("2,1100"));
}

TEST_CASE("the study of release 0.1 runs, and its results serve as inputs", "[earlier_release]") {
    const Release release;
    REQUIRE(release.gridrisk({"plan", "study.toml", "-o", "new.h5"}).status == 0);
    release.expect_plan("new.h5");

    REQUIRE(
        release.gridrisk({"outages", "study.toml", "--set", "outages.tasks=plan.h5", "-o", "o.h5"}).status ==
        0);
    release.expect("o.h5", "/outages/tasks/block", {2});
    const Finished later =
        release.gridrisk({"stabilize", "study.toml", "--set", "emergency.start=stabilize.h5", "--set",
                          "emergency.events=\"\""});
    CHECK(later.status == 0);
    CHECK_THAT(later.out, Contains("Lost: 1 branch"));
}

} // namespace gridrisk::testing
