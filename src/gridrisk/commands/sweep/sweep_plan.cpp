#include "gridrisk/commands/sweep/sweep_plan.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace gridrisk {
namespace {

constexpr std::int64_t most_points = 1000000;
/// A task of the job returns sums for each of its points.
constexpr std::size_t most_points_in_group = 1024;

const std::string& command_words() {
    static const std::string words = [] {
        std::string names;
        for (const Sweepable& command : sweepable_commands()) {
            names += (names.empty() ? "" : "|") + command.name;
        }
        return names;
    }();
    return words;
}

void refuse_second_value(const SweepPlan& plan, const std::string& key, const SourceLine& where) {
    if (std::ranges::find(plan.axes, key, &SweepAxis::key) != plan.axes.end()) {
        throw InputError(where,
                         fmt::format("{} is varied twice; expected all its values together", printable(key)));
    }
    for (const std::string& assignment : plan.common.overrides) {
        if (trimmed(std::string_view(assignment).substr(0, assignment.find('='))) == key) {
            throw InputError(
                where,
                fmt::format("{} is both varied and given by --set; expected one of the two", printable(key)));
        }
    }
}

} // namespace

const AxisValue& SweepPlan::value(std::size_t axis, std::int64_t point) const {
    for (std::size_t faster = axis + 1; faster < axes.size() && !is_hypercube; ++faster) {
        point /= std::ssize(axes[faster].values);
    }
    return axes[axis].values[point % std::ssize(axes[axis].values)];
}

PointInput SweepPlan::input(std::int64_t point) const {
    PointInput input = common;
    std::erase_if(input.overrides, [](const std::string& each) { return each.starts_with("sweep."); });
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        input.overrides.push_back(axes[axis].key + "=" + value(axis, point).given);
    }
    return input;
}

std::string SweepPlan::describe(std::int64_t point) const {
    std::string values;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        values += (axis > 0 ? ", " : "") + axes[axis].key + "=" + value(axis, point).label;
    }
    return fmt::format("point {} ({})", point + 1, printable(values));
}

std::vector<PointGroup> SweepPlan::groups() const {
    std::vector<PointGroup> groups;
    std::unordered_map<std::string, std::size_t> open_group;
    for (std::int64_t point = 0; point < points; ++point) {
        if (!command.is_cheap) {
            groups.push_back({point});
            continue;
        }
        std::string costly_values;
        for (std::size_t axis = 0; axis < axes.size(); ++axis) {
            costly_values += command.is_cheap(axes[axis].key) ? "" : value(axis, point).label + '\0';
        }
        const auto [group, is_new] = open_group.try_emplace(costly_values);
        if (is_new || groups[group->second].size() == most_points_in_group) {
            group->second = groups.size();
            groups.emplace_back();
        }
        groups[group->second].push_back(point);
    }
    return groups;
}

std::vector<StudyKey> sweep_keys() {
    using enum KeyType;
    return {
        {"sweep.command", word, "risk", {}, command_words()},   {"sweep.vary", texts, "[]"},
        {"sweep.samples", whole_number, "0", {0, most_points}}, {"sweep.seed", whole_number, "1", {0, 2e9}},
        {"sweep.memory_mb", number, "256", {0, 1e7}},
    };
}

SweepPlan plan_sweep(const Settings& settings, PointInput common) {
    const std::vector<Sweepable> commands = sweepable_commands();
    const int samples = settings.whole_number("sweep.samples");
    SweepPlan plan{*std::ranges::find(commands, settings.text("sweep.command"), &Sweepable::name),
                   std::move(common),
                   {},
                   samples > 0,
                   std::max(samples, 1),
                   static_cast<std::size_t>(settings.number("sweep.memory_mb") * 1e6)};
    if (plan.common.hours && !plan.command.takes_hours) {
        throw InputError("--hours was given, but " + plan.command.name + " has no such option");
    }
    if (settings.texts("sweep.vary").empty()) {
        throw InputError({printable(plan.common.input.string())},
                         "there is nothing to vary; expected --vary KEY=A,B,C or vary = [...] under [sweep]");
    }
    const bool is_in_study = settings.where("sweep.vary").line > 0;
    const AxisSource source{settings, is_in_study ? settings.where("sweep.vary") : SourceLine{"--vary"},
                            is_in_study ? plan.common.input.parent_path() : ""};
    const SourceLine& where = source.where;
    Random random(settings.whole_number("sweep.seed"));
    for (const std::string& text : settings.texts("sweep.vary")) {
        SweepAxis axis = plan.is_hypercube ? draw_hypercube_axis(text, source, samples, random)
                                           : read_grid_axis(text, source);
        refuse_second_value(plan, axis.key, where);
        plan.points *= plan.is_hypercube ? 1 : std::ssize(axis.values);
        if (plan.points > most_points) {
            throw InputError(where, fmt::format("the grid has more than {} points; expected fewer values, or "
                                                "sweep.samples for a Latin hypercube",
                                                most_points));
        }
        plan.axes.push_back(std::move(axis));
    }
    return plan;
}

} // namespace gridrisk
