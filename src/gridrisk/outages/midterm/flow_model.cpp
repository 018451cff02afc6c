#include "gridrisk/outages/midterm/flow_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk::outages {

std::vector<TreeArc> arcs_of(const MidtermProblem& problem, const MidtermPlan& plan) {
    std::vector<TreeArc> arcs;
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        int last = MidtermProblem::never;
        for (const int block : plan[mode]) {
            arcs.push_back({mode, last, block});
            last = block;
        }
        arcs.push_back({mode, last, problem.block_count()});
    }
    return arcs;
}

std::vector<TreeArc> every_arc(const MidtermProblem& problem) {
    std::vector<TreeArc> arcs;
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        const auto is_open = [&](int node) {
            return node == MidtermProblem::never || node == problem.block_count() ||
                   problem.allows(mode, node);
        };
        for (int last = MidtermProblem::never; last < problem.block_count(); ++last) {
            for (int next = last + 1; next <= problem.block_count(); ++next) {
                if (is_open(last) && is_open(next)) {
                    arcs.push_back({mode, last, next});
                }
            }
        }
    }
    return arcs;
}

// The first rows are each mode's source, and then each block's labour.
FlowModel::FlowModel(const MidtermProblem& problem, std::span<const TreeArc> arcs)
    : modes_(problem.mode_count()), labelled_{"midterm", {}} {
    LinearProgram& program = labelled_.program.relaxation;
    program.rows.assign(modes_, {1, 1});
    for (int block = 1; const BlockResources& limits : problem.data().blocks) {
        const bool is_limited = !std::isinf(limits.labour_hours);
        labelled_
            .row_labels[program.add_row({-LinearProgram::infinity, is_limited ? limits.labour_hours : 0})] =
            fmt::format("labour_{}", block++);
    }
    const auto node = [&](int mode, int block) {
        const auto [place, is_new] = nodes_.try_emplace({mode, block});
        if (is_new) {
            place->second = {program.add_column({0, 1}), program.add_row({0, 0}), program.add_row({0, 0})};
            program.add_entry(place->second.row_in, place->second.column, -1);
            program.add_entry(place->second.row_out, place->second.column, -1);
        }
        return place->second;
    };
    for (const auto [mode, last, next] : arcs) {
        const int flow = program.add_column({0, 1});
        program.add_entry(last == MidtermProblem::never ? mode : node(mode, last).row_out, flow, 1);
        if (next < problem.block_count()) {
            program.add_entry(node(mode, next).row_in, flow, 1);
        }
        for (int block = std::max(last, 0); block < next; ++block) {
            program.columns[flow].cost += problem.cost(mode, last, block);
            const double repair_hours =
                problem.failures(mode, last, block) * problem.data().modes[mode].repair.labour_hours;
            if (repair_hours > 0 && !std::isinf(problem.data().blocks[block].labour_hours)) {
                program.add_entry(modes_ + block, flow, repair_hours);
            }
        }
    }
    add_task_rows(problem);
}

void FlowModel::add_task_rows(const MidtermProblem& problem) {
    LinearProgram& program = labelled_.program.relaxation;
    std::vector<std::vector<int>> of_block(problem.block_count());
    std::map<std::pair<int, int>, std::vector<int>> of_asset;
    for (const auto& [key, node] : nodes_) {
        const auto [mode, block] = key;
        const AssetMode& own = problem.data().modes[mode];
        labelled_.program.integer_columns.push_back(node.column);
        labelled_.column_labels[node.column] = fmt::format("task_{}_{}", mode + 1, block + 1);
        of_block[block].push_back(node.column);
        of_asset[{own.asset, block}].push_back(node.column);
        if (own.task.labour_hours > 0 && !std::isinf(problem.data().blocks[block].labour_hours)) {
            program.add_entry(modes_ + block, node.column, own.task.labour_hours);
        }
    }
    const auto limit = [&](const std::vector<int>& columns, int most, const char* label, int block) {
        if (std::ssize(columns) > most) {
            const int row = program.add_row({-LinearProgram::infinity, static_cast<double>(most)});
            labelled_.row_labels[row] = fmt::format("{}_{}", label, block + 1);
            for (const int column : columns) {
                program.add_entry(row, column, 1);
            }
        }
    };
    for (int block = 0; block < problem.block_count(); ++block) {
        limit(of_block[block], problem.data().blocks[block].most_tasks, "tasks", block);
    }
    for (const auto& [key, columns] : of_asset) {
        limit(columns, 1, "one_task_of_asset", key.second);
    }
}

void FlowModel::start_from(const MidtermPlan& plan) {
    labelled_.program.start.clear();
    for (const auto& [key, node] : nodes_) {
        labelled_.program.start.push_back(std::ranges::binary_search(plan[key.first], key.second) ? 1 : 0);
    }
}

MidtermPlan FlowModel::read_plan(std::span<const double> values) const {
    MidtermPlan plan(modes_);
    for (const auto& [key, node] : nodes_) {
        if (values[node.column] > 0.5) {
            plan[key.first].push_back(key.second);
        }
    }
    return plan;
}

} // namespace gridrisk::outages
