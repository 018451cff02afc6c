#include "gridrisk/outages/short_term/block_program.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk::outages {
namespace {

/// With more, only the cases of one task start with their rows.
constexpr std::size_t most_tasks_combined = 4;

void require_unless(LinearProgram& program, const LinearSum& excess, const LinearSum& mismatch) {
    double most = excess.constant;
    for (const auto& [column, factor] : excess.terms) {
        most += factor * (factor > 0 ? program.columns[column].upper : program.columns[column].lower);
    }
    if (most > 0) {
        require_at_most(program, excess, most * mismatch);
    }
}

std::vector<std::vector<bool>> first_cases(std::size_t tasks) {
    std::vector<std::vector<bool>> cases{std::vector(tasks, false)};
    for (std::size_t task = 0; task < tasks; ++task) {
        const std::size_t extended = tasks <= most_tasks_combined ? cases.size() : 1;
        for (std::size_t index = 0; index < extended; ++index) {
            std::vector<bool> with_task = cases[index];
            with_task[task] = true;
            cases.push_back(std::move(with_task));
        }
    }
    return cases;
}

} // namespace

void take_out(SecureBlock& block, std::span<const BlockTask> tasks, const Placement& placement) {
    for (int hour = 0; const Branches& out : branches_out(tasks, placement, block.hour_count())) {
        block.set_out(hour++, out);
    }
}

BlockProgram::BlockProgram(SecureBlock& block, std::span<const BlockTask> tasks, const std::vector<OnOff>& on)
    : block_(block), tasks_(tasks), placer_(block, on), plain_(block.problem()) {
    for (int hour = 0; hour < block.hour_count(); ++hour) {
        plain_.hours[hour] = block.without_network(hour);
        for (const std::vector<bool>& under_way : first_cases(tasks.size())) {
            meet({hour, under_way});
        }
    }
}

BlockProgram::Case BlockProgram::case_of(const Placement& placement, int hour) const {
    Case found{hour, {}};
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
        found.second.push_back(placement[task] <= hour && hour < placement[task] + tasks_[task].hours);
    }
    return found;
}

Branches BlockProgram::out_in(const Case& which) const {
    Branches out;
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
        out = which.second[task] ? joined(out, tasks_[task].branches) : out;
    }
    return out;
}

bool BlockProgram::meet(const Case& which) {
    const std::vector<int>& watched = placer_.cell(which.first, out_in(which)).watched;
    return rows_.try_emplace(which, watched.begin(), watched.end()).second;
}

void BlockProgram::add_starts() {
    MixedIntegerProgram& program = model_->program();
    start_columns_.clear();
    under_way_.clear();
    for (const BlockTask& task : tasks_) {
        std::vector<int>& columns = start_columns_.emplace_back();
        std::vector<LinearSum>& under_way = under_way_.emplace_back(block_.hour_count());
        LinearSum once;
        for (const int start : task.starts) {
            const LinearSum starts_here = add_variable(program.relaxation, {0, 1});
            columns.push_back(starts_here.terms.front().column);
            once.add(1, starts_here);
            for (int hour = start; hour < start + task.hours; ++hour) {
                under_way[hour].add(1, starts_here);
            }
        }
        require_between(program.relaxation, 1, once, 1);
        program.integer_columns.insert(program.integer_columns.end(), columns.begin(), columns.end());
    }
}

void BlockProgram::add_rows(const Case& which, const std::set<int>& rows) {
    const int hour = which.first;
    LinearProgram& program = model_->program().relaxation;
    LinearSum mismatch;
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
        mismatch.add(1, which.second[task] ? 1 - under_way_[task][hour] : under_way_[task][hour]);
    }
    if (placer_.cell(hour, out_in(which)).blocked) {
        require_at_most(program, 1, mismatch);
        return;
    }
    block_.set_out(hour, out_in(which));
    const ProblemHour& data = block_.problem().hours[hour];
    for (const int row : rows) {
        const FeasibilityCut* cut = data.cut_at(row);
        // The first balance follows from the others and that of the whole system.
        if (cut != nullptr ? cut->is_capacity
                           : row == 0 || block_.is_exempt(hour, SecurityViolation::intact)) {
            continue;
        }
        const LinearSum activity =
            cut != nullptr ? model_->activity(hour, *cut) : model_->activity(hour, *data.grid, row);
        const auto [lower, upper] = data.range(row);
        if (!std::isinf(lower)) {
            require_unless(program, lower - activity, mismatch);
        }
        if (!std::isinf(upper)) {
            require_unless(program, activity - upper, mismatch);
        }
    }
}

