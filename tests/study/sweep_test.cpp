#include "support/example_studies.hpp"
#include "support/result_checks.hpp"

#include <cmath>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using nlohmann::json;

/// The triangle, with generator 1 on coal and generator 2 on gas.
void write_fuelled_triangle(const Sandbox& sandbox) {
    write_triangle(sandbox);
    sandbox.write("triangle.m", sandbox.read("triangle.m") + "mpc.genfuel = {'coal'; 'gas'};\n");
}

/// Total risk in closed form, from the comment on `write_triangle`, for any prices that keep the merit order.
double triangle_risk(double lost_load_price, double gas_price) {
    const double dearer = gas_price - 10;
    return (3 * dearer * (30 + 8) + (lost_load_price - 10) * 23 + dearer * 253) / 2;
}

std::vector<double> values_of(const json& summary, const std::string& key) {
    std::vector<double> values;
    for (const json& point : summary["points"]) {
        values.push_back(point["values"][key]);
    }
    return values;
}

Words settings_of(const json& point) {
    Words words;
    for (const auto& [key, value] : point["values"].items()) {
        words =
            words + Words{"--set", key + "=" + (value.is_string() ? value.get<std::string>() : value.dump())};
    }
    return words;
}

const Words mesh_sweep{"sweep",   "mesh.m",
                       "--hours", "1:200",
                       "--vary",  "reliability.line_repair_hours=5,70",
                       "--vary",  "load.scale=0.9:1.1:3",
                       "--json"};

} // namespace

TEST_CASE("a grid gives the triangle's closed form at each point", "[sweep]") {
    const Sandbox sandbox;
    write_fuelled_triangle(sandbox);
    sandbox.write("triangle.toml", sandbox.read("triangle.toml") + R"(
[sweep]
vary = ["dispatch.lost_load_price = 1000, 5000", "fuels.Gas.price_factor = 0.5:1.5:3"]
)");
    const Finished run = sandbox.gridrisk({"sweep", "triangle.toml"});
    REQUIRE(run.status == 0);
    CHECK_THAT(run.out,
               Contains("risk over a grid of 6 points") && Contains("total_risk $") && Contains("18,725"));

    const ResultReader result(sandbox.path("triangle-sweep.h5"));
    CHECK(result.dataset("/sweep/axes/key").texts() ==
          Words{"dispatch.lost_load_price", "fuels.Gas.price_factor"});
    CHECK(result.dataset("/sweep/axes/length").integers() == std::vector<std::int64_t>{2, 3});
    const std::vector<double> prices = result.dataset("/sweep/values/dispatch.lost_load_price").numbers();
    const std::vector<double> factors = result.dataset("/sweep/values/fuels.Gas.price_factor").numbers();
    CHECK(prices == std::vector<double>{1000, 1000, 1000, 5000, 5000, 5000});
    CHECK(factors == std::vector{0.5, 1.0, 1.5, 0.5, 1.0, 1.5});
    const std::vector<double> risks = result.dataset("/sweep/outcomes/total_risk").numbers();
    const std::vector<double> by_outage = result.dataset("/sweep/cumulative").numbers();
    CHECK(result.dataset("/sweep/cumulative_item").texts().at(3) == "branch:4");
    for (std::size_t point = 0; point < 6; ++point) {
        CHECK(risks.at(point) == Approx(triangle_risk(prices[point], 50 * factors[point])));
        CHECK(by_outage.at(6 * point + 3) == Approx((prices[point] - 10) * 23 / 2));
    }

    const Words table = split(sandbox.gridrisk({"export", "triangle-sweep.h5"}).out, '\n');
    CHECK(table.at(0) == "point,dispatch.lost_load_price,fuels.Gas.price_factor,total_risk,production_cost,"
                         "failed,expected_cost,energy_not_served_mwh,failure");
    CHECK_THAT(table.at(6), Catch::StartsWith("6,5000,1.5,"));
    CHECK_THAT(sandbox.gridrisk({"export", "triangle-sweep.h5", "cumulative"}).out,
               Catch::StartsWith("point,branch:1,"));
}

