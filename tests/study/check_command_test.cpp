#include "gridrisk/commands/commands.hpp"
#include "gridrisk/io/tables/table.hpp"
#include "support/input_samples.hpp"
#include "support/public_data.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

TEST_CASE_METHOD(Sandbox, "check sums up a study", "[input]") {
    write("grid.m", sample_case);
    write("load.csv", "time,load\nnoon\x1b[2J,0.5\nlater,2\n");
    const Words command{"check", "grid.m", "--set", "profiles.file=load.csv"};

    const Finished plain = gridrisk(command);
    CHECK(plain.status == 0);
    CHECK_THAT(plain.out, Contains("3: 2 lines, 1 transformer; 2 more out of service") &&
                              Contains("173.0 MW in hour 2") && Contains("Every load follows") &&
                              !Contains("\x1b"));
    CHECK_THAT(plain.err, Contains("out of service: branch:5 and generator:4"));

    const auto summary = nlohmann::json::parse(gridrisk(command + Words{"--json"}).out);
    CHECK(summary.at("buses") == 4);
    CHECK(summary.at("branches") == 4);
    CHECK(summary.at("branches_on_isolated_buses") == 1);
    CHECK(summary.at("generators") == 3);
    CHECK(summary.at("load_mw") == 90.5);
    CHECK(summary.at("capacity_mw") == 280);
    CHECK(summary.at("contingencies") == 5);

    const Finished bad = gridrisk({"check", "grid.m", "--json", "--set", "dispatch.cost_segments=0"});
    CHECK(bad.status == 2);
    CHECK(nlohmann::json::parse(bad.out).at("error").at("file") == "--set");
}

TEST_CASE_METHOD(Sandbox, "check counts public cases as MATPOWER does", "[input]") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    InputLog log;
    const Table expected(read_text_file(*data / "formats/expected.csv", log),
                         {"file", "buses", "branches_in_service", "generators_in_service", "total_load_mw"},
                         log);
    int cases = 0;
    for (int row = 0; row < expected.row_count(); ++row) {
        const std::filesystem::path file = *data / "formats" / expected.text(row, expected.column("file"));
        if (file.extension() == ".m") {
            CAPTURE(file);
            const auto summary = nlohmann::json::parse(gridrisk({"check", file.string(), "--json"}).out);
            const auto value = [&](std::string_view name) {
                return expected.number(row, expected.column(name));
            };
            CHECK(summary.at("buses") == value("buses"));
            CHECK(summary.at("branches") == value("branches_in_service"));
            CHECK(summary.at("generators") == value("generators_in_service"));
            CHECK(summary.at("load_mw") == value("total_load_mw"));
            ++cases;
        }
    }
    CHECK(cases >= 10);
}

TEST_CASE("every PGLib case loads, with the buses that its name promises", "[input]") {
    const auto data = public_data_or_skip();
    if (!data) {
        return;
    }
    int cases = 0;
    for (const auto& entry : std::filesystem::directory_iterator(*data / "cases/pglib")) {
        if (entry.path().extension() == ".m") {
            const Study study = load_study(entry.path());
            CHECK(study.system.network.buses.count() ==
                  std::stoi(replaced(study.name, "pglib_opf_case", "")));
            ++cases;
        }
    }
    CHECK(cases > 0);
}

TEST_CASE_METHOD(Sandbox, "check takes a study for loading that has no network", "[input]") {
    write("s.toml", "loading.benefit_per_degree = 0.003\n");
    const Finished valid = gridrisk({"check", "s.toml"});
    CHECK(valid.status == 0);
    CHECK_THAT(valid.out, Contains("is valid for gridrisk loading"));
    const Finished faulty = gridrisk({"check", "s.toml", "--set", "loading.stresses=missing.csv"});
    CHECK(faulty.status == 2);
    CHECK_THAT(faulty.err, Contains("missing.csv"));
}
