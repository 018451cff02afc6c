#pragma once

#include "gridrisk/core/text_table.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/result/sheet_writer.hpp"
#include "gridrisk/risk/repair_parts.hpp"

#include <optional>
#include <span>

namespace gridrisk {

/// The cells of one year, and how its hours are cut into blocks. It is the same on every rank.
struct RiskLayout {
    const PowerSystem& system;
    std::span<const Contingency> contingencies;
    HourRange hours;
    int block_hours = 1;
    bool has_file = true; ///< If not, only the sums are wanted.

    int block_count() const { return (hours.count + block_hours - 1) / block_hours; }
    HourRange block(std::int64_t index) const;
    /// A row of a `cell_text_table`.
    std::vector<std::string> cell_row(int hour, int contingency, std::vector<std::string> values) const;
};

/// A table for the terminal, with columns that name a cell around `values`.
TextTable cell_text_table(std::vector<TextTable::Column> values);

/// The places of the `count` largest risks that are above 0; the largest first, and equals in their order.
std::vector<std::size_t> riskiest(const std::vector<double>& risks, std::size_t count);

struct ListedFailure {
    int hour = 0;
    std::string contingency; ///< Its name, or `intact` for the whole hour.
    std::string label;
    std::string reason;
};

/// Sums leave failed cells out.
struct RiskTotals : Expectation {
    std::vector<double> cumulative;        ///< By contingency.
    std::vector<double> lasting_excess;    ///< By contingency, as in `RiskBlock`.
    std::vector<double> hourly_risk;       ///< By hour.
    std::vector<double> base_load_lost_mw; ///< By hour.
    std::int64_t failed_cells = 0;
    std::int64_t failed_hours = 0; ///< With no intact dispatch.
    std::size_t failures = 0;      ///< Those hours, and the failed cells of other hours.
    std::vector<ListedFailure> first_failures;
    SolveCounts counts;
};

/// Assesses every cell on all ranks, and writes the hourly tables. Jobs with the same `key`, which names all
/// that `solve` depends on, solve the cells once, and each weighs them by its own contingencies.
/// `switching_cost` is the production cost that belongs to no hour's dispatch. The totals are rank 0's.
RiskTotals assess_hours(Run& run, const RiskLayout& layout, const std::string& key,
                        const std::function<RepairParts(HourRange)>& solve, double switching_cost);

/// Sums and compresses a block for `BlockCollector::add`. This is the costly part of writing, so it belongs
/// in the task. Threads may call it at the same time.
Bytes pack_risk_block(const RiskLayout& layout, const RiskBlock& block, bool counts_as_work = true);

/// Adds up one block after the other, and writes each to the file if there is one.
class BlockCollector {
public:
    BlockCollector(ResultWriter* file, const RiskLayout& layout, double switching_cost = 0);

    void add(std::span<const std::byte> packed_block, const std::string& unsolved_reason = "unsolved");
    /// In place of a block that could not be assessed.
    void add_failed(const std::string& reason);
    /// The cells solved in the blocks that count as this job's work.
    std::int64_t cells_solved() const { return cells_solved_; }
    RiskTotals finish();

private:
    void add_failures(const std::vector<FailedCell>& cells, const std::string& unsolved_reason);

    RiskLayout layout_;
    std::vector<BandedDataset> datasets_;
    std::optional<GrowingTable> failed_;
    int blocks_added_ = 0;
    std::int64_t cells_solved_ = 0;
    RiskTotals totals_;
};

/// The table of contingencies, whose rows other tables of `/risk` share.
Sheet contingency_sheet(std::span<const Contingency> contingencies);
std::vector<const TableSchema*> hourly_risk_tables();

} // namespace gridrisk