TEST_CASE("a point equals the command alone, to the bit", "[sweep]") {
    const Sandbox sandbox;
    write_mesh(sandbox);
    const json summary = json_of(sandbox.gridrisk(mesh_sweep));
    const DatasetReader swept = ResultReader(sandbox.path("mesh-sweep.h5")).dataset("/sweep/cumulative");
    REQUIRE(summary["points"].size() == 6);
    for (std::size_t row = 0; const json& point : summary["points"]) {
        const json alone = json_of(sandbox.gridrisk(
            Words{"risk", "mesh.m", "--hours", "1:200", "--json", "--force"} + settings_of(point)));
        CHECK(alone["total_risk"] > 0);
        for (const auto& [name, value] : point["outcomes"].items()) {
            CHECK(value.get<double>() == alone[name].get<double>());
        }
        CHECK(swept.numbers(row++, 1) ==
              ResultReader(sandbox.path("mesh-risk.h5")).dataset("/risk/cumulative").numbers());
    }
}

TEST_CASE("each point screens pairs with its own probabilities", "[sweep]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const Words study{"triangle.toml", "--json",       "--force", "--set", "contingencies.pairs=riskiest",
                      "--set",         "years.count=2"};
    const json summary =
        json_of(sandbox.gridrisk(Words{"sweep", "--vary", "reliability.line_repair_hours=100,9000"} + study));
    CHECK(ResultReader(sandbox.path("triangle-sweep.h5")).dataset("/sweep/cumulative").columns() == 12);
    for (const json& point : summary["points"]) {
        CHECK(point["outcomes"]["total_risk"] ==
              json_of(sandbox.gridrisk(Words{"risk"} + study + settings_of(point)))["total_risk"]);
    }
}

TEST_CASE("points share a commitment that their keys do not touch", "[sweep]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    sandbox.write("units.csv", "element,min_up_hours\ngenerator:1,2\ngenerator:2,2\n");
    const Words study{"triangle.m", "--json", "--force", "--hours", "1:400", "--set", "units.file=units.csv"};
    const Words axes{"--vary", "load.scale=1,1.2", "--vary", "rules.islands_supply_themselves=false,true"};
    for (const std::string command : {"risk", "commit"}) {
        const json summary =
            json_of(sandbox.gridrisk(2, Words{"sweep", "--set", "sweep.command=" + command} + study + axes));
        CHECK(summary["work"]["stages_shared"] == 2);
        for (const json& point : summary["points"]) {
            const json alone = json_of(sandbox.gridrisk(Words{command} + study + settings_of(point)));
            for (const auto& [name, value] : point["outcomes"].items()) {
                CHECK(value.get<double>() == alone[name].get<double>());
            }
        }
    }
}

TEST_CASE("work that a key cannot change is done once", "[sweep]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const auto work = [&](const Words& options) {
        return json_of(
            sandbox.gridrisk(Words{"sweep", "triangle.toml", "--json", "--force"} + options))["work"];
    };
    const json alone = json_of(sandbox.gridrisk({"risk", "triangle.toml", "--json"}));
    REQUIRE(alone["solved"] > 0);
    const json one = work({"--vary", "dispatch.lost_load_price=10000"});

    const json rates = work({"--vary", "reliability.line_repair_hours=1:100:50"});
    CHECK(rates["cells_solved"] == alone["solved"]);
    CHECK(rates["tasks"] == 1);

    for (const auto& [memory, waves] : {std::pair{"256", 1}, std::pair{"0", 20}}) {
        const json prices = work({"--vary", "dispatch.lost_load_price=1000:2000:20", "--set",
                                  std::string("sweep.memory_mb=") + memory});
        CHECK(prices["waves"] == waves);
        CHECK(prices["tasks"] == 20);
        CHECK(prices["shift_factor_tables"] == 1);
        CHECK(prices["files_parsed"] == one["files_parsed"]);
    }

    write_mesh(sandbox);
    const json networks =
        work({"--vary", "load.scale=0.5,0.6,0.7", "--vary", "network.file=triangle.m,mesh.m"});
    CHECK(networks["shift_factor_tables"] == 2);
}

