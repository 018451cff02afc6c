#include "gridrisk/result/result_reader.hpp"
#include "support/example_studies.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <cmath>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using Catch::StartsWith;
using nlohmann::json;

json loading(const Sandbox& sandbox, const Words& options = {}, int status = 0) {
    const Finished run = sandbox.gridrisk(Words{"loading", "s.toml", "--json", "--force"} + options);
    INFO(run.err);
    REQUIRE(run.status == status);
    return json::parse(run.out);
}

double at(const json& answer, const std::string& key) {
    return answer.at(key).get<double>();
}

std::vector<double> stored(const Sandbox& sandbox, const std::string& name) {
    return ResultReader(sandbox.path("s-loading.h5")).dataset("/loading/" + name).numbers();
}

/// Branch 4 of the triangle carries 5, 10 and 8 MW. With such lags, each hour ends settled: the top oil is at
/// air + 20 (1 + K^2), and the hot spot 30 K^2 above that.
void write_fleet(const Sandbox& sandbox, const std::string& id, const std::string& flows) {
    sandbox.write("t.csv", "transformer,rating_mva,cooling,top_oil_rise_k,hot_spot_rise_k,loss_ratio,k11,"
                           "oil_time_constant_min,winding_time_constant_min,hot_spot_limit_c\n" +
                               id + ",10,ODAF,40,30,1,0.1,10,1,80\n");
    sandbox.write("air.csv", "ambient_c\n10\n28\n-2\n");
    sandbox.write("s.toml",
                  "[loading]\ntransformers = 't.csv'\nambient_series = 'air.csv'\nflows = '" + flows + "'\n");
}

TEST_CASE("beta alone is a study, with the transformer of Bajracharya et al.", "[loading]") {
    const Sandbox sandbox;
    sandbox.write("s.toml", "loading.benefit_per_degree = 0.00198430\n");
    const json best = loading(sandbox);
    CHECK(at(best, "hot_spot_c") == Approx(87.5).margin(1e-4));
    CHECK(at(best, "life_years") == Approx(51.772).margin(1e-3));
    // 87.5 = 30 + 36 (4.87 K^2 + 1) / 5.87 + 28.6 K^2.
    CHECK(at(best, "loading_pu") == Approx(std::sqrt((57.5 - 36 / 5.87) / (36 * 4.87 / 5.87 + 28.6))));
    CHECK(at(best, "total_cost") == Approx(20 / 51.772).epsilon(1e-4));
    CHECK(best["plan"].size() == 20);
    CHECK(stored(sandbox, "summary/hot_spot_c").front() == at(best, "hot_spot_c"));
    const double cost_at_95 = 20 / 24.339 - 20 * 7.5 * 0.0019843;
    CHECK(stored(sandbox, "cost_curve/total_cost").back() == Approx(cost_at_95).epsilon(1e-4));
    CHECK_THAT(sandbox.gridrisk({"export", "s-loading.h5"}).out, StartsWith("year,action,"));
    CHECK_THAT(sandbox.gridrisk({"export", "s-loading.h5", "wear"}).out, StartsWith("year,paper\n1,0.0193"));
    CHECK_THAT(sandbox.gridrisk({"loading", "s.toml", "--force"}).out,
               Contains("87.5 C") && Contains("1 to 20"));

    const json fixed = loading(sandbox, {"--set", "loading.fixed_hot_spot_c=95"});
    CHECK(at(fixed, "total_cost") == Approx(cost_at_95).epsilon(1e-4));
}

TEST_CASE("paper that cannot last the horizon fails the run, unless it may be replaced", "[loading]") {
    const Sandbox sandbox;
    sandbox.write("s.toml", "[loading]\nbenefit_per_degree = 0\ninitial_dp = 210\nhorizon_years = 10\n");
    CHECK(loading(sandbox, {}, 1)["feasible"] == false);
    CHECK(stored(sandbox, "summary/feasible").front() == 0);

    // At 80 C, 113.716 x 250 (1/200 - 1/210) = 6.8 years are left. New paper is credited with the wear that
    // it removes, so it is best put off to the last.
    sandbox.write("a.csv", "action,cost,stress,share_removed\nrewind,2,paper,1\n");
    const json replaced = loading(sandbox, {"--set", "loading.actions=a.csv"});
    CHECK(replaced["proven"] == true);
    CHECK(replaced["plan"][6]["action"] == "rewind");
    CHECK(at(replaced, "maintenance_cost") == 2);
    CHECK(at(replaced, "final_dp") == Approx(1 / (0.001 + 4 * 0.004 / 113.716)));
}

TEST_CASE("a study's stresses fail as its measurements and their wear say", "[loading]") {
    const Sandbox sandbox;
    sandbox.write("s.toml", "[loading]\nbenefit_per_degree = 0\nhorizon_years = 2\nplanning_years = 2\n"
                            "failure_cost = 3\nstresses = 'x.csv'\nmeasurements = 'm.csv'\n");
    sandbox.write("x.csv",
                  "stress,life_years,life_cost,failures_per_year,failure_exponent,new_value,end_value\n"
                  "oil,10,0,0.5,2,40,20\n");
    sandbox.write("m.csv", "year,quantity,value\n2,oil,30\n");
    CHECK(at(loading(sandbox), "failure_cost") == Approx(3 * 0.5 * (0 + 0.5 * 0.5 + 0.6 * 0.6)));
}

