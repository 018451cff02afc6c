#include "gridrisk/result/result_reader.hpp"
#include "support/example_studies.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <cmath>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using nlohmann::json;

auto near(const std::vector<double>& expected) {
    return Catch::Approx(expected).margin(1e-6).epsilon(1e-9);
}

} // namespace

TEST_CASE("risk gives the triangle's closed form", "[risk_command]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const json summary = json_of(sandbox.gridrisk({"risk", "triangle.toml", "--json", "--verify", "1000"}));
    CHECK(summary["hours"] == 3);
    CHECK(summary["contingencies"] == 6);
    CHECK(summary["total_risk"].get<double>() == Approx((3 * 1520 + 229770 + 10120) / 2.0));
    CHECK(summary["production_cost"].get<double>() == Approx(2530));
    CHECK(summary["failed"] == 0);
    CHECK(summary["verified"] == 18);
    CHECK(summary["mismatches"] == 0);
    CHECK(summary["riskiest_outages"][0]["contingency"] == "branch:4");
    CHECK(summary["worst_hours"][0]["hour"] == 2);

    const ResultReader result(sandbox.path("triangle-risk.h5"));
    const auto numbers = [&](const std::string& name, int row) {
        return result.dataset(name).numbers(row, 1);
    };
    CHECK(result.dataset("/risk/contingency").texts() ==
          Words{"branch:1", "branch:2", "branch:3", "branch:4", "generator:1", "generator:2"});
    CHECK_THAT(result.dataset("/risk/consequence").numbers(), near(triangle_consequences));
    CHECK_THAT(result.dataset("/risk/base_cost").numbers(), near({550, 1100, 880}));
    CHECK_THAT(result.dataset("/risk/cumulative").numbers(), near({760, 760, 760, 114885, 5060, 0}));
    CHECK_THAT(numbers("/risk/dispatch_mw", 1), near({110, 0}));
    CHECK_THAT(numbers("/risk/price", 1), near({10, 10, 10, 10}));
    CHECK_THAT(numbers("/risk/flow_mw", 1), near({110.0 / 3, 110.0 / 3, 220.0 / 3, 10}));
    CHECK_THAT(numbers("/risk/load_lost_mw", 1), near({0, 0, 0, 10, 0, 0}));
    CHECK(numbers("/risk/binding_branch", 1)[0] == 3);
    CHECK(result.dataset("/study/inputs/file").texts() == Words{"triangle.toml", "triangle.m", "load.csv"});
    CHECK(result.dataset("/study/inputs/sha256").texts()[1] ==
          sandbox.run({"sha256sum", "triangle.m"}).out.substr(0, 64));
    for (const std::string& path : result.dataset_paths()) {
        INFO(path);
        CHECK_FALSE(result.dataset(path).attribute("units").empty());
    }
}

TEST_CASE("risk takes a range of hours and other values for study keys", "[risk_command]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const Finished run = sandbox.gridrisk(
        {"risk", "--set", "dispatch.lost_load_price=1010", "triangle.toml", "--hours", "2:3", "-o", "r.h5"});
    CHECK(run.status == 0);
    // (3 x 1520 + 18 x 1000 + 7920) / 2
    CHECK_THAT(run.out, Contains("hours 2 to 3 (2030-01-01 01:00 to 2030-01-01 02:00), 6 contingencies") &&
                            Contains("$15,240") && Contains("2030-01-01 01:00") && Contains("Wrote r.h5"));
    CHECK_FALSE(run.err_lines("assumed: ").empty());
    const ResultReader result(sandbox.path("r.h5"));
    CHECK(result.dataset("/risk/hour").integers() == std::vector<std::int64_t>{2, 3});
    CHECK_THAT(result.dataset("/study/resolved").texts()[0], Contains("lost_load_price = 1010"));
}

TEST_CASE("risk works with no contingencies", "[risk_command]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const json summary =
        json_of(sandbox.gridrisk({"risk", "triangle.toml", "--json", "--verify", "5", "--set",
                                  "contingencies.branches=none", "--set", "contingencies.generators=none"}));
    CHECK(summary["total_risk"] == 0);
    CHECK(summary["production_cost"].get<double>() == Approx(2530));
    CHECK(sandbox.gridrisk({"export", "triangle-risk.h5", "consequence"}).out == "hour\n1\n2\n3\n");
}