TEST_CASE("a sweep is bit-identical on any ranks, threads and waves, and when split and merged", "[sweep]") {
    const Sandbox sandbox;
    write_mesh(sandbox);
    const auto contents = [&](const std::string& file, const std::string& group = "") {
        return repeatable_part(ResultReader(sandbox.path(file)), group);
    };
    const json whole = json_of(sandbox.gridrisk(mesh_sweep + Words{"--threads", "1", "-o", "whole.h5"}));
    json_of(sandbox.gridrisk(3, mesh_sweep + Words{"--threads", "2", "-o", "ranks.h5"}));
    CHECK((contents("ranks.h5") == contents("whole.h5")));
    json_of(sandbox.gridrisk(2, mesh_sweep + Words{"--set", "sweep.memory_mb=0", "-o", "waves.h5"}));
    CHECK((contents("waves.h5", "/sweep") == contents("whole.h5", "/sweep")));

    // Three jobs, so one of four parts is empty.
    Words parts;
    for (const std::string part : {"3", "1", "4", "2"}) {
        json_of(sandbox.gridrisk(mesh_sweep + Words{"--part", part + "/4"}));
        parts.push_back("mesh-sweep-" + part + "-of-4.h5");
    }
    const json merged = json_of(sandbox.gridrisk(Words{"sweep", "--json", "--merge"} + parts));
    CHECK(merged["points"] == whole["points"]);
    CHECK((contents("mesh-sweep.h5") == contents("whole.h5")));
}

TEST_CASE("merge refuses missing, repeated and foreign parts", "[sweep]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const auto make = [&](const std::string& file, const Words& options) {
        REQUIRE(
            sandbox
                .gridrisk(Words{"sweep", "triangle.toml", "--vary", "load.scale=1,1.1", "-o", file} + options)
                .status == 0);
    };
    const auto merge = [&](const Words& files) {
        return refusal(sandbox.gridrisk(Words{"sweep", "--merge"} + files));
    };
    make("1.h5", {"--part", "1/2"});
    make("2.h5", {"--part", "2/2"});
    make("whole.h5", {});
    make("third.h5", {"--part", "2/3"});
    make("hours.h5", {"--part", "2/2", "--hours", "1:2"});
    make("keys.h5", {"--part", "2/2", "--set", "dispatch.spill_price=1"});
    sandbox.write("load.csv", "load\n1\n1\n1\n");
    make("files.h5", {"--part", "2/2"});

    CHECK_THAT(merge({"1.h5"}), Contains("lacks part 2 of 2"));
    CHECK_THAT(merge({"1.h5", "2.h5", "1.h5"}), Contains("is part 1, as is 1.h5"));
    CHECK_THAT(merge({"1.h5", "whole.h5"}), Contains("whole.h5: is not a part"));
    CHECK_THAT(merge({"1.h5", "third.h5"}), Contains("the number of parts"));
    CHECK_THAT(merge({"1.h5", "hours.h5"}), Contains("differ in --hours"));
    CHECK_THAT(merge({"1.h5", "keys.h5"}), Contains("their keys"));
    CHECK_THAT(merge({"1.h5", "files.h5"}), Contains("their input files"));
    CHECK_THAT(merge({"1.h5", "2.h5", "--force", "-o", "2.h5"}), Contains("is a part to merge"));
    CHECK_FALSE(std::filesystem::exists(sandbox.path("triangle-sweep.h5")));
    CHECK_THAT(refusal(sandbox.gridrisk({"export", "1.h5"})), Contains("--merge"));
}

