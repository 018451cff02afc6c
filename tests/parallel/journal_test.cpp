#include "gridrisk/parallel/journal.hpp"

#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/shared_matrix.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>

#include <csignal>
#include <numeric>
#include <thread>

namespace gridrisk::testing {
namespace {

using namespace std::chrono_literals;
using Tasks = std::vector<std::int64_t>;

// Sizes from docs/clusters.md, for the identity "id" and payloads of five bytes.
constexpr std::size_t header_size = 32 + 2;
constexpr std::size_t head_size = 48;
constexpr std::size_t record_size = head_size + 5;

Bytes payload(std::int64_t task) {
    return to_bytes(std::to_string(10000 + task));
}

void write_journal(const std::filesystem::path& path, const Tasks& tasks,
                   const std::string& identity = "id") {
    Journal journal(path);
    journal.start_afresh(identity);
    journal.begin_batch("first");
    for (const std::int64_t task : tasks) {
        journal.append({{.task = task}, payload(task)});
    }
}

Tasks intact_tasks(const std::filesystem::path& path) {
    Journal journal(path);
    journal.begin_batch("first");
    for (const std::int64_t task : journal.saved_tasks()) {
        CHECK(journal.read(task).bytes == payload(task));
    }
    return journal.saved_tasks();
}

Words this_program_running(const std::string& tag) {
    return {std::filesystem::read_symlink("/proc/self/exe").string(), tag};
}

/// Runs a batch of 8 that is journalled in the working directory, as the program would.
void run_stoppable(int threads, const TaskFunction& function) {
    catch_stop_signals();
    watch_for_stop(0);
    std::optional<Journal> journal;
    on_first_rank([&] {
        journal.emplace("j").start_afresh("id");
        journal->begin_batch("first");
    });
    run_tasks({8, threads, journal ? &*journal : nullptr}, function, [](const TaskResult&) {});
    FAIL("the run was not stopped");
}

} // namespace

TEST_CASE("A journal cut at any byte keeps its whole records, and takes more", "[journal]") {
    const Sandbox sandbox;
    write_journal(sandbox.path("j"), {0, 1, 2});
    const std::string whole = sandbox.read("j");
    REQUIRE(whole.size() == header_size + 3 * record_size);
    for (std::size_t size = 0; size <= whole.size(); ++size) {
        INFO(size);
        sandbox.write("j", whole.substr(0, size));
        Tasks expected(size < header_size ? 0 : (size - header_size) / record_size);
        std::iota(expected.begin(), expected.end(), 0);
        {
            Journal journal(sandbox.path("j"));
            REQUIRE(journal.holds_work() == !expected.empty());
            journal.holds_work() ? journal.resume() : journal.start_afresh("id");
            journal.begin_batch("first");
            journal.append({{.task = 9}, payload(9)});
        }
        expected.push_back(9);
        REQUIRE(intact_tasks(sandbox.path("j")) == expected);
    }
}

TEST_CASE("No damaged byte of a journal goes unnoticed", "[journal]") {
    const Sandbox sandbox;
    write_journal(sandbox.path("j"), {0, 1, 2});
    const std::string whole = sandbox.read("j");
    for (std::size_t at = 0; at < header_size + 2 * record_size; ++at) {
        INFO(at);
        std::string damaged = whole;
        damaged[at] ^= 4;
        sandbox.write("j", damaged);
        if (at < 16) {
            REQUIRE_THROWS_WITH(Journal(sandbox.path("j")), Catch::Contains("is not one itself"));
        } else if (at < header_size) {
            REQUIRE_THAT(Journal(sandbox.path("j")).defect(),
                         Catch::Contains(at < 20 ? "format version" : "header is damaged"));
        } else if (at >= header_size + record_size) {
            const bool in_head = at < header_size + record_size + head_size;
            REQUIRE(intact_tasks(sandbox.path("j")) == (in_head ? Tasks{0} : Tasks{0, 2}));
        }
        REQUIRE((at >= header_size || sandbox.read("j") == damaged));
    }
}

TEST_CASE("Records count only for their own run and batch", "[journal]") {
    const Sandbox sandbox;
    write_journal(sandbox.path("j"), {0});
    write_journal(sandbox.path("other"), {1}, "ID");
    sandbox.write("j", sandbox.read("j") + sandbox.read("other").substr(header_size));
    CHECK(intact_tasks(sandbox.path("j")) == Tasks{0});
    for (const Words& shapes : {Words{"another"}, Words{"first", "first"}}) {
        Journal journal(sandbox.path("j"));
        for (const std::string& shape : shapes) {
            journal.begin_batch(shape);
        }
        CHECK(journal.saved_tasks().empty());
    }
}

TEST_CASE("A journal takes in what other ranks saved, turn after turn", "[journal]") {
    const Sandbox sandbox;
    const auto take_turn = [&](int rank, const Tasks& tasks) {
        Journal journal(sandbox.path("j"));
        journal.holds_work() ? journal.resume() : journal.start_afresh("id");
        journal.begin_batch("first");
        RankJournal ranks_own(journal.folder_for_ranks(), rank, journal.stamp());
        for (const std::int64_t task : tasks) {
            REQUIRE(ranks_own.save({{.task = task}, payload(task)}));
            journal.count_task_saved_by_rank();
        }
        return journal.folder_for_ranks() / ("rank-" + std::to_string(rank));
    };
    std::filesystem::resize_file(take_turn(1, {3, 1, 4}), 3 * record_size - 1);
    take_turn(1, {5, 3});
    take_turn(7, {0});
    CHECK(intact_tasks(sandbox.path("j")) == Tasks{0, 1, 3, 5});
    CHECK(Journal(sandbox.path("j")).tasks() == 4);

    SECTION("and drops it with the rest") {
        write_journal(sandbox.path("j"), {2});
        CHECK(intact_tasks(sandbox.path("j")) == Tasks{2});
        CHECK_FALSE(std::filesystem::exists(sandbox.path("j.ranks")));
    }
    SECTION("and removes nothing else") {
        sandbox.write("j.ranks/notes", "mine");
        Journal(sandbox.path("j")).remove();
        CHECK(std::distance(std::filesystem::directory_iterator(sandbox.path("j.ranks")), {}) == 1);
        CHECK(sandbox.read("j.ranks/notes") == "mine");
    }
}

TEST_CASE("Two ranks share a journalled batch", "[.][shared_out]") {
    std::optional<Journal> journal;
    on_first_rank([&] {
        journal.emplace("j").start_afresh("id");
        journal->begin_batch("first");
        // To the other rank, a folder that is gone is like one on another file system.
        if (std::filesystem::exists("unshared")) {
            std::filesystem::remove(journal->folder_for_ranks());
        }
    });
    std::int64_t by_other_rank = 0;
    run_tasks({8, 1, journal ? &*journal : nullptr}, payload,
              [&](const TaskResult& result) { by_other_rank += result.report.rank; });
    on_first_rank([&] {
        CHECK(by_other_rank > 0);
        CHECK(journal->tasks() == 8);
        const std::size_t own = std::filesystem::exists("unshared") ? 8 : 8 - by_other_rank;
        CHECK(std::filesystem::file_size("j") == header_size + own * record_size);
    });
}

TEST_CASE("Each rank saves its own tasks, and rank 0 those of a rank that cannot", "[journal]") {
    const Sandbox sandbox;
    if (GENERATE(false, true)) {
        sandbox.write("unshared", "");
    }
    const Finished run = sandbox.run(mpirun(2) + this_program_running("[shared_out]"));
    INFO(run.out << run.err);
    CHECK(run.status == 0);
    CHECK(intact_tasks(sandbox.path("j")) == Tasks{0, 1, 2, 3, 4, 5, 6, 7});
}

TEST_CASE("Saved tasks reach the sink in their turn, and do not run again", "[journal][ranks]") {
    const Sandbox sandbox;
    const Tasks saved{0, 1, 4, 7, 9};
    write_journal(sandbox.path("j"), {9, 4, 0, 7, 1});
    Journal journal(sandbox.path("j"));
    journal.resume();
    journal.begin_batch("first");
    std::int64_t next = 0;
    const auto task = [&](std::int64_t number) {
        return std::ranges::count(saved, number) > 0 ? throw FatalError("run again") : payload(number);
    };
    run_tasks({10, GENERATE(1, 2), &journal}, task, [&](const TaskResult& result) {
        CHECK(result.resumed == (std::ranges::count(saved, next) > 0));
        CHECK(result.bytes == payload(next++));
    });
    CHECK(next == (this_rank() == 0 ? 10 : 0));
    CHECK(journal.tasks() == (this_rank() == 0 ? 10 : 5));
}

TEST_CASE("The first task never ends, and the last asks for a stop", "[.][overtaken]") {
    const SharedMatrix zeros(1, 8);
    run_stoppable(2, [&](std::int64_t task) {
        // It reads shared memory to the last, as a real task does.
        while (task == 0 && *static_cast<const volatile double*>(zeros.row(0)) == 0) {
            std::this_thread::yield();
        }
        if (task == 7) {
            std::raise(SIGUSR1);
        }
        return payload(task);
    });
}

TEST_CASE("A stop saves tasks that finished out of order, and waits for no long one", "[journal]") {
    const Sandbox sandbox;
    const Words launcher = GENERATE(Words{}, mpirun(2));
    const Finished run = sandbox.run(launcher + this_program_running("[overtaken]"));
    INFO(run.out << run.err);
    CHECK(run.status == 75);
    CHECK(run.err_lines("stopped: by SIGUSR1").size() == 1);
    // A stop drops what no thread has begun, and the last task goes out only once most others are back.
    const Tasks saved = intact_tasks(sandbox.path("j"));
    REQUIRE(saved.size() >= 4);
    CHECK(saved.front() > 0);
}

TEST_CASE("The only thread is in a task that never ends", "[.][busy]") {
    run_stoppable(1, [](std::int64_t task) {
        if (task == 3) {
            std::raise(SIGTERM);
            std::this_thread::sleep_for(1h);
        }
        return payload(task);
    });
}

TEST_CASE("A stop ends a process whose main thread is busy", "[journal]") {
    const Sandbox sandbox;
    CHECK(sandbox.run(this_program_running("[busy]")).status == 75);
    CHECK(intact_tasks(sandbox.path("j")) == Tasks{0, 1, 2});
}

} // namespace gridrisk::testing
