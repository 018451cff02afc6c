#pragma once

// The midterm integer program as one unit of flow through each mode's decision tree. A binary X for each task
// equals the flow into its node and out of it. The relaxation of one mode is exact, which that of the paper's
// equations 13 to 16 is far from.

#include "gridrisk/numeric/mps.hpp"
#include "gridrisk/outages/midterm/midterm_problem.hpp"

namespace gridrisk::outages {

/// From a task, or `MidtermProblem::never`, to the next, or to the number of blocks.
struct TreeArc {
    int mode = 0;
    int last = 0;
    int next = 0;

    auto operator<=>(const TreeArc&) const = default;
};

std::vector<TreeArc> arcs_of(const MidtermProblem& problem, const MidtermPlan& plan);
std::vector<TreeArc> every_arc(const MidtermProblem& problem);

class FlowModel {
public:
    /// With these arcs alone.
    FlowModel(const MidtermProblem& problem, std::span<const TreeArc> arcs);

    /// The column of X is labelled `task_MODE_BLOCK`, both from 1.
    const LabelledProgram& labelled() const { return labelled_; }
    void start_from(const MidtermPlan& plan);
    MidtermPlan read_plan(std::span<const double> values) const;

private:
    struct Node {
        int column = 0;
        int row_in = 0;
        int row_out = 0;
    };

    void add_task_rows(const MidtermProblem& problem);

    int modes_;
    LabelledProgram labelled_;
    std::map<std::pair<int, int>, Node> nodes_; ///< By mode and block.
};

} // namespace gridrisk::outages
