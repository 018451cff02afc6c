#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/risk/risk_block.hpp"

#include <span>

namespace gridrisk {

/// What a risk result covers, and how its hours are cut into blocks. It is the same on every rank.
struct RiskLayout {
    const PowerSystem& system;
    std::span<const Contingency> contingencies;
    HourRange hours;
    int block_hours = 1;

    int block_count() const { return (hours.count + block_hours - 1) / block_hours; }
    HourRange block(std::int64_t index) const;
};

struct HourRisk {
    int hour = 0;
    double risk = 0; ///< $: the sum over outages of probability x consequence.
};

struct ListedFailure {
    int hour = 0;
    std::string contingency; ///< Its name, or `intact` for the whole hour.
    std::string reason;
};

/// Sums leave failed cells out.
struct RiskTotals : Expectation {
    static constexpr std::size_t listed = 5;

    std::vector<double> cumulative;        ///< $, by contingency.
    double first_hours_risk = 0;           ///< The part of the total risk that falls in the emergency hours.
    std::vector<double> base_load_lost_mw; ///< By hour.
    std::vector<HourRisk> worst_hours;     ///< Of those with any risk; the worst first.
    std::int64_t failed_cells = 0;
    std::int64_t failed_hours = 0; ///< With no intact dispatch.
    std::size_t failures = 0;      ///< Those hours, and the failed cells of other hours.
    std::vector<ListedFailure> first_failures;
    SolveCounts counts;
};

/// Writes the totals of the group `/risk`.
void write_expectation(ResultWriter& file, const Expectation& sums, Severity severity);

/// Sums and compresses a block for `RiskResultWriter::add`. This is the costly part of writing, so it belongs
/// in the task. Threads may call it at the same time.
Bytes pack_risk_block(const RiskLayout& layout, const RiskBlock& block);

/// Writes the group `/risk`, one block after the other.
class RiskResultWriter {
public:
    RiskResultWriter(ResultWriter& file, const RiskLayout& layout);

    void add(std::span<const std::byte> packed_block);
    /// In place of a block that could not be assessed.
    void add_failed(const std::string& reason);
    /// What belongs to no hour's dispatch, such as starts.
    void add_production_cost(double cost) { totals_.production_cost += cost; }
    RiskTotals finish();

private:
    void write_block(std::span<const std::byte> packed_block, const std::string& reason);
    void write_parts_of_repairs();
    void record_failures(const std::vector<FailedCell>& cells, const std::string& reason);

    ResultWriter& file_;
    RiskLayout layout_;
    std::vector<BandedDataset> tables_;
    std::size_t name_width_;
    GrowingDataset failed_hour_;
    GrowingDataset failed_contingency_;
    GrowingDataset failed_reason_;
    int blocks_written_ = 0;
    std::vector<double> lasting_excess_;
    RiskTotals totals_;
};

} // namespace gridrisk