MixedIntegerProgram& BlockProgram::build() {
    const WatchedRows every_row = column(plain_.hours, [](const ProblemHour& hour) {
        std::vector<int> rows(hour.row_count());
        std::iota(rows.begin(), rows.end(), 0);
        return rows;
    });
    model_.emplace(plain_, every_row, Formulation::Scope{{0, plain_.hour_count()}});
    add_starts();
    for (const auto& [which, rows] : rows_) {
        add_rows(which, rows);
    }
    return model_->program();
}

Placement BlockProgram::read_placement(std::span<const double> values) const {
    Placement placement;
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
        const std::vector<int>& columns = start_columns_[task];
        const auto chosen = std::ranges::max_element(columns, {}, [&](int column) { return values[column]; });
        placement.push_back(tasks_[task].starts[chosen - columns.begin()]);
    }
    return placement;
}

bool BlockProgram::add_broken_rows(const Placement& placement, const Schedule& schedule) {
    bool any = false;
    for (int hour = 0; hour < block_.hour_count(); ++hour) {
        const Case which = case_of(placement, hour);
        any = meet(which) || any;
        block_.set_out(hour, out_in(which));
        const CommitmentProblem& problem = block_.problem();
        HourState state = state_of(problem, schedule, hour);
        state.injection.clear(); // Its islands may not balance yet.
        block_.learn(block_.inspect(hour, state));
        std::vector<int> watched(rows_[which].begin(), rows_[which].end());
        any = problem.hours[hour].watch_broken_rows(injections(problem, hour, schedule.hours[hour]),
                                                    state.ramp_range, watched) ||
              any;
        rows_[which].insert(watched.begin(), watched.end());
    }
    return any;
}

// A program that lacks some rows is a relaxation, so its bound holds.
double BlockProgram::improve(PlacedSchedule& best, double bound, const SearchLimits& limits) {
    for (int nodes = 0; relative_gap(best.schedule.cost(), bound) > limits.gap;) {
        MixedIntegerProgram& program = build();
        model_->start_from(best.schedule.on());
        for (std::size_t task = 0; task < tasks_.size(); ++task) {
            for (const int start : tasks_[task].starts) {
                program.start.push_back(start == best.placement[task] ? 1 : 0);
            }
        }
        const MipSolution solution = solve(program, {limits.gap, limits.nodes - nodes});
        if (solution.value.empty()) {
            throw std::runtime_error("Cbc found no schedule, although it was given one");
        }
        nodes += solution.nodes;
        const Placement placement = read_placement(solution.value);
        Schedule schedule{model_->read_commitment(solution.value), {}};
        for (int hour = 0; hour < block_.hour_count(); ++hour) {
            schedule.hours.push_back(model_->read_dispatch(hour, solution.value));
        }
        const bool has_new_rows = add_broken_rows(placement, schedule);
        if (placer_.is_open(tasks_, placement)) {
            take_out(block_, tasks_, placement);
            SecureSchedule found = dispatch_securely(block_, schedule.on);
            if (found.violations.empty() && found.cost() < best.schedule.cost()) {
                best = {placement, std::move(found)};
            }
        }
        bound = without_rounding(std::max(bound, solution.bound), best.schedule.cost());
        if (!has_new_rows || nodes >= limits.nodes) {
            break;
        }
    }
    return bound;
}

} // namespace gridrisk::outages
