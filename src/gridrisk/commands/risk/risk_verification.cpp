#include "gridrisk/commands/risk/risk_verification.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/random.hpp"
#include "gridrisk/dispatch/plain_hour.hpp"
#include "gridrisk/study/run/table_columns.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>

namespace gridrisk {
namespace {

constexpr double relative_tolerance = 1e-5;

double absolute_tolerance(Severity severity) {
    constexpr double of_cost = 0.5;    // $/h
    constexpr double of_others = 0.01; // MW, or a thousandth of a rating.
    return severity == Severity::cost ? of_cost : of_others;
}

bool within_tolerance(double value, double reference, Severity severity) {
    if (std::isnan(value) || std::isnan(reference)) {
        return std::isnan(value) && std::isnan(reference);
    }
    return std::abs(value - reference) <=
           absolute_tolerance(severity) + relative_tolerance * std::abs(reference);
}

/// A uniform sample of a stream of cells: each draws a lot seeded by its place, and the lowest lots stay.
class Reservoir {
public:
    explicit Reservoir(std::int64_t capacity) : capacity_(capacity) {}

    void offer(const CheckedCell& cell) {
        const std::uint64_t place =
            static_cast<std::uint64_t>(cell.hour) << 32U | static_cast<std::uint32_t>(cell.contingency);
        const std::uint64_t lot = Random(place).next();
        if (std::ssize(kept_) == capacity_) {
            if (lot > kept_.top().lot) {
                return;
            }
            kept_.pop();
        }
        kept_.push({lot, cell});
    }

    /// Moves one cell, if any is left.
    void deal(std::vector<CheckedCell>& hand) {
        if (!kept_.empty()) {
            hand.push_back(kept_.top().cell);
            kept_.pop();
        }
    }

private:
    struct Entry {
        std::uint64_t lot;
        CheckedCell cell;

        bool operator<(const Entry& other) const { return lot < other.lot; }
    };

