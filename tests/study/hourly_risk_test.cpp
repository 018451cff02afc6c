#include "gridrisk/commands/risk/hourly_risk.hpp"

#include "gridrisk/commands/commands.hpp"
#include "gridrisk/commands/risk/risk_summary.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "support/example_studies.hpp"
#include "support/result_checks.hpp"

#include <cmath>
#include <sstream>

namespace gridrisk::testing {
namespace {

using nlohmann::json;

std::string exported(const ResultReader& result, const std::string& table) {
    std::ostringstream out;
    CsvWriter csv(out, "text");
    export_table(result, table, "/risk/ranking", request_for("").command("risk").views(result), csv);
    return out.str();
}

/// Each point of a sweep of the mesh over `key` must equal the plain run to the bit. Returns the sweep's
/// work.
json check_points(const Words& options, const std::string& key, const Words& values) {
    const Sandbox sandbox;
    write_mesh(sandbox);
    const Words study = Words{"mesh.m", "--json", "--force", "--hours", "4000:4023"} + options;
    std::string axis;
    for (const std::string& value : values) {
        axis.append(axis.empty() ? key + "=" : ",").append(value);
    }
    const json swept = json_of(sandbox.gridrisk(2, Words{"sweep", "--vary", axis} + study));
    for (std::size_t point = 0; point < values.size(); ++point) {
        const json plain =
            json_of(sandbox.gridrisk(Words{"risk", "--set", key + "=" + values[point]} + study));
        CHECK(plain["total_risk"] > 0);
        for (const char* name : {"total_risk", "production_cost", "expected_cost", "energy_not_served_mwh"}) {
            CHECK(swept["points"][point]["outcomes"][name] == plain[name]);
        }
        CHECK(ResultReader(sandbox.path("mesh-sweep.h5")).dataset("/sweep/cumulative").numbers(point, 1) ==
              ResultReader(sandbox.path("mesh-risk.h5")).dataset("/risk/cumulative").numbers());
    }
    return swept["work"];
}

} // namespace

TEST_CASE("Risk sums skip failed cells and blocks, and list them", "[hourly_risk]") {
    const double nan = std::nan("");
    const PowerSystem system;
    const std::vector<Contingency> contingencies{{"branch:1", "=A, \"B\"", {}, 0.25},
                                                 {"branch:2", "C", {}, 0.5}};
    const RiskLayout layout{system, contingencies, {10, 3}, 2};
    RiskBlock block;
    block.hours = layout.block(0);
    block.base_cost = {100, 200};
    block.base_load_lost_mw = {0, 0};
    block.consequence = {8, nan, 4, 10};
    block.load_lost_mw = {0.1F, 0, 0, 0};
    block.binding_branch = {2, 0, 0, 1};
    block.failed = {{10, 1, DispatchStatus::infeasible}};
    block.counts.fallbacks = 2;

    const Sandbox sandbox;
    ResultWriter file(sandbox.path("r.h5"), false, "risk");
    BlockCollector collector(&file, layout);
    collector.add(pack_risk_block(layout, block));
    collector.add_failed("bad luck");
    const RiskTotals totals = collector.finish();
    const Output output = year_output("study", layout, totals, sum_year({}, layout, totals), {}, "");
    for (const Sheet& sheet : output.sheets) {
        write_sheet(file, sheet);
    }

    CHECK(totals.total_risk == 0.25 * (8 + 4) + 0.5 * 10);
    CHECK(totals.production_cost == 300);
    CHECK(totals.failed_cells == 3);
    CHECK(totals.failed_hours == 1);
    const json worst_hours = json::parse(output.json())["worst_hours"];
    REQUIRE(worst_hours.size() == 2);
    CHECK(worst_hours[0]["hour"] == 12);
    CHECK_THAT(output.failure, Catch::EndsWith("year 1, hour 11: branch:2, infeasible"));

    const ResultReader result = file.reader();
    CHECK(exported(result, "ranking") == "rank,contingency,label,probability,cumulative\n"
                                         "1,branch:2,C,0.5,5\n"
                                         "2,branch:1,\"'=A, \"\"B\"\"\",0.25,3\n");
    CHECK(exported(result, "consequence") == "hour,branch:1,branch:2\n11,8,NaN\n12,4,10\n13,NaN,NaN\n");
    CHECK(exported(result, "/risk/load_lost_mw") == "hour,branch:1,branch:2\n11,0.1,0\n12,0,0\n13,NaN,NaN\n");
    CHECK(exported(result, "hourly_risk") == "hour,hourly_risk\n11,2\n12,6\n13,0\n");
    CHECK(exported(result, "failed") ==
          "hour,contingency,reason\n11,branch:2,infeasible\n13,intact,error: bad luck\n");
    CHECK(exported(result, "counts/fallbacks") == "fallbacks\n2\n");
}

TEST_CASE("Points that differ in repair times share their LPs, and equal the plain runs", "[hourly_risk]") {
    const Words options{"--set", "rules.emergency_hours=4", "--set", "years.count=2"};
    const std::string key = "reliability.line_repair_hours";
    // The first repair ends within the emergency hours, so its cells lack a part that the others need.
    const json shared = check_points(options, key, {"2", "50", "10", "3"});
    CHECK(shared["tasks"] == 2);
    CHECK(shared["cells_solved"] == check_points(options, key, {"50"})["cells_solved"]);
}

TEST_CASE("A sweep takes the AC mode", "[hourly_risk]") {
    check_points({"--set", "ac.riskiest_cells=1", "--set", "ac.violation_price=1e6"},
                 "dispatch.lost_load_price", {"5000", "9000"});
}

} // namespace gridrisk::testing
