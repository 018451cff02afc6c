#include "support/format_samples.hpp"
#include "support/public_data.hpp"
#include "support/result_checks.hpp"

namespace gridrisk::testing {
namespace {

using Catch::Contains;
using Json = nlohmann::json;

/// A synthetic triangle. Without branch 1, branch 3 is overloaded; without branches 1 and 3 all load goes
/// dark.
void write_triangle_emergency(const Sandbox& box) {
    box.write("case.m", "mpc.version = '2';\nmpc.baseMVA = 100;\nmpc.bus = [\n"
                        "1 3 0 0 0 0 1 1 0 230 1 1.05 0.95;\n2 1 110 30 0 0 1 1 0 230 1 1.05 0.95;\n"
                        "3 2 60 10 0 0 1 1 0 230 1 1.05 0.95];\nmpc.gen = [\n"
                        "1 150 0 99 -99 1.02 100 1 250 0;\n3 20 0 99 -99 1.01 100 1 150 0];\nmpc.branch = [\n"
                        "1 2 0.01 0.1 0 120 0 0 0 0 1;\n2 3 0.01 0.1 0 150 0 0 0 0 1;\n"
                        "1 3 0.01 0.1 0 120 0 0 0 0 1];\n");
    box.write("events.csv", "scenario,time_s,action,element\nline,1,trip,branch:1\nload,1,trip,load:3\n"
                            "blackout,1,trip,branch:1+branch:2\n");
    box.write("s.toml",
              "[network]\nfile = 'case.m'\n[emergency]\nevents = 'events.csv'\nscenarios = ['line']\n");
}

Words stabilize(const std::string& result, const Words& keys = {}, const std::string& input = "s.toml") {
    Words words{"stabilize", input, "--json", "--threads", "1", "-o", result};
    for (const std::string& key : keys) {
        words = words + Words{"--set", key};
    }
    return words;
}

auto contents(const Sandbox& box, const std::string& result, const std::string& group = "/stabilize") {
    auto datasets = repeatable_part(ResultReader(box.path(result)), group);
    REQUIRE_FALSE(datasets.empty());
    return datasets;
}

const std::string differences = "stabilize.gradient=finite_difference";

} // namespace

TEST_CASE("the emergency example removes its overload and halves its penalty") {
    const Sandbox box;
    const std::string example = sample_path("../../../configs/emergency.toml").string();
    const Json summary = json_of(box.gridrisk(stabilize("r.h5", {}, example)));
    const Json& found = summary["scenarios"][0];
    CHECK(found["emergency"] == "settled");
    CHECK(found["answer"] == "verified");
    CHECK(summary["variables"] == 48);
    CHECK(summary["penalty_after"].get<double>() < summary["penalty_before"].get<double>() / 2);
    CHECK(found["before"]["overloaded_branches"] > 0);
    CHECK(found["after"]["overloaded_branches"] == 0);
    CHECK(split(box.gridrisk({"export", "r.h5"}).out, '\n').size() > 48);
    CHECK_THAT(box.gridrisk({"export", "r.h5", "scenario/1/after/penalty"}).out,
               Contains("time_s,angle,voltage"));
}

TEST_CASE("stabilize gives the same bits on two ranks, and after being stopped") {
    const Sandbox box;
    write_triangle_emergency(box);
    json_of(box.gridrisk(stabilize("one.h5", {differences})));
    json_of(box.gridrisk(2, stabilize("two.h5", {differences})));
    CHECK(contents(box, "one.h5") == contents(box, "two.h5"));

    Finished turn{75, "", ""};
    for (double limit_s = 0.1; turn.status == 75; limit_s *= 1.5) {
        turn = box.gridrisk(stabilize("turns.h5", {differences}) +
                            Words{"--resume", "--time-limit", std::to_string(limit_s)});
    }
    json_of(turn);
    CHECK(contents(box, "one.h5") == contents(box, "turns.h5"));
}

TEST_CASE("a list of emergencies fans out, and a collapse is reported as one") {
    const Sandbox box;
    write_triangle_emergency(box);
    const Json all = json_of(box.gridrisk(2, stabilize("all.h5", {"emergency.scenarios=[]"})), 1);
    CHECK(all["collapsed"] == 1);
    CHECK_THAT(all["scenarios"][2]["failure"].get<std::string>(), Contains("collapses at 1.00 s"));
    CHECK(all["scenarios"][2]["load_lost_mw"] == 110);
    CHECK(all["scenarios"][1]["load_restored_mw"].get<double>() > 30);
    CHECK(all["scenarios"][0]["after"]["overloaded_branches"] == 0);
    CHECK(json_of(box.gridrisk(stabilize("one.h5")))["scenarios"][0] == all["scenarios"][0]);
    CHECK_THAT(box.gridrisk({"export", "all.h5", "events"}).out, Contains("collapse"));
}

TEST_CASE("a saved state gives the answer of the run that saved it") {
    const Sandbox box;
    write_triangle_emergency(box);
    const Json alone = json_of(box.gridrisk(stabilize("state.h5", {"stabilize.optimise=false"})));
    CHECK(alone["penalty_after"].is_null());
    CHECK_THAT(alone["assumptions"].dump(), Contains("Typical values") && !Contains("lost_load_price"));
    json_of(box.gridrisk(stabilize("direct.h5")));
    json_of(box.gridrisk(stabilize("later.h5", {"emergency.start=state.h5"})));
    CHECK(contents(box, "direct.h5", "/stabilize/actions") ==
          contents(box, "later.h5", "/stabilize/actions"));
    CHECK_THAT(
        refusal(box.gridrisk(stabilize("x.h5", {"emergency.start=state.h5", "dynamics.model=classical"}))),
        Contains("does not balance"));
}

TEST_CASE("stabilize refuses keys that cannot work together") {
    const Sandbox box;
    write_triangle_emergency(box);
    CHECK_THAT(refusal(box.gridrisk(stabilize("x.h5", {"stabilize.ramp_s=90"}))),
               Contains("stabilize.horizon_s"));
    CHECK_THAT(refusal(box.gridrisk(stabilize("x.h5", {"emergency.scenarios=['ice']"}))),
               Contains("\"blackout\""));
    CHECK_THAT(
        refusal(box.gridrisk(stabilize("x.h5", {"emergency.sample_s=1e-4", "emergency.duration_s=1e5"}))),
        Contains("emergency.sample_s"));
}

TEST_CASE("a sweep of stabilize repeats its single runs") {
    const Sandbox box;
    write_triangle_emergency(box);
    const Json single = json_of(box.gridrisk(stabilize("r.h5")));
    json_of(box.gridrisk({"sweep", "s.toml", "--json", "--threads", "2", "-o", "w.h5", "--set",
                          "sweep.command=stabilize", "--vary", "stabilize.ramp_s=10,20"}));
    const auto swept = ResultReader(box.path("w.h5")).dataset("/sweep/outcomes/penalty_after").numbers();
    CHECK(swept.at(1) == single["penalty_after"].get<double>());
    CHECK(swept.at(0) != swept.at(1));
}

TEST_CASE("a case with no power flow to start from fails, and a sweep goes on") {
    const Sandbox box;
    write_triangle_emergency(box);
    const Finished plain = box.gridrisk(stabilize("r.h5", {"load.scale=30"}));
    CHECK(plain.status == 1);
    CHECK_THAT(plain.err, Contains("no state to start from"));
    CHECK_FALSE(std::filesystem::exists(box.path("r.h5")));

    json_of(box.gridrisk({"sweep", "s.toml", "--json", "-o", "w.h5", "--set", "sweep.command=stabilize",
                          "--vary", "load.scale=30,1"}),
            1);
    const Words failures = ResultReader(box.path("w.h5")).dataset("/sweep/failure").texts();
    CHECK_THAT(failures.at(0), Contains("no state to start from"));
    CHECK(failures.at(1).empty());
}

TEST_CASE("public dynamics files load, and their grids stay put") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    const auto [raw, dyr, records, first_inertia_s] =
        GENERATE(table<std::string, std::string, std::size_t, double>({
            {"kundur/kundur-twoarea_v33.raw", "kundur/kundur-twoarea.dyr", 12, 6.5},
            {"kundur/kundur-twoarea_v33.raw", "kundur/kundur-twoarea_4renewable_mech.dyr", 16, 6.5},
            {"ieee14/IEEE14_PTIv33.raw", "ieee14/IEEE14.dyr", 5, 13.64},
            {"wecc240/240busWECC_2018_PSS_fixedshunt.raw", "wecc240/240busWECC_2018_PSS_mod.dyr", 437, 2.41},
        }));
    const Sandbox box;
    const std::filesystem::path folder = *data / "formats/dyr";
    const Words keys{"dynamics.machines=" + (folder / dyr).string(), "stabilize.optimise=false"};
    json_of(box.gridrisk(stabilize("r.h5", keys, (folder / raw).string())));
    const ResultReader result(box.path("r.h5"));
    CHECK(result.dataset("/stabilize/dyr_records/line").rows() == records);
    CHECK(result.dataset("/stabilize/machines/inertia_s").numbers().front() == first_inertia_s);
    double drift_hz = 0;
    for (const double hz : result.dataset("/stabilize/scenario/1/emergency/frequency_hz").numbers()) {
        drift_hz = std::hypot(drift_hz, hz - 60);
    }
    CHECK(drift_hz < 1e-8);
}

} // namespace gridrisk::testing
