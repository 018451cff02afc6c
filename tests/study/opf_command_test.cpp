#include "support/ac_checks.hpp"
#include "support/public_data.hpp"
#include "support/result_checks.hpp"

#include <cmath>
#include <fstream>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

struct MeshBox : Sandbox {
    MeshBox() {
        SmallSystem mesh = six_bus_mesh();
        mesh.branch(2).rate_a_mw = 50;
        write("mesh.m", case_text(mesh.network));
    }

    Finished opf(const Words& keys, const Words& options = {}) const {
        Words words{"opf", "mesh.m", "--json", "--force"};
        for (const std::string& key : keys) {
            words = words + Words{"--set", key};
        }
        return gridrisk(words + options);
    }
};

} // namespace

TEST_CASE("opf writes a solved case that a power flow and a second OPF confirm") {
    const MeshBox box;
    box.write("taps.csv", "element,min_tap,max_tap\nbranch:9,0.9,1.1\n");
    box.write("shunts.csv", "bus,min_mvar,max_mvar\n5,0,30\n");
    box.write("trade.csv", "name,bus,max_import_mw,import_price\nEast,4,10,5\n");
    const auto answer = json_of(box.opf(
        {"tap_changers.file=taps.csv", "switched_shunts.file=shunts.csv", "interchanges.file=trade.csv"},
        {"--solved-case", "solved.m"}));
    CHECK(answer["converged"] == true);
    CHECK(answer["max_violation_pu"].get<double>() < 1e-8);
    CHECK_THAT(box.gridrisk({"export", "mesh-opf.h5", "limits"}).out,
               Contains("interchange:1,import,East,10,"));
    CHECK(ResultReader(box.path("mesh-opf.h5")).dataset("/opf/log/iteration").numbers().back() ==
          answer["iterations"].get<double>());

    const auto flow = json_of(box.gridrisk({"flow", "solved.m", "--json"}));
    CHECK(flow["losses_mw"].get<double>() == Approx(answer["losses_mw"].get<double>()).epsilon(1e-6));
    const auto again = json_of(box.gridrisk({"opf", "solved.m", "--json", "--set", "opf.start=stored"}));
    CHECK(again["objective"].get<double>() + 10 * 5 ==
          Approx(answer["objective"].get<double>()).epsilon(1e-6));
}

TEST_CASE("opf gives the same bits on two ranks, and the same optimum by MUMPS and in a sweep") {
    const MeshBox box;
    const double cost = json_of(box.opf({}))["objective"];
    json_of(box.gridrisk(2, {"opf", "mesh.m", "--json", "-o", "two.h5"}));
    CHECK(repeatable_part(ResultReader(box.path("two.h5"))) ==
          repeatable_part(ResultReader(box.path("mesh-opf.h5"))));
    const auto by_mumps = json_of(box.opf({"opf.factorisation=mumps"}));
    CHECK(by_mumps["objective"].get<double>() == Approx(cost).epsilon(1e-7));
    CHECK(by_mumps["mumps_factorisations"] >= by_mumps["iterations"]);

    json_of(box.gridrisk({"sweep", "mesh.m", "--set", "sweep.command=opf", "--vary",
                          "opf.flow_limit=mva,current", "--json", "-o", "sweep.h5"}));
    const auto costs = ResultReader(box.path("sweep.h5")).dataset("/sweep/outcomes/objective").numbers();
    CHECK(costs.front() == cost);
    CHECK(costs.back() < cost); // The voltages are above 1 p.u.
}

TEST_CASE("a sweep of opf gives the plain run's bits with either factoriser") {
    const MeshBox box;
    json_of(box.gridrisk(2, {"sweep", "mesh.m", "--set", "sweep.command=opf", "--vary",
                             "opf.factorisation=built_in,mumps", "--json", "-o", "sweep.h5"}));
    const ResultReader sweep(box.path("sweep.h5"));
    for (std::size_t point = 0; const std::string factoriser : {"built_in", "mumps"}) {
        const auto plain = json_of(box.opf({"opf.factorisation=" + factoriser}));
        for (const std::string name : {"objective", "max_violation_pu", "min_price"}) {
            CHECK(sweep.dataset("/sweep/outcomes/" + name).numbers().at(point) == plain[name].get<double>());
        }
        ++point;
    }
}

TEST_CASE("opf never reports a failure as a success") {
    const MeshBox box;
    const auto infeasible = json_of(box.opf({"opf.reserve_mw=500"}, {"--solved-case", "solved.m"}), 1);
    CHECK(infeasible["status"] == "infeasible");
    CHECK(infeasible["objective"].is_null());
    CHECK_THAT(infeasible["conflicts"].dump(), Contains("reserve:1"));
    CHECK_FALSE(std::filesystem::exists(box.path("solved.m")));
    CHECK(json_of(box.opf({"opf.max_iterations=2"}), 1)["converged"] == false);
}

TEST_CASE("opf refuses what it cannot do, and bad tables of controls") {
    const MeshBox box;
    CHECK_THAT(refusal(box.opf({"opf.method=centres"})), Contains("convex"));
    CHECK_THAT(refusal(box.opf({"opf.objective=losses"}, {"--dc"})), Contains("no losses"));
    CHECK_THAT(refusal(box.opf({"opf.objective=area_losses", "opf.loss_area=9"})),
               Contains("opf.loss_area is 9"));
    CHECK_THAT(refusal(box.opf({}, {"--solved-case", "mesh.m"})), Contains("is an input"));
    const auto refusal_of = [&](const std::string& key, const std::string& table) {
        box.write("table.csv", table);
        return refusal(box.opf({key + ".file=table.csv"}));
    };
    CHECK_THAT(refusal_of("tap_changers", "element,min_tap,max_tap\nbranch:9,1,1.1\n"),
               Contains("table.csv:2") && Contains("0.98"));
    CHECK_THAT(refusal_of("switched_shunts", "bus,min_mvar,max_mvar\n77,0,1\n"), Contains("77"));
    CHECK_THAT(refusal_of("interchanges", "name,bus,max_import_mw\nEast,4,10\n"), Contains("import_price"));
}

TEST_CASE("opf reaches PGLib's published costs") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    const Sandbox box;
    std::ifstream published(*data / "reference" / "opf.csv");
    std::string line;
    int cases = 0;
    for (std::getline(published, line); std::getline(published, line); ++cases) {
        const Words cells = split(line, ',');
        CAPTURE(line);
        const auto answer = json_of(
            box.gridrisk({"opf", (*data / "cases" / "pglib" / cells[0]).string(), "--json", "--quiet"}));
        // Half a unit in the last of five published digits, and the tolerance of the Ipopt run behind them.
        const double cost = std::stod(cells[1]);
        const double margin = 0.5 * std::pow(10, std::floor(std::log10(cost)) - 4) + 1e-6 * cost;
        CHECK(answer["objective"].get<double>() == Approx(cost).epsilon(0).margin(margin));
        CHECK(answer["max_violation_pu"].get<double>() < 1e-6);
    }
    CHECK(cases > 0);
}
