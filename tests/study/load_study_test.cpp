#include "gridrisk/commands/commands.hpp"
#include "support/input_samples.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

/// The study's own keys start on line 3.
struct SampleStudy : Sandbox {
    SampleStudy() { write("grid.m", sample_case); }

    Study load(const std::string& toml = "", const Words& overrides = {}) const {
        write("study.toml", "[network]\nfile = \"grid.m\"\n" + toml);
        return load_study(path("study.toml"), overrides);
    }

    std::string error(const std::string& toml, const Words& overrides = {}) const {
        return input_error([&] { load(toml, overrides); });
    }
};

Words each(const Study& study, std::string Contingency::*text) {
    Words texts;
    for (const Contingency& contingency : study.contingencies) {
        texts.push_back(contingency.*text);
    }
    return texts;
}

} // namespace

TEST_CASE_METHOD(SampleStudy, "a bare case gets defaults, and says so", "[input]") {
    const Study study = load_study(path("grid.m"));
    CHECK(study.name == "grid");
    CHECK(study.system.rules.commitment == CommitmentMethod::none);
    CHECK(study.system.profiles.hours == 8736);
    CHECK(study.system.profiles.factor(0, study.system.profiles.of_bus.at(1)) == Approx(0.862 * 0.93 * 0.67));
    CHECK(each(study, &Contingency::name) ==
          Words{"branch:1", "branch:2", "branch:3", "generator:1", "generator:2"});
    CHECK(each(study, &Contingency::label) ==
          Words{"bus 30 - bus 7, 230 kV circuit 1", "bus 7 - bus 30, 230 kV circuit 2",
                "bus 7 - bus 1200, 230/115 kV", "generator at bus 30 unit 1", "generator at bus 30 unit 2"});
    CHECK(study.contingencies.at(0).probability == Approx(4.18 / 8764.18));
    CHECK(study.contingencies.at(2).probability == Approx(15.36 / 8775.36));
    CHECK(study.contingencies.at(3).probability == Approx(279.0 / 9039));
    CHECK_THAT(as_lines(study.assumptions), Contains("IEEE RTS") && Contains("2 lines without") &&
                                                Contains("1 transformer without") &&
                                                Contains("2 generators without"));
    REQUIRE(study.inputs.size() == 1);
    CHECK(study.inputs.front().file == "grid.m");
}

TEST_CASE_METHOD(SampleStudy, "overrides beat the file, and the resolved study gives itself again",
                 "[input]") {
    write("my \"load\".csv", "load\n0.5\n1\n");
    const std::string from_here = std::filesystem::relative(path("my \"load\".csv")).string();
    const Study study =
        load("[dispatch]\ncost_segments = 2\nspill_price = 7.5\n[contingencies]\nbranches = [3, 1]",
             {"dispatch.cost_segments=9", "commitment.method=case", "contingencies.generators = 'none'",
              R"(contingencies.joint=["generator:1 + Branch:2"])", "profiles.file=" + from_here});
    const DispatchRules& rules = study.system.rules;
    CHECK(std::tuple(rules.cost_segments, rules.spill_price, rules.lost_load_price) ==
          std::tuple(9, 7.5, 10000));
    CHECK(rules.commitment == CommitmentMethod::as_case);
    CHECK(study.system.profiles.of_bus == PerBus<int>{0, 0, 0, 0});
    CHECK(each(study, &Contingency::name) == Words{"branch:3", "branch:1", "generator:1+branch:2"});
    CHECK(study.inputs.back().file == "my \"load\".csv");

    write("again.toml", study.settings->to_toml());
    const Study again = load_study(path("again.toml"));
    CHECK(again.settings->to_toml() == study.settings->to_toml());
    CHECK(again.system.rules.spill_price == 7.5);
    CHECK(again.system.profiles.factors == std::vector{0.5, 1.0});
    CHECK(load_study(path("again.toml"), {"profiles.file="}).system.profiles.hours == 8736);
}

