#include "gridrisk/outages/short_term/placer.hpp"

#include "gridrisk/commitment/hour_model.hpp"
#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk::outages {
namespace {

/// $/MWh: a guess at what it costs to commit a MW that an hour lacks. It only ranks the windows.
constexpr double repair_price = 100;
// Among windows of equal cost, these prefer the lightest load and the fewest branches out at once.
constexpr double tie_price_of_load = 1e-5;
constexpr double tie_price_of_overlap = 0.1;
/// $. If the best placement raises the cost by less, no alternative is tried.
constexpr double negligible_rise = 1;

constexpr int most_cut_rounds = 30;
/// Starts that one order of the tasks may try.
constexpr int most_trials = 1000;
constexpr int most_polishing_passes = 4;

} // namespace

std::vector<Branches> branches_out(std::span<const BlockTask> tasks, const Placement& placement, int hours) {
    std::vector<Branches> out(hours);
    for (std::size_t task = 0; task < tasks.size(); ++task) {
        for (int hour = placement[task]; hour >= 0 && hour < placement[task] + tasks[task].hours; ++hour) {
            out[hour] = joined(out[hour], tasks[task].branches);
        }
    }
    return out;
}

Placer::Placer(SecureBlock& block, const std::vector<OnOff>& on)
    : block_(block), offers_(unit_offers(block.problem(), ReserveModel::relaxed)),
      schedule_{on, std::vector<HourDispatch>(block.hour_count())} {
    for (std::size_t unit = 0; unit < on.size(); ++unit) {
        levels_.push_back(offers_[unit].levels(on[unit]));
    }
}

/// Load that the outage itself forces off, with no contingency.
std::optional<SecurityViolation> Placer::added_shedding(int hour, const Branches& out) {
    const std::optional<SecurityViolation> with = block_.unavoidable(hour, SecurityViolation::intact);
    block_.set_out(hour, {});
    const double anyway_mw =
        block_.unavoidable(hour, SecurityViolation::intact).value_or(SecurityViolation{}).short_mw;
    block_.set_out(hour, out);
    return with && with->short_mw > anyway_mw + security_tolerance_mw ? with : std::nullopt;
}

Placer::Cell Placer::evaluate(int hour, const Branches& out) {
    block_.set_out(hour, out);
    const CommitmentProblem& problem = block_.problem();
    for (int round = 1;; ++round) {
        const HourModel model(problem, offers_, hour,
                              column(levels_, [&](const Levels& each) { return each[hour]; }));
        schedule_.hours[hour] = model.dispatch();
        const HourAccount account = account_for(problem, schedule_, hour);
        const double lacking_mw =
            account.load_lost_mw + account.spill_mw + account.shortfall_mw + account.overload_mw;
        Cell found{account.running_cost + repair_price * lacking_mw, {}, model.watched()};
        if (round == 1 && lacking_mw > security_tolerance_mw) {
            found.blocked = added_shedding(hour, out);
        }
        if (found.blocked) {
            return found;
        }
        const std::vector<Finding> findings = block_.inspect(hour, state_of(problem, schedule_, hour));
        for (std::size_t index = 0; round == 1 && index < findings.size() && !found.blocked; ++index) {
            found.blocked = block_.unavoidable(hour, findings[index].violation.contingency);
        }
        if (found.blocked || !block_.learn(findings) || round == most_cut_rounds) {
            return found;
        }
    }
}

const Placer::Cell& Placer::cell(int hour, const Branches& out) {
    std::optional<Cell>& known = cells_.try_emplace(out, block_.hour_count()).first->second[hour];
    if (!known) {
        known = evaluate(hour, out);
    }
    return *known;
}

void Placer::block_hour(const Branches& out, const SecurityViolation& violation) {
    cell(violation.hour, out);
    cells_[out][violation.hour]->blocked = violation;
}

std::vector<Placer::Window> Placer::windows(std::span<const BlockTask> tasks, Placement placement, int task) {
    placement[task] = -1;
    const std::vector<Branches> others = branches_out(tasks, placement, block_.hour_count());
    std::vector<std::optional<Window>> by_hour(others.size());
    const auto of_hour = [&](int hour) -> const Window& {
        if (!by_hour[hour]) {
            const Cell& with = cell(hour, joined(others[hour], tasks[task].branches));
            const std::vector<double>& load_mw = block_.problem().hours[hour].load_mw;
            const double tie = tie_price_of_load * std::accumulate(load_mw.begin(), load_mw.end(), 0.0) +
                               (others[hour].empty() ? 0 : tie_price_of_overlap);
            by_hour[hour] = with.blocked ? Window{1, 0, hour, *with.blocked}
                                         : Window{0, with.cost - cell(hour, others[hour]).cost + tie, hour};
        }
        return *by_hour[hour];
    };
    std::vector<Window> found;
    for (const int start : tasks[task].starts) {
        Window& sum = found.emplace_back(Window{0, 0, start});
        for (int hour = start; hour < start + tasks[task].hours; ++hour) {
            const Window& one = of_hour(hour);
            sum.blocked_hours += one.blocked_hours;
            sum.rise += one.rise;
            sum.worst = one.worst.short_mw > sum.worst.short_mw ? one.worst : sum.worst;
        }
    }
    std::ranges::sort(found, {}, [](const Window& each) {
        return std::tuple(each.blocked_hours, each.worst.short_mw, each.rise, each.start);
    });
    return found;
}

