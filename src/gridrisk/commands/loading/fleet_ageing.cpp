#include "gridrisk/commands/loading/loading_output.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "gridrisk/result/sheet_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gridrisk {

namespace {

using use::as_real;
using use::drawn;
using use::swept;

constexpr auto right = TextTable::right;

/// Hour by hour, for each transformer the greatest value of the hour's steps.
struct FleetBand {
    std::size_t first_hour = 0; ///< From 0, among the hours of the flows.
    std::vector<float> loading_pu;
    std::vector<float> top_oil_c;
    std::vector<float> hot_spot_c;
};

struct FleetAgeing {
    std::vector<AgeingTotals> totals; ///< By transformer.
    std::size_t hours = 0;
    std::size_t failed_hours = 0; ///< That had no flows, and were given the loads of the hour before.

    double hottest_c() const { return std::ranges::max(column(totals, &AgeingTotals::peak_hot_spot_c)); }
    double shortest_life_years() const { return std::ranges::min(column(totals, &AgeingTotals::life_years)); }
};

Column<FleetAgeing> summed(const std::string& name, const std::string& meaning, double AgeingTotals::*part) {
    const auto sum = [part](const FleetAgeing& fleet) {
        const std::vector<double> values = column(fleet.totals, part);
        return std::accumulate(values.begin(), values.end(), 0.0);
    };
    return {name, "h", meaning, sum};
}

const ResultTable<FleetAgeing> summary_table{
    {"/loading/summary", Shape::single, "The fleet, with `loading.transformers` and flows.", "/",
     swept | as_real},
    {{"hours", "h", "The hours that it was followed for.", &FleetAgeing::hours},
     {"failed_hours", "h", "Those that had no flows, and were given the loads of the hour before.",
      &FleetAgeing::failed_hours, drawn},
     {"peak_hot_spot_c", "degC", "The highest hot spot.", &FleetAgeing::hottest_c},
     {"shortest_life_years", "years", "The shortest remaining life.", &FleetAgeing::shortest_life_years},
     summed("loss_of_life_hours", "The sum over the transformers.", &AgeingTotals::loss_of_life_hours),
     summed("hours_over_hot_spot_limit", "The sum over the transformers.",
            &AgeingTotals::hours_over_hot_spot_limit),
     summed("hours_over_top_oil_limit", "The sum over the transformers.",
            &AgeingTotals::hours_over_top_oil_limit),
     summed("hours_over_current_limit", "The sum over the transformers.",
            &AgeingTotals::hours_over_current_limit),
     {"dp_alerts", "1", "The transformers with worn paper.", [](const FleetAgeing& fleet) {
          return std::ranges::count_if(fleet.totals, &AgeingTotals::has_dp_alert);
      }}}};

struct Aged : AgeingTotals {
    const OilTransformer& unit;
};

const ResultTable<Aged> transformers_table{
    {"/loading/transformers", Shape::rows, "The transformers of the fleet.", "/transformers"},
    {{"transformer", "text", "Its id.", [](const Aged& aged) { return aged.unit.id; }, drawn},
     {"label", "text", "Its name.", [](const Aged& aged) { return aged.unit.label; }, drawn},
     {"rating_mva", "MVA", "Its rating.", [](const Aged& aged) { return aged.unit.rating_mva; },
      use::file_only},
     {"initial_dp", "1", "Its paper's DP at the start.",
      [](const Aged& aged) { return aged.unit.initial_dp(); }, use::file_only | drawn},
     {"current_limit_pu", "p.u.", "The load that it should not pass.",
      [](const Aged& aged) { return aged.unit.most_current_pu(); }, use::file_only},
     {"peak_loading_pu", "p.u.", "Its highest load.", &Aged::peak_loading_pu, drawn},
     {"peak_top_oil_c", "degC", "Its highest top-oil temperature.", &Aged::peak_top_oil_c},
     {"peak_hot_spot_c",
      "degC",
      "Its highest hot spot.",
      &Aged::peak_hot_spot_c,
      {.uses = drawn | swept, .outcome = "transformer_peak_hot_spot_c"}},
     {"hours_over_hot_spot_limit", "h", "The time above `loading.hot_spot_limit_c`.",
      &Aged::hours_over_hot_spot_limit, drawn},
     {"hours_over_top_oil_limit", "h", "The time above `loading.top_oil_limit_c`.",
      &Aged::hours_over_top_oil_limit},
     {"hours_over_current_limit", "h", "The time above its current limit.", &Aged::hours_over_current_limit,
      drawn},
     {"loss_of_life_hours",
      "h",
      "The hours at its reference temperature that would age it as much.",
      &Aged::loss_of_life_hours,
      {.uses = swept, .outcome = "transformer_loss_of_life_hours"}},
     {"final_dp", "1", "Its paper's DP at the end.", &Aged::final_dp, drawn},
     {"life_years",
      "years",
      "The life that its paper has left under such loads.",
      &Aged::life_years,
      {.uses = drawn | swept, .outcome = "transformer_life_years"}},
     {"dp_alert", "1", "Whether its DP is at or below the alert level.", &Aged::has_dp_alert, drawn}}};

struct FleetHour {
    std::int32_t hour;
    const std::string& time;
    double ambient_c;
};

const ResultTable<FleetHour> hours_table{
    {"/loading/hours", Shape::rows, "The hours of the flows."},
    {{"hour", "1", "The hour, from 1.", &FleetHour::hour, drawn},
     {"time", "text", "Its time, if the flows have times.", [](const FleetHour& each) { return each.time; },
      drawn},
     {"ambient_c", "degC", "The air's mean temperature.", &FleetHour::ambient_c}}};

const ColumnOptions by_transformer{.across = "/loading/transformers/transformer"};

const TableSchema hourly_table{{"/loading",
                                Shape::rows,
                                "The greatest value of each hour, as 32-bit floats.",
                                {},
                                0,
                                "/loading/hours/hour"},
                               {{"loading_pu", "p.u.", "The load.", by_transformer},
                                {"top_oil_c", "degC", "The top oil's temperature.", by_transformer},
                                {"hot_spot_c", "degC", "The hot spot.", by_transformer}}};

/// `take` gets each band of hours in turn.
FleetAgeing follow_hours(const LoadedFleet& fleet, const std::function<void(const FleetBand&)>& take) {
    const int steps = fleet.flows.steps_per_hour;
    std::vector<HourlyAgeing> units =
        column(fleet.transformers, [&](const OilTransformer& unit) { return HourlyAgeing(unit, steps); });
    std::vector<double> last_load(units.size(), 1.0);
    FleetAgeing ageing{{}, fleet.flows.hours.size()};
    for (std::size_t first = 0; first < ageing.hours; first += fleet.flows.band_hours) {
        const std::size_t count = std::min(fleet.flows.band_hours, ageing.hours - first);
        const std::vector<double> loads = fleet.flows.load_pu(first, count);
        const std::vector<float> room(count * units.size(), std::numeric_limits<float>::quiet_NaN());
        FleetBand band{first, room, room, room};
        for (std::size_t step = 0, at = 0; step < count * steps; ++step) {
            bool failed = false;
            for (std::size_t unit = 0; unit < units.size(); ++unit, ++at) {
                failed = failed || std::isnan(loads[at]);
                last_load[unit] = std::isnan(loads[at]) ? last_load[unit] : loads[at];
                const OilAndHotSpot now =
                    units[unit].add_step(last_load[unit], fleet.ambient_c[first * steps + step]);
                const auto keep_peak = [&](std::vector<float>& table, double value) {
                    float& peak = table[step / steps * units.size() + unit];
                    peak = std::fmax(peak, static_cast<float>(value));
                };
                keep_peak(band.loading_pu, loads[at]);
                keep_peak(band.top_oil_c, now.top_oil_c);
                keep_peak(band.hot_spot_c, now.hot_spot_c);
            }
            ageing.failed_hours += failed ? 1 : 0; // Only the hourly flows of risk can fail.
        }
        take(band);
    }
    ageing.totals = column(units, &HourlyAgeing::totals);
    return ageing;
}

FleetAgeing follow_hours_into(ResultWriter& file, const LoadedFleet& fleet) {
    const TransformerFlows& flows = fleet.flows;
    std::vector<double> mean_air(flows.hours.size());
    for (std::size_t step = 0; const double celsius : fleet.ambient_c) {
        mean_air[step++ / flows.steps_per_hour] += celsius / flows.steps_per_hour;
    }
    write_sheet(file, hours_table.of(flows.hours, [&](const std::int32_t& hour) {
        const std::ptrdiff_t at = &hour - flows.hours.data();
        return FleetHour{hour, flows.times[at], mean_air[at]};
    }));

    const ChunkGrid grid(flows.hours.size(), fleet.transformers.size(), flows.band_hours);
    const auto add = [&](const char* name) {
        return file.add_banded(hourly_table.dataset(name), ValueType::float32, grid);
    };
    BandedDataset loading = add("loading_pu");
    BandedDataset top_oil = add("top_oil_c");
    BandedDataset hot_spot = add("hot_spot_c");
    return follow_hours(fleet, [&](const FleetBand& band) {
        write_band<float>(loading, grid, band.first_hour, band.loading_pu);
        write_band<float>(top_oil, grid, band.first_hour, band.top_oil_c);
        write_band<float>(hot_spot, grid, band.first_hour, band.hot_spot_c);
    });
}

/// With the decimals of a part of an hour, if there is one.
std::string hours_text(double hours) {
    return with_commas(hours, as_whole_number(hours) ? 0 : 2);
}

/// The table ranks by heat, which these two need not show.
std::string alerts_text(const LoadedFleet& fleet, const FleetAgeing& ageing) {
    std::vector<std::string> worn;
    for (const std::size_t at :
         rank_by_risk(column(ageing.totals, [](const AgeingTotals& each) { return -each.final_dp; }))) {
        if (ageing.totals[at].has_dp_alert) {
            worn.push_back(fmt::format("{} (DP {:.0f})", printable(fleet.transformers[at].id),
                                       ageing.totals[at].final_dp));
        }
    }
    std::vector<std::string> overloaded;
    for (const std::size_t at :
         rank_by_risk(column(ageing.totals, &AgeingTotals::hours_over_current_limit))) {
        if (const double hours = ageing.totals[at].hours_over_current_limit; hours > 0) {
            overloaded.push_back(fmt::format("{} ({} h above {} p.u.)", printable(fleet.transformers[at].id),
                                             hours_text(hours), fleet.transformers[at].most_current_pu()));
        }
    }
    return (worn.empty() ? ""
                         : "ALERT: the paper is worn in " + listed(worn) +
                               ": its DP is at or below the alert level.\n") +
           (overloaded.empty() ? "" : "ALERT: the current limit is passed in " + listed(overloaded) + ".\n");
}

std::string fleet_text(const LoadedFleet& fleet, const FleetAgeing& ageing) {
    constexpr std::size_t most_listed = 10;
    TextTable table({{"Transformer"},
                     {"Label"},
                     {"Peak p.u.", right},
                     {"Peak hot spot, C", right},
                     {"Hours over", right},
                     {"Life lost, h", right},
                     {"DP", right},
                     {"Years left", right}});
    std::vector<std::size_t> order = rank_by_risk(column(ageing.totals, &AgeingTotals::loss_of_life_hours));
    order.resize(std::min(order.size(), most_listed));
    for (const std::size_t unit : order) {
        const AgeingTotals& totals = ageing.totals[unit];
        table.add_row({fleet.transformers[unit].id, fleet.transformers[unit].label,
                       with_commas(totals.peak_loading_pu, 2), with_commas(totals.peak_hot_spot_c, 1),
                       hours_text(totals.hours_over_hot_spot_limit),
                       with_commas(totals.loss_of_life_hours, 1), with_commas(totals.final_dp),
                       with_commas(totals.life_years, 1)});
    }
    const auto over = [&](auto member) {
        return std::ranges::count_if(ageing.totals,
                                     [&](const AgeingTotals& each) { return each.*member > 0; });
    };
    return alerts_text(fleet, ageing) +
           fmt::format(
               "{} over {}: {} passed the hot-spot limit, {} the top-oil limit, and {} the current limit.\n",
               counted(ageing.totals.size(), "transformer"), counted(ageing.hours, "hour"),
               over(&AgeingTotals::hours_over_hot_spot_limit), over(&AgeingTotals::hours_over_top_oil_limit),
               over(&AgeingTotals::hours_over_current_limit)) +
           table.section("Fastest ageing", ageing.totals.size());
}

} // namespace

Output age_fleet(const LoadedFleet& fleet, bool stands_alone, ResultWriter* file) {
    const FleetAgeing ageing =
        file != nullptr ? follow_hours_into(*file, fleet) : follow_hours(fleet, [](const FleetBand&) {});
    Output output;
    if (stands_alone) {
        output.sheets.push_back(loading_headline.of_one({ageing.hottest_c(), ageing.shortest_life_years()}));
    }
    output.sheets.push_back(summary_table.of_one(ageing));
    output.sheets.push_back(
        transformers_table.of(ageing.totals, [&, at = 0](const AgeingTotals& totals) mutable {
            return Aged{totals, fleet.transformers[at++]};
        }));
    output.text = stands_alone ? "" : "\n";
    if (ageing.failed_hours > 0) {
        output.failure =
            fmt::format("The risk result has no flows in {}, so the loads of the hour before were used.",
                        counted(ageing.failed_hours, "hour"));
        output.text += "FAILED: " + output.failure + "\n\n";
    }
    output.text += fleet_text(fleet, ageing);
    return output;
}

std::vector<const TableSchema*> fleet_tables() {
    return {&summary_table, &transformers_table, &hours_table, &hourly_table};
}

} // namespace gridrisk