TEST_CASE_METHOD(SampleStudy, "a bad study is refused with its line", "[input]") {
    write("two.csv", "a,b\n1,1\n");
    const auto [toml, message] = GENERATE(table<std::string, std::string>({
        {"[dispatch]\nspil_price = 1",
         R"(:4: unknown key "dispatch.spil_price"; did you mean "dispatch.spill_price"?)"},
        {"method = 'case'", R"(:3: unknown key "network.method"; did you mean "commitment.method" or)"},
        {"[dispatch]\ncost_segments = 2.5",
         ":4: dispatch.cost_segments is 2.5; expected a whole number from 1"},
        {"[dispatch]\nlost_load_price = 0", ":4: dispatch.lost_load_price is 0; expected a number above 0"},
        {"[dispatch]\nspill_price = nan", ":4: dispatch.spill_price is nan"},
        {"[dispatch]\nspill_price = true", ":4: dispatch.spill_price is true"},
        {"[dispatch]\nspill_price = 1,5", R"(:4: "spill_price = 1,5" is not valid TOML)"},
        {"[commitment]\nmethod = 'all'", R"(:4: commitment.method is "all"; expected "none" or "case")"},
        {"[contingencies]\nbranches = [1,\n0]", ":5: contingencies.branches lists 0"},
        {"[contingencies]\nbranches = [6]",
         R"(:4: "branch:6" is not in the case; expected a row from 1 to 5)"},
        {"[contingencies]\ngenerators = [3]", ":4: generator:3 is out of service"},
        {"[contingencies]\nbranches = [1, 1]", ":4: contingencies.branches lists branch:1 twice"},
        {"[contingencies]\njoint = ['branch:1']", ":4: contingencies.joint lists \"branch:1\"; expected two"},
        {"[contingencies]\njoint = ['branch:1+branch:1']", ":4: branch:1 is twice in one contingency"},
        {"[contingencies]\njoint = ['branch:1+2']", R"(:4: "2" is not an element)"},
        {"[contingencies]\njoint = ['branch:1+branch:2', 'branch:2+branch:1']", "branch:1+branch:2 twice"},
        {"[profiles]\nfile = 'lost.csv'", R"(:4: profiles.file is "lost.csv", but there is no file)"},
        {"[profiles]\nfile = \"data\\p.csv\"", "there is no file"},
        {"[profiles]\nassign = 'two.csv'", ":4: profiles.assign is set alone"},
        {"[profiles]\nfile = 'two.csv'", "two.csv: there are 2 profiles (a and b)"},
    }));
    CHECK_THAT(error(toml), Contains(message));
}

TEST_CASE_METHOD(SampleStudy, "a bad override or input is refused", "[input]") {
    CHECK(error("", {"dispatch.spill_price"}) ==
          R"(--set: found "dispatch.spill_price"; expected key=value)");
    CHECK_THAT(error("", {"dispatch.spill_price=-1"}), Contains("--set: dispatch.spill_price is -1"));
    CHECK_THAT(error("", {"contingencies.branches=[1,"}),
               Contains("expected \"all\" or \"none\", or a list"));
    CHECK_THAT(error("", {"network.file="}), Contains("network.file is missing"));
    CHECK_THAT(error("", {"network.file=grid.sav"}), Contains("expected a MATPOWER case (.m, .mat)"));
    CHECK_THAT(input_error([&] { load_study(path("lost.m")); }), Contains("lost.m: cannot read the file"));
}

TEST_CASE_METHOD(SampleStudy, "probabilities come from the table, then from the kind", "[input]") {
    // f r = 8760 gives u = 1/2, 2920 gives 1/4, and 2190 gives 1/5.
    const std::string header = "element,failures_per_year,repair_hours\n";
    write("rates.csv",
          header + "branch:1,2,4380\nbranch:3+branch:1,1,2190\nbranch:4,1,1\nbranch:2+branch:3,1,1\n");
    const std::string toml = "[contingencies]\nbranches = [1, 2]\ngenerators = []\n"
                             "joint = ['branch:1+branch:2', 'branch:1+branch:3']\n[reliability]\n"
                             "file = 'rates.csv'\nline_failures_per_year = 4\nline_repair_hours = 730\n";
    const Study study = load(toml);
    std::vector<double> probabilities;
    probabilities.reserve(study.contingencies.size());
    for (const Contingency& contingency : study.contingencies) {
        probabilities.push_back(contingency.probability);
    }
    CHECK(probabilities == std::vector{0.5, 0.25, 0.125, 0.2});
    CHECK_THAT(as_lines(study.assumptions), Contains("1 line without") &&
                                                Contains("1 multiple contingency without") &&
                                                !Contains("transformer") && !Contains("RTS-GMLC"));
    CHECK_THAT(as_lines(study.warnings), Contains("not studied: branch:2+branch:3"));

    write("rates.csv", header + "branch:1,-2,1\n");
    CHECK_THAT(error(toml), Contains(R"(rates.csv:2: column "failures_per_year" has "-2")"));
    write("rates.csv", header + "branch:1,2,1\nbranch:1,2,1\n");
    CHECK_THAT(error(toml), Contains("rates.csv:3: branch:1 has a rate already, on line 2"));
}

