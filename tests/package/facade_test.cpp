#include "gridrisk/gridrisk.hpp"

#include "support/example_studies.hpp"

#include <catch2/catch.hpp>

namespace gridrisk::testing {

using Catch::Contains;

TEST_CASE("the facade runs a study, on one rank or two, and reads its result", "[facade]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    StudyFile study(sandbox.path("triangle.toml"));
    // This process has started MPI, whose settings in the environment are not for the child.
    const Words clean{"env",
                      "-i",
                      "PATH=/usr/bin:/bin",
                      "HWLOC_COMPONENTS=-gl",
                      "OMPI_ALLOW_RUN_AS_ROOT=1",
                      "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"};
    study.launch_with(clean + GENERATE(Words{}, mpirun(2)));
    CHECK_THAT(study.check().json, Contains("\"buses\": 4"));
    const RunSummary summary = study.run("risk", sandbox.path("-r.h5"), {"--hours", "2:3"});
    CHECK(summary.status == RunStatus::done);
    CHECK_THAT(summary.json, Contains("\"hours\": 2"));

    const Result result(sandbox.path("-r.h5"));
    const std::string path = "/risk/consequence";
    CHECK_THAT(result.paths(), Catch::VectorContains(path));
    CHECK(result.units(path) == "$/h");
    CHECK(std::pair(result.rows(path), result.columns(path)) == std::pair<std::size_t, std::size_t>(2, 6));
    CHECK_THAT(result.numbers(path, 1, 1),
               Catch::Approx(std::vector(triangle_consequences.begin() + 12, triangle_consequences.end())));
    CHECK(result.texts("/risk/contingency").front() == "branch:1");
    CHECK_FALSE(result.has("/schedule/task"));
    CHECK_THROWS_WITH(result.numbers("/risk/consequenc"), Contains("did you mean"));
    CHECK_THROWS_AS(result.numbers(path, 1, 2), Error);
    CHECK_THROWS_AS(result.numbers("/risk/contingency"), Error);
    CHECK_THROWS_AS(result.texts(path), Error);
}

TEST_CASE("the facade throws for bad input, and returns any other status", "[facade]") {
    const Sandbox sandbox;
    write_shifter(sandbox);
    CHECK_THROWS_AS(StudyFile(sandbox.path("none.toml")), Error);
    CHECK_THROWS_AS(Result(sandbox.path("shifter.m")), Error);

    StudyFile study(sandbox.path("shifter.m"));
    CHECK(study.run("risk", sandbox.path("a.h5"), {"--hours", "1:1"}).status == RunStatus::unsound);
    CHECK(study.run("risk", sandbox.path("b.h5"), {"--time-limit", "1e-6"}).status == RunStatus::stopped);
    CHECK_THROWS_WITH(study.set("dispatch.cost_segment", "2").check(), Contains("dispatch.cost_segments"));
    CHECK_THROWS_WITH(study.launch_with({sandbox.path("none").string()}).check(), Contains("cannot run"));
}

} // namespace gridrisk::testing
