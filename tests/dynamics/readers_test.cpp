#include "dynamics/small_grids.hpp"
#include "gridrisk/commands/stabilize/stabilize_input.hpp"
#include "gridrisk/core/ranges.hpp"

namespace gridrisk::testing {
namespace {

using Catch::Contains;

/// The ring: units at the buses numbered 1, 3, 3 and 5.
struct Reading {
    Network network = ring().network;
    MachineFleet fleet{typical_machines(network, {})};
    InputLog log;

    Reading() {
        for (Generator& unit : network.generators) {
            unit.base_mva = 250;
        }
    }

    TextFile file(const std::string& text) { return decode_text("f", text, log); }
    void table(const std::string& text) { read_machine_table(file(text), network, fleet, log); }
    void dyr(const std::string& text, const PerGenerator<double>& reactance = {0.2, 0.21, 0.22, 0.23}) {
        read_psse_dyr(file(text), network, reactance, fleet, log);
    }
    std::vector<EmergencyScenario> events(const std::string& text) {
        return read_event_table(file(text), network, 10, log);
    }
    const MachineData& machine(int index) const { return fleet.machines[GeneratorIndex{index}]; }
    MachineSource source(int index) const { return fleet.sources[GeneratorIndex{index}]; }
};

const std::string genrou = " 'GENROU' 1 8 0.03 0.4 0.05\n 6.5 0.5 1.8 1.7 0.3 0.55 0.25 0.2 0 0 /\n";

} // namespace

TEST_CASE("a machine table fills in what it gives, and the rest is flagged") {
    Reading reading;
    reading.table("Element;Model;Base MVA;inertia_s;xd_transient_pu;damping_pu;turbine_time_s;droop_pu\n"
                  "generator:2;classical;90;3,5;0,2;2;0,4;0\n"
                  "generator:4;;;6;0,3;;;\n");
    CHECK(reading.machine(1).model == MachineModel::classical);
    CHECK(reading.machine(1).base_mva == 90);
    CHECK(reading.machine(1).inertia_s == 3.5);
    CHECK(reading.machine(1).damper_pu == 0);
    CHECK(reading.machine(3).base_mva == 250);
    CHECK(reading.machine(3).damper_pu > 0);
    CHECK(reading.source(0) == MachineSource::typical);
    CHECK(reading.source(1) == MachineSource::given);
    CHECK(reading.source(3) == MachineSource::partly_typical);
}

TEST_CASE("a bad machine table is refused with its line") {
    const auto [row, cause] = GENERATE(table<std::string, std::string>({
        {"generator:9,4,0.3,", "generator:9"},
        {"branch:1,4,0.3,", "one generator"},
        {"generator:1,4,0.3,", "line 2"},
        {"generator:2,-4,0.3,", "inertia_s"},
        {"generator:2,4,0,", "xd_transient_pu"},
        {"generator:2,4,0.3,0.2", "at least xd_transient_pu"},
    }));
    CHECK_THROWS_WITH(
        Reading().table("element,inertia_s,xd_transient_pu,xd_pu\ngenerator:1,4,0.3,\n" + row + "\n"),
        Contains("f:3") && Contains(cause));
}

TEST_CASE("dynamics records of PSS/E are reduced, and each is accounted for") {
    Reading reading;
    reading.dyr("/ a comment\n"
                "1 'TGOV1' 1 0.04 2 0.9 0.1 3 15 0.4 /\n"
                "1" +
                genrou +
                "1 'SEXS' 1 0.1 10 200 0.05 -1 4 / and another\n"
                "3, 'GENSAL', '1 ', 5, 0.05, 0.06, 3, 0, 1.1, 0.7, 0.25, 0.2, 0.1, 0.1, 0.4 /\n"
                "3 'EXST1' 1 0 1 2 /\n"
                "3 'gencls' 2 4 1.5 /\n"
                "3 'SEXS' 2 1 1 50 0.1 0 5 /\n"
                "3 'TGOV1' 2 0.05 0.5 1 0 2 2 0 /\n"
                "5 'SEXS' 1 1 1 50 0.1 0 5 /\n"
                "77 'GENCLS' 1 4 0 /\n");
    const MachineData& round = reading.machine(0);
    CHECK(std::tuple(round.base_mva, round.field_time_s, round.inertia_s, round.xd_pu, round.xq_pu,
                     round.xd_transient_pu) == std::tuple(250, 8, 6.5, 1.8, 1.7, 0.3));
    CHECK(std::tuple(round.exciter_gain, round.min_field_pu, round.max_field_pu) == std::tuple(200, -1, 4));
    CHECK(round.exciter_time_s == Approx(9.05));
    CHECK(round.damping_pu == Approx(0.9));
    CHECK(std::tuple(round.droop_pu, round.turbine_time_s, round.min_turbine_mw, round.max_turbine_mw) ==
          std::tuple(0.04, 14, 25, 225));

    const MachineData& salient = reading.machine(1);
    CHECK(std::tuple(salient.field_time_s, salient.inertia_s, salient.xd_pu, salient.xq_pu,
                     salient.xd_transient_pu) == std::tuple(5, 3, 1.1, 0.7, 0.25));
    CHECK(salient.exciter_gain > 0);
    CHECK(salient.droop_pu == 0);

    const MachineData& classical = reading.machine(2);
    CHECK(classical.model == MachineModel::classical);
    CHECK(std::tuple(classical.xd_transient_pu, classical.damper_pu, classical.turbine_time_s) ==
          std::tuple(0.22, 0, 0.5));

    using enum MachineSource;
    CHECK(reading.fleet.sources == PerGenerator<MachineSource>{given, partly_typical, given, typical});
    CHECK(column(reading.fleet.records, &DyrRecordNote::treatment) ==
          std::vector<std::string>{"reduced", "reduced", "reduced", "reduced", "ignored", "used", "ignored",
                                   "used", "ignored", "ignored"});
    CHECK(column(reading.fleet.records, &DyrRecordNote::line) ==
          std::vector{2, 3, 5, 6, 7, 8, 9, 10, 11, 12});
    CHECK(reading.log.warnings.size() == 8);
}

TEST_CASE("a classical machine without a source reactance is flagged") {
    Reading reading;
    reading.dyr("1 'GENCLS' 1 4 0 /\n", {});
    CHECK(reading.source(0) == MachineSource::partly_typical);
    CHECK_THAT(reading.log.warnings.at(0), Contains("ZX"));
}

TEST_CASE("a bad dynamics record is refused with its line") {
    const auto [record, cause] = GENERATE(table<std::string, std::string>({
        {"3 'GENCLS' 1 4 0", "expected a /"},
        {"3 'GENCLS' 1 4 /", "has 1 value; expected 2"},
        {"3 'GENCLS' 1 4 x /", "\"x\""},
        {"3 'GENCLS' 1 -4 0 /", "H (field 4)"},
        {"B3 'GENCLS' 1 4 0 /", "the bus"},
        {"1 'GENCLS' 1 4 0 /", "already has GENROU on line 1"},
        {"3 'EXST1' 1 0 1\n5 'GENCLS' 1 4 0 /", "runs on"},
        {"0.1 0.2 0.3 /", "the model"},
    }));
    CHECK_THROWS_WITH(Reading().dyr("1" + genrou + record + "\n"), Contains("f:3") && Contains(cause));
}

TEST_CASE("an event table gives scenarios in order of time") {
    const auto scenarios = Reading().events("scenario,time_s,action,element,duration_s,reactance_pu\n"
                                            "Ice,2,trip,branch:2 + load:4,,\n"
                                            "fire,1,Trip,generator:3,,\n"
                                            "ice,1,fault,bus:6,1.5,0.02\n");
    REQUIRE(column(scenarios, &EmergencyScenario::name) == std::vector<std::string>{"Ice", "fire"});
    const std::vector<Disturbance>& ice = scenarios[0].disturbances;
    CHECK(column(ice, &Disturbance::time_s) == Vector{1, 2, 2, 2.5});
    const GridElement bus = GridElement::bus(BusIndex{5});
    CHECK(column(ice, &Disturbance::element) ==
          std::vector{bus, branch_at(1), GridElement::load(BusIndex{3}), bus});
    CHECK(ice.back().kind == EventKind::clear);
    CHECK(ice.back().fault_reactance_pu == 0.02);
}

TEST_CASE("a bad event is refused with its line") {
    const auto [row, cause] = GENERATE(table<std::string, std::string>({
        {"1,open,branch:1,", "one of"},
        {"1,trip,line:1,", "not an element"},
        {"1,trip,branch:1+,", "not an element"},
        {"1,trip,bus:7,", "names no bus"},
        {"1,trip,load:1,", "no load"},
        {"1,trip,branch:1,0.1", "only a fault"},
        {"1,fault,branch:1,0.1", "at a bus"},
        {"1,fault,bus:1,", "duration_s"},
        {"9,fault,bus:1,2", "emergency.duration_s"},
        {"-1,trip,bus:1,", "time_s"},
    }));
    CHECK_THROWS_WITH(Reading().events("time_s,action,element,duration_s\n" + row + "\n"),
                      Contains("f:2") && Contains(cause));
}

} // namespace gridrisk::testing
