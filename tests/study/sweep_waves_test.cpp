#include "gridrisk/commands/sweep/sweep_waves.hpp"

#include <catch2/catch.hpp>

namespace gridrisk {
namespace {

struct Tally {
    int open_jobs = 0;
    int most_open_jobs = 0;
    int first_stage_tasks = 0;
};

int number_in(const std::string& assignment) {
    return std::stoi(assignment.substr(assignment.find('=') + 1));
}

/// With the keys a and b, its first stage works out 10 a, and its second adds b in each of three tasks.
class TwoStageJob : public SweepJob {
public:
    TwoStageJob(const PointInput& point, Tally& tally)
        : a_(number_in(point.overrides.at(1))), b_(number_in(point.overrides.at(0))), tally_(tally) {
        tally.most_open_jobs = std::max(tally.most_open_jobs, ++tally.open_jobs);
    }
    ~TwoStageJob() override { --tally_.open_jobs; }

    std::optional<Stage> next_stage(const Bytes& handed) override {
        const auto add = [this](const TaskResult& result) { sum_ += std::stoi(to_text(result.bytes)); };
        if (++stage_ == 1) {
            const auto multiply = [this](std::int64_t) {
                ++tally_.first_stage_tasks;
                return to_bytes(std::to_string(10 * a_));
            };
            return Stage{1, multiply, add, [this] { return to_bytes(std::to_string(sum_)); },
                         std::to_string(a_)};
        }
        if (stage_ == 2) {
            sum_ = std::stoi(to_text(handed));
            return Stage{3, [this](std::int64_t task) { return to_bytes(std::to_string(b_ * (task + 1))); },
                         add};
        }
        return std::nullopt;
    }

    std::vector<Outcomes> outcomes() const override { return {{{{"sum", "1", static_cast<double>(sum_)}}}}; }
    std::size_t bytes() const override { return 1000; }

private:
    int a_;
    int b_;
    Tally& tally_;
    int stage_ = 0;
    int sum_ = 0;
};

SweepAxis counting_axis(const std::string& key, int count) {
    SweepAxis axis{key, {}};
    for (int value = 1; value <= count; ++value) {
        axis.values.push_back({std::to_string(value), std::to_string(value), value});
    }
    return axis;
}

} // namespace

TEST_CASE("waves hold a bounded number of jobs, and run a stage with a fingerprint once", "[sweep]") {
    const int jobs_at_once = GENERATE(1, 4, 60);
    Tally tally;
    SweepPlan plan;
    plan.command.start = [&](const std::vector<PointInput>& points) {
        return std::make_unique<TwoStageJob>(points.at(0), tally);
    };
    plan.axes = {counting_axis("b", 20), counting_axis("a", 3)};
    plan.points = 60;
    plan.wave_bytes = jobs_at_once * std::size_t{1000};

    std::int64_t largest_wave = 0;
    std::map<std::int64_t, double> sums;
    const WorkCounts work = run_in_waves(
        plan, plan.groups(),
        [&](std::int64_t tasks, std::int64_t, const TaskFunction& function, const TaskSink& sink) {
            largest_wave = std::max(largest_wave, tasks);
            run_tasks({tasks, 1}, function, sink);
        },
        [&](std::int64_t point, const Outcomes& outcomes) {
            REQUIRE(sums.emplace(point, outcomes.numbers.at(0).value).second);
        });

    REQUIRE(sums.size() == 60);
    for (const auto& [point, sum] : sums) {
        CHECK(static_cast<std::int64_t>(sum) == 10 * (point % 3 + 1) + 6 * (point / 3 + 1));
    }
    CHECK(tally.first_stage_tasks == 3);
    CHECK(work.at("stages_shared") == 57);
    CHECK(tally.most_open_jobs == jobs_at_once);
    CHECK(largest_wave == 3 * jobs_at_once);
}

} // namespace gridrisk
