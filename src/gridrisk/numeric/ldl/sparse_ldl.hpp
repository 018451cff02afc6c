#pragma once

#include "gridrisk/numeric/ldl/dense_front.hpp"
#include "gridrisk/numeric/ldl/front_tree.hpp"

namespace gridrisk {

/// L D L' of a sparse symmetric matrix, which may be indefinite. The pattern is ordered and analysed once.
/// Pivots are chosen within each front, and a column with none that is safe waits for the parent front. It
/// calls neither PETSc nor BLAS, so any thread may use an object of its own.
class SparseLdl {
public:
    static constexpr double usual_growth = 1e7;

    /// The columns after the first `variables` are constraints, whose diagonal may be 0.
    SparseLdl(const SparsePattern& pattern, int variables) : tree_(plan_fronts(pattern, variables)) {}

    /// No entry of L exceeds `most_growth`, unless too many columns wait already. Less is more accurate, and
    /// makes more columns wait.
    Inertia factorise(std::span<const double> values, double most_growth = usual_growth);
    /// In place. A zero pivot's unknown is taken as 0.
    void solve(std::span<double> vector);

private:
    /// Some columns of L: their rows' names, and their entries under the diagonal, follow the previous
    /// panel's.
    struct Panel {
        int size = 0;
        int pivots = 0;
    };
    /// What a front leaves to its parent: columns that wait, and then the rows after its pivots.
    struct Leftover {
        int front = 0;
        int waiting = 0;
        std::size_t first_value = 0;
        std::size_t first_name = 0;
    };

    int assemble(const FrontTree::Front& plan, std::span<const double> values);
    void add_leftover(const Leftover& leftover, int first_waiting, int all_waiting);
    void keep(int front, int candidates, int eliminated);
    void solve_lower(std::span<double> vector);
    void solve_upper(std::span<double> vector);

    FrontTree tree_;
    DenseFront front_;
    std::vector<Leftover> leftovers_;
    std::vector<double> leftover_values_;
    std::size_t leftover_count_ = 0; ///< Of those values, the ones in use.
    std::vector<int> leftover_names_;
    std::vector<int> places_;

    std::vector<Panel> panels_;
    std::vector<int> names_;
    std::vector<double> lower_;
    std::size_t lower_count_ = 0;
    std::vector<InversePivot> pivots_;
    std::vector<double> work_;
};

} // namespace gridrisk
