#include "gridrisk/maintenance/selection_program.hpp"

#include <fmt/core.h>

#include <numeric>

namespace gridrisk {
namespace {

std::vector<int> every_option(const Packing& packing) {
    std::vector<int> options(packing.option_count());
    std::iota(options.begin(), options.end(), 0);
    return options;
}

std::string label_of(const Packing::Row& row, const SelectionProblem& problem) {
    switch (row.kind) {
    case Packing::RowKind::budget:
        return "budget " + problem.categories[row.owner].name;
    case Packing::RowKind::crew:
        return fmt::format("crew period {} {}", row.period + 1, problem.categories[row.owner].name);
    case Packing::RowKind::risk:
        return fmt::format("outage risk period {}", row.period + 1);
    default:
        return fmt::format("apart period {}", row.period + 1);
    }
}

} // namespace

SelectionProgram::SelectionProgram(const Packing& packing)
    : SelectionProgram(packing, every_option(packing)) {}

SelectionProgram::SelectionProgram(const Packing& packing, std::vector<int> options)
    : packing_(packing), options_(std::move(options)) {
    LinearProgram& program = program_.relaxation;
    std::vector<int> place(packing.row_count() + packing.assets(), not_chosen);
    const auto row_for = [&](int row, const LinearProgram::Row& bounds) {
        if (place[row] == not_chosen) {
            place[row] = program.add_row(bounds);
            rows_.push_back(row);
        }
        return place[row];
    };
    for (const int option : options_) {
        const int column = program.add_column({0, 1, -packing.value(option)});
        program_.integer_columns.push_back(column);
        const int asset = packing.option(option).asset;
        const double least = packing.is_required(asset) ? 1 : -LinearProgram::infinity;
        program.add_entry(row_for(packing.row_count() + asset, {least, 1}), column, 1);
        for (const auto& [row, amount] : packing.uses(option)) {
            program.add_entry(row_for(row, {-LinearProgram::infinity, packing.row(row).limit}), column,
                              amount);
        }
    }
}

SelectionProgram::Outcome SelectionProgram::solve(const SearchLimits& limits,
                                                  const std::optional<Choice>& start) const {
    if (options_.empty()) {
        return {MipStatus::within_gap, packing_.nothing()};
    }
    MixedIntegerProgram program = program_;
    for (std::size_t column = 0; start && column < options_.size(); ++column) {
        program.start.push_back((*start)[packing_.option(options_[column]).asset] == options_[column] ? 1
                                                                                                      : 0);
    }
    const MipSolution solution = gridrisk::solve(program, limits);
    const auto outcome_with = [&](const Choice& choice) {
        return Outcome{solution.status, choice, -solution.bound, solution.nodes};
    };
    if (!solution.value.empty()) {
        // Cbc's tolerance is wider than the packing's.
        const Choice found = read(solution.value);
        if (Usage(packing_, found).is_feasible() &&
            (!start || packing_.value_of(found) > packing_.value_of(*start))) {
            return outcome_with(found);
        }
    }
    return start ? outcome_with(*start) : Outcome{solution.status, {}, -solution.bound, solution.nodes};
}

LabelledProgram SelectionProgram::labelled(const SelectionProblem& problem, std::string name) const {
    LabelledProgram labelled{std::move(name), program_};
    for (int column = 0; const int index : options_) {
        const Packing::Option& option = packing_.option(index);
        labelled.column_labels[column++] =
            fmt::format("period {} {}", option.start + 1, problem.tasks[option.task].name);
    }
    for (int place = 0; const int row : rows_) {
        const int asset = row - packing_.row_count();
        labelled.row_labels[place++] =
            asset >= 0 ? "asset " + problem.assets[asset] : label_of(packing_.row(row), problem);
    }
    return labelled;
}

Choice SelectionProgram::read(std::span<const double> values) const {
    Choice choice = packing_.nothing();
    for (std::size_t column = 0; column < options_.size(); ++column) {
        if (values[column] > 0.5) {
            choice[packing_.option(options_[column]).asset] = options_[column];
        }
    }
    return choice;
}

} // namespace gridrisk
