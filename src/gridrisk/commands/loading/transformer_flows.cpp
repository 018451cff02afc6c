#include "gridrisk/commands/loading/transformer_flows.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/result/result_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

namespace gridrisk {
namespace {

bool are_consecutive_hours(const std::vector<std::int64_t>& hours) {
    const auto skips = [](std::int64_t hour, std::int64_t next) { return next - 1 != hour; };
    return !hours.empty() && hours.front() >= 1 && hours.back() <= std::numeric_limits<std::int32_t>::max() &&
           std::ranges::adjacent_find(hours, skips) == hours.end();
}

} // namespace

std::vector<TimeStamp> TransformerFlows::dated_times() const {
    std::vector<TimeStamp> stamps;
    for (const std::string& label : times) {
        const std::optional<TimeStamp> time = parse_time_stamp(label, DateOrder::day_first);
        if (!time || !parse_iso_time(label)) { // A label that was understood starts with its year.
            return {};
        }
        stamps.push_back(*time);
    }
    return stamps;
}

void check_load(const OilTransformer& unit, double load_pu, const std::function<SourceLine()>& where) {
    constexpr double highest_load_pu = 5;
    if (load_pu > highest_load_pu) {
        throw InputError(where(),
                         fmt::format("{} carries {:g} MVA; expected at most {} times its rating of {} MVA",
                                     in_quotes(unit.id), load_pu * unit.rating_mva, highest_load_pu,
                                     unit.rating_mva));
    }
}

std::vector<std::size_t> find_branches(const TransformerTable& fleet,
                                       const std::vector<std::string>& branches, const std::string& source) {
    std::map<std::string, std::size_t> position;
    for (std::size_t at = 0; at < branches.size(); ++at) {
        position.emplace(folded(branches[at]), at);
    }
    std::vector<std::size_t> columns;
    for (const OilTransformer& unit : fleet.transformers) {
        const auto found = position.find(folded(unit.id));
        if (found == position.end()) {
            throw InputError(fleet.where[columns.size()],
                             fmt::format("transformer {} is not in {}; expected branch:1 to branch:{}",
                                         in_quotes(unit.id), printable(source), branches.size()));
        }
        columns.push_back(found->second);
    }
    return columns;
}

TransformerFlows read_risk_flows(const ResultReader& result, const TransformerTable& fleet,
                                 double power_factor) {
    if (!result.has("/risk/flow_mw")) {
        throw InputError({result.name()}, "has no /risk/flow_mw; expected a result of gridrisk risk");
    }
    const DatasetReader flow = result.dataset("/risk/flow_mw");
    const std::vector<std::int64_t> hours = result.dataset("/risk/hour").integers();
    const std::vector<std::string> branches = result.dataset("/network/branches/element").texts();
    const std::vector<std::string> names = result.dataset("/network/branches/name").texts();

    TransformerFlows flows;
    flows.times = result.dataset("/risk/time").texts();
    if (flow.rows() != hours.size() || flows.times.size() != hours.size() ||
        flow.columns() != branches.size() || names.size() != branches.size() ||
        !are_consecutive_hours(hours)) {
        throw InputError({result.name()}, "expected /risk/flow_mw to have a row for each of some consecutive "
                                          "hours, and a column for each branch");
    }
    const std::vector<std::size_t> columns = find_branches(fleet, branches, result.name());
    flows.hours = column(hours, [](std::int64_t hour) { return static_cast<std::int32_t>(hour); });
    flows.labels = column(columns, [&](std::size_t at) { return names[at]; });
    flows.band_hours = flow.band_rows();
    std::vector<double> loads;
    std::vector<double> band;
    for (std::size_t row = 0; row < hours.size(); ++row) {
        if (row % flows.band_hours == 0) {
            band = flow.numbers(row, std::min(flows.band_hours, hours.size() - row));
        }
        const std::function where = [&] {
            return SourceLine{fmt::format("{}, hour {}", result.name(), hours[row])};
        };
        for (std::size_t at = 0; const OilTransformer& unit : fleet.transformers) {
            const double mva =
                std::abs(band[row % flows.band_hours * flow.columns() + columns[at++]]) / power_factor;
            check_load(unit, loads.emplace_back(mva / unit.rating_mva), where);
        }
    }
    flows.load_pu = [all = std::move(loads), width = std::ssize(columns)](std::ptrdiff_t first,
                                                                          std::ptrdiff_t count) {
        return std::vector(all.begin() + first * width, all.begin() + (first + count) * width);
    };
    return flows;
}

} // namespace gridrisk
