#include "gridrisk/commands/commit/commitment_result.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/result_matrix.hpp"

#include <numeric>

namespace gridrisk {
namespace {

constexpr const char* by_hour = "/commitment/hours/hour";
constexpr int band_hours = 168;

/// `value_at` takes an hour and a unit.
template <class ValueAt>
void write_by_unit(ResultWriter& file, const Schedule& schedule, const std::string& path,
                   const std::string& units, ValueAt value_at) {
    using Value = std::invoke_result_t<ValueAt, std::size_t, std::size_t>;
    const std::size_t hours = schedule.hours.size();
    const ChunkGrid grid(hours, schedule.on.size(), band_hours);
    BandedDataset dataset =
        file.add_banded({path, units, by_hour, "/network/generators/element"},
                        std::is_integral_v<Value> ? ValueType::int32 : ValueType::float64, grid);
    for (std::size_t first = 0; first < hours; first += band_hours) {
        std::vector<Value> band;
        for (std::size_t hour = first; hour < std::min(first + band_hours, hours); ++hour) {
            for (std::size_t unit = 0; unit < schedule.on.size(); ++unit) {
                band.push_back(value_at(hour, unit));
            }
        }
        write_band<Value>(dataset, grid, first, band);
    }
}

std::vector<double> hourly_cost(const std::vector<UnitSwitch>& switches, HourRange hours) {
    std::vector<double> sums(hours.count);
    for (const UnitSwitch& each : switches) {
        sums[each.hour - hours.first] += each.cost;
    }
    return sums;
}

void write_hours(ResultWriter& file, const Profiles& profiles, const CommittedHours& committed) {
    const auto write = [&](const std::string& name, const char* units, const Values& values) {
        file.write({"/commitment/hours/" + name, units, by_hour}, values);
    };
    std::vector<std::int32_t> hours(committed.hours.count);
    std::iota(hours.begin(), hours.end(), committed.hours.first + 1);
    file.write({by_hour, "1"}, hours);
    write("time", "text", column(hours, [&](int hour) { return profiles.time(hour - 1); }));
    write("start_cost", "$", hourly_cost(committed.starts, committed.hours));
    write("shutdown_cost", "$", hourly_cost(committed.stops, committed.hours));
    write("running_cost", "$", column(committed.accounts, &HourAccount::running_cost));
    write("penalty_cost", "$", column(committed.accounts, &HourAccount::penalty_cost));
    write("load_lost_mw", "MW", column(committed.accounts, &HourAccount::load_lost_mw));
    write("spill_mw", "MW", column(committed.accounts, &HourAccount::spill_mw));
    write("reserve_shortfall_mw", "MW", column(committed.accounts, &HourAccount::shortfall_mw));
    write("overload_mw", "MW", column(committed.accounts, &HourAccount::overload_mw));
}

void write_units(ResultWriter& file, const Network& network, const PerGenerator<UnitTotals>& totals) {
    const std::string rows = "/commitment/units/element";
    std::vector<std::string> elements;
    for (const GeneratorIndex generator : totals.indices()) {
        elements.push_back(element_name(generator));
    }
    file.write({rows, "text"}, elements);
    file.write({"/commitment/units/name", "text", rows}, column(network.generators, &Generator::name));
    file.write({"/commitment/units/hours_on", "h", rows}, column(totals, &UnitTotals::hours_on));
    file.write({"/commitment/units/starts", "1", rows}, column(totals, &UnitTotals::starts));
    file.write({"/commitment/units/energy_mwh", "MWh", rows}, column(totals, &UnitTotals::energy_mwh));
    file.write({"/commitment/units/running_cost", "$", rows}, column(totals, &UnitTotals::running_cost));
    file.write({"/commitment/units/switching_cost", "$", rows}, column(totals, &UnitTotals::switching_cost));
}

void write_starts(ResultWriter& file, const std::vector<UnitSwitch>& starts) {
    const std::string rows = "/commitment/starts/hour";
    file.write({rows, "1"}, column(starts, [](const UnitSwitch& start) { return start.hour + 1; }));
    file.write({"/commitment/starts/element", "text", rows},
               column(starts, [](const UnitSwitch& start) { return element_name(start.generator); }));
    file.write({"/commitment/starts/cost", "$", rows}, column(starts, &UnitSwitch::cost));
}

} // namespace

PerGenerator<UnitTotals> unit_totals(const CommittedHours& committed) {
    PerGenerator<UnitTotals> totals(committed.schedule.on.size());
    for (const GeneratorIndex generator : totals.indices()) {
        const int unit = position(generator);
        const OnOff& on = committed.schedule.on[unit];
        totals[generator].hours_on = std::accumulate(on.begin(), on.end(), 0);
        totals[generator].running_cost = committed.unit_running_cost[unit];
        for (const HourDispatch& hour : committed.schedule.hours) {
            totals[generator].energy_mwh += hour.output_mw[unit] - hour.spill_mw[unit];
        }
    }
    for (const UnitSwitch& start : committed.starts) {
        ++totals[start.generator].starts;
        totals[start.generator].switching_cost += start.cost;
    }
    for (const UnitSwitch& stop : committed.stops) {
        totals[stop.generator].switching_cost += stop.cost;
    }
    return totals;
}

void write_commitment(ResultWriter& file, const PowerSystem& system, const CommittedHours& committed) {
    file.write_single({"/commitment/cost", "$"}, std::vector{committed.cost()});
    file.write_single({"/commitment/bound", "$"}, std::vector{committed.bound});
    write_hours(file, system.profiles, committed);
    write_units(file, system.network, unit_totals(committed));
    write_starts(file, committed.starts);
    const Schedule& schedule = committed.schedule;
    write_by_unit(
        file, schedule, schedule_dataset, "1",
        [&](std::size_t hour, std::size_t unit) -> std::int32_t { return schedule.on[unit][hour]; });
}

void write_committed_dispatch(ResultWriter& file, const CommittedHours& committed) {
    const std::vector<HourDispatch>& hours = committed.schedule.hours;
    write_by_unit(file, committed.schedule, "/commitment/output_mw", "MW",
                  [&](std::size_t hour, std::size_t unit) {
                      return hours[hour].output_mw[unit] - hours[hour].spill_mw[unit];
                  });
    write_by_unit(file, committed.schedule, "/commitment/spill_mw", "MW",
                  [&](std::size_t hour, std::size_t unit) { return hours[hour].spill_mw[unit]; });
    write_by_unit(file, committed.schedule, "/commitment/reserve_mw", "MW",
                  [&](std::size_t hour, std::size_t unit) { return hours[hour].reserve_mw[unit]; });
}

} // namespace gridrisk
