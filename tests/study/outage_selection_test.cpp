#include "gridrisk/commands/commands.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/risk/sample_hours.hpp"
#include "support/example_studies.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>

#include <map>
#include <numeric>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

/// Bus 30, with both generators, is alone in area 5 and at 400 kV.
struct Selection : Sandbox {
    Selection() {
        write("grid.m", replaced(sample_case, "30 2 10 0 0 0 1 1 0 230", "30 2 10 0 0 0 5 1 0 400"));
    }

    Study load(const std::string& toml) const {
        write("study.toml", "[network]\nfile = 'grid.m'\n[contingencies]\n" + toml);
        return load_study(path("study.toml"));
    }
    Words names(const std::string& toml) const {
        return column(load(toml).contingencies, &Contingency::name);
    }
    std::string error(const std::string& toml) const {
        return input_error([&] { load(toml); });
    }
};

/// The 780 pairs of 40 branches, over three days of which one has a planned outage.
struct MeshPairs : Sandbox {
    using Risks = std::map<std::string, double>;

    MeshPairs() {
        write_mesh(*this);
        std::string rows;
        for (int row = 1; row <= 40; ++row) {
            rows += std::to_string(row) + ",";
        }
        write("calendar.csv", "element,first,last\nbranch:3,30,53\n");
        write("study.toml", "[network]\nfile = 'mesh.m'\n[calendar]\nfile = 'calendar.csv'\n"
                            "[contingencies]\npairs_kept = 20\ngenerators = 'none'\nbranches = [" +
                                rows + "]\n");
    }

    Risks pair_risks(const std::string& choice, int hours, int ranks = 1) const {
        const Words arguments{"risk",
                              "study.toml",
                              "--hours",
                              "7:78",
                              "-o",
                              "r.h5",
                              "--force",
                              "--threads",
                              "1",
                              "--set",
                              "contingencies.pairs=" + choice,
                              "--set",
                              "contingencies.pair_screen_hours=" + std::to_string(hours)};
        const Finished run = ranks == 1 ? gridrisk(arguments) : gridrisk(ranks, arguments);
        INFO(run.err);
        REQUIRE(run.status == 0);
        const ResultReader result(path("r.h5"));
        const Words names = result.dataset("/risk/contingency").texts();
        const std::vector<double> risks = result.dataset("/risk/cumulative").numbers();
        Risks pairs;
        for (std::size_t at = 40; at < names.size(); ++at) {
            pairs[names[at]] = risks[at];
        }
        return pairs;
    }

    double stored(const std::string& name) const {
        return ResultReader(path("r.h5")).dataset("/risk/pair_screen/" + name).numbers().at(0);
    }
};

double sum_of_largest(const MeshPairs::Risks& pairs, std::ptrdiff_t count) {
    std::vector<double> risks = column(pairs, &MeshPairs::Risks::value_type::second);
    std::ranges::sort(risks, std::greater());
    return std::accumulate(risks.begin(), risks.begin() + count, 0.0);
}

} // namespace

TEST_CASE_METHOD(Selection, "areas and voltages narrow the outages", "[input]") {
    CHECK(names("areas = [5]") == Words{"branch:1", "branch:2", "generator:1", "generator:2"});
    CHECK(names("areas = [1]") == Words{"branch:1", "branch:2", "branch:3"});
    CHECK(names("max_kv = 230\ngenerators = [2]") == Words{"branch:3", "generator:2"});
    CHECK(names("min_kv = 400\ngenerators = 'none'") == Words{"branch:1", "branch:2"});
    CHECK_THAT(error("min_kv = 500"), Contains("study.toml:4:") && Contains("leave no branch"));
}

TEST_CASE_METHOD(Selection, "a breaker's failure trips its group at its own rate", "[input]") {
    const std::string header = "breaker,element,failures_per_year,repair_hours\n";
    const std::string toml = "branches = 'none'\ngenerators = 'none'\nbreakers = 'b.csv'\n";
    write("b.csv", header + "north,branch:1+branch:3,0.5,20\nbay,branch:2+branch:3+generator:1,1,4\n"
                            "south,branch:3+branch:1,2,15\n");
    const Study study = load(toml);
    CHECK(column(study.contingencies, &Contingency::label) == Words{"north or south", "bay"});
    CHECK(study.contingencies.at(0).probability == Approx(40.0 / 8800));
    CHECK(study.contingencies.at(1).probability == Approx(4.0 / 8764));
    CHECK_THAT(error(toml + "joint = ['branch:1+branch:3']"), Contains("b.csv:2:") && Contains("joint"));
    write("b.csv", header + "north,branch:1,0.5,20\n");
    CHECK_THAT(error(toml), Contains("two or more elements"));
}