    std::int64_t capacity_;
    std::priority_queue<Entry> kept_;
};

enum Kind { costly, costless, failed };

Kind kind_of(double consequence, Severity severity) {
    if (std::isnan(consequence)) {
        return failed;
    }
    return std::abs(consequence) > absolute_tolerance(severity) ? costly : costless;
}

std::vector<CheckedCell> draw_cells(const ResultReader& result, Severity severity, std::int64_t count) {
    const DatasetReader table = result.dataset("/risk/consequence");
    const std::vector<std::int64_t> hours = result.dataset("/risk/hour").integers();
    const std::vector<double> base_costs = result.dataset("/risk/base_cost").numbers();
    count = std::min(count, static_cast<std::int64_t>(table.rows() * table.columns()));

    std::array reservoirs{Reservoir(count), Reservoir(count), Reservoir(count)};
    const std::size_t band = table.band_rows();
    for (std::size_t first = 0; first < table.rows() && count > 0; first += band) {
        const std::vector<double> values = table.numbers(first, std::min(band, table.rows() - first));
        for (std::size_t at = 0; at < values.size(); ++at) {
            const std::size_t row = first + at / table.columns();
            reservoirs[kind_of(values[at], severity)].offer({static_cast<std::int32_t>(hours[row] - 1),
                                                             static_cast<std::int32_t>(at % table.columns()),
                                                             base_costs[row], values[at]});
        }
    }

    constexpr std::array turns{costly, costless, costly, failed, costly, costly, costless, costly};
    std::vector<CheckedCell> sample;
    for (std::size_t turn = 0; std::ssize(sample) < count; ++turn) {
        reservoirs[turns[turn % turns.size()]].deal(sample);
    }
    std::ranges::sort(sample, {},
                      [](const CheckedCell& cell) { return std::pair(cell.hour, cell.contingency); });
    return sample;
}

/// Reads one table's rows for hours that never fall, so that no band is inflated twice.
void read_rows(const ResultReader& result, const std::string& path, CellSample& sample,
               std::vector<double> ClaimedDispatch::*field) {
    const DatasetReader table = result.dataset(path);
    const std::int64_t first_hour = result.dataset("/risk/hour").integers(0, 1).front() - 1;
    const std::size_t band = table.band_rows();
    std::vector<double> values;
    std::size_t band_end = 0;
    for (auto& [hour, dispatch] : sample.dispatches) {
        const auto row = static_cast<std::size_t>(hour - first_hour);
        if (row >= band_end) {
            const std::size_t first = row - row % band;
            band_end = std::min(first + band, table.rows());
            values = table.numbers(first, band_end - first);
        }
        const auto stored = std::span(values).subspan(row % band * table.columns(), table.columns());
        (dispatch.*field).assign(stored.begin(), stored.end());
    }
}

} // namespace

bool CheckedCell::agrees() const {
    return plain_status != DispatchStatus::unsolved && !wrong_dispatch &&
           within_tolerance(base_cost, plain_base_cost, Severity::cost) &&
           within_tolerance(consequence, plain_consequence, severity);
}

Bytes CellSample::pack() const {
    ByteWriter out;
    out.put_list(cells);
    out.put(dispatches.size());
    for (const auto& [hour, dispatch] : dispatches) {
        out.put(hour);
        out.put_list(dispatch.output_mw);
        out.put_list(dispatch.flow_mw);
        out.put_list(dispatch.link_flow_mw);
    }
    return std::move(out).finish();
}

CellSample CellSample::unpack(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    CellSample sample{in.get_list<CheckedCell>(), {}};
    for (auto left = in.get<std::size_t>(); left > 0; --left) {
        ClaimedDispatch& dispatch = sample.dispatches[in.get<std::int32_t>()];
        dispatch = {in.get_list<double>(), in.get_list<double>(), in.get_list<double>()};
    }
    return sample;
}

CellSample sample_cells(const ResultReader& result, const PowerSystem& system, std::int64_t count) {
    CellSample sample{draw_cells(result, system.rules.severity, count), {}};
    if (depends_on_intact_dispatch(system.rules)) {
        for (const CheckedCell& cell : sample.cells) {
            sample.dispatches.try_emplace(cell.hour);
        }
        read_rows(result, "/risk/dispatch_mw", sample, &ClaimedDispatch::output_mw);
        read_rows(result, "/risk/flow_mw", sample, &ClaimedDispatch::flow_mw);
        if (!system.network.links.empty()) {
            read_rows(result, "/risk/link_flow_mw", sample, &ClaimedDispatch::link_flow_mw);
        }
    }
    return sample;
}

CheckedCell solve_again(const PowerSystem& system, std::span<const Contingency> contingencies,
                        const CellSample& sample, std::size_t index) {
    CheckedCell cell = sample.cells[index];
    PlainHour hour(system, contingencies, cell.hour);
    if (const auto stored = sample.dispatches.find(cell.hour); stored != sample.dispatches.end()) {
        cell.wrong_dispatch = hour.status() == DispatchStatus::optimal && !hour.adopt(stored->second);
    }
    const AllowedConsequence allowed = hour.mean_consequence(contingencies[cell.contingency]);
    cell.severity = system.rules.severity;
    cell.plain_status = allowed.status;
    cell.plain_base_cost = hour.cost();
    cell.plain_consequence = allowed.nearest_to(cell.consequence);
    return cell;
}

void write_verification(ResultWriter& file, std::span<const Contingency> contingencies,
                        std::span<const CheckedCell> cells) {
    TableColumns table(file, "/risk/verified", std::vector(cells.begin(), cells.end()));
    table.add("hour", "1", [](const CheckedCell& cell) { return cell.hour + 1; });
    table.add("contingency", "text",
              [&](const CheckedCell& cell) { return contingencies[cell.contingency].name; });
    table.add("agrees", "1", [](const CheckedCell& cell) { return cell.agrees() ? 1 : 0; });
    const std::string units = file.reader().dataset("/risk/consequence").attribute("units");
    table.add("base_cost", "$/h", &CheckedCell::base_cost);
    table.add("consequence", units, &CheckedCell::consequence);
    table.add("plain_base_cost", "$/h", &CheckedCell::plain_base_cost);
    table.add("plain_consequence", units, &CheckedCell::plain_consequence);
}

} // namespace gridrisk
