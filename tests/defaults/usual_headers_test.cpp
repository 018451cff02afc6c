#include "gridrisk/commands/commands.hpp"
#include "support/fault_case.hpp"

#include <catch2/catch.hpp>

namespace gridrisk::testing {
namespace {

Generator first_unit(const FaultCase& box, const std::string& key, const std::string& table) {
    box.write("table.csv", table);
    return load_study(box.path("net.m"), {key + "=" + box.path("table.csv").string()})
        .system.network.generators.front();
}

} // namespace

TEST_CASE("unit data under its usual headers is used, or refused", "[defaults]") {
    const FaultCase box("planning/standby-never-starts");
    const UnitData unit = first_unit(box, "units.file",
                                     "Element,Start-up cost ($/start),Minimum up time (h),Ramp rate (MW/h)\n"
                                     "generator:1,1500,3,120\n")
                              .unit.value();
    CHECK(unit.start_costs.at(0).cost == 1500);
    CHECK(unit.min_up_hours == 3);
    CHECK(unit.ramp_up_mw_per_minute == Approx(2));
    CHECK_THROWS_WITH(first_unit(box, "units.file", "element,Cost of a startup\ngenerator:1,1500\n"),
                      Catch::Contains("seems to tell of start_cost"));
}

TEST_CASE("costs under their usual headers are used", "[defaults]") {
    const FaultCase box("planning/standby-never-starts");
    const std::string price = GENERATE("Cost per MWh ($)", "Marginal cost ($/MWh)");
    CHECK(first_unit(box, "costs.file", "Element," + price + ",No-load cost ($/h)\ngenerator:1,25,400\n")
              .cost.polynomial == std::vector<double>{400, 25, 0});
}

TEST_CASE("a year that pandas wrote with a decimal point is a year", "[defaults]") {
    const FaultCase box("planning/standby-never-starts");
    box.write("list.csv", "asset,element,in_service\nL1,branch:1,1960.0\n");
    REQUIRE(box.gridrisk({"init", "net.m", "--assets", "list.csv", "-o", "s"}).status == 0);
    CHECK_THAT(box.read("s/assets.csv"), Catch::Contains("1960-01-01"));
}

} // namespace gridrisk::testing
