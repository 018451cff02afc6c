#include "gridrisk/maintenance/required_tasks.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/maintenance/omissions.hpp"
#include "gridrisk/maintenance/selection_program.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

/// Any plan will do, so the gap is wide.
constexpr SearchLimits placing_limits{1e6, 5000};
constexpr std::size_t most_names = 20;

std::vector<int> required_assets(const Packing& packing) {
    std::vector<int> assets;
    std::ranges::copy_if(std::views::iota(0, packing.assets()), std::back_inserter(assets),
                         [&](int asset) { return packing.is_required(asset); });
    return assets;
}

/// Those with the fewest starts go first, each to its best that is free.
std::optional<Choice> place_greedily(const Packing& packing, std::vector<int> assets) {
    std::ranges::stable_sort(assets, {}, [&](int asset) { return packing.options_of(asset).size(); });
    Usage usage(packing, packing.nothing());
    for (const int asset : assets) {
        int best = not_chosen;
        for (const int option : packing.options_of(asset)) {
            if (usage.fits(option) && (best == not_chosen || packing.value(option) > packing.value(best))) {
                best = option;
            }
        }
        if (best == not_chosen) {
            return std::nullopt;
        }
        usage.set(asset, best);
    }
    return usage.choice();
}

/// With only some of the required assets, just the status has a meaning.
SelectionProgram::Outcome place(const Packing& packing, const std::vector<int>& assets) {
    if (std::optional<Choice> choice = place_greedily(packing, assets)) {
        return {MipStatus::feasible, std::move(choice)};
    }
    std::vector<int> options;
    for (const int asset : assets) {
        if (packing.options_of(asset).empty()) {
            return {MipStatus::infeasible, {}};
        }
        std::ranges::copy(packing.options_of(asset), std::back_inserter(options));
    }
    return SelectionProgram(packing, std::move(options)).solve(placing_limits, std::nullopt);
}

std::string names_of(const SelectionProblem& problem, const std::vector<int>& assets) {
    std::vector<std::string> names;
    for (const CandidateTask& task : problem.tasks) {
        if (task.is_required() && std::ranges::binary_search(assets, task.asset)) {
            names.push_back(in_quotes(task.name) +
                            (task.state == TaskState::under_way ? " (under way)" : ""));
        }
    }
    return listed(names, most_names);
}

void refuse_beyond_budget(const SelectionProblem& problem) {
    for (int category = 0; category < problem.category_count(); ++category) {
        std::vector<int> assets;
        double cost = 0;
        for (const CandidateTask& task : problem.tasks) {
            if (task.is_required() && task.category == category && task.cost > 0) {
                assets.push_back(task.asset);
                cost += task.cost;
            }
        }
        std::ranges::sort(assets);
        if (const auto& [name, budget, hours] = problem.categories[category];
            cost > Packing::Row{.limit = budget}.ceiling()) {
            throw InputError(
                fmt::format("forced tasks cannot all fit: {} cost ${:.10g}, and category {} has ${:.10g}",
                            names_of(problem, assets), cost, in_quotes(name), budget));
        }
    }
}

void refuse_without_start(const SelectionProblem& problem, const Packing& packing) {
    std::vector<std::string> causes;
    for (int index = 0; index < problem.task_count(); ++index) {
        if (const CandidateTask& task = problem.tasks[index];
            task.is_required() && packing.options_of(task.asset).empty()) {
            causes.push_back(
                fmt::format("{} ({})", in_quotes(task.name), omission_alone(problem, index).detail));
        }
    }
    if (!causes.empty()) {
        throw InputError("forced tasks cannot fit, even alone: " + listed(causes, most_names));
    }
}

/// Leaves out each asset without which the others still cannot fit.
std::vector<int> narrowed(const Packing& packing, std::vector<int> assets) {
    for (std::size_t place_of_next = 0; place_of_next < assets.size();) {
        std::vector<int> others = assets;
        others.erase(others.begin() + static_cast<std::ptrdiff_t>(place_of_next));
        if (place(packing, others).status == MipStatus::infeasible) {
            assets = std::move(others);
        } else {
            ++place_of_next;
        }
    }
    return assets;
}

} // namespace

std::optional<Choice> try_to_place_required(const Packing& packing) {
    return place(packing, required_assets(packing)).choice;
}

Choice place_required(const SelectionProblem& problem, const Packing& packing) {
    refuse_beyond_budget(problem);
    refuse_without_start(problem, packing);
    const std::vector<int> assets = required_assets(packing);
    const SelectionProgram::Outcome outcome = place(packing, assets);
    if (outcome.choice) {
        return *outcome.choice;
    }
    if (outcome.status != MipStatus::infeasible) {
        throw InputError(fmt::format("no way was found, in {} nodes, to fit all the forced tasks: {}",
                                     outcome.nodes, names_of(problem, assets)));
    }
    throw InputError(
        "forced tasks cannot all fit within the crews, the cap on outage risk and the tasks kept "
        "apart: " +
        names_of(problem, narrowed(packing, assets)));
}

Choice keep_what_fits(const SelectionProblem& problem, const Packing& packing, const TaskStarts& earlier) {
    Choice wanted = packing.choice_of(earlier);
    if (std::optional<Choice> kept = fitting_part(packing, wanted)) {
        return *kept;
    }
    const Choice required = place_required(problem, packing);
    for (const int asset : required_assets(packing)) {
        wanted[asset] = required[asset];
    }
    return fitting_part(packing, wanted).value_or(required);
}

} // namespace gridrisk