TEST_CASE_METHOD(Selection, "each pair is listed once, and one with its own rate is not screened",
                 "[input]") {
    write("rates.csv", "element,failures_per_year,repair_hours\nbranch:3+branch:2,1,8760\n");
    const std::string rest =
        "generators = 'none'\njoint = ['branch:2+branch:1']\n[reliability]\nfile = 'rates.csv'";
    const Words singles{"branch:1", "branch:2", "branch:3", "branch:2+branch:1"};
    CHECK(names("pairs = 'all'\n" + rest) == singles + Words{"branch:1+branch:3", "branch:2+branch:3"});
    CHECK(names("pairs = 'riskiest'\n" + rest) == singles + Words{"branch:2+branch:3"});
    CHECK(load("pairs = 'riskiest'\n" + rest).contingencies.back().probability == 0.5);
    CHECK_THAT(error("pairs = 'all'\nbranches = [1]"), Contains("expected two or more"));
}

TEST_CASE_METHOD(Selection, "sampled hours take in the extremes and the calendar", "[risk]") {
    write("p.csv", "load\n9\n0.5\n1\n0.2\n0.95\n0.9\n0.25\n0.9\n");
    write("c.csv", "element,first,last\nbranch:1,6,6\n");
    PowerSystem system = load("[profiles]\nfile = 'p.csv'\n[calendar]\nfile = 'c.csv'").system;
    system.commitment = {1, {0, 0, 1, 0, 0, 1, 0, 0}};
    const std::vector<SampleHour> sample = sample_hours(system, {1, 7}, 3);
    CHECK(column(sample, &SampleHour::hour) == std::vector{2, 3, 5});
    CHECK(column(sample, &SampleHour::weight) == std::vector{3, 3, 1});
    const PowerSystem part = system_of_hours(system, sample);
    CHECK(part.profiles.factors == std::vector{1.0, 0.2, 0.9});
    CHECK(part.commitment.on == std::vector<std::uint8_t>{1, 0, 1});
    CHECK(std::pair{part.calendar.at(0).hours.first, part.calendar.at(0).hours.count} == std::pair{2, 1});
}

TEST_CASE_METHOD(MeshPairs, "the screen finds the pairs that running them all ranks first",
                 "[program][mpi]") {
    const Risks all = pair_risks("all", 1);
    REQUIRE(all.size() == 780);
    const double best = sum_of_largest(all, 20);
    REQUIRE(best > 0);

    const Risks exact = pair_risks("riskiest", 72);
    REQUIRE(exact.size() == 20);
    for (const auto& [name, risk] : exact) {
        CHECK(risk == Approx(all.at(name)));
    }
    CHECK(sum_of_largest(exact, 20) == Approx(best));
    CHECK(stored("pairs") == 780);
    CHECK(stored("estimated_risk") == Approx(sum_of_largest(all, 780)));
    CHECK(stored("estimated_kept_risk") == Approx(best));

    const Risks sampled = pair_risks("riskiest", 8);
    CHECK(sum_of_largest(sampled, 20) > 0.95 * best);
    const double estimate = stored("estimated_risk");
    CHECK(pair_risks("riskiest", 8, 3) == sampled);
    CHECK(stored("estimated_risk") == estimate);
}

TEST_CASE_METHOD(Sandbox, "a pair with no feasible dispatch is kept, and fails the run", "[program]") {
    // The shifter of branch 1 drives 175 MW round a loop with one other branch, and 116 MW through each
    // of two; the ratings are 120 MW, or none on the shifter.
    write("loop.m",
          "mpc.baseMVA = 100;\nmpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1 1; 2 1 1 0 0 0 1 1 0 230 1 1 1];\n"
          "mpc.gen = [1 0 0 0 0 1 100 1 9 0];\nmpc.gencost = [2 0 0 2 10 0];\nmpc.branch = [\n"
          "1 2 0 0.05 0 0 0 0 0 10 1;\n1 2 0 0.05 0 120 0 0 0 0 1;\n1 2 0 0.05 0 120 0 0 0 0 1;\n"
          "1 2 0 0.05 0 120 0 0 0 0 1];\n");
    const Finished run =
        gridrisk({"risk", "loop.m", "--hours", "1:2", "--set", "contingencies.pairs=riskiest"});
    CHECK(run.status == 1);
    CHECK_THAT(run.out, Contains("3 had cells with no value") && Contains("branch:2+branch:3  infeasible"));
}
