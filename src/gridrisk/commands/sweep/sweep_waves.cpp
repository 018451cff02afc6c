#include "gridrisk/commands/sweep/sweep_waves.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/parallel/collective.hpp"

#include <algorithm>
#include <deque>
#include <set>

namespace gridrisk {
namespace {

/// Enough that a thousand cores seldom wait for a wave's last task.
constexpr std::int64_t most_tasks_in_wave = 1 << 15;

/// What stages with a fingerprint handed on. The oldest goes when they outgrow the limit.
class HandedBefore {
public:
    explicit HandedBefore(std::size_t most_bytes) : most_bytes_(most_bytes) {}

    const Bytes* find(const std::string& fingerprint) const {
        const auto kept = by_fingerprint_.find(fingerprint);
        return kept == by_fingerprint_.end() ? nullptr : &kept->second;
    }

    void keep(const std::string& fingerprint, const Bytes& handed) {
        if (!fingerprint.empty() && by_fingerprint_.emplace(fingerprint, handed).second) {
            by_age_.push_back(fingerprint);
            bytes_ += fingerprint.size() + handed.size();
        }
    }

    void trim() {
        for (; bytes_ > most_bytes_ && by_age_.size() > 1; by_age_.pop_front()) {
            bytes_ -= by_age_.front().size() + by_fingerprint_.extract(by_age_.front()).mapped().size();
        }
    }

private:
    std::size_t most_bytes_;
    std::size_t bytes_ = 0;
    std::map<std::string, Bytes> by_fingerprint_;
    std::deque<std::string> by_age_;
};

struct OpenJob {
    const PointGroup* points = nullptr;
    std::unique_ptr<SweepJob> job; ///< Null once it has ended.
    Stage stage;
};

class Waves {
public:
    Waves(const SweepPlan& plan, const WaveRunner& run_wave, const PointSink& sink)
        : plan_(plan), run_wave_(run_wave), sink_(sink), handed_before_(plan.wave_bytes / 4) {}

    WorkCounts run(std::span<const PointGroup> groups) {
        for (open_jobs(groups); !open_.empty(); open_jobs(groups)) {
            const std::vector<OpenJob*> wave = choose_wave();
            run_stages(wave);
            move_on(wave);
        }
        return work_;
    }

private:
    /// Takes groups off the front until the wave is full.
    void open_jobs(std::span<const PointGroup>& groups) {
        std::size_t bytes = 0;
        std::int64_t tasks = 0;
        for (std::size_t counted = 0; !groups.empty(); groups = groups.subspan(1)) {
            for (; counted < open_.size(); ++counted) {
                bytes += open_[counted].job->bytes();
                tasks += open_[counted].stage.tasks;
            }
            if (!open_.empty() && (bytes >= plan_.wave_bytes || tasks >= most_tasks_in_wave)) {
                return;
            }
            open_job(groups.front());
        }
    }

    void open_job(const PointGroup& points) {
        OpenJob open{&points, nullptr, {}};
        succeed_or_fail_together([&] {
            open.job =
                plan_.command.start(column(points, [&](std::int64_t point) { return plan_.input(point); }));
        });
        advance(open, {});
        if (open.job) {
            open_.push_back(std::move(open));
        }
    }

    /// To the next stage that has to be run, or to the end.
    void advance(OpenJob& open, const Bytes& handed) {
        std::optional<Stage> stage;
        try {
            stage = open.job->next_stage(handed);
            while (const Bytes* known = stage ? handed_before_.find(stage->fingerprint) : nullptr) {
                ++work_["stages_shared"];
                stage = open.job->next_stage(*known);
            }
        } catch (const InputError& error) { // It shows only in the solving, and on all ranks alike.
            close(open, [&] { return std::vector(open.points->size(), Outcomes{{}, {}, error.what()}); });
            return;
        }
        if (stage) {
            open.stage = std::move(*stage);
        } else {
            close(open, [&] { return open.job->outcomes(); });
        }
    }

    void close(OpenJob& open, const std::function<std::vector<Outcomes>()>& outcomes) {
        on_first_rank([&] {
            for (std::size_t index = 0; const Outcomes& each : outcomes()) {
                sink_(open.points->at(index++), each);
            }
        });
        for (const auto& [name, count] : open.job->work()) {
            work_[name] += count;
        }
        points_done_ += std::ssize(*open.points);
        open.stage = {};
        open.job.reset();
    }

    /// Of stages with one fingerprint, only the first runs.
    std::vector<OpenJob*> choose_wave() {
        std::vector<OpenJob*> wave;
        std::set<std::string_view> fingerprints;
        for (OpenJob& open : open_) {
            if (open.stage.fingerprint.empty() || fingerprints.insert(open.stage.fingerprint).second) {
                wave.push_back(&open);
            }
        }
        return wave;
    }

    void run_stages(const std::vector<OpenJob*>& wave) {
        std::vector<std::int64_t> starts{0};
        for (const OpenJob* open : wave) {
            starts.push_back(starts.back() + open->stage.tasks);
        }
        const auto owner = [&](std::int64_t task) {
            return std::ranges::upper_bound(starts, task) - starts.begin() - 1;
        };
        run_wave_(
            starts.back(), points_done_,
            [&](std::int64_t task) { return wave[owner(task)]->stage.task(task - starts[owner(task)]); },
            [&](TaskResult result) {
                const std::ptrdiff_t index = owner(result.report.task);
                result.report.task -= starts[index];
                wave[index]->stage.take(result);
            });
        ++work_["waves"];
        work_["tasks"] += starts.back();
    }

    void move_on(const std::vector<OpenJob*>& wave) {
        ByteWriter all;
        on_first_rank([&] {
            for (const OpenJob* open : wave) {
                all.put_bytes(open->stage.hand_on ? open->stage.hand_on() : Bytes());
            }
        });
        const Bytes shared = broadcast(std::move(all).finish());
        ByteReader in(shared);
        auto ran = wave.begin();
        for (OpenJob& open : open_) {
            if (ran != wave.end() && *ran == &open) {
                ++ran;
                const Bytes handed = in.get_list<std::byte>();
                handed_before_.keep(open.stage.fingerprint, handed);
                advance(open, handed);
            } else if (const Bytes* known = handed_before_.find(open.stage.fingerprint)) {
                ++work_["stages_shared"];
                advance(open, *known);
            }
        }
        std::erase_if(open_, [](const OpenJob& open) { return !open.job; });
        handed_before_.trim();
    }

    const SweepPlan& plan_;
    const WaveRunner& run_wave_;
    const PointSink& sink_;
    std::vector<OpenJob> open_;
    HandedBefore handed_before_;
    std::int64_t points_done_ = 0;
    WorkCounts work_{{"stages_shared", 0}, {"tasks", 0}, {"waves", 0}};
};

} // namespace

WorkCounts run_in_waves(const SweepPlan& plan, std::span<const PointGroup> groups, const WaveRunner& run_wave,
                        const PointSink& sink) {
    return Waves(plan, run_wave, sink).run(groups);
}

} // namespace gridrisk
