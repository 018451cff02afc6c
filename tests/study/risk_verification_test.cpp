#include "gridrisk/commands/risk/risk_verification.hpp"

#include "gridrisk/commands/commands.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "support/example_studies.hpp"
#include "support/small_system.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>

namespace gridrisk::testing {
namespace {

const double nan = std::nan("");

struct Verdict {
    std::vector<CheckedCell> verified;
    Output output;

    bool is_sound() const { return output.failure.empty(); }
    std::vector<CheckedCell> mismatches() const {
        std::vector<CheckedCell> found;
        std::ranges::remove_copy_if(verified, std::back_inserter(found), &CheckedCell::agrees);
        return found;
    }
};

/// Samples and solves a result that holds this one block.
Verdict verify(const Study& study, RiskBlock block, std::int64_t count) {
    const RiskLayout layout{study.system, study.contingencies, block.hours, block.hours.count};
    ResultWriter file = ResultWriter::temporary();
    block.load_lost_mw.resize(block.consequence.size());
    BlockCollector collector(&file, layout);
    collector.add(pack_risk_block(layout, block));
    collector.finish();
    const auto sample = unpack<CellSample>(pack(sample_cells(file.reader(), study.system, count)));
    std::vector<CheckedCell> cells;
    for (std::size_t cell = 0; cell < sample.cells.size(); ++cell) {
        cells.push_back(solve_again(layout, sample, cell));
    }
    return {cells, verification_output(layout, cells)};
}

Verdict verify(const Study& study, const std::vector<double>& base_cost,
               const std::vector<double>& consequence, std::int64_t count) {
    RiskBlock block;
    block.hours = {0, 3};
    block.base_cost = base_cost;
    block.consequence = consequence;
    return verify(study, block, count);
}

/// Units 1 and 2 stand at bus 1 and cost 10 $/MWh; they ramp by 10 MW in the time allowed. Unit 3 stands with
/// 90 MW of load at bus 2 and costs 30. The contingency is the loss of unit 1.
Study tied_units() {
    SmallSystem system(2);
    system.add_branch(1, 2);
    system.bus(2).load_mw = 90;
    system.add_unit(1, 100, 10).unit.emplace().ramp_up_mw_per_minute = 1;
    system.add_unit(1, 100, 10).unit.emplace().ramp_up_mw_per_minute = 1;
    system.add_unit(2, 100, 30);
    system.add_profile({1, 1});
    system.rules.redispatch_minutes = 10;
    Study study;
    study.system = system;
    study.contingencies = {as_contingency(trip({}, {1}))};
    return study;
}

/// The second hour alone, at the least cost of 900 $/h.
RiskBlock tied_hour(const std::vector<double>& dispatch_mw, double flow_mw, double consequence) {
    RiskBlock block;
    block.hours = {1, 1};
    block.base_cost = {900};
    block.dispatch_mw = dispatch_mw;
    block.flow_mw = {flow_mw};
    block.consequence = {consequence};
    return block;
}

Study triangle_study() {
    const Sandbox sandbox;
    write_triangle(sandbox);
    return load_study(sandbox.path("triangle.toml"));
}

} // namespace

TEST_CASE("Verification catches a wrong value in a result", "[verify]") {
    const Study study = triangle_study();
    CHECK(verify(study, {550, 1100, 880}, triangle_consequences, 18).is_sound());
    CHECK(verify(study, {550, 1102, 880}, triangle_consequences, 18).mismatches().size() == 6);

    // Hour 2 without branch 2 costs 1200 $/h, so the tolerance is 0.512.
    std::vector<double> values = triangle_consequences;
    values[7] = 1200.5;
    CHECK(verify(study, {550, 1100, 880}, values, 18).is_sound());

    values[7] = GENERATE(1200.52, 0.0, nan);
    const Verdict outcome = verify(study, {550, 1100, 880}, values, 18);
    CHECK_FALSE(outcome.is_sound());
    REQUIRE(outcome.mismatches().size() == 1);
    CHECK(outcome.mismatches()[0].hour == 1);
    CHECK(outcome.mismatches()[0].contingency == 1);
    CHECK_THAT(outcome.output.text, Catch::Contains("MISMATCH with the plain LP in 1 of 18"));
}

TEST_CASE("The sample has costly, costless and failed cells, however rare", "[verify]") {
    std::vector<double> values(18, 0.0);
    values[2] = values[11] = 50;
    values[5] = nan;
    const auto cells = verify(triangle_study(), {550, 1100, 880}, values, 4).verified;
    CHECK(cells.size() == 4);
    CHECK(std::ranges::count(cells, 50.0, &CheckedCell::consequence) == 2);
    CHECK(std::ranges::count(cells, 0.0, &CheckedCell::consequence) == 1);
}

TEST_CASE("Under ramps a cell is verified from the result's own dispatch", "[verify]") {
    // Unit 3 gives what unit 1 gave, less the 10 MW that unit 2 gains, for 20 $/MWh more.
    const Study study = tied_units();
    CHECK(verify(study, tied_hour({60, 30, 0}, 90, 1000), 1).is_sound());
    CHECK(verify(study, tied_hour({25, 65, 0}, 90, 300), 1).is_sound());
    CHECK_FALSE(verify(study, tied_hour({25, 65, 0}, 90, 1000), 1).is_sound());
}

TEST_CASE("A stored dispatch must be feasible and of least cost", "[verify]") {
    const Study study = tied_units();
    const RiskBlock block = GENERATE(tied_hour({60, 29, 1}, 89, 1000), tied_hour({60, 29.9, 0}, 89.9, 1000),
                                     tied_hour({60, 30.1, 0}, 90, 1000), tied_hour({101, -11, 0}, 90, 1800),
                                     tied_hour({60, 30, 0}, 80, 1000), tied_hour({60, nan, 0}, 90, 1000));
    const Verdict outcome = verify(study, block, 1);
    CHECK_FALSE(outcome.is_sound());
    CHECK_THAT(outcome.output.text, Catch::Contains("infeasible or not of least cost"));
}

TEST_CASE("Load lost is verified to a hundredth of a MW, within what ties allow", "[verify]") {
    // Unit 2 reaches 40 MW. Of the other 50, unit 3 may give up to 20 for the price of shedding them.
    Study study = tied_units();
    study.system.rules.severity = Severity::load_lost;
    study.system.network.generators.back().max_mw = 20;
    study.system.network.generators.back().cost.polynomial = {0, 1000};
    for (const double lost_mw : {29.98, 30.0, 41.0, 50.005, 50.02}) {
        INFO(lost_mw);
        CHECK(verify(study, tied_hour({60, 30, 0}, 90, lost_mw), 1).is_sound() ==
              (lost_mw > 29.99 && lost_mw < 50.01));
    }
}

TEST_CASE("Overload is verified from the result's own dispatch", "[verify]") {
    // Unit 1 stands with the load, and the branch is rated 50 MW. If unit 2 runs, it takes over all 90 MW: 18
    // - 9. If not, the load falls to 0.
    Study study = tied_units();
    PowerSystem& system = study.system;
    system.rules = {.severity = Severity::overload};
    system.network.generators.front().bus = BusIndex{1};
    system.network.branches.front().rate_a_mw = 50;
    CHECK(verify(study, tied_hour({60, 30, 0}, 30, 9), 1).is_sound());
    CHECK(verify(study, tied_hour({90, 0, 0}, 0, 0), 1).is_sound());
    CHECK_FALSE(verify(study, tied_hour({60, 30, 0}, 30, 9.02), 1).is_sound());
}

TEST_CASE("NaN agrees only with a proof of infeasibility", "[verify]") {
    CHECK(CheckedCell{0, 0, 10, nan, DispatchStatus::infeasible, 10, nan}.agrees());
    CHECK_FALSE(CheckedCell{0, 0, 10, 5, DispatchStatus::infeasible, 10, nan}.agrees());
    CHECK_FALSE(CheckedCell{0, 0, 10, nan, DispatchStatus::unsolved, 10, nan}.agrees());
}

} // namespace gridrisk::testing
