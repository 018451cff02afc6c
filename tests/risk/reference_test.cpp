#include "gridrisk/commands/commands.hpp"
#include "gridrisk/dispatch/plain_lp.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "support/public_data.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <sstream>

using namespace gridrisk;

namespace {

struct ReferenceRow {
    int hour = 0; ///< From 1.
    std::string contingency;
    double base_cost = 0;
    double consequence = 0;
};

std::vector<ReferenceRow> read_reference(const std::filesystem::path& file) {
    std::ifstream input(file);
    std::string line;
    std::getline(input, line);
    REQUIRE(line.starts_with("hour,contingency,base_cost,consequence"));
    std::vector<ReferenceRow> rows;
    while (std::getline(input, line)) {
        std::ranges::replace(line, ',', ' ');
        ReferenceRow& row = rows.emplace_back();
        std::istringstream fields(line);
        fields >> row.hour >> row.contingency >> row.base_cost >> row.consequence;
        REQUIRE(!fields.fail());
    }
    REQUIRE(!rows.empty());
    return rows;
}

void check_row(const ReferenceRow& row, double base_cost, double consequence) {
    INFO(row.contingency << " in hour " << row.hour << ": " << base_cost << " and " << consequence);
    CHECK(std::abs(base_cost - row.base_cost) <= 0.5 + 1e-5 * std::abs(row.base_cost));
    CHECK(std::abs(consequence - row.consequence) <= 0.5 + 1e-5 * row.consequence);
}

void check_fast_path(const Study& study, const std::vector<ReferenceRow>& rows) {
    std::map<std::string, std::size_t> column;
    std::vector<Contingency> contingencies;
    for (const ReferenceRow& row : rows) {
        if (column.try_emplace(row.contingency, contingencies.size()).second) {
            contingencies.push_back(find_contingency(study, row.contingency));
        }
    }
    const RiskEngine engine(study.system, contingencies);
    std::map<int, RiskBlock> blocks;
    for (const ReferenceRow& row : rows) {
        // Two hours lead up to the one that is checked, so that it starts warm as it does in a year's run.
        const int count = std::min(row.hour, 3);
        if (!blocks.contains(row.hour)) {
            blocks[row.hour] = engine.assess({row.hour - count, count});
        }
        const RiskBlock& block = blocks[row.hour];
        const std::size_t cell = (count - 1) * contingencies.size() + column.at(row.contingency);
        check_row(row, block.base_cost.back(), block.consequence.at(cell));
    }
}

/// The costliest row, and others spread evenly over the file.
void check_plain_lp(const Study& study, const std::vector<ReferenceRow>& rows, std::size_t sample_size) {
    std::vector<ReferenceRow> sample{std::ranges::max(rows, {}, &ReferenceRow::consequence)};
    for (std::size_t i = 1; i < sample_size; ++i) {
        sample.push_back(rows[i * rows.size() / sample_size]);
    }
    for (const ReferenceRow& row : sample) {
        const Outage outage = find_contingency(study, row.contingency).outage;
        const double intact = solve_plain_lp(study.system, row.hour - 1).cost_per_hour;
        const double after = solve_plain_lp(study.system, row.hour - 1, outage).cost_per_hour;
        check_row(row, intact, std::max(after, intact) - intact);
    }
}

void check_study(const std::string& name, std::size_t plain_sample_size) {
    const auto folder = testing::public_data_or_skip();
    if (!folder) {
        return;
    }
    const Study study = load_study(*folder / "studies" / (name + ".toml"));
    const std::vector<ReferenceRow> rows = read_reference(*folder / "reference" / ("risk_" + name + ".csv"));
    check_fast_path(study, rows);
    check_plain_lp(study, rows, plain_sample_size);
}

} // namespace

TEST_CASE("the reference values of the 73-bus study are reproduced", "[reference]") {
    check_study("case73_ieee_rts", 60);
}

TEST_CASE("the reference values of the 118-bus study are reproduced", "[reference]") {
    check_study("case118_ieee", 40);
}

TEST_CASE("the reference values of the 300-bus study are reproduced", "[reference]") {
    check_study("case300_ieee", 30);
}

TEST_CASE("the reference values of the 588-bus study are reproduced", "[reference]") {
    check_study("case588_sdet", 15);
}

TEST_CASE("the reference values of the 2000-bus study are reproduced", "[reference]") {
    check_study("case2000_goc", 8);
}

TEST_CASE("the reference values of the 10,000-bus study are reproduced", "[reference]") {
    check_study("case10000_goc", 2);
}
