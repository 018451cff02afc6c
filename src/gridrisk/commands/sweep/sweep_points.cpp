#include "gridrisk/commands/sweep/sweep_points.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <unordered_map>
#include <unordered_set>

namespace gridrisk {

namespace {

/// 0 unless it is a whole number.
int whole_number_in(std::string_view text) {
    int number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() ? number : 0;
}

const Command& swept_command(const Settings& settings, const Request& request) {
    std::vector<std::string> names;
    for (const Command& command : request.commands) {
        if (command.prepare != nullptr && command.name != "sweep") {
            if (command.name == settings.text("sweep.command")) {
                return command;
            }
            names.push_back(command.name);
        }
    }
    throw InputError(settings.where("sweep.command"),
                     fmt::format("sweep.command is {}; expected one of {}",
                                 in_quotes(settings.text("sweep.command")), listed(names, names.size())));
}

} // namespace

SweepPart parse_part(const std::string& text) {
    const std::size_t slash = text.find('/');
    const SweepPart part{whole_number_in(text.substr(0, slash)), whole_number_in(text.substr(slash + 1))};
    if (slash == std::string::npos || part.number < 1 || part.number > part.count ||
        part.count > SweepPart::most) {
        throw InputError(fmt::format("--part is {}; expected I/N with 1 <= I <= N <= {}", in_quotes(text),
                                     SweepPart::most));
    }
    return part;
}

SweepPoints::SweepPoints(const Settings& settings, const Request& request)
    : command(swept_command(settings, request)), is_hypercube(settings.whole_number("sweep.samples") > 0),
      count(std::max(settings.whole_number("sweep.samples"), 1)), common_{request, request.commands} {
    std::erase_if(common_.overrides, [](const std::string& each) { return each.starts_with("sweep."); });
    if (request.text("--hours") && !command.has_option("--hours")) {
        throw InputError("--hours was given, but " + command.name + " has no such option");
    }
    common_.role = JobRole::point;
    common_.options["--hours"] = request.texts("--hours");
    if (settings.texts("sweep.vary").empty()) {
        throw InputError({printable(request.input.string())},
                         "there is nothing to vary; expected --vary KEY=A,B,C or vary = [...] under [sweep]");
    }

    const bool is_in_study = settings.where("sweep.vary").line > 0;
    const AxisSource source{settings, is_in_study ? settings.where("sweep.vary") : SourceLine{"--vary"},
                            is_in_study ? request.input.parent_path() : ""};
    Random random(settings.whole_number("sweep.seed"));
    for (const std::string& text : settings.texts("sweep.vary")) {
        add_axis(is_hypercube ? draw_hypercube_axis(text, source, static_cast<int>(count), random)
                              : read_grid_axis(text, source),
                 source.where);
    }
}

void SweepPoints::add_axis(SweepAxis axis, const SourceLine& where) {
    if (std::ranges::count(axes, axis.key, &SweepAxis::key) > 0) {
        throw InputError(where, printable(axis.key) + " is varied twice; expected all its values together");
    }
    for (const std::string& assignment : common_.overrides) {
        if (trimmed(std::string_view(assignment).substr(0, assignment.find('='))) == axis.key) {
            throw InputError(where, printable(axis.key) +
                                        " is both varied and given by --set; expected one of the two");
        }
    }
    count *= is_hypercube ? 1 : std::ssize(axis.values);
    if (count > most_points) {
        throw InputError(where, fmt::format("the grid has more than {} points; expected fewer values, or "
                                            "sweep.samples for a Latin hypercube",
                                            most_points));
    }
    axes.push_back(std::move(axis));
}

const AxisValue& SweepPoints::value(std::size_t axis, std::int64_t point) const {
    for (std::size_t faster = axis + 1; faster < axes.size() && !is_hypercube; ++faster) {
        point /= std::ssize(axes[faster].values);
    }
    return axes[axis].values[point % std::ssize(axes[axis].values)];
}

std::unique_ptr<Job> SweepPoints::job(std::int64_t point) const {
    Request request = common_;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        request.overrides.push_back(axes[axis].key + "=" + value(axis, point).given);
    }
    return command.prepare(request);
}

std::unique_ptr<Job> SweepPoints::checked_job(std::int64_t point) const {
    try {
        return job(point);
    } catch (const InputError& error) {
        std::string values;
        for (std::size_t axis = 0; axis < axes.size(); ++axis) {
            values += (axis > 0 ? ", " : "") + axes[axis].key + "=" + value(axis, point).label;
        }
        throw InputError(error.where(),
                         fmt::format("{}; at point {} ({})", error.cause(), point + 1, printable(values)));
    }
}

std::string SweepPoints::values_on(const std::vector<bool>& chosen, std::int64_t point) const {
    std::string values;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        values += chosen[axis] ? value(axis, point).label + '\0' : "";
    }
    return values;
}

// Keys such as a count of years decide which files are read, as do those that name them. Numbers that are not
// whole never do.
std::vector<std::int64_t> SweepPoints::with_new_files(const Settings& settings) const {
    const std::vector<bool> chooses_files =
        column(axes, [&](const SweepAxis& axis) { return settings.type(axis.key) != KeyType::number; });
    std::unordered_set<std::string> seen;
    std::vector<std::int64_t> points;
    for (std::int64_t point = 0; point < count; ++point) {
        if (seen.insert(values_on(chooses_files, point)).second) {
            points.push_back(point);
        }
    }
    return points;
}

std::vector<std::int64_t> SweepPoints::of_part(SweepPart part) const {
    constexpr std::size_t most_in_group = 1024; // So that a sweep of cheap keys alone can be split too.
    const std::vector<bool> is_costly = column(axes, [&](const SweepAxis& axis) {
        return std::ranges::none_of(command.cheap_keys,
                                    [&](const std::string& start) { return axis.key.starts_with(start); });
    });
    std::vector<std::vector<std::int64_t>> groups;
    std::unordered_map<std::string, std::size_t> open_group;
    for (std::int64_t point = 0; point < count; ++point) {
        const auto [group, is_new] = open_group.try_emplace(values_on(is_costly, point));
        if (is_new || groups[group->second].size() == most_in_group) {
            group->second = groups.size();
            groups.emplace_back();
        }
        groups[group->second].push_back(point);
    }
    std::vector<std::int64_t> points;
    for (std::size_t group = groups.size() * (part.number - 1) / part.count;
         group < groups.size() * part.number / part.count; ++group) {
        points.insert(points.end(), groups[group].begin(), groups[group].end());
    }
    return points;
}

} // namespace gridrisk
