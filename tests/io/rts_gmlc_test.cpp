#include "gridrisk/commands/commands.hpp"
#include "gridrisk/io/matpower/matpower.hpp"
#include "support/input_samples.hpp"
#include "support/public_data.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <fstream>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

const std::string source = "tiny/RTS_Data/SourceData/";
const std::string series = "tiny/RTS_Data/series/";

/// A synthetic system of three buses and two hours, in the layout of RTS-GMLC.
struct TinyFolder : Sandbox {
    TinyFolder() {
        std::filesystem::create_directories(path(source));
        std::filesystem::create_directories(path(series + "Sun"));
        write(source + "bus.csv", "Bus ID,Bus Name,BaseKV,Bus Type,MW Load,MW Shunt G,Area,Zone,lat,lng\n"
                                  "11,Mill,230,Ref,30,0,1,1.0,40.5,-3.25\n"
                                  "12,Port,230,PQ,10,1,1,1.0,41,-3\n"
                                  "21,Dale,115,PV,20,0,2,2.0,42,-2\n");
        write(source + "branch.csv",
              "UID,From Bus,To Bus,X,Cont Rating,LTE Rating,STE Rating,Perm OutRate,Duration,Tr Ratio\n"
              "L1,11,12,0.1,100,110,120,0.5,20,0\n"
              "T1,12,21,0.2,50,55,60,0.02,700,1.02\n");
        write(source + "dc_branch.csv",
              "UID,From Bus,To Bus,MW Load,Line FOR Perm,MTTR Line Hours\nD1,11,21,15,2,30\n");
        write(source + "gen.csv",
              "GEN UID,Bus ID,Unit Type,Category,Fuel,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,"
              "Ramp Rate MW/Min,Start Time Cold Hr,Start Time Warm Hr,Start Time Hot Hr,Start Heat Cold MBTU,"
              "Start Heat Warm MBTU,Start Heat Hot MBTU,Non Fuel Start Cost $,Non Fuel Shutdown Cost $,"
              "MTTF Hr,MTTR Hr,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,"
              "HR_incr_2,VOM\n"
              "steam,11,STEAM,Coal,Coal,100,40,2.5,4,1.5,20,8,1,300,200,100,7,9,950,50,2,0.4,0.7,1,12000,"
              "9000,10000,1\n"
              "turbine,21,CT,Gas CT,NG,20,10,1,1,5,1,0,0,5,4,3,0,0,400,100,4,0.5,1,NA,10000,8000,NA,0\n"
              "mirror,21,CSP,CSP,Solar,10,3,1,1,5,1,0,0,0,0,0,50,50,0,0,0,0.3,1,NA,1,1,NA,1.5\n"
              "panel,12,PV,Solar PV,Solar,8,0,0,0,8,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0\n"
              "battery,12,STORAGE,Storage,Storage,5,0,0,0,5,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0\n");
        write(source + "storage.csv", "GEN UID,Storage\nmirror,tank\n");
        write(source + "reserves.csv", "Reserve Product,Timeframe (sec),Requirement (MW),Eligible "
                                       "Regions,Eligible Device SubCategories\n"
                                       "Spin_Up_R1,600,4,1,\"(Coal,Gas CT,Solar PV)\"\n"
                                       "Spin_Up_All,300,6,\"(1,2)\",\"(Gas CT)\"\n"
                                       "Reg_Up,300,2,\"(1,2)\",\"(Coal)\"\n");
        write(source + "timeseries_pointers.csv",
              "Simulation,Category,Object,Parameter,Scaling Factor,Data File\n"
              "DAY_AHEAD,Area,1,MW Load,77,../series/load.csv\n"
              "DAY_AHEAD,Area,2,MW Load,77,../series/LOAD.csv\n"
              "DAY_AHEAD,Generator,panel,PMax MW,77,../series/SUN/sun.csv\n"
              "DAY_AHEAD,Generator,panel,PMin MW,77,../series/SUN/sun.csv\n"
              "DAY_AHEAD,Generator,tank,Natural_Inflow,77,../series/SUN/sun.csv\n"
              "DAY_AHEAD,Reserve,Spin_Up_R1,Requirement,1,../series/load.csv\n"
              "REAL_TIME,Area,1,MW Load,77,../series/absent.csv\n");
        write(series + "load.csv",
              "Year,Month,Day,Period,1,2,Spin_Up_R1\n2024,2,28,24,20,30,3\n2024,2,29,1,60,5,5\n");
        write(series + "Sun/sun.csv",
              "Year,Month,Day,Period,mirror,panel\n2024,2,28,24,4,2\n2024,2,29,1,25,8\n");
    }

