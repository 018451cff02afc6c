// Files and leaks: what a run may replace, what a page holds, and whose work a run goes on with.

#include "gridrisk/result/result_reader.hpp"
#include "support/example_studies.hpp"
#include "support/fault_case.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <map>

namespace gridrisk::testing {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

Finished run(const Sandbox& box, const std::string& command) {
    return box.gridrisk(split(command, ' '));
}

void succeed(const Sandbox& box, const std::string& command) {
    const Finished done = run(box, command);
    CAPTURE(command, done.err);
    REQUIRE(done.status == 0);
}

void expect_kept(const Sandbox& box, const std::string& command, const std::string& file) {
    const std::string before = box.read(file);
    const Finished refused = run(box, command + " " + file + " --force");
    CAPTURE(command, file);
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, Contains("is an input"));
    CHECK(box.read(file) == before);
}

/// A copy of the program with another build ID, as an upgrade has.
std::string write_other_build(const Sandbox& box) {
    fs::copy_file(gridrisk_path(), box.path("other"));
    std::string program = box.read("other");
    const std::string note("\x03\0\0\0GNU\0", 8);
    program.at(program.find(note) + note.size()) ^= 1;
    box.write("other", program);
    return box.path("other").string();
}

/// Every file whose path holds `part`, with its bytes.
std::map<fs::path, std::string> files_with(const Sandbox& box, const std::string& part) {
    std::map<fs::path, std::string> files;
    for (const fs::path& file : fs::recursive_directory_iterator(box.path())) {
        if (fs::is_regular_file(file) && file.string().find(part) != std::string::npos) {
            files[file] = box.read(file.string());
        }
    }
    return files;
}

} // namespace

TEST_CASE("no file that a study names is replaced, read or not", "[defaults]") {
    const FaultCase box("running/input-replaced");
    box.write("study.toml",
              box.read("study.toml") +
                  "maintenance.tasks = 'book.xlsx#Tasks'\n"
                  "years.profiles = ['wet.csv']\nsweep.vary = ['costs.file = \"\", dear.csv']\n");
    for (const char* file : {"book.xlsx", "wet.csv", "dear.csv", "given.csv"}) {
        box.write(file, "the user's own\n");
    }
    fs::create_symlink("net.m", box.path("soft"));
    fs::create_hard_link(box.path("net.m"), box.path("hard"));
    succeed(box, "health study.toml --set units.file=given.csv -o r.h5");
    for (const char* file :
         {"net.m", "study.toml", "soft", "hard", "book.xlsx", "wet.csv", "dear.csv", "given.csv"}) {
        for (const char* command :
             {"health study.toml --set units.file=given.csv -o", "export r.h5 -o", "report r.h5 -o"}) {
            expect_kept(box, command, file);
        }
    }
    expect_kept(box, "health study.toml --set network.file=other.m -o", "net.m");

    fs::create_directory(box.path("copy"));
    for (const std::string file : {"study.toml", "net.m", "r.h5"}) {
        fs::copy(box.path(file), box.path("copy/" + file));
    }
    expect_kept(box, "export copy/r.h5 -o", "copy/net.m");

    box.write("copy/rates.csv", "element,failures_per_year,repair_hours\nbranch:1,1,10\n");
    fs::remove(box.path("copy/study.toml"));
    fs::create_symlink("rates.csv", box.path("copy/study.toml"));
    CHECK_THAT(run(box, "init net.m --set reliability.file=copy/rates.csv -o copy --force").err,
               Contains("is an input"));

    fs::create_directories(box.path("case/SourceData"));
    box.write("case/SourceData/bus.csv", "Bus ID\n");
    expect_kept(box, "health study.toml --set network.file=case -o", "case/SourceData/bus.csv");
}

TEST_CASE("what replaces a file has its mode", "[defaults]") {
    const FaultCase box("running/input-replaced");
    succeed(box, "health study.toml -o r.h5");
    const auto mode = static_cast<fs::perms>(GENERATE(0600, 0664, 0440));
    for (const std::string command : {"health study.toml -o", "export r.h5 -o", "opf net.m --solved-case"}) {
        box.write("out.m", "old");
        fs::permissions(box.path("out.m"), mode);
        succeed(box, command + " out.m --force");
        CHECK(box.read("out.m") != "old");
        CHECK(fs::status(box.path("out.m")).permissions() == mode);
        fs::remove(box.path("out.m"));
    }
}

TEST_CASE("a page tells nothing of the machine or its folders", "[defaults]") {
    const FaultCase box("running/report-hidden-path");
    fs::create_directory(box.path("secret place"));
    box.write("secret place/load.csv", "load,Pr\xe9vu\n1,1\n");
    box.write("secret place/assign.csv", "kind,id,profile\narea,1,load\n");
    const std::string secret = box.path("secret place/").string();
    const Words absolute{box.path("net.m"),
                         "-o",
                         box.path("r.h5"),
                         "--set",
                         "profiles.file=" + secret + "load.csv",
                         "--set",
                         "profiles.assign=" + secret + "assign.csv",
                         "--set",
                         "maintenance.tasks=" + secret + "unread/tasks.csv"};
    const Words options = GENERATE(true, false) ? absolute : Words{"net.m", "-o", "r.h5"};
    REQUIRE(box.gridrisk(Words{"risk"} + options).status == 0);
    fs::rename(box.path("r.h5"), secret + "moved.h5");
    REQUIRE(box.gridrisk({"report", secret + "moved.h5", "-o", "r.html"}).status == 0);
    const std::string page = box.read("r.html");
    const std::string host = ResultReader(secret + "moved.h5").dataset("/run/ranks/host").texts().at(0);
    for (const std::string& hidden :
         Words{box.path().parent_path().parent_path().filename(), "secret place", '"' + host + '"',
               "/run/ranks", "/run/input", "/run/phases", "/risk/base_cost", "/risk/counts/pivots"}) {
        CAPTURE(hidden);
        CHECK(page.find(hidden) == std::string::npos);
    }
    CHECK(page.find("\"net.m\"") != std::string::npos);
}

