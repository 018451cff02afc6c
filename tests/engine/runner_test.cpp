#include "gridrisk/core/error.hpp"
#include "gridrisk/engine/runner.hpp"
#include "gridrisk/parallel/packing.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <map>

namespace gridrisk {
namespace {

/// A runner in this process, with no result.
struct Bench {
    explicit Bench(std::size_t memory_bytes = 256'000'000)
        : runner({record, nullptr, 1, true}, memory_bytes) {}

    void run(const std::function<void(Run&)>& job) {
        Run top(runner, false, std::nullopt);
        runner.run([&] { job(top); });
    }

    RunRecord record{.ranks = {RankRecord()}};
    Runner runner;
};

std::int64_t sum_of_tasks(Run& run, std::int64_t tasks,
                          const std::function<std::int64_t(std::int64_t)>& task) {
    std::int64_t sum = 0;
    for (const Bytes& result :
         run.over_ranks()(tasks, "terms", [&](std::int64_t index) { return pack(task(index)); })) {
        sum += unpack<std::int64_t>(result);
    }
    return sum;
}

TEST_CASE("as many jobs share a wave as the memory allows, and an equal sub-job runs once", "[runner]") {
    const int jobs_at_once = GENERATE(1, 4, 60);
    constexpr std::size_t job_bytes = 2'000'000;
    Bench bench(jobs_at_once * job_bytes);
    int open = 0;
    int most_open = 0;
    int shared_tasks = 0;
    std::map<std::int64_t, std::int64_t> sums;

    bench.run([&](Run& top) {
        top.side_by_side(60, "points", [&](Run& run, std::int64_t point) {
            most_open = std::max(most_open, ++open);
            run.holds(job_bytes);
            const std::int64_t a = point % 3 + 1;
            const std::int64_t b = point / 3 + 1;
            const auto tenfold = run.once(std::to_string(a), 8, [&] {
                return sum_of_tasks(run, 1, [&](std::int64_t) { return ++shared_tasks, 10 * a; });
            });
            sums[point] = *tenfold + sum_of_tasks(run, 3, [&](std::int64_t task) { return b * (task + 1); });
            --open;
        });
    });

    REQUIRE(sums.size() == 60);
    for (const auto& [point, sum] : sums) {
        CHECK(sum == 10 * (point % 3 + 1) + 6 * (point / 3 + 1));
    }
    CHECK(shared_tasks == 3);
    CHECK(bench.runner.work.at("stages_shared") == 57);
    CHECK(most_open == jobs_at_once);
    CHECK(std::ranges::max(bench.record.batches, {}, &BatchRecord::tasks).tasks == 3 * jobs_at_once);
}

TEST_CASE("jobs with the same first step of their tasks solve it once", "[runner]") {
    Bench bench;
    int solves = 0;
    int last_users = 0;
    std::map<std::int64_t, std::vector<std::int64_t>> found;
    bench.run([&](Run& top) {
        top.side_by_side(6, "points", [&](Run& run, std::int64_t point) {
            const std::int64_t base = 100 * (point % 2);
            const SharedTask task{std::to_string(base),
                                  [&](std::int64_t index) { return ++solves, base + index; },
                                  [&](std::int64_t, std::any& solved, bool is_last) {
                                      last_users += is_last ? 1 : 0;
                                      return pack(std::any_cast<std::int64_t>(solved) * point);
                                  }};
            run.fan_out({2, 2, "cells"}, task, [&](const TaskResult& result) {
                CHECK(result.report.task == std::ssize(found[point]));
                found[point].push_back(unpack<std::int64_t>(result.bytes));
            });
        });
    });
    CHECK(solves == 4);
    CHECK(last_users == 4);
    CHECK(found[4] == std::vector<std::int64_t>{0, 4});
    CHECK(found[5] == std::vector<std::int64_t>{500, 505});
}

TEST_CASE("a job's own failure reaches those that wait for it, and no others", "[runner]") {
    Bench bench;
    std::map<std::int64_t, std::string> ends;
    bench.run([&](Run& top) {
        top.side_by_side(4, "points", [&](Run& run, std::int64_t point) {
            try {
                run.side_by_side(2, "years", [&](Run& year, std::int64_t) {
                    year.once(point < 2 ? "broken" : "sound", 8, [&] {
                        return sum_of_tasks(year, 2, [&](std::int64_t task) {
                            return point < 2 && task == 1 ? throw std::runtime_error("singular") : task;
                        });
                    });
                });
                ends[point] = "done";
            } catch (const JobFailed& error) {
                ends[point] = error.what();
            }
        });
    });
    const std::string reason = "task 2 of the terms failed: singular";
    CHECK(ends == std::map<std::int64_t, std::string>{{0, reason}, {1, reason}, {2, "done"}, {3, "done"}});
}

TEST_CASE("any other error ends all jobs at once, the latest first", "[runner]") {
    std::vector<std::int64_t> unwound;
    const auto fail = [&] {
        Bench().run([&](Run& top) {
            top.side_by_side(3, "stages", [&](Run& run, std::int64_t stage) {
                const std::shared_ptr<void> guard(nullptr, [&](void*) { unwound.push_back(stage); });
                run.fan_out(
                    {1, 1, "blocks"}, [](std::int64_t) { return Bytes(); },
                    [](const TaskResult&) { throw std::runtime_error("the disk is full"); });
                FAIL("a job went on after the error");
            });
        });
    };
    CHECK_THROWS_WITH(fail(), "the disk is full");
    CHECK(unwound == std::vector<std::int64_t>{2, 1, 0});
}

TEST_CASE("bad input that a job's one task finds keeps its file and line", "[runner]") {
    SourceLine where;
    try {
        Bench().run([](Run& run) {
            run.in_one_task("fleets", []() -> Output { throw InputError({"flows.csv", 7}, "no number"); });
        });
    } catch (const InputError& error) {
        where = error.where();
    }
    CHECK(where.file == "flows.csv");
    CHECK(where.line == 7);
}

} // namespace
} // namespace gridrisk