    Study load(const Words& overrides = {}) const { return load_study(path("tiny"), overrides); }
};

std::vector<double> flat(const std::vector<CostPoint>& points) {
    std::vector<double> values;
    for (const CostPoint& point : points) {
        values.insert(values.end(), {point.output_mw, point.cost_per_hour});
    }
    return values;
}

std::vector<double> flat(const std::vector<StartCost>& starts) {
    std::vector<double> values;
    for (const StartCost& start : starts) {
        values.insert(values.end(), {static_cast<double>(start.hours_off), start.cost});
    }
    return values;
}

UnitData unit_of(const Generator& generator) {
    REQUIRE(generator.unit);
    return generator.unit.value_or(UnitData{});
}

} // namespace

TEST_CASE_METHOD(TinyFolder, "an RTS-GMLC folder gives its network and outage rates", "[input]") {
    const Study study =
        load_study(path(GENERATE("tiny", "tiny/", "tiny/RTS_Data", "tiny/RTS_Data/SourceData/.")));
    const Network& network = study.system.network;
    CHECK(network.buses.at(0).coordinates.value_or(Coordinates{}).longitude == -3.25);
    CHECK(network.buses.at(1).shunt_mw == 1);
    const Branch& transformer = network.branches.at(1);
    CHECK(std::vector{transformer.reactance_pu, transformer.tap, transformer.rate_a_mw, transformer.rate_b_mw,
                      transformer.rate_c_mw} == std::vector<double>{0.2, 1.02, 50, 55, 60});
    CHECK(std::pair{network.links.at(0).min_mw, network.links.at(0).max_mw} == std::pair{-15.0, 15.0});
    CHECK(find_contingency(study, "L1").probability == Approx(10.0 / 8770));
    CHECK(find_contingency(study, "steam").probability == Approx(0.05));
    CHECK(find_contingency(study, "panel").probability == 0);
    CHECK(find_contingency(study, "link:1").probability == Approx(60.0 / 8820));
    CHECK(study.contingencies.size() == 7);
    CHECK(study.inputs.size() == 10);
    CHECK(study.warnings.empty());
}

TEST_CASE_METHOD(TinyFolder, "heat rates, fuel prices and start heats become costs", "[input]") {
    const Study study = load();
    const auto& generators = study.system.network.generators;
    // 40 MW at 2 x 12 + 1 $/MWh, then 30 MW each at 2 x 9 + 1 and 2 x 10 + 1.
    CHECK_THAT(flat(generators.at(0).cost.points), Catch::Approx<double>({40, 1000, 70, 1570, 100, 2200}));
    const UnitData steam = unit_of(generators.at(0));
    CHECK(std::pair{steam.min_up_hours, steam.min_down_hours} == std::pair{4, 3});
    CHECK(flat(steam.start_costs) == std::vector<double>{3, 207, 8, 407, 20, 607});
    CHECK(steam.shutdown_cost == 9);
    CHECK(steam.ramp_down_mw_per_minute == 1.5);
    CHECK_FALSE(steam.fast_start);
    CHECK(flat(unit_of(generators.at(1)).start_costs) == std::vector<double>{1, 20});
    CHECK(unit_of(generators.at(1)).fast_start);
    CHECK_FALSE(generators.at(2).unit);
    CHECK(generators.at(2).min_mw == 0);
    CHECK(flat(generators.at(2).cost.points) == std::vector<double>{0, 0, 10, 15});
    CHECK_FALSE(generators.at(4).in_service);
}

TEST_CASE_METHOD(TinyFolder, "a fuel's price factor leaves the other costs alone", "[input]") {
    const Study study = load({"fuels.coal.price_factor=3"});
    const Generator& steam = study.system.network.generators.at(0);
    // At 6 $/MMBtu: 40 MW at 6 x 12 + 1 $/MWh, then 30 MW each at 6 x 9 + 1 and 6 x 10 + 1.
    CHECK_THAT(flat(steam.cost.points), Catch::Approx<double>({40, 2920, 70, 4570, 100, 6400}));
    CHECK(flat(unit_of(steam).start_costs) == std::vector<double>{3, 607, 8, 1207, 20, 1807});
    CHECK(unit_of(steam).shutdown_cost == 9);
}