TEST_CASE("a page that draws no network holds none", "[defaults]") {
    const FaultCase box("running/report-hidden-path");
    succeed(box, "sweep net.m --hours 1:2 --vary dispatch.spill_price=1,2 -o r.h5");
    succeed(box, "report r.h5");
    CHECK(box.read("r.html").find("\"/network/branches/from_bus\":") == std::string::npos);
}

TEST_CASE("a script that is a rank may call gridrisk twice", "[defaults]") {
    const FaultCase box("running/called-from-mpi-job");
    const int ranks = GENERATE(1, 2);
    const Finished twice =
        box.run(Words{"env", "GRIDRISK=" + gridrisk_path()} + mpirun(ranks) + Words{"sh", "twice.sh"});
    CHECK(twice.status == 0);
    CHECK(std::ranges::count(split(twice.out, '\n'), "first: 0") == ranks);
    CHECK(std::ranges::count(split(twice.out, '\n'), "second: 0") == ranks);
}

TEST_CASE("a wrapper passes its place among the ranks on, once", "[defaults]") {
    const Sandbox box;
    write_triangle(box);
    const std::string risk = gridrisk_path() + " risk triangle.toml -o ";
    const Finished both =
        box.run(mpirun(2) + Words{"sh", "-c", risk + "joint.h5 && " + risk + "own$PMIX_RANK.h5 && true"});
    CAPTURE(both.err);
    REQUIRE(both.status == 0);
    const auto ranks_of = [&](const char* file) {
        return ResultReader(box.path(file)).dataset("/run/ranks/rank").rows();
    };
    CHECK(ranks_of("joint.h5") == 2);
    CHECK(ranks_of("own0.h5") == 1);
    CHECK(ranks_of("own1.h5") == 1);
}

TEST_CASE("as an MPI program, call gridrisk", "[.][child_of_mpi]") {
    const std::string command = gridrisk_path() + " risk triangle.toml --quiet -o child$PMIX_RANK.h5";
    CHECK(std::system(command.c_str()) == 0);
}

TEST_CASE("the child of an MPI program runs alone", "[defaults]") {
    const Sandbox box;
    write_triangle(box);
    const Finished job = box.run(mpirun(2) + Words{fs::read_symlink("/proc/self/exe"), "[child_of_mpi]"});
    CAPTURE(job.out, job.err);
    REQUIRE(job.status == 0);
    for (const char* file : {"child0.h5", "child1.h5"}) {
        CHECK(ResultReader(box.path(file)).dataset("/run/ranks/rank").rows() == 1);
    }
}

TEST_CASE("after an upgrade a run starts afresh, and the old journal stays whole", "[defaults]") {
    const Sandbox box;
    write_triangle(box);
    const std::string other = write_other_build(box);
    // A second name for the journal outlives the run, with all its tasks.
    box.write("r.h5.journal", "");
    fs::create_hard_link(box.path("r.h5.journal"), box.path("saved"));
    REQUIRE(box.run({other, "risk", "triangle.toml", "-o", "r.h5"}).status == 0);
    CHECK_THAT(run(box, "risk triangle.toml -o r.h5 --resume").err, Contains("program build was"));
    fs::remove(box.path("r.h5"));
    fs::rename(box.path("saved"), box.path("r.h5.journal"));
    const auto before = files_with(box, "journal");

    const Finished afresh =
        run(box, std::string("risk triangle.toml -o r.h5") + GENERATE("", " --resume", " --force"));
    CHECK(afresh.status == 0);
    CHECK_THAT(afresh.err, Contains("r.h5.journal: another build") && Contains("starts afresh"));
    CHECK(ResultReader(box.path("r.h5")).dataset("/run/batches/resumed_tasks").numbers() == std::vector{0.0});
    CHECK(files_with(box, "journal") == before);

    fs::remove(box.path("r.h5"));
    CHECK_THAT(box.run({other, "risk", "triangle.toml", "-o", "r.h5", "--resume"}).err,
               Contains("resumed: 1 finished task"));
}

TEST_CASE("after an upgrade a plan computes each stage, and the old ones stay whole", "[defaults]") {
    const Sandbox box;
    write_triangle(box);
    // The plan ends after its first stage, as a flow is far beyond this rating.
    box.write("t.csv", "transformer,rating_mva,cooling\nbranch:4,0.01,ONAN\n");
    const std::string plan = "plan triangle.toml -o p.h5 --resume --set loading.transformers=t.csv";
    REQUIRE(box.run(Words{write_other_build(box)} + split(plan, ' ')).status == 2);
    const auto before = files_with(box, "p.h5.journal");
    REQUIRE(before.size() == 1);

    box.write("t.csv", "transformer,rating_mva,cooling\nbranch:4,10,ONAN\n");
    const Finished afresh = run(box, plan);
    CHECK(afresh.status == 0);
    CHECK_THAT(afresh.err, Contains("p.h5.journal: another build"));
    CHECK(ResultReader(box.path("p.h5")).dataset("/run/stages/computed").numbers() == std::vector{1.0, 1.0});
    CHECK(files_with(box, "p.h5.journal") == before);
}

} // namespace gridrisk::testing
