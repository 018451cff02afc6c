#include "outages/six_bus.hpp"
#include "support/fault_case.hpp"
#include "support/public_data.hpp"
#include "support/result_checks.hpp"

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using Catch::StartsWith;

double unavailability(double failures_per_year, double repair_hours) {
    return failures_per_year * repair_hours / (8760 + failures_per_year * repair_hours);
}

nlohmann::json risk_of(const Sandbox& box, const Words& arguments) {
    return json_of(box.gridrisk(Words{"risk", "--json", "--force", "-o", "risk.h5"} + arguments));
}

nlohmann::json explained(const Sandbox& box, const std::string& cell, const Words& arguments) {
    return json_of(box.gridrisk(Words{"risk", "--json", "--explain", cell} + arguments));
}

/// A week at the case's own load.
void write_flat_week(const Sandbox& box) {
    std::string rows = "load\n";
    for (int hour = 0; hour < 168; ++hour) {
        rows += "1\n";
    }
    box.write("load.csv", rows);
    box.write("study.toml", box.read("study.toml") + "[profiles]\nfile = \"load.csv\"\n");
}

} // namespace

TEST_CASE("a long repair is priced at rate A for all but four hours") {
    const FaultCase box("planning/emergency-rating");
    CHECK(risk_of(box, {"study.toml"})["total_risk"] == Approx(74981.0 * 764 / 768).margin(1));
}

// Without one transformer the other carries 100 MW for 4 hours. After that it carries 50 MW, and the town's
// own plant gives the rest for 190 $/MWh more.
TEST_CASE("an emergency rating holds for four hours of a repair") {
    const FaultCase box("planning/emergency-rating");
    write_flat_week(box);
    const double at_rate_a = 2 * unavailability(0.02, 768) * 50 * 190;
    const Words week{"study.toml"};

    const nlohmann::json usual = risk_of(box, week + Words{"--verify", "20"});
    CHECK(usual["total_risk"] == Approx(168 * at_rate_a * 764 / 768));
    CHECK(usual["first_hours_risk"] == Approx(0).margin(1e-9));
    CHECK(usual["mismatches"] == 0);
    CHECK(risk_of(box, week + Words{"--set", "rules.emergency_hours=384"})["total_risk"] ==
          Approx(168 * at_rate_a / 2));
    CHECK(risk_of(box, week + Words{"--set", "rules.emergency_hours=0"})["total_risk"] ==
          Approx(168 * at_rate_a));

    SECTION("unless the study chooses one rating for all of it") {
        CHECK(risk_of(box, week + Words{"--set", "rules.rating_after_outage=c"})["total_risk"] == 0);
        CHECK(risk_of(box, week + Words{"--set", "rules.rating_after_outage=b"})["total_risk"] ==
              Approx(168 * at_rate_a / 2));
    }
    SECTION("and --explain shows both parts") {
        const nlohmann::json cell = explained(box, "1,branch:1", {"study.toml"});
        CHECK(cell["first_consequence"] == 0);
        CHECK(cell["lasting"]["consequence"] == Approx(9500));
        CHECK(cell["lasting"]["binding_limits"][0]["element"] == "branch:2");
        CHECK(cell["consequence"] == Approx(9500.0 * 764 / 768));
        CHECK_THAT(box.gridrisk({"risk", "study.toml", "--explain", "1,branch:1"}).out,
                   Contains("THE FIRST 4 HOURS") && Contains("THE OTHER 764 HOURS"));
    }
    SECTION("a joint contingency lasts as long as the shortest repair of its elements") {
        CHECK(explained(box, "1,branch:1+generator:1", {"study.toml"})["repair_hours"] == 31);
    }
    SECTION("a sweep of the repair time weighs the parts anew") {
        REQUIRE(box.gridrisk({"sweep", "study.toml", "--hours", "1:168", "-o", "sweep.h5", "--vary",
                              "reliability.transformer_repair_hours=2,8,100"})
                    .status == 0);
        const std::vector<double> risks =
            ResultReader(box.path("sweep.h5")).dataset("/sweep/outcomes/total_risk").numbers();
        CHECK(risks.at(0) == 0);
        CHECK(risks.at(1) == Approx(168 * 2 * unavailability(0.02, 8) * 9500 / 2));
        CHECK(risk_of(box, week + Words{"--set", "reliability.transformer_repair_hours=8"})["total_risk"] ==
              risks.at(1));
    }
}

