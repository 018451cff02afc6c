#include "gridrisk/numeric/incremental_lp.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/numeric/clp_loading.hpp"

#include <ClpSimplex.hpp>
#include <CoinError.hpp>

#include <numeric>
#include <utility>

namespace gridrisk {

IncrementalLp::IncrementalLp(std::span<const LinearProgram::Row> rows)
    : model_(std::make_unique<ClpSimplex>()) {
    LinearProgram empty;
    empty.rows.assign(rows.begin(), rows.end());
    model_->setLogLevel(0);
    load_program(*model_, empty);
}

IncrementalLp::IncrementalLp(const IncrementalLp& other)
    : model_(std::make_unique<ClpSimplex>(*other.model_)), bounds_moved_(other.bounds_moved_) {}

IncrementalLp::~IncrementalLp() = default;

void IncrementalLp::add_columns(std::span<const LinearProgram::Column> columns,
                                std::span<const LinearProgram::Entry> entries) {
    using Column = LinearProgram::Column;
    using Entry = LinearProgram::Entry;
    std::vector<CoinBigIndex> starts(columns.size() + 1);
    for (const Entry& entry : entries) {
        ++starts[entry.column + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    model_->addColumns(static_cast<int>(columns.size()), column(columns, &Column::lower).data(),
                       column(columns, &Column::upper).data(), column(columns, &Column::cost).data(),
                       starts.data(), column(entries, &Entry::row).data(),
                       column(entries, &Entry::value).data());
}

void IncrementalLp::set_column_bounds(int column, double lower, double upper) {
    model_->setColumnBounds(column, lower, upper);
    bounds_moved_ = true;
}

void IncrementalLp::set_row_bounds(int row, const LinearProgram::Row& bounds) {
    model_->setRowBounds(row, bounds.lower, bounds.upper);
    bounds_moved_ = true;
}

// New columns leave the basis primal feasible, and new bounds leave it dual feasible.
LpStatus IncrementalLp::solve() {
    ClpSimplex& model = *model_;
    limit_iterations(model);
    try {
        if (std::exchange(bounds_moved_, false)) {
            model.dual();
        } else {
            model.primal();
        }
        if (!model.isProvenOptimal()) {
            model.allSlackBasis(true);
            model.primal();
        }
    } catch (const CoinError&) { // It is no std::exception, so nothing above would catch it.
        return LpStatus::unsolved;
    }
    return status_of(model);
}

std::span<const double> IncrementalLp::row_duals() const {
    return {model_->getRowPrice(), static_cast<std::size_t>(model_->numberRows())};
}

} // namespace gridrisk
