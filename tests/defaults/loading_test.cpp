#include "gridrisk/result/result_reader.hpp"
#include "support/fault_case.hpp"
#include "support/result_checks.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <numbers>

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using nlohmann::json;

Finished run(const Sandbox& box, const Words& keys, const Words& options = {}) {
    Words arguments = Words{"loading", "study.toml", "--force", "-o", "r.h5"} + options;
    for (const std::string& key : keys) {
        arguments = arguments + Words{"--set", "loading." + key};
    }
    return box.gridrisk(arguments);
}

json answer(const Sandbox& box, const Words& keys = {}) {
    return json_of(run(box, keys, {"--json"}));
}

double at(const json& object, const char* key) {
    return object.at(key).get<double>();
}

std::vector<double> stored(const Sandbox& box, const std::string& name) {
    return ResultReader(box.path("r.h5")).dataset("/loading/" + name).numbers();
}

std::string replaced_all(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

constexpr double day_years = 1.0 / 365;

} // namespace

TEST_CASE("worn paper gets an alert, and no centuries", "[defaults]") {
    const FaultCase box("assets/paper-life");
    const json worn = answer(box);
    // From 1/250 to 1/200 is a quarter of the way from 1/1000.
    CHECK(at(worn, "life_years") == Approx(80.0 / 4 - day_years));
    CHECK(worn["dp_alerts"] == 1);
    CHECK_THAT(worn["warnings"].dump(), Contains("tr.csv:2") && Contains("DP of 250"));
    CHECK_THAT(run(box, {}).out, Catch::StartsWith("ALERT: the paper") && Contains("T1 (DP 250)"));
    CHECK(at(answer(box, {"longest_life_years=1e9"}), "life_years") == Approx(454).margin(0.5));
}

TEST_CASE("paper ages at least as fast as it has so far", "[defaults]") {
    const FaultCase box("assets/paper-life");
    box.write("flows.csv", "time,T1\n2025-07-02 12:00,60\n2025-07-02 13:00,60\n");
    const auto [columns, years, alerts] = GENERATE(table<std::string, double, int>({
        {"initial_dp,age_years\nT1,100,ONAF,250,30", 10, 1},
        {"DP,Age (months)\nT1,100,ONAF,500,120", 30, 0},
        {"DP,Year installed\nT1,100,ONAF,250,1995", 10, 1},
        {"DP,Commissioned\nT1,100,ONAF,250,14/03/1995", 10, 1},
        {"DP,Commissioned\nT1,100,ONAF,250,34772", 10, 1},
        {"2-FAL (ppb),age\nT1,100,ONAF,4315.2,30", 10, 1}, // 1.51 - log10(4.3152) is 0.0035 x 250.
        {"DP,age\nT1,100,ONAF,900,40", 80, 0},
        {"DP,age\nT1,100,ONAF,500,1", 60, 0},
        {"DP,age\nT1,100,ONAF,N/A,60", 20, 0},
        {"DP,In service\nT1,100,ONAF,180,yes", 0, 1},
    }));
    CAPTURE(columns);
    box.write("tr.csv", "transformer,rating_mva,cooling," + columns + "\n");
    const json aged = answer(box);
    CHECK(at(aged, "life_years") == Approx(years).margin(0.01));
    CHECK(aged["dp_alerts"] == alerts);
}

TEST_CASE("quarter-hours reach the thermal model as they are", "[defaults]") {
    const FaultCase box("assets/quarter-hours-averaged");
    // The twin takes each quarter-hour for an hour, with lags four times as long.
    const json twin = answer(box, {"flows=stretched.csv", "transformers=tr_stretched.csv"});
    const json quarters = answer(box);
    CHECK(at(quarters, "hot_spot_c") == Approx(158.8).margin(0.05));
    CHECK(at(quarters, "hot_spot_c") == Approx(at(twin, "hot_spot_c")));
    CHECK(at(quarters, "loss_of_life_hours") == Approx(at(twin, "loss_of_life_hours") / 4));
    CHECK(at(quarters, "loss_of_life_hours") == Approx(330).epsilon(0.02));
    CHECK(at(quarters, "hours_over_hot_spot_limit") == at(twin, "hours_over_hot_spot_limit") / 4);
    CHECK(quarters["hours"] == 24);
    CHECK(stored(box, "hot_spot_c").at(13) == Approx(at(twin, "hot_spot_c")));
    CHECK(stored(box, "loading_pu").at(12) == 1.5);
}

TEST_CASE("measured flows are taken in the unit of their header", "[defaults]") {
    const FaultCase box("assets/measured-mw-as-mva");
    CHECK(at(answer(box), "hot_spot_c") == Approx(127.4).margin(0.05));

    box.write("tr.csv", "transformer,rating_mva,cooling,Voltage (kV)\nT1,100,ONAF,200\n");
    const std::string flows =
        GENERATE(as<std::string>(), "T1\n50", "T1 (kVA)\n50000", "T1 [kW]\n-42500", "T1_MW\n42.5",
                 "T1 (MW),T1 (Mvar)\n30,-40", "T1 P (kW),T1 Q (kvar)\n30000,40000", "T1 (MW),T1 (MVA)\n30,50",
                 "T1 (%)\n50", "T1 loading (pu)\n0.5", fmt::format("T1 (A)\n{}", 250 / std::numbers::sqrt3));
    CAPTURE(flows);
    box.write("flows.csv", flows + "\n");
    CHECK(at(answer(box)["transformers"][0], "peak_loading_pu") == Approx(0.5));
}