std::optional<Refusal> Placer::narrow(BlockTask& task) {
    if (task.starts.empty()) {
        return Refusal{0, Refusal::Kind::no_working_hours};
    }
    const std::vector<Window> all = windows(std::span(&task, 1), {-1}, 0);
    for (const Window& window : all) {
        if (window.blocked_hours > 0) {
            std::erase(task.starts, window.start);
        }
    }
    return task.starts.empty() ? std::optional(Refusal{0, Refusal::Kind::alone, all.front().worst})
                               : std::nullopt;
}

struct Placer::Attempt {
    std::span<const BlockTask> tasks;
    std::vector<int> order;
    Placement placement = {};
    int trials_left = 0;
    std::optional<std::size_t> deepest_failure = {};
    Refusal refusal = {};
};

bool Placer::extend(Attempt& attempt, std::size_t depth) {
    if (depth == attempt.order.size()) {
        return true;
    }
    const int task = attempt.order[depth];
    const std::vector<Window> choices = windows(attempt.tasks, attempt.placement, task);
    if (choices.front().blocked_hours > 0 && attempt.deepest_failure < depth) {
        attempt.deepest_failure = depth;
        attempt.refusal = {task, depth == 0 ? Refusal::Kind::alone : Refusal::Kind::beside_others,
                           choices.front().worst};
    }
    for (const Window& window : choices) {
        if (window.blocked_hours > 0 || --attempt.trials_left < 0) {
            break;
        }
        attempt.placement[task] = window.start;
        if (extend(attempt, depth + 1)) {
            return true;
        }
    }
    attempt.placement[task] = -1;
    return false;
}

bool Placer::is_open(std::span<const BlockTask> tasks, const Placement& placement) {
    int hour = 0;
    return std::ranges::none_of(branches_out(tasks, placement, block_.hour_count()),
                                [&](const Branches& out) { return cell(hour++, out).blocked.has_value(); });
}

void Placer::polish(std::span<const BlockTask> tasks, Placement& placement) {
    Placement before;
    for (int pass = 0; pass < most_polishing_passes && placement != before; ++pass) {
        before = placement;
        for (int task = 0; task < std::ssize(tasks); ++task) {
            Placement moved = placement;
            moved[task] = windows(tasks, placement, task).front().start;
            if (moved != placement && is_open(tasks, moved)) {
                placement = moved;
            }
        }
    }
}

// Depth first, the task with the fewest starts first. One that does not fit goes first in the next attempt.
std::optional<Placement> Placer::place(std::span<const BlockTask> tasks, Refusal& refusal) {
    std::vector<int> order(tasks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int task) { return tasks[task].starts.size(); });
    for (std::size_t attempts = 0; attempts < tasks.size(); ++attempts) {
        Attempt attempt{tasks, order, Placement(tasks.size(), -1),
                        most_trials + static_cast<int>(tasks.size())};
        if (extend(attempt, 0)) {
            polish(tasks, attempt.placement);
            return attempt.placement;
        }
        refusal = attempts == 0 ? attempt.refusal : refusal;
        if (attempt.trials_left >= 0) {
            break;
        }
        const auto failed = std::ranges::find(order, attempt.refusal.task);
        std::rotate(order.begin(), failed, failed + 1);
    }
    return tasks.empty() ? std::optional(Placement()) : std::nullopt;
}

std::vector<Placement> Placer::alternatives(std::span<const BlockTask> tasks, const Placement& best,
                                            int count) {
    std::vector<std::pair<double, Placement>> rivals;
    for (int task = 0; task < std::ssize(tasks); ++task) {
        const std::vector<Window> choices = windows(tasks, best, task);
        const double present = std::ranges::find(choices, best[task], &Window::start)->rise;
        std::vector<int> taken{best[task]};
        for (const Window& window : choices) {
            const auto is_near = [&](int start) {
                return 4 * std::abs(start - window.start) <= tasks[task].hours;
            };
            if (present > negligible_rise && window.blocked_hours == 0 &&
                std::ranges::none_of(taken, is_near)) {
                taken.push_back(window.start);
                rivals.emplace_back(window.rise - present, best).second[task] = window.start;
            }
        }
    }
    std::ranges::sort(rivals);
    std::vector<Placement> found{best};
    for (const auto& [rise, placement] : rivals) {
        if (std::ssize(found) < count && is_open(tasks, placement)) {
            found.push_back(placement);
        }
    }
    return found;
}

} // namespace gridrisk::outages