TEST_CASE("a Latin hypercube has one point in each stratum of each key", "[sweep]") {
    const Sandbox sandbox;
    write_fuelled_triangle(sandbox);
    const auto draw = [&](const std::string& seed) {
        return json_of(
            sandbox.gridrisk({"sweep", "triangle.toml", "--json", "--force", "--set", "sweep.samples=12",
                              "--set", "sweep.seed=" + seed, "--vary", "fuels.gas.price_factor=1:4", "--vary",
                              "dispatch.lost_load_price=1000:1e6:log", "--vary", "dispatch.cost_segments=1:4",
                              "--vary", "dispatch.spill_price=1,2,3"}));
    };
    const json summary = draw("7");
    const auto strata = [&](const std::string& key, auto stratum_of) {
        std::vector<int> found;
        for (const double value : values_of(summary, key)) {
            found.push_back(static_cast<int>(stratum_of(value)));
        }
        return found;
    };
    const std::vector<int> each{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
    const std::vector<int> linear =
        strata("fuels.gas.price_factor", [](double value) { return (value - 1) * 4; });
    const std::vector<int> ratios =
        strata("dispatch.lost_load_price", [](double value) { return (std::log10(value) - 3) * 4; });
    CHECK_THAT(linear, Catch::UnorderedEquals(each));
    CHECK_THAT(ratios, Catch::UnorderedEquals(each));
    CHECK(linear != ratios);
    CHECK_THAT(values_of(summary, "dispatch.cost_segments"),
               Catch::UnorderedEquals<double>({1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4}));
    CHECK_THAT(values_of(summary, "dispatch.spill_price"),
               Catch::UnorderedEquals<double>({1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3}));
    for (const json& point : summary["points"]) {
        const json& values = point["values"];
        CHECK(point["outcomes"]["total_risk"].get<double>() ==
              Approx(triangle_risk(values["dispatch.lost_load_price"],
                                   50 * values["fuels.gas.price_factor"].get<double>())));
    }
    CHECK(draw("7")["points"] == summary["points"]);
    CHECK(draw("8")["points"] != summary["points"]);
}

TEST_CASE("words, lists and files can be varied, and paths count from where they were written", "[sweep]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    std::filesystem::create_directory(sandbox.path("in"));
    sandbox.write("in/low.csv", "load\n0.5\n");
    sandbox.write("in/high.csv", "load\n1\n");
    sandbox.write("in/study.toml", R"(
network.file = "../triangle.m"
contingencies.generators = "none"
sweep.vary = ["profiles.file = low.csv, high.csv", "contingencies.branches = [4], [1, 4], none"]
)");
    const json summary = json_of(sandbox.gridrisk({"sweep", "in/study.toml", "--json"}));
    CHECK(summary["points"][1]["values"] ==
          json{{"profiles.file", "low.csv"}, {"contingencies.branches", "[1, 4]"}});
    CHECK(summary["points"][2]["outcomes"]["production_cost"].get<double>() == Approx(550));
    CHECK(summary["points"][5]["outcomes"]["production_cost"].get<double>() == Approx(1100));

    const ResultReader result(sandbox.path("study-sweep.h5"));
    CHECK_THAT(result.dataset("/study/inputs/file").texts(), Catch::Contains(Words{"low.csv", "high.csv"}));
    CHECK(result.dataset("/sweep/cumulative_item").texts() == Words{"branch:4", "branch:1"});
    const std::vector<double> first = result.dataset("/sweep/cumulative").numbers(0, 1);
    CHECK(first.at(0) > 0);
    CHECK(std::isnan(first.at(1)));

    const json other = json_of(sandbox.gridrisk(
        {"sweep", "in/study.toml", "--json", "--force", "--vary", "profiles.file=load.csv"}));
    REQUIRE(other["points"].size() == 1);
    CHECK(other["points"][0]["outcomes"]["production_cost"].get<double>() == Approx(2530));
}

TEST_CASE("a failed point is recorded, and the others go on", "[sweep]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    write_shifter(sandbox);
    // Parallel reactances that cancel show only when the network is factorised.
    sandbox.write("singular.m",
                  "function mpc = c\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
                  "mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 9 0 0 0 1 1 0 230 1 1.1 0.9];\n"
                  "mpc.gen = [1 0 0 0 0 1 100 1 50 0];\nmpc.gencost = [2 0 0 2 10 0];\n"
                  "mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360; 1 2 0 -0.1 0 0 0 0 0 0 1 -360 360];\n");
    const Words sweep{"sweep", "triangle.toml", "--vary", "network.file=shifter.m,singular.m,triangle.m",
                      "--force"};
    const json summary = json_of(sandbox.gridrisk(2, sweep + Words{"--json"}), 1);
    CHECK(summary["failed"] == 2);
    // The loop's flow is too much after the loss of branch 2 or branch 3, in each of three hours.
    CHECK(summary["points"][0]["outcomes"]["failed"] == 6);
    CHECK_THAT(summary["points"][0]["failure"], Contains("hour 1: branch:2, infeasible"));
    CHECK(summary["points"][1]["outcomes"].empty());
    CHECK(summary["points"][2]["failure"].is_null());
    const std::vector<double> risks =
        ResultReader(sandbox.path("triangle-sweep.h5")).dataset("/sweep/outcomes/total_risk").numbers();
    CHECK(std::isnan(risks.at(1)));
    CHECK(risks.at(2) == Approx(triangle_risk(10000, 50)));

    CHECK(sandbox.gridrisk(sweep + Words{"--part", "1/1"}).status == 1);
    const Finished merged = sandbox.gridrisk({"sweep", "--force", "--merge", "triangle-sweep-1-of-1.h5"});
    CHECK(merged.status == 1);
    CHECK_THAT(merged.out, Contains("FAILED: 2 points"));
}

TEST_CASE("a bad sweep is refused before any work", "[sweep]") {
    const Sandbox sandbox;
    write_fuelled_triangle(sandbox);
    const Words files = sandbox.files();
    const std::vector<std::pair<Words, std::string>> cases{
        {{}, "nothing to vary"},
        {{"--vary", "load.scale"}, "expected KEY = A, B, C"},
        {{"--vary", "load.scal=1,2"}, "did you mean"},
        {{"--vary", "load.scale=1,,2"}, "each side of every comma"},
        {{"--vary", "load.scale=1,-2"}, "load.scale is -2"},
        {{"--vary", "load.scale=1:2"}, "sweep.samples"},
        {{"--vary", "load.scale=1:2:0.5"}, "whole COUNT"},
        {{"--vary", "load.scale=0:2:3:log"}, "above 0"},
        {{"--vary", "dispatch.cost_segments=1:2:3"}, "is 1.5"},
        {{"--vary", "sweep.seed=1,2"}, "outside the section"},
        {{"--vary", "load.scale=1", "--vary", "load.scale=2"}, "varied twice"},
        {{"--vary", "load.scale=1", "--set", "load.scale=2"}, "both varied and given"},
        {{"--vary", "load.scale=1:2:1001", "--vary", "dispatch.spill_price=1:2:1000"}, "more than 1000000"},
        {{"--vary", "fuels.oil.price_factor=1,2"}, "expected one of coal and gas"},
        {{"--vary", "profiles.file=load.csv,lost.csv"}, "at point 2 (profiles.file=lost.csv)"},
        {{"--vary", "load.growth_per_year=0,0.5", "--set", "years.count=30"}, "at point 2"},
        {{"--vary", "load.scale=1", "--hours", "1:4"}, "--hours"},
        {{"--vary", "load.scale=1", "--part", "3/2"}, "expected I/N"},
        {{"--vary", "load.scale=1", "--set", "sweep.command=export"}, "sweep.command"},
    };
    for (const auto& [options, message] : cases) {
        CHECK_THAT(refusal(sandbox.gridrisk(Words{"sweep", "triangle.toml"} + options)), Contains(message));
    }
    CHECK(sandbox.files() == files);
}

} // namespace gridrisk::testing