TEST_CASE("the AC mode prices both parts of a repair") {
    const FaultCase box("planning/emergency-rating");
    write_flat_week(box);
    std::string network = box.read("net.m");
    for (const std::string unit : {"[1 0 0 ", "; 2 0 0 "}) {
        network.replace(network.find(unit + "0 0 1 100"), unit.size() + 3, unit + "99 -99");
    }
    network.replace(network.find("2 1 100"), 7, "2 2 90");
    box.write("net.m", network);
    risk_of(box, {"study.toml", "--hours", "1:1", "--set", "ac.hours=all"});
    const ResultReader result(box.path("risk.h5"));
    // The branches have no resistance, so only the Mvar of their reactance sets AC apart from DC.
    CHECK(result.dataset("/risk/ac/first_consequence").numbers().at(0) == Approx(0).margin(0.01));
    CHECK(result.dataset("/risk/ac/lasting_consequence").numbers().at(0) == Approx(40 * 190).epsilon(0.001));
    CHECK(result.dataset("/risk/ac/consequence").numbers().at(0) ==
          Approx(40 * 190 * 764.0 / 768).epsilon(0.001));
}

// The standby unit costs 500 $/h to run, 80 $/MWh and $500 to start. Spread over its 200 MW, that is 85 $/MWh
// in the first hours and 82.5 $/MWh later, against 20 $/MWh for the unit that is lost.
TEST_CASE("a standby unit runs while another is repaired") {
    const FaultCase box("planning/standby-never-starts");
    const auto mean_load_mw = [&] {
        return ResultReader(box.path("risk.h5")).dataset("/risk/base_cost").numbers().at(0) / 20;
    };
    const auto consequence = [&] {
        return ResultReader(box.path("risk.h5")).dataset("/risk/consequence").numbers().at(4);
    };
    const Words week{"study.toml", "--hours", "1:168", "--verify", "40"};

    const nlohmann::json usual = risk_of(box, week);
    CHECK(consequence() == Approx(mean_load_mw() * (4 * 65 + 27 * 62.5) / 31));
    CHECK(usual["energy_not_served_mwh"] == 0);

    const nlohmann::json slow = risk_of(box, week + Words{"--set", "rules.fast_starts=false"});
    CHECK(consequence() == Approx(mean_load_mw() * (4 * 9980 + 27 * 62.5) / 31));
    CHECK(slow["energy_not_served_mwh"] ==
          Approx(slow["production_cost"].get<double>() / 20 * unavailability(9, 31) * 4 / 31));
}

TEST_CASE("an island supplies itself after the emergency hours") {
    const Sandbox box;
    box.write("net.m", R"(function mpc = net
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 70 0];
mpc.branch = [1 2 0 0.1 0 150 150 150 0 0 1];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0];
)");
    box.write("load.csv", "load\n1\n");
    const Words study{"net.m", "--set", "profiles.file=load.csv", "--set", "contingencies.generators=none"};
    const double probability = unavailability(0.38, 11);
    const double first = 100 * 10000 - 1000;
    const double lasting = 70 * 50 + 30 * 10000 - 1000;
    const double lost_mw = (4 * 100 + 7 * 30) / 11.0;

    const nlohmann::json by_cost = risk_of(box, study);
    CHECK(by_cost["total_risk"] == Approx(probability * (4 * first + 7 * lasting) / 11));
    CHECK(by_cost["first_hours_risk"] == Approx(probability * 4 * first / 11));
    CHECK(by_cost["energy_not_served_mwh"] == Approx(probability * lost_mw));

    const nlohmann::json by_load = risk_of(box, study + Words{"--set", "rules.severity=load_lost"});
    CHECK(by_load["total_risk"] == Approx(probability * lost_mw));
    CHECK(by_load["expected_cost"] == Approx(1000 + by_cost["total_risk"].get<double>()));
}

