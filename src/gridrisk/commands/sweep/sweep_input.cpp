#include "gridrisk/commands/sweep/sweep_input.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/study/study_keys.hpp"

#include <set>

namespace gridrisk {
namespace {

void check_point(const SweepPlan& plan, std::int64_t point) {
    try {
        plan.command.check(plan.input(point));
    } catch (const InputError& error) {
        throw InputError(std::string(error.what()) + "; at " + plan.describe(point));
    }
}

/// Keys such as a count of years decide which files are read, as do those that name them. Numbers that are
/// not whole never do.
bool may_choose_files(const Settings& settings, const SweepAxis& axis) {
    return settings.type(axis.key) != KeyType::number;
}

/// The first point with each combination of the values that may choose files. Every rank reads these.
std::vector<std::int64_t> points_with_new_files(const SweepPlan& plan, const Settings& settings) {
    std::vector<std::size_t> axes;
    for (std::size_t axis = 0; axis < plan.axes.size(); ++axis) {
        if (may_choose_files(settings, plan.axes[axis])) {
            axes.push_back(axis);
        }
    }
    std::set<std::string> seen;
    std::vector<std::int64_t> points;
    for (std::int64_t point = 0; point < plan.points; ++point) {
        std::string values;
        for (const std::size_t axis : axes) {
            values += plan.value(axis, point).label + '\0';
        }
        if (seen.insert(values).second) {
            points.push_back(point);
        }
    }
    return points;
}

} // namespace

Study read_sweep(const PointInput& common, SweepPlan& plan) {
    Settings settings(study_keys(), common.input.parent_path());
    if (folded(common.input.extension().string()) == "toml") {
        InputLog noted_by_the_points;
        settings.read_toml(read_text_file(common.input, noted_by_the_points));
    }
    for (const std::string& assignment : common.overrides) {
        settings.set(assignment);
    }
    plan = plan_sweep(settings, common);
    for (const std::int64_t point : points_with_new_files(plan, settings)) {
        check_point(plan, point);
    }
    Study study = common.cache->noted();
    study.resolved_toml = settings.to_toml();
    return study;
}

void check_points(const SweepPlan& plan) {
    succeed_or_fail_together([&] {
        const std::int64_t end = plan.points * (this_rank() + 1) / rank_count();
        for (std::int64_t point = plan.points * this_rank() / rank_count(); point < end; ++point) {
            check_point(plan, point);
        }
    });
}

} // namespace gridrisk
