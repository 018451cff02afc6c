#include "gridrisk/commands/plan/plan_sweep.hpp"

#include "gridrisk/study/input/input_cache.hpp"
#include "gridrisk/commands/plan/plan_stages.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

/// `all` is filled on first use, as it has the plan too. Its members own what their jobs share.
std::vector<Sweepable> commands_of(const PointInput& point, std::vector<Sweepable>& all) {
    if (all.empty()) {
        all = sweepable_commands();
    }
    std::vector<Sweepable> commands;
    for (const PlanStage& stage :
         choose_stages(*load_cached_study(point.input, point.overrides, point.cache.get()).settings)) {
        if (stage.fed_by.empty()) {
            commands.push_back(*std::ranges::find(all, stage.name, &Sweepable::name));
        }
    }
    return commands;
}

/// A name that an earlier stage has taken gets the stage's in front.
template <class Named>
void append(std::vector<Named>& all, std::vector<Named> more, const std::string& stage) {
    for (Named& each : more) {
        if (std::ranges::count(all, each.name, &Named::name) > 0) {
            each.name = stage + "_" + each.name;
        }
        all.push_back(std::move(each));
    }
}

class PlanJob : public SweepJob {
public:
    PlanJob(const PointInput& point, std::vector<Sweepable>& all) {
        for (const Sweepable& command : commands_of(point, all)) {
            parts_.emplace_back(command.name, command.start({point}));
        }
    }

    std::optional<Stage> next_stage(const Bytes& handed) override {
        for (bool is_first = true; current_ < parts_.size(); ++current_, is_first = false) {
            if (std::optional<Stage> stage =
                    parts_[current_].second->next_stage(is_first ? handed : Bytes())) {
                return stage;
            }
        }
        return std::nullopt;
    }

    std::vector<Outcomes> outcomes() const override {
        Outcomes all;
        for (const auto& [name, job] : parts_) {
            Outcomes own = job->outcomes().front();
            append(all.numbers, std::move(own.numbers), name);
            append(all.lists, std::move(own.lists), name);
            if (all.failure.empty() && !own.failure.empty()) {
                all.failure = name + ": " + own.failure;
            }
        }
        return {all};
    }

    /// Earlier parts have let their models go, and later ones have made none.
    std::size_t bytes() const override { return parts_.at(current_).second->bytes(); }

private:
    std::vector<std::pair<std::string, std::unique_ptr<SweepJob>>> parts_;
    std::size_t current_ = 0;
};

} // namespace

Sweepable sweepable_plan() {
    const auto all = std::make_shared<std::vector<Sweepable>>();
    const auto check = [all](const PointInput& point) {
        for (const Sweepable& command : commands_of(point, *all)) {
            command.check(point);
        }
    };
    return {"plan", check, [all](const std::vector<PointInput>& points) {
                return std::make_unique<PlanJob>(points.front(), *all);
            }};
}

} // namespace gridrisk
