#include "support/ac_checks.hpp"
#include "support/result_checks.hpp"

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

/// Two lines of 60 MVA bring cheap power to a load. No dispatch helps the 50 MW at bus 3 without branch 4.
std::string small_case() {
    SmallSystem system = two_buses();
    system.add_branch(1, 2, 0.001, 60);
    system.add_branch(1, 2, 0.001, 60);
    system.add_bus(50).shunt_mvar = 1;
    system.add_branch(1, 3, 0.001, 40);
    system.add_branch(1, 3, 0.001, 100);
    return case_text(system.network);
}

const Words study{"small.m", "--set", "contingencies.generators=none", "--set", "contingencies.shunts=all"};

} // namespace

TEST_CASE("opf secures what it can, lists the rest, and gives the same bits on two ranks") {
    const Sandbox box;
    box.write("small.m", small_case());
    const Words command = Words{"opf"} + study +
                          Words{"--set", "security.mode=corrective", "--set", "security.write_states=true"};
    const auto summary = json_of(box.gridrisk(command + Words{"--json"}));
    // The dear unit ramps 20 MW in time, so 80 MW may be sent.
    CHECK(summary["objective"].get<double>() == Approx(10 * (80 + 50) + 30 * 10).margin(0.01));
    CHECK(summary["converged"] == true);
    CHECK(summary["secure"] == false);
    CHECK(summary["contingencies"] == 5);
    REQUIRE(summary["insecure"].size() == 1);
    CHECK(summary["insecure"][0]["contingency"] == "branch:4");
    CHECK(summary["insecure"][0]["excess_pu"].get<double>() == Approx(0.1).margin(1e-3));

    const ResultReader result(box.path("small-opf.h5"));
    CHECK(result.dataset("/opf/contingencies/standing").texts() ==
          Words{"binding", "binding", "secure", "unsecurable", "secure"});
    CHECK(result.dataset("/opf/after_output_mw").numbers().at(1) == Approx(30).margin(1e-3));
    CHECK_THAT(box.gridrisk({"export", "small-opf.h5", "contingency_limits"}).out, Contains("output_move"));

    const Finished parallel = box.gridrisk(2, command + Words{"-o", "two.h5"});
    CHECK_THAT(parallel.out, Contains("NOT SECURE after 1 contingency"));
    CHECK(repeatable_part(result) == repeatable_part(ResultReader(box.path("two.h5"))));

    const auto cut_short =
        json_of(box.gridrisk(command + Words{"--json", "--force", "--set", "security.max_rounds=1"}), 1);
    CHECK(cut_short["converged"] == false);
    CHECK(cut_short["violated_contingencies"] == 2);
}

TEST_CASE("a sweep of opf follows the security mode") {
    const Sandbox box;
    box.write("small.m", small_case());
    const Finished run = box.gridrisk(
        Words{"sweep"} + study +
        Words{"--set", "sweep.command=opf", "--vary", "security.mode=none,preventive,corrective"});
    INFO(run.err);
    REQUIRE(run.status == 0);
    const std::vector<double> costs =
        ResultReader(box.path("small-sweep.h5")).dataset("/sweep/outcomes/objective").numbers();
    CHECK_THAT(costs, Catch::Approx(std::vector{1400.0, 2000.0, 1600.0}).margin(0.01));
}