// The schedule keeps both units on at their minimum through this night, though cheaper ones have room. With
// every unit free to run, generator 7 is needed, and generator 4 is the next after it and is not.
TEST_CASE("the loss of a running unit saves nothing once others can be committed") {
    const Sandbox box;
    const Words study{shipped("configs/commitment.toml")};
    const nlohmann::json needed = explained(box, "4369,generator:7", study);
    CHECK(needed["outage_cost"] < needed["base_cost"]);
    CHECK(needed["consequence"] > 0);
    const nlohmann::json spare = explained(box, "4369,generator:4", study);
    CHECK(spare["lasting"]["outage_cost"] == Approx(spare["lasting"]["base_cost"].get<double>()));
}

TEST_CASE("a missing rate A is rate C, so that losing an idle unit costs nothing") {
    const FaultCase box("planning/rate-c-only");
    CHECK(explained(box, "8442,generator:2", {"net.m"})["consequence"] == 0);
    const Finished run = box.gridrisk({"risk", "net.m", "--hours", "8442:8442"});
    CHECK_THAT(run.err, Contains("no rate A, so rate C holds all the time: branch:3 and branch:4"));
    CHECK_THAT(run.out, StartsWith("LOAD IS LOST BEFORE ANY CONTINGENCY: 20.0 MWh") && Contains("at bus 3") &&
                            Contains("rating"));
}

TEST_CASE("a rating of 1 MVA holds on a branch of an equivalent, which could carry little more") {
    const FaultCase box("network/rate-c-placeholder");
    const std::string network = box.read("net.m");
    const std::size_t rows = network.find("1 2 0 0.1 0 120");
    box.write("net.m", network.substr(0, rows) + "1 2 30 50 0 1 1 1 0 0 1 -360 360;\n" +
                           network.substr(network.find("];", rows)));
    // One of the 100 MW gets through, at 10 $/MWh, and the rest is lost.
    CHECK(explained(box, "1,branch:1", {"net.m", "--set", "profiles.file=one.csv"})["base_cost"] ==
          Approx(10 + 99 * 10000));
}

TEST_CASE("no emergency rating is below the normal one") {
    const FaultCase box("network/rate-c-placeholder");
    const Words study{"net.m", "--set", "profiles.file=one.csv"};
    const std::string network = box.read("net.m");
    const std::string ratings = GENERATE("120 130 1", "120 130 60", "120 60 0", "1 1 1", "0 0 1");
    std::string changed = network;
    for (std::size_t at = 0; (at = changed.find("120 130 1 0", at)) != std::string::npos;
         at += ratings.size()) {
        changed.replace(at, 9, ratings);
    }
    box.write("net.m", changed);
    INFO(ratings);
    for (const Words& rule : {Words{}, Words{"--set", "rules.rating_after_outage=b"}}) {
        const nlohmann::json cell = explained(box, "1,branch:1", study + rule);
        CHECK(cell["base_cost"] == Approx(1000));
        CHECK(cell["consequence"] == 0);
    }
}