TEST_CASE("a flow that gives no load is refused", "[defaults]") {
    const FaultCase box("assets/measured-mw-as-mva");
    box.write("tr.csv", "transformer,rating_mva,cooling,kV\nT1,100,ONAF,230/115\n");
    box.write("flows.csv", "T1 (A)\n100\n");
    CHECK_THAT(run(box, {}).err, Contains("tr.csv:2") && Contains("rated_current_a"));
    box.write("flows.csv", "T1 (Mvar)\n100\n");
    CHECK_THAT(run(box, {}).err, Contains("has only reactive power"));
}

TEST_CASE("the air and the flows are joined by instant", "[defaults]") {
    const FaultCase box("assets/air-in-utc");
    answer(box, {"ambient_series=air_local.csv"});
    const std::vector<double> local = stored(box, "hours/ambient_c");
    const json joined = answer(box);
    CHECK(at(joined, "hot_spot_c") == Approx(129.6).margin(0.05));
    CHECK(joined["hours_over_hot_spot_limit"] == 15);
    CHECK(stored(box, "hours/ambient_c") == local);

    const std::string utc = box.read("air_utc.csv");
    SECTION("in another year") {
        box.write("air_utc.csv", replaced_all(utc, "2024", "2019"));
        answer(box);
    }
    SECTION("for the same days in UTC, of weather that repeats each day") {
        box.write("air_utc.csv", utc.substr(0, utc.find("2024-07-04")));
        CHECK_THAT(answer(box)["warnings"].dump(), Contains("7 hours beyond its ends"));
    }
    SECTION("once the flows' offset is given") {
        box.write("flows.csv", replaced_all(box.read("flows.csv"), "-07:00", ""));
        CHECK_THAT(run(box, {}).err, Contains("loading.utc_offset_hours"));
        answer(box, {"utc_offset_hours=-7"});
    }
    SECTION("whatever separates the parts of a date") {
        box.write("flows.csv", replaced_all(box.read("flows.csv"), "2024-07-", "2024/07/"));
        answer(box);
    }
    SECTION("but not to other days") {
        box.write("air_utc.csv", replaced_all(utc, "2024-07", "2024-01"));
        CHECK_THAT(run(box, {}).err, Contains("expected the air of the flows' hours"));
    }
    CHECK(stored(box, "hours/ambient_c") == local);
}

TEST_CASE("the air may have another step and unit than the flows", "[defaults]") {
    const FaultCase box("assets/air-in-utc");
    box.write("flows.csv", "time,T1\n2024-07-01 01:00,50\n2024-07-01 02:00,50\n");
    box.write("air_utc.csv",
              "time,Dew point (F),Temperature (F)\n2024-07-01 00:00,1,32\n2024-07-01 00:30,1,32\n"
              "2024-07-01 01:00,1,50\n2024-07-01 01:30,1,68\n2024-07-01 02:00,1,86\n2024-07-01 02:30,1,86\n");
    answer(box);
    CHECK_THAT(stored(box, "hours/ambient_c"), Catch::Approx(std::vector{15.0, 30.0}));
}

TEST_CASE("the current limit goes with the transformer's size", "[defaults]") {
    const FaultCase box("assets/current-limit-missed");
    const json cold = answer(box);
    CHECK(cold["hours_over_current_limit"] == 24);
    CHECK(cold["hours_over_hot_spot_limit"] == 0);
    CHECK_THAT(run(box, {}).out, Contains("T1 (24 h above 1.3 p.u.)"));

    box.write("tr.csv",
              "transformer,rating_mva,cooling,current_limit_pu\nA,100,ONAF,\nB,101,ONAF,\nC,100,ONAF,1.2\n");
    box.write("flows.csv", "A (pu),B (pu),C (pu)\n1.3,1.3,1.3\n1.5,1.5,1.5\n1.51,1.51,1.51\n");
    answer(box);
    CHECK(stored(box, "transformers/hours_over_current_limit") == std::vector{1.0, 2.0, 3.0});
}

TEST_CASE("a table of transformers is read as nameplates have it", "[defaults]") {
    const FaultCase box("assets/current-limit-missed");
    box.write("tr.csv", "transformer,rating_mva,cooling,hot_spot_limit_c\nT1,300,ONAF,100\n");
    const json clean = answer(box)["transformers"];
    const std::string table = GENERATE(
        as<std::string>(), "transformer,rating_mva,cooling,hot_spot_limit_c\nT1,300,ONAN/ONAF,100",
        "Asset ID,Rating (kVA),Cooling class,Hot spot limit (F),DP\nT1,300000,onan / onaf1 / onaf2,212,-999",
        "Name,MVA,Cooling type,hot_spot_limit_c,k21\nT1,180/240/300,OA/FA/FA,100,N/A",
        "transformer,rating,cooling,hot_spot_limit_c\nT1,180000/300000 kVA,ONAF-ONAN,100");
    CAPTURE(table);
    box.write("tr.csv", table + "\n");
    CHECK(answer(box)["transformers"] == clean);
}

TEST_CASE("one run lists each bad transformer", "[defaults]") {
    const FaultCase box("assets/current-limit-missed");
    box.write("tr.csv", "transformer,rating_mva,cooling\nA,N/A,ONAF\nT1,300,ONAF\nB,10,ONAN/dry\nC,0,OD\n");
    CHECK_THAT(run(box, {}).err, Contains("tr.csv:2") && Contains("tr.csv:4") && Contains("tr.csv:5"));
}

} // namespace gridrisk::testing
