#include "gridrisk/dispatch/plain_hour.hpp"
#include "gridrisk/opf/redispatch_hour.hpp"
#include "support/ac_checks.hpp"
#include "support/result_checks.hpp"

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

/// Two unrated lines of 0.2 p.u. from a unit at up to 1 p.u. to a load that needs 0.9 p.u.
SmallSystem long_lines(double load_mw) {
    SmallSystem system(2);
    system.add_branch(1, 2, 0.2);
    system.add_branch(1, 2, 0.2);
    system.add_unit(1, 1000, 10);
    system.bus(1).max_voltage_pu = 1;
    system.bus(2).load_mw = load_mw;
    return system;
}

/// One line delivers V sqrt(1 - V^2) / x.
const double one_line_mw = 100 * 0.9 * std::sqrt(1 - 0.81) / 0.2;

} // namespace

TEST_CASE("an AC cell prices a low voltage, and a collapse, by the load that must go") {
    const auto [load_mw, status] =
        GENERATE(std::pair{220.0, AcCellStatus::redispatched}, std::pair{300.0, AcCellStatus::restored});
    AcHour hour(long_lines(load_mw), 0);
    CHECK(hour.intact().cost == Approx(10 * load_mw).epsilon(1e-6));
    const AcCell cell = hour.price(trip({1}));
    CHECK(cell.status == status);
    CHECK(cell.worst.kind == (load_mw > 250 ? ViolationKind::no_solution : ViolationKind::voltage));
    CHECK(cell.load_lost_mw == Approx(load_mw - one_line_mw).epsilon(1e-6));
    CHECK(cell.consequence == Approx(990 * (load_mw - one_line_mw)).epsilon(1e-6));
}

TEST_CASE("an AC cell that breaks no limit costs its added losses") {
    SmallSystem system = long_lines(50);
    system.branch(1).resistance_pu = system.branch(2).resistance_pu = 0.05;
    const auto losses_mw = [](double r, double x) {
        const double half = 0.5 - 0.5 * r;
        return 100 * r * 0.25 / (half + std::sqrt(half * half - 0.25 * (r * r + x * x)));
    };
    const AcCell cell = AcHour(system, 0).price(trip({2}));
    CHECK(cell.status == AcCellStatus::holds);
    CHECK(cell.consequence == Approx(10 * (losses_mw(0.05, 0.2) - losses_mw(0.025, 0.1))).epsilon(1e-4));
}

TEST_CASE("an AC cell with a voltage that nothing can cure fails, unless violations have a price") {
    // The capacitor raises the far end by 1 / (1 - x b): by 1 / 0.92 intact, and then by 1 / 0.84.
    // The least violation is to lower the near end until the far one is at its limit.
    SmallSystem system = long_lines(0);
    system.bus(1).min_voltage_pu = 1;
    system.bus(2).shunt_mvar = 80;
    system.bus(1).load_mw = 10;
    const AcCell cell = AcHour(system, 0).price(trip({1}));
    CHECK(cell.status == AcCellStatus::infeasible);
    CHECK(std::isnan(cell.consequence));
    CHECK(AcHour(system, 0, 5000).price(trip({1})).consequence ==
          Approx(5000 * (1 - 1.1 * 0.84)).epsilon(1e-5));
}

TEST_CASE("on short lossless lines AC cells equal the DC ones, under every rule") {
    SmallSystem system = triangle();
    system.add_bus(8);
    system.add_branch(3, 4);
    system.add_branch(1, 2);
    for (Branch& branch : system.network.branches) {
        branch.reactance_pu = 0.001;
        branch.rate_a_mw = 70;
    }
    system.add_unit(3, 40, 60).unit = UnitData{.start_costs = {{0, 400}}, .fast_start = true};
    system.unit(1).unit = system.unit(2).unit =
        UnitData{.ramp_up_mw_per_minute = 1, .ramp_down_mw_per_minute = 2, .start_costs = {}};
    system.bus(1).min_voltage_pu = system.bus(1).max_voltage_pu = 1; // Else nothing would decide the level.
    for (Generator& unit : system.network.generators) {
        unit.min_mvar = -50;
        unit.max_mvar = 50;
    }
    system.unit(2).min_mw = 5;
    system.unit(1).cost.polynomial = {50, 10, 0.02};
    system.scale_load(3, system.add_profile({1, 1.3}));
    system.cap_unit(1, system.add_profile({1, 0.5}));
    system.switch_off(3, {0, 1});
    system.calendar = {{{1, 1}, trip({5})}};
    system.rules.fast_starts = GENERATE(false, true);
    system.rules.redispatch_minutes = GENERATE(5.0, no_limit);
    for (const int hour : {0, 1}) {
        AcHour ac(system, hour);
        PlainHour dc(system, {}, hour);
        CHECK(ac.intact().cost == Approx(dc.cost()).margin(0.05));
        for (const Outage& outage :
             {trip({2}), trip({3}), trip({4}), trip({5}), trip({}, {1}), trip({}, {2}), trip({}, {3})}) {
            INFO("hour " << hour << ", " << as_contingency(outage).name);
            CHECK(ac.price(outage).consequence == Approx(dc.consequence(outage).least).margin(0.1));
        }
    }
}

TEST_CASE("risk prices chosen hours and the riskiest cells on the AC network") {
    const Sandbox box;
    box.write("lines.m", case_text(long_lines(200).network));
    box.write("load.csv", "load\n0.5\n1.1\n1.5\n");
    const Words command{"risk",
                        "lines.m",
                        "--json",
                        "--set",
                        "profiles.file=load.csv",
                        "--set",
                        "ac.hours=[2]",
                        "--set",
                        "ac.riskiest_cells=2"};
    const auto summary = json_of(box.gridrisk(command));
    CHECK(summary["ac"]["cells"] == 4);
    CHECK(summary["ac"]["risk"] > summary["ac"]["dc_risk"]);

    const ResultReader result(box.path("lines-risk.h5"));
    CHECK(result.dataset("/risk/ac/hour").integers() == std::vector<std::int64_t>{2, 2, 2, 3});
    CHECK(result.dataset("/risk/ac/contingency").texts() ==
          Words{"branch:1", "branch:2", "generator:1", "generator:1"});
    CHECK(result.dataset("/risk/ac/dc_consequence").numbers().front() == 0);
    const std::vector<double> consequences = result.dataset("/risk/ac/consequence").numbers();
    CHECK(consequences.front() == Approx(9990 * (220 - one_line_mw)).epsilon(1e-6));
    CHECK(consequences.back() == Approx(9990 * 300).epsilon(1e-6));
    CHECK_THAT(box.gridrisk({"export", "lines-risk.h5", "ac"}).out, Contains("bus:2"));

    json_of(box.gridrisk(2, command + Words{"-o", "two.h5"}));
    CHECK(repeatable_part(result) == repeatable_part(ResultReader(box.path("two.h5"))));
    CHECK_THAT(refusal(box.gridrisk(command + Words{"--hours", "3:3", "--force"})),
               Contains("ac.hours lists hour 2"));
}