TEST_CASE("a summary leads with the load that planned outages cut off") {
    const FaultCase box("planning/calendar-blackout");
    box.write("cal.csv", box.read("cal.csv") + "generator:2,1,168\n");
    write_flat_week(box);
    const Words study{"study.toml"};
    const std::string cause = "branch:2 (hours 10 to 40) and branch:3 (hours 30 to 60) out";
    CHECK_THAT(box.gridrisk(Words{"risk"} + study).out,
               StartsWith("LOAD IS LOST BEFORE ANY CONTINGENCY: 550.0 MWh in 11 hours.\n"
                          "  In hours 30 to 40, 550.0 MWh at bus 3: cut off") &&
                   Contains("the calendar has " + cause));
    const nlohmann::json summary = risk_of(box, study);
    CHECK(summary["base_losses"]["energy_mwh"] == Approx(550));
    CHECK(summary["energy_not_served_mwh"] > 550);
    REQUIRE(box.gridrisk({"report", "risk.h5", "-o", "page.html"}).status == 0);
    CHECK_THAT(box.read("page.html"), Contains(cause));
}

TEST_CASE("an uprating lowers the expected total cost, even where it raises the risk") {
    const FaultCase box("planning/uprate-raises-risk");
    const Words at_rate_c{"--set", "rules.rating_after_outage=c"};
    const nlohmann::json before = risk_of(box, Words{"net.m"} + at_rate_c);
    const nlohmann::json after = risk_of(box, Words{"uprated.m"} + at_rate_c);
    CHECK(after["total_risk"] > before["total_risk"]);
    CHECK(after["expected_cost"] < before["expected_cost"].get<double>() - 8e6);
    CHECK(after["expected_cost"] ==
          after["production_cost"].get<double>() + after["total_risk"].get<double>());
    CHECK(risk_of(box, {"uprated.m"})["expected_cost"] <
          risk_of(box, {"net.m"})["expected_cost"].get<double>() - 8e6);
    CHECK_THAT(box.gridrisk({"risk", "net.m"}).out,
               Contains("Expected total cost") && Contains("Expected energy not served"));
}

TEST_CASE("a fixed link is run back after an outage") {
    const FaultCase box("network/fixed-link-failed-cells");
    const Words study{"case.raw", "--set", "costs.file=costs.csv", "--set", "profiles.file=one.csv"};
    CHECK(risk_of(box, study + Words{"--verify", "10"})["failed"] == 0);
    CHECK(ResultReader(box.path("risk.h5")).dataset("/risk/link_flow_mw").numbers().at(0) == Approx(100));
    CHECK(explained(box, "1,branch:2", study)["consequence"] == 0);

    box.write("cal.csv", "element,first,last\nbranch:2,1,1\n");
    CHECK(risk_of(box, study + Words{"--set", "calendar.file=cal.csv"})["failed"] == 0);
}

TEST_CASE("a multiple contingency from a file is a common cause, and a joint one is a coincidence") {
    const FaultCase box("planning/standby-never-starts");
    box.write("list.con", "CONTINGENCY TOWER\nOPEN BRANCH FROM BUS 1 TO BUS 2 CIRCUIT 1\n"
                          "OPEN BRANCH FROM BUS 1 TO BUS 2 CIRCUIT 2\nEND\nEND\n");
    risk_of(box, {"net.m", "--hours", "1:1", "--set", "contingencies.file=list.con", "--set",
                  "contingencies.joint=[\"branch:3+branch:4\"]"});
    const std::vector<double> probability =
        ResultReader(box.path("risk.h5")).dataset("/risk/probability").numbers();
    CHECK(probability.at(0) == Approx(unavailability(0.02, 768) * unavailability(0.02, 768)));
    CHECK(probability.at(1) == Approx(unavailability(0.038, 11)));
}

// $10.75M is the mean cost of sampled years of failures and repairs, less the cost of a year without any.
TEST_CASE("the default risk of RTS-GMLC is what sampled years add to its cost") {
    if (const auto shared = public_data_or_skip()) {
        const Sandbox box;
        CHECK(risk_of(box, {(*shared / "cases/RTS-GMLC").string()})["total_risk"] ==
              Approx(10.75e6).epsilon(0.3));
    }
}

} // namespace gridrisk::testing
