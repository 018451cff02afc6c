#include "gridrisk/numeric/clp_loading.hpp"

#include "gridrisk/core/ranges.hpp"

#include <ClpSimplex.hpp>
#include <CoinPackedMatrix.hpp>

namespace gridrisk {

// Clp itself turns infinite bounds into its own largest number.
void load_program(ClpSimplex& model, const LinearProgram& program) {
    using Column = LinearProgram::Column;
    using Entry = LinearProgram::Entry;
    using Row = LinearProgram::Row;
    CoinPackedMatrix matrix;
    if (!program.entries.empty()) {
        matrix = CoinPackedMatrix(
            true, column(program.entries, &Entry::row).data(), column(program.entries, &Entry::column).data(),
            column(program.entries, &Entry::value).data(), static_cast<int>(program.entries.size()));
    }
    matrix.setDimensions(static_cast<int>(program.rows.size()), static_cast<int>(program.columns.size()));
    model.loadProblem(matrix, column(program.columns, &Column::lower).data(),
                      column(program.columns, &Column::upper).data(),
                      column(program.columns, &Column::cost).data(), column(program.rows, &Row::lower).data(),
                      column(program.rows, &Row::upper).data());
}

void limit_iterations(ClpSimplex& model) {
    constexpr int at_least = 10000;
    constexpr int per_row_or_column = 20;
    model.setMaximumIterations(at_least + per_row_or_column * (model.numberRows() + model.numberColumns()));
}

LpStatus status_of(const ClpSimplex& model) {
    return model.isProvenOptimal()            ? LpStatus::optimal
           : model.isProvenPrimalInfeasible() ? LpStatus::infeasible
           : model.isProvenDualInfeasible()   ? LpStatus::unbounded
                                              : LpStatus::unsolved;
}

} // namespace gridrisk
