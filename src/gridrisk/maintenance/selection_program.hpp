#pragma once

#include "gridrisk/maintenance/packing.hpp"
#include "gridrisk/numeric/mps.hpp"

#include <optional>

namespace gridrisk {

/// Equations 2 to 8 over some of the options, as a minimisation of minus the risk reduction.
class SelectionProgram {
public:
    /// `options` are in rising order. The packing must outlive this.
    SelectionProgram(const Packing& packing, std::vector<int> options);
    /// Over all of them.
    explicit SelectionProgram(const Packing& packing);

    struct Outcome {
        MipStatus status = MipStatus::unsolved;
        std::optional<Choice> choice; ///< Feasible, and no worse than the start.
        double bound = 0;             ///< For plans made of these options.
        int nodes = 0;
    };

    /// Branch and cut. A start must be feasible, and made of these options.
    Outcome solve(const SearchLimits& limits, const std::optional<Choice>& start) const;

    LabelledProgram labelled(const SelectionProblem& problem, std::string name) const;
    Choice read(std::span<const double> values) const;

private:
    const Packing& packing_;
    std::vector<int> options_;
    std::vector<int> rows_; ///< The packing's row, or its row count plus an asset, for each of the program's.
    MixedIntegerProgram program_;
};

} // namespace gridrisk