TEST_CASE("Infeasible cells are counted and listed, and give status 1", "[risk_command]") {
    const Sandbox sandbox;
    write_shifter(sandbox);
    const json summary =
        json_of(sandbox.gridrisk({"risk", "shifter.m", "--hours", "1:2", "--verify", "8", "--json"}), 1);
    CHECK(summary["failed"].get<int>() >= 4);
    CHECK(summary["mismatches"] == 0);
    CHECK(std::isfinite(summary["total_risk"].get<double>()));
    CHECK_THAT(sandbox.gridrisk({"export", "shifter-risk.h5", "failed"}).out,
               Contains("1,branch:2,infeasible\n1,branch:3,infeasible\n") && !Contains("branch:1"));

    const Finished on_ranks = sandbox.gridrisk(2, {"risk", "shifter.m", "--hours", "1:2", "--force"});
    CHECK(on_ranks.status == 1);
    CHECK_THAT(on_ranks.out, Contains("FAILED"));
    CHECK(json_of(sandbox.gridrisk({"risk", "shifter.m", "--explain", "1,branch:2", "--json"}),
                  1)["status"] == "infeasible");
}

TEST_CASE("explain shows one cell and writes no file", "[risk_command]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const Words before = sandbox.files();
    const json cell =
        json_of(sandbox.gridrisk(2, {"risk", "triangle.toml", "--explain", "2,branch:1", "--json"}));
    CHECK(cell["consequence"].get<double>() == Approx(1200));
    REQUIRE(cell["overloads"].size() == 1);
    CHECK(cell["overloads"][0]["element"] == "branch:3");
    CHECK(cell["overloads"][0]["excess_mw"].get<double>() == Approx(30));
    REQUIRE(cell["redispatch"].size() == 2);
    CHECK(std::abs(cell["redispatch"][0]["change_mw"].get<double>()) == Approx(30));
    CHECK(cell["binding_limits"][0]["shadow_price"].get<double>() == Approx(40));

    const Finished dark = sandbox.gridrisk({"risk", "triangle.toml", "--explain", "2,branch:4", "--quiet"});
    CHECK_THAT(dark.out, Contains("99,900.00") && Contains("de-energised") && Contains("bus:4") &&
                             !Contains("Load shed"));
    CHECK(dark.err.empty());

    const std::string named = "2030-01-01 01:00," + cell["label"].get<std::string>();
    CHECK(json_of(sandbox.gridrisk({"risk", "triangle.toml", "--explain", named, "--json"})) == cell);

    // 110 MW of load, and one 80 MW path from the only unit left.
    const json shed =
        json_of(sandbox.gridrisk({"risk", "triangle.toml", "--explain", "2,branch:1+generator:2", "--json"}));
    double shed_mw = 0;
    for (const json& bus : shed["load_shed"]) {
        shed_mw += bus["after_mw"].get<double>();
    }
    CHECK(shed_mw == Approx(30));
    CHECK(sandbox.files() == before);
}

TEST_CASE("Results are bit-identical on any number of ranks and threads", "[risk_command]") {
    const Sandbox sandbox;
    write_mesh(sandbox);
    const auto arguments = [](const std::string& threads) {
        return Words{"risk", "mesh.m", "--hours", "5:7000",    "--verify",
                     "12",   "--json", "--force", "--threads", threads};
    };
    const json first = json_of(sandbox.gridrisk(arguments("1")));
    CHECK(first["solved"].get<int>() > 10000);
    CHECK(ResultReader(sandbox.path("mesh-risk.h5")).dataset("/run/ranks/tasks").integers()[0] >= 5 + 12);
    const auto expected = repeatable_part(ResultReader(sandbox.path("mesh-risk.h5")));

    for (const auto& [ranks, threads] : {std::pair(0, "2"), {1, "1"}, {2, "1"}, {2, "2"}, {4, "1"}}) {
        INFO(ranks << " ranks, " << threads << " threads");
        const json summary = json_of(ranks == 0 ? sandbox.gridrisk(arguments(threads))
                                                : sandbox.gridrisk(ranks, arguments(threads)));
        CHECK(summary["total_risk"] == first["total_risk"]);
        const ResultReader result(sandbox.path("mesh-risk.h5"));
        CHECK(std::ssize(result.dataset("/run/ranks/tasks").integers()) == std::max(ranks, 1));
        const auto found = repeatable_part(result);
        CHECK(found.size() == expected.size());
        for (const auto& [path, contents] : expected) {
            INFO(path);
            CHECK(found.at(path).compare(contents) == 0);
        }
    }
}

} // namespace gridrisk::testing