TEST_CASE_METHOD(TinyFolder, "series in MW become factors and reserves", "[input]") {
    const Study study = load();
    const Profiles& profiles = study.system.profiles;
    CHECK(profiles.times == Words{"2024-02-28 23:00", "2024-02-29 00:00"});
    CHECK(profiles.factor(1, profiles.of_bus.at(1)) == 1.5);
    CHECK(profiles.factor(1, profiles.of_bus.at(2)) == 0.25);
    CHECK(profiles.factor(0, profiles.of_generator.at(3)) == 0.25);
    CHECK(profiles.factor(0, profiles.of_generator.at(2)) == 0.4);
    CHECK(profiles.factor(1, profiles.of_generator.at(2)) == 1);

    const std::vector<ReserveRequirement>& reserves = study.system.reserves;
    REQUIRE(reserves.size() == 2);
    CHECK(reserves[0].hourly_mw == std::vector<double>{3, 5});
    CHECK(reserves[0].providers == std::vector{GeneratorIndex{0}});
    CHECK(reserves[0].minutes == 10);
    CHECK(reserves[1].hourly_mw == std::vector<double>{6, 6});
    CHECK(reserves[1].providers == std::vector{GeneratorIndex{1}});
    CHECK(load({"reserve.spinning_mw=0"}).system.reserves.empty());
}

TEST_CASE_METHOD(TinyFolder, "a folder runs as an input, and says what is not modelled", "[input][program]") {
    const Finished check = gridrisk({"check", "tiny/"});
    for (const char* part : {"Not modelled", "battery", "mirror", "Reg_Up", "Must-take", "REAL_TIME"}) {
        CHECK_THAT(check.out, Contains(part));
    }
    REQUIRE(gridrisk({"risk", "tiny/", "--set", "links.mode=fixed", "--verify", "14"}).status == 0);
    CHECK(gridrisk({"export", "tiny-risk.h5", "link_flow_mw"}).out == "hour,link:1\n1,15\n2,15\n");
    CHECK(gridrisk({"export", "tiny-risk.h5", "network/buses/latitude"}).out ==
          "bus,latitude\n11,40.5\n12,41\n21,42\n");
    CHECK(load({"links.mode=off"}).system.network.links.empty());
}

TEST_CASE_METHOD(TinyFolder, "faults in an RTS-GMLC folder are named", "[input]") {
    const auto [file, from, to,
                message] = GENERATE(table<std::string, std::string, std::string, std::string>({
        {source + "bus.csv", "12,Port", "11,Port",
         "bus.csv:3: column \"Bus ID\" has \"11\"; expected each id once"},
        {source + "bus.csv", "40.5", "140.5", "from -90 to 90"},
        {source + "branch.csv", "12,21", "12,22", "branch.csv:3: column \"To Bus\""},
        {source + "gen.csv", "0.4,0.7,1", "0.4,0.3,1", "a larger share"},
        {source + "gen.csv", "100,40", "100,140", "from 0 to 100"},
        {source + "gen.csv", "MTTR Hr", "MTTR", "lacks \"MTTR Hr\""},
        {source + "timeseries_pointers.csv", "LOAD.csv", "lode.csv", "pointers.csv:3: column \"Data File\""},
        {source + "timeseries_pointers.csv", "Area,2", "Area,3", "an area that has load"},
        {source + "timeseries_pointers.csv", "Area,2", "Area,1", "one day-ahead series"},
        {series + "load.csv", "29,1", "29,2", "expected the hour after 2024-02-28 23:00"},
        {series + "Sun/sun.csv", "2024,2,29,1,25,8\n", "", "as in the series before"},
        {series + "Sun/sun.csv", "25,8", "25,-8", "0 MW or more"},
    }));
    write(file, replaced(read(file), from, to));
    CHECK_THAT(input_error([&] { load(); }), Contains(message));
}

TEST_CASE_METHOD(TinyFolder, "one run lists the bad rows of an RTS-GMLC table", "[input]") {
    const std::string file = source + "bus.csv";
    write(file, replaced(replaced(read(file), "11,", "x,"), "12,Port", "y,Port"));
    CHECK_THAT(input_error([&] { load(); }), Contains("bus.csv:2:") && Contains("bus.csv:3:"));
}

