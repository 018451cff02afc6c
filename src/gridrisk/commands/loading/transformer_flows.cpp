#include "gridrisk/commands/loading/transformer_flows.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/time_label.hpp"
#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/io/time_stamp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

namespace gridrisk {
namespace {

std::vector<std::size_t> find_branches(const TransformerTable& fleet,
                                       const std::vector<std::string>& branches, const std::string& file) {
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
                                         in_quotes(unit.id), printable(file), branches.size()));
        }
        columns.push_back(found->second);
    }
    return columns;
}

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

TransformerFlows read_risk_flows(const std::filesystem::path& result, const TransformerTable& fleet,
                                 double power_factor) {
    const auto file = std::make_shared<const ResultReader>(result);
    if (const auto paths = file->dataset_paths(); std::ranges::find(paths, "/risk/flow_mw") == paths.end()) {
        throw InputError({file->name()}, "has no /risk/flow_mw; expected a result of gridrisk risk");
    }
    const auto flow = std::make_shared<const DatasetReader>(file->dataset("/risk/flow_mw"));
    const std::vector<std::int64_t> hours = file->dataset("/risk/hour").integers();
    const std::vector<std::string> branches = file->dataset("/network/branches/element").texts();
    const std::vector<std::string> names = file->dataset("/network/branches/name").texts();

    TransformerFlows flows;
    flows.times = file->dataset("/risk/time").texts();
    if (flow->rows() != hours.size() || flows.times.size() != hours.size() ||
        flow->columns() != branches.size() || names.size() != branches.size() ||
        !are_consecutive_hours(hours)) {
        throw InputError({file->name()}, "expected /risk/flow_mw to have a row for each of some consecutive "
                                         "hours, and a column for each branch");
    }
    const std::vector<std::size_t> columns = find_branches(fleet, branches, file->name());
    flows.hours = column(hours, [](std::int64_t hour) { return static_cast<std::int32_t>(hour); });
    flows.labels = column(columns, [&](std::size_t at) { return names[at]; });
    flows.band_hours = flow->band_rows();
    flows.load_pu = [=, units = fleet.transformers](std::size_t first, std::size_t count) {
        const std::vector<double> mw = flow->numbers(first, count);
        std::vector<double> loads;
        std::size_t row = 0;
        const std::function where = [&] {
            return SourceLine{fmt::format("{}, hour {}", file->name(), hours[first + row])};
        };
        for (; row < count; ++row) {
            for (std::size_t unit = 0; unit < units.size(); ++unit) {
                const double mva = std::abs(mw[row * flow->columns() + columns[unit]]) / power_factor;
                check_load(units[unit], loads.emplace_back(mva / units[unit].rating_mva), where);
            }
        }
        return loads;
    };
    return flows;
}

} // namespace gridrisk