TEST_CASE("a fleet is aged by the flows of a risk result, or by measured ones", "[loading]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    if (GENERATE(true, false)) {
        REQUIRE(sandbox.gridrisk({"risk", "triangle.toml", "-o", "r.h5"}).status == 0);
        write_fleet(sandbox, "branch:4", "r.h5");
    } else {
        sandbox.write("f.csv", "other,T 1\n1,5\n1,-10\n1,8\n");
        write_fleet(sandbox, "t1", "f.csv");
    }
    const json answer = loading(sandbox);
    CHECK_THAT(stored(sandbox, "top_oil_c"), Catch::Approx(std::vector{35.0, 68.0, 30.8}));
    CHECK_THAT(stored(sandbox, "hot_spot_c"), Catch::Approx(std::vector{42.5, 98.0, 50.0}));
    CHECK(at(answer, "hot_spot_c") == Approx(98));
    // Both lags take a minute, so the hot spot closes on each hour's value as exp(-minutes).
    double aged_hours = std::exp2(-55.5 / 6);
    for (const auto& [from_c, to_c] : {std::pair{42.5, 98.0}, {98.0, 50.0}}) {
        for (int second = 0; second < 3600; ++second) {
            aged_hours +=
                std::exp2((to_c + (from_c - to_c) * std::exp(-(second + 0.5) / 60) - 98) / 6) / 3600;
        }
    }
    CHECK(at(answer, "loss_of_life_hours") == Approx(aged_hours).epsilon(0.001));
    CHECK(answer["hours_over_hot_spot_limit"] == 1);
    CHECK(answer["hours_over_top_oil_limit"] == 0);
    CHECK_THAT(sandbox.gridrisk({"export", "s-loading.h5"}).out, StartsWith("transformer,"));
}

TEST_CASE("part of a year takes its own hours' air, and a power factor raises the load", "[loading]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    REQUIRE(sandbox.gridrisk({"risk", "triangle.toml", "-o", "r.h5", "--hours", "3:3"}).status == 0);
    write_fleet(sandbox, "branch:4", "r.h5");
    CHECK(at(loading(sandbox, {"--set", "loading.power_factor=0.8"}), "hot_spot_c") == Approx(68));
    const std::string checksum =
        ResultReader(sandbox.path("s-loading.h5")).dataset("/study/inputs/sha256").texts()[2];
    CHECK_THAT(sandbox.run({"sha256sum", "r.h5"}).out, StartsWith(checksum + " "));
    CHECK_THAT(sandbox.gridrisk({"loading", "s.toml", "-o", "r.h5", "--force"}).err, Contains("is an input"));
}

TEST_CASE("hours with no dispatch are counted, and fail the run", "[loading]") {
    const Sandbox sandbox;
    write_shifter(sandbox);
    std::string grid = sandbox.read("shifter.m");
    const std::size_t branches = grid.find("mpc.branch = [\n");
    grid.insert(grid.find('\n', branches) + 1,
                "1 2 0 0.1 0 5 0 5 0 30 1 -360 360;\n1 2 0 0.1 0 5 0 5 0 0 1 -360 360;\n");
    sandbox.write("stuck.m", grid);
    REQUIRE(sandbox.gridrisk({"risk", "stuck.m", "-o", "r.h5", "--hours", "1:2"}).status == 1);
    write_fleet(sandbox, "branch:1", "r.h5");
    const json answer = loading(sandbox, {}, 1);
    CHECK(answer["failed_hours"] == 2);
    CHECK(at(answer, "hot_spot_c") == Approx(98));
    CHECK(std::isnan(stored(sandbox, "loading_pu").front()));
}

TEST_CASE("a bad loading study gets one error, and leaves no file", "[loading]") {
    const Sandbox sandbox;
    sandbox.write("f.csv", "T1\n5\n9000\n8\n");
    write_fleet(sandbox, "T1", "f.csv");
    const auto [settings, message] = GENERATE(table<Words, std::string>({
        {Words(), "f.csv:3: \"T1\" carries 9000 MVA"},
        {Words{"flows="}, "nothing to compute"},
        {Words{"transformers="}, "loading.flows is set; expected loading.transformers too"},
        {Words{"fixed_hot_spot_c=90"}, "expected loading.benefit_per_degree too"},
        {Words{"end_dp=1000"}, "expected it below loading.new_dp"},
        {Words{"initial_dp=1100"}, "at most loading.new_dp"},
        {Words{"benefit_per_degree=0", "min_hot_spot_c=96"}, "at most loading.max_hot_spot_c"},
        {Words{"benefit_per_degree=0", "min_hot_spot_c=36"}, "the hot spot with no load"},
    }));
    const Words before = sandbox.files();
    Words arguments{"loading", "s.toml"};
    for (const std::string& setting : settings) {
        arguments = arguments + Words{"--set", "loading." + setting};
    }
    const Finished run = sandbox.gridrisk(arguments);
    CHECK(run.status == 2);
    CHECK_THAT(run.err, StartsWith("error: ") && Contains(message));
    CHECK(sandbox.files() == before);
}

TEST_CASE("loading gives the same on two ranks, and as a point of a sweep", "[loading]") {
    const Sandbox sandbox;
    sandbox.write("f.csv", "T1\n5\n10\n8\n");
    write_fleet(sandbox, "T1", "f.csv");
    const std::string beta = "loading.benefit_per_degree=0.003";
    const json alone = loading(sandbox, {"--set", beta});
    const Finished two = sandbox.gridrisk(2, {"loading", "s.toml", "--json", "--force", "--set", beta});
    CHECK(json::parse(two.out)["transformers"] == alone["transformers"]);

    const Finished swept =
        sandbox.gridrisk({"sweep", "s.toml", "--json", "--set", "sweep.command=loading", "--vary", beta});
    const json outcomes = json::parse(swept.out)["points"][0]["outcomes"];
    REQUIRE(outcomes.size() == 18);
    for (const auto& [name, value] : outcomes.items()) {
        CHECK(value.get<double>() == at(alone, name));
    }
}

} // namespace
} // namespace gridrisk::testing