TEST_CASE("RTS-GMLC agrees with its published MATPOWER case", "[input][public]") {
    const auto shared = public_data_or_skip();
    if (!shared) {
        return;
    }
    InputLog log;
    const Network peer =
        read_matpower(read_text_file(*shared / "formats/matpower/RTS_GMLC.m", log), log, LinkMode::controlled)
            .network;
    const Study study = load_study(*shared / "cases/RTS-GMLC");
    const Network& network = study.system.network;
    CHECK(study.system.profiles.hours == 8784);
    REQUIRE(network.buses.size() == peer.buses.size());
    REQUIRE(network.branches.size() == peer.branches.size());
    REQUIRE(network.generators.size() == peer.generators.size());
    const auto of_bus = [](const Bus& bus) {
        return std::tuple{bus.number, bus.type, bus.load_mw, bus.shunt_mw, bus.base_kv, bus.area, bus.zone};
    };
    const auto of_branch = [](const Branch& branch) {
        return std::tuple{branch.from, branch.to, branch.reactance_pu, branch.tap, branch.rate_a_mw};
    };
    const auto of_link = [](const Link& link) {
        return std::tuple{link.from, link.to, link.min_mw, link.max_mw};
    };
    CHECK(std::ranges::equal(network.buses, peer.buses, {}, of_bus, of_bus));
    CHECK(std::ranges::equal(network.branches, peer.branches, {}, of_branch, of_branch));
    CHECK(std::ranges::equal(network.links, peer.links, {}, of_link, of_link));

    int thermal_units = 0;
    for (const Generator& own : network.generators) {
        CAPTURE(own.name);
        const auto other = std::ranges::find(peer.generators, own.name, &Generator::name);
        REQUIRE(other != peer.generators.end());
        CHECK(std::pair{own.bus, own.max_mw} == std::pair{other->bus, other->max_mw});
        if (own.unit) {
            ++thermal_units;
            CHECK(own.min_mw == other->min_mw);
            std::vector<CostPoint> expected = other->cost.points;
            if (own.fuel ==
                "Nuclear") { // gen.csv has incremental heat rates of 0; the case uses the average.
                for (CostPoint& point : expected) {
                    point.cost_per_hour = other->cost.points.front().cost_per_hour;
                }
            }
            CHECK_THAT(flat(own.cost.points), Catch::Approx(flat(expected)).epsilon(1e-6));
        }
    }
    CHECK(thermal_units == 73);
}

TEST_CASE("RTS-GMLC's units and series agree with PGLib-UC's day of it", "[input][public]") {
    const auto shared = public_data_or_skip();
    if (!shared) {
        return;
    }
    const nlohmann::json peer = nlohmann::json::parse(std::ifstream(*shared / "formats/uc/2020-07-06.json"));
    const PowerSystem system = load_study(*shared / "cases/RTS-GMLC").system;
    const auto first = static_cast<int>(std::ranges::find(system.profiles.times, "2020-07-06 00:00") -
                                        system.profiles.times.begin());
    for (const GeneratorIndex index : system.network.generators.indices()) {
        const Generator& own = system.network.generators[index];
        CAPTURE(own.name);
        if (own.unit) {
            const nlohmann::json& other = peer.at("thermal_generators").at(own.name);
            CHECK(own.unit->min_up_hours == other.at("time_up_minimum"));
            CHECK(own.unit->min_down_hours == other.at("time_down_minimum"));
            std::vector<StartCost> starts;
            for (const nlohmann::json& start : other.at("startup")) {
                starts.push_back({start.at("lag"), start.at("cost")});
            }
            CHECK_THAT(flat(own.unit->start_costs), Catch::Approx(flat(starts)).margin(0.01));
        } else if (own.in_service && own.max_mw > 0 && own.name != "212_CSP_1") { // PGLib-UC holds it at 0.
            const double noon_mw =
                peer.at("renewable_generators").at(own.name).at("power_output_maximum").at(12);
            CHECK(own.max_mw * system.profiles.factor(first + 12, system.profiles.of_generator[index]) ==
                  Approx(std::min(noon_mw, own.max_mw)));
        }
    }
}
