#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "support/example_studies.hpp"

#include <catch2/catch.hpp>
#include <sched.h>

#include <sstream>

namespace gridrisk::testing {
namespace {

using Catch::Contains;

void check_one_error(const Finished& run, int status, const std::string& words) {
    INFO(run.err);
    CHECK(run.status == status);
    CHECK(run.out.empty());
    const Words errors = run.err_lines("error: ");
    REQUIRE(errors.size() == 1);
    CHECK_THAT(errors[0], Contains(words));
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    return text.replace(text.find(from), from.size(), to);
}

} // namespace

TEST_CASE("Every command has help with an example", "[program]") {
    const Sandbox sandbox;
    CHECK_THAT(sandbox.gridrisk({"--version"}).out, Catch::Matches("gridrisk \\d+\\.\\d+\\.\\d+\n"));
    for (const std::string command : {"check", "risk", "export"}) {
        const Finished help = sandbox.gridrisk({command, "--help"});
        CHECK(help.status == 0);
        CHECK_THAT(help.out, Contains("Example") && Contains("  gridrisk " + command + " "));
    }
}

TEST_CASE("Bad usage gives status 2, one line and no file", "[program]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const Words before = sandbox.files();
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "no command"},
        {"rsik triangle.toml", "the commands are init, plan, check, risk"},
        {"risk", "INPUT"},
        {"risk absent.toml", "absent.toml"},
        {"risk triangle.toml --fast", "--fast"},
        {"risk triangle.toml --threads 0", "--threads"},
        {"risk triangle.toml --time-limit 0", "--time-limit"},
        {"risk triangle.toml --time-limit 1:30", "number of seconds"},
        {"risk triangle.toml --time-limit nan", "--time-limit"},
        {"risk triangle.toml --verify -3", "--verify"},
        {"risk triangle.toml --hours 0:2", "FIRST:LAST"},
        {"risk triangle.toml --hours 3:2", "FIRST:LAST"},
        {"risk triangle.toml --hours 1:4", "<= 3"},
        {"risk triangle.toml --hours 2", "FIRST:LAST"},
        {"risk triangle.toml --explain 4,branch:1", "from 1 to 3"},
        {"risk triangle.toml --explain 1,branch:9", "branch:9"},
        {"risk triangle.toml --explain 1,branch:1 --verify 3", "excludes"},
        {"risk triangle.toml -o absent/r.h5", "No such file"},
        {"risk triangle.toml -o triangle.m --force", "is an input"},
        {"export absent.h5", "No such file"},
        {"export triangle.m", "cannot be read as a result"},
    };
    for (const auto& [arguments, words] : cases) {
        INFO(arguments);
        const Finished run = sandbox.gridrisk(split(arguments, ' '));
        check_one_error(run, 2, words);
        CHECK(split(run.err, '\n').size() == 1);
    }
    CHECK(sandbox.files() == before);
}

TEST_CASE("Under mpirun an error is printed once", "[program]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    check_one_error(sandbox.gridrisk(3, {"risk", "absent.toml"}), 2, "absent.toml");
    check_one_error(sandbox.gridrisk(3, {"risk", "triangle.toml", "--fast"}), 2, "--fast");
    check_one_error(sandbox.gridrisk(3, {"check", "absent.toml"}), 2, "absent.toml");

    sandbox.write("other.m", replaced(sandbox.read("triangle.m"), "200", "201"));
    const auto with_other_ranks_reading = [&](const std::string& input) {
        return sandbox.gridrisk(1, {"risk", "triangle.m", ":", "-n", "2", gridrisk_path(), "risk", input});
    };
    check_one_error(with_other_ranks_reading("absent.m"), 2, "on rank 1");
    check_one_error(with_other_ranks_reading("other.m"), 2, "differs from what rank 0 read");
}

TEST_CASE("check and export print once under mpirun", "[program]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    REQUIRE(sandbox.gridrisk({"risk", "triangle.toml"}).status == 0);
    for (const Words& command :
         {Words{"check", "triangle.toml", "--json"}, Words{"export", "triangle-risk.h5"}}) {
        const Finished on_ranks = sandbox.gridrisk(2, command);
        CHECK(on_ranks.status == 0);
        CHECK_FALSE(on_ranks.out.empty());
        CHECK(on_ranks.out == sandbox.gridrisk(command).out);
    }
}

TEST_CASE("An existing result is replaced only with --force", "[program]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    sandbox.write("r.h5", "old");
    check_one_error(sandbox.gridrisk({"risk", "triangle.toml", "-o", "r.h5"}), 2, "--force");
    check_one_error(sandbox.gridrisk(2, {"risk", "triangle.toml", "-o", "r.h5"}), 2, "--force");
    CHECK(sandbox.read("r.h5") == "old");
    CHECK(sandbox.gridrisk({"risk", "triangle.toml", "-o", "r.h5", "--force"}).status == 0);
    CHECK(ResultReader(sandbox.path("r.h5")).dataset("/risk/hour").rows() == 3);
}