TEST_CASE_METHOD(SampleStudy, "a contingency is found by its name or its label", "[input]") {
    write("grid.m", sample_case + "mpc.bus_name = {'Mill'; 'Port'; 'Port'; 'Quay'};");
    const Study study = load("[contingencies]\njoint = ['branch:1+generator:2']");
    CHECK(find_contingency(study, "Port (7) - Port (1200), 230/115 kV").name == "branch:3");
    CHECK(find_contingency(study, "generator:2+branch:1").probability ==
          study.contingencies.back().probability);
    const Contingency unlisted = find_contingency(study, "generator:1+generator:2");
    CHECK(unlisted.label == "generator at Mill unit 1 + generator at Mill unit 2");
    CHECK(unlisted.probability == 0);
    CHECK_THAT(input_error([&] { find_contingency(study, "branch:4"); }), Contains("out of service"));
    CHECK_THAT(input_error([&] { find_contingency(study, "generator at Mil unit 2"); }),
               Contains(R"(did you mean "generator at Mill unit 2"?)"));
}

TEST_CASE_METHOD(SampleStudy, "what would surprise a planner gets a warning", "[input]") {
    const auto [from, to, warning] = GENERATE(table<std::string, std::string, std::string>({
        {"0.01 20", "-0.01 20", "non-convex cost, replaced by its lower convex hull: generator:1\n"},
        {"0 0.2 0 90", "0 0 0 90", "zero reactance, which holds both ends at one angle: branch:2\n"},
        {"0 0.2 0 90", "0 -0.2 0 90", "negative reactance, used as given: branch:2\n"},
        {"0 0.2 0 90", "0 0.2 0 0", "1 branch has no rate A"},
        {"110 120", "110 99", "1 branch has rate C below rate A"},
        {"-30 1;", "-30 0;", "2 buses with bus 30 and 1 bus with bus 1200"},
        {"40 4 5", "40 4 6", "6.0 MW of load is on isolated"},
        {"mpc.gencost", "mpc.unused", "no generator costs"},
    }));
    CHECK_THAT(as_lines(load().warnings), !Contains(warning));
    write("grid.m", replaced(sample_case, from, to));
    CHECK_THAT(as_lines(load().warnings), Contains(warning));
}

TEST_CASE_METHOD(SampleStudy, "costs must be there when needed, and finite", "[input]") {
    CHECK_NOTHROW(require_costs(load()));
    write("grid.m", replaced(sample_case, "mpc.gencost", "mpc.unused"));
    const Study study = load();
    CHECK_THAT(input_error([&] { require_costs(study); }), Contains("grid.m: there are no generator costs"));
    write("grid.m", replaced(sample_case, "0.01 20", "1e308 20"));
    CHECK_THAT(error(""), Contains("the cost of generator:1 overflows"));
}

TEST_CASE_METHOD(SampleStudy, "a committed cost that falls faster than the spill price is refused",
                 "[input]") {
    // Unit 1 runs from 20 MW at -30 $/MWh. Spilling at 25 $/MWh would put a concave corner at its minimum.
    write("grid.m", replaced(sample_case, "0.01 20 5", "0 -30 5"));
    const std::string committed = "[commitment]\nmethod = \"case\"\n";
    CHECK_THAT(error(committed, {"dispatch.spill_price=25"}), Contains("generator:1 falls by 30 $/MWh"));
    CHECK(error(committed, {"dispatch.spill_price=30"}) == "no error");
    CHECK(error("", {"dispatch.spill_price=25"}) == "no error");
}