TEST_CASE("A disk that fills gives one clear error and loses nothing", "[program]") {
    const Sandbox sandbox;
    write_mesh(sandbox);
    const Words arguments{"risk", "mesh.m", "--hours", "1:1800", "--force", "-o", "r.h5"};
    REQUIRE(sandbox.gridrisk(arguments).status == 0);
    const std::string old = sandbox.read("r.h5");
    for (const std::size_t limit :
         {std::size_t{2000}, std::size_t{30000}, old.size() / 2, old.size() - 100}) {
        INFO(limit);
        const Finished run =
            sandbox.run(Words{"prlimit", "--fsize=" + std::to_string(limit), gridrisk_path()} + arguments);
        // Either file may be the first to fill.
        check_one_error(run, 1, ": File too large");
        CHECK_THAT(run.err, Contains("r.h5: cannot write the result") ||
                                Contains("r.h5.journal: cannot write the journal"));
        CHECK(std::filesystem::remove(sandbox.path("r.h5.journal")) ==
              (run.err_lines("saved: ").size() == 1));
        CHECK(sandbox.files() == Words{"mesh.m", "r.h5"});
        CHECK(sandbox.read("r.h5").compare(old) == 0);
    }
}

TEST_CASE("A run that is told to end removes its temporary file", "[program]") {
    const Sandbox sandbox;
    write_mesh(sandbox);
    // The run blocks on a full pipe when it prints its assumptions, after it has opened the result.
    const std::string script = R"(mkfifo pipe; exec 3<>pipe; rm pipe
        dd if=/dev/zero of=/dev/fd/3 oflag=nonblock bs=4096 2>/dev/null
        "$0" risk mesh.m 2>&3 &
        until [ -s mesh-risk.h5.$!.tmp ]; do sleep 0.01; done
        kill $!; wait $!)";
    CHECK(sandbox.run({"sh", "-c", script, gridrisk_path()}).status == 75);
    CHECK(sandbox.files() == Words{"mesh.m"});
}

TEST_CASE("Threads follow the option, then OMP_NUM_THREADS, then the cores", "[program]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    const Words risk{gridrisk_path(), "risk", "triangle.toml", "--force"};
    const Words one_core{"taskset", "--cpu-list", std::to_string(sched_getcpu())};
    CHECK_THAT(sandbox.run(one_core + risk).out, Contains("(1 thread)"));
    CHECK_THAT(sandbox.run(Words{"env", "OMP_NUM_THREADS=3"} + risk).out, Contains("(3 threads)"));

    const Finished bound =
        sandbox.run(mpirun(1) + Words{"-x", "OMP_NUM_THREADS=3"} + one_core + risk + Words{"--threads", "2"});
    CHECK_THAT(bound.out, Contains("(2 threads)"));
    CHECK_THAT(bound.err, Contains("warning: 2 threads share 1 core") && Contains("--bind-to none"));
}

TEST_CASE("export reaches every dataset, and lists the tables when one is unknown", "[program]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    REQUIRE(sandbox.gridrisk({"risk", "triangle.toml", "-o", "r.h5", "--verify", "2"}).status == 0);
    const Words ranking = split(sandbox.gridrisk({"export", "r.h5"}).out, '\n');
    REQUIRE(ranking.size() == 7);
    CHECK_THAT(ranking[1], Catch::StartsWith("1,branch:4,"));
    CHECK_THAT(sandbox.gridrisk({"export", "r.h5", "price"}).out, Catch::StartsWith("hour,1,2,3,4\n1,"));
    CHECK_THAT(sandbox.gridrisk({"export", "r.h5", "hours"}).out,
               Catch::StartsWith("hour,time,base_cost,base_load_lost_mw,hourly_risk\n1,2030-01-01 00:00,"));
    CHECK(sandbox.gridrisk({"export", "r.h5", "network/generators", "-o", "units.csv"}).status == 0);
    CHECK(sandbox.read("units.csv") == "element,bus,name\ngenerator:1,1,\ngenerator:2,3,\n");
    check_one_error(sandbox.gridrisk({"export", "r.h5", "prices"}), 2, "ranking, base_cost, ");
    check_one_error(sandbox.run({"sh", "-c", "exec \"$0\" export r.h5 >/dev/full", gridrisk_path()}), 1,
                    "No space left");

    const ResultReader result(sandbox.path("r.h5"));
    for (const std::string& path : result.dataset_paths()) {
        INFO(path);
        std::ostringstream out;
        CsvWriter csv(out, "text");
        export_table(result, path, "/", {}, csv);
        CHECK(split(out.str(), '\n').size() > result.dataset(path).rows());
    }
}

TEST_CASE("export refuses a result that is cut short", "[program]") {
    const Sandbox sandbox;
    write_triangle(sandbox);
    REQUIRE(sandbox.gridrisk({"risk", "triangle.toml", "-o", "r.h5"}).status == 0);
    const std::string bytes = sandbox.read("r.h5");

    sandbox.write("short.h5", bytes.substr(0, bytes.size() / 2));
    check_one_error(sandbox.gridrisk({"export", "short.h5"}), 2, "truncated");
}

} // namespace gridrisk::testing
