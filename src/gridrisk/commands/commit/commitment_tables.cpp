#include "gridrisk/commands/commit/commitment_tables.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/hour_names.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/result/sheet_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <ranges>

namespace gridrisk {
namespace {

using use::drawn;
using use::json_only;

constexpr auto right = TextTable::right;
/// Less than this is rounding.
constexpr double noticeable_mw = 1e-5;
constexpr const char* by_hour = "/commitment/hours/hour";
constexpr const char* by_generator = "/network/generators/element";

struct Heading {
    std::string method;
    int hours;
    int first_hour;
};

const ResultTable<Heading> heading_table{
    {"", Shape::single, "What was committed.", "/"},
    {{"method", "text", "The value of `commitment.method`, or `file` for another solver's solution.",
      &Heading::method},
     {"hours", "1", "The number of hours.", &Heading::hours},
     {"first_hour", "1", "The first of them, from 1.", &Heading::first_hour}}};

ResultTable<CommittedHours> figures_table(const std::string& json, unsigned swept) {
    const auto total = [](double HourAccount::*part) {
        return [part](const CommittedHours& committed) { return committed.total().*part; };
    };
    return {
        {"/commitment", Shape::single, "The totals of the unit commitment.", json},
        {{"cost", "$", "The cost of running, starts, stops and penalties.", &CommittedHours::cost,
          drawn | swept},
         {"bound", "$", "A lower bound on the cost of any schedule of these hours.", &CommittedHours::bound,
          drawn | swept},
         {"gap", "1", "The cost less the bound, as a share of the cost.",
          [](const CommittedHours& committed) { return relative_gap(committed.cost(), committed.bound); },
          json_only},
         {"running_cost", "$", "The cost of running the units.", total(&HourAccount::running_cost),
          json_only},
         {"start_cost", "$", "The cost of starting them.", &CommittedHours::start_cost, json_only | swept},
         {"shutdown_cost", "$", "The cost of stopping them.", &CommittedHours::shutdown_cost, json_only},
         {"penalty_cost", "$", "The cost of lost load, over-generation, reserve shortfall and overload.",
          total(&HourAccount::penalty_cost), json_only},
         {"starts", "1", "The number of starts.",
          [](const CommittedHours& committed) { return committed.starts.size(); }, json_only | swept},
         {"load_lost_mwh", "MWh", "The load that is shed.", total(&HourAccount::load_lost_mw),
          json_only | swept},
         {"spill_mwh", "MWh", "The over-generation.", total(&HourAccount::spill_mw), json_only},
         {"reserve_shortfall_mwh", "MWh", "The spinning reserve that is not held.",
          total(&HourAccount::shortfall_mw), json_only | swept},
         {"overload_mwh", "MWh", "The flow beyond the network's limits. With any, `commit` has failed.",
          total(&HourAccount::overload_mw), json_only},
         {"windows", "1", "The windows that were solved.", &CommittedHours::windows, json_only},
         {"widest_window_gap", "1", "The largest relative gap that is left in a window.",
          &CommittedHours::widest_window_gap, json_only},
         {"nodes", "1", "The nodes that Cbc searched.", &CommittedHours::nodes, json_only}}};
}

const auto own_figures = figures_table("/", use::swept);
const auto brief_figures = figures_table("/commitment", 0);

struct Hour : HourAccount {
    std::int32_t number = 0;
    std::string time = {};
    double start_cost = 0;
    double shutdown_cost = 0;
};

const ResultTable<Hour> hours_table{
    {"/commitment/hours", Shape::rows, "Each committed hour."},
    {{"hour", "1", "The hour of the study, from 1.", &Hour::number, drawn},
     {"time", "text", "Its time in the profiles, if they have times.", &Hour::time, drawn},
     {"start_cost", "$", "The cost of the units that start in it.", &Hour::start_cost, drawn},
     {"shutdown_cost", "$", "The cost of those that stop.", &Hour::shutdown_cost},
     {"running_cost", "$", "The cost of running the units.", &Hour::running_cost, drawn},
     {"penalty_cost", "$", "The cost of lost load, over-generation, reserve shortfall and overload.",
      &Hour::penalty_cost},
     {"load_lost_mw", "MW", "The load that is shed.", &Hour::load_lost_mw, drawn},
     {"spill_mw", "MW", "The over-generation.", &Hour::spill_mw},
     {"reserve_shortfall_mw", "MW", "The spinning reserve that is not held.", &Hour::shortfall_mw, drawn},
     {"overload_mw", "MW", "The flow beyond the network's limits.", &Hour::overload_mw, drawn}}};

struct UnitTotals {
    std::string element;
    std::string name;
    std::int32_t hours_on = 0;
    std::int32_t starts = 0;
    double energy_mwh = 0;
    double running_cost = 0;
    double switching_cost = 0;
};

const ResultTable<UnitTotals> units_table{
    {"/commitment/units", Shape::rows, "Each generator's totals over the committed hours."},
    {{"element", "text", "The generator, as `generator:N`.", &UnitTotals::element, drawn},
     {"name", "text", "Its name in the input, if it has one.", &UnitTotals::name},
     {"hours_on", "h", "The hours in which it is on.", &UnitTotals::hours_on, drawn},
     {"starts", "1", "How often it starts.", &UnitTotals::starts, drawn},
     {"energy_mwh", "MWh", "The energy that the grid gets from it.", &UnitTotals::energy_mwh, drawn},
     {"running_cost", "$", "The cost of running it.", &UnitTotals::running_cost, drawn},
     {"switching_cost", "$", "The cost of its starts and stops.", &UnitTotals::switching_cost, drawn}}};

const ResultTable<UnitSwitch> starts_table{
    {"/commitment/starts", Shape::rows, "Each start of a unit, in order of time."},
    {{"hour", "1", "The first hour in which it is on.",
      [](const UnitSwitch& start) { return start.hour + 1; }},
     {"element", "text", "The generator.",
      [](const UnitSwitch& start) { return element_name(start.generator); }},
     {"cost", "$", "The cost of this start.", &UnitSwitch::cost}}};

const ResultTable<OnOff> on_table{
    {.path = "/commitment", .meaning = "The schedule, by hour and generator.", .rows = by_hour},
    {{"on", "1", "1 if the unit is on, else 0.", std::identity(), {.across = by_generator}}}};

const TableSchema dispatch_table{
    {.path = "/commitment", .meaning = "The dispatch, by hour and generator.", .rows = by_hour},
    {{"output_mw", "MW", "What the grid gets from the unit.", {.across = by_generator}},
     {"spill_mw", "MW", "Its over-generation, which comes on top of that.", {.across = by_generator}},
     {"reserve_mw",
      "MW",
      "Its share of the spinning reserve, in proportion to what each unit can spare.",
      {.across = by_generator}}}};

std::vector<Hour> hour_rows(const Profiles& profiles, const CommittedHours& committed) {
    std::vector<Hour> rows;
    for (int hour = committed.hours.first; const HourAccount& account : committed.accounts) {
        rows.push_back({account, hour + 1, profiles.time(hour)});
        ++hour;
    }
    for (const UnitSwitch& start : committed.starts) {
        rows[start.hour - committed.hours.first].start_cost += start.cost;
    }
    for (const UnitSwitch& stop : committed.stops) {
        rows[stop.hour - committed.hours.first].shutdown_cost += stop.cost;
    }
    return rows;
}

PerGenerator<UnitTotals> unit_totals(const Network& network, const CommittedHours& committed) {
    PerGenerator<UnitTotals> totals(committed.schedule.on.size());
    for (const GeneratorIndex generator : totals.indices()) {
        const int unit = position(generator);
        const OnOff& on = committed.schedule.on[unit];
        totals[generator].element = element_name(generator);
        totals[generator].name = network.generators[generator].name;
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

void add_schedule(Output& output, const PowerSystem& system, const CommittedHours& committed) {
    output.sheets.push_back(hours_table.of(hour_rows(system.profiles, committed)));
    output.sheets.push_back(units_table.of(unit_totals(system.network, committed)));
    output.sheets.push_back(starts_table.of(committed.starts));
    output.sheets.push_back(on_table.of(std::views::iota(0, committed.hours.count), [&](int hour) {
        return column(committed.schedule.on, [&](const OnOff& unit) { return unit[hour]; });
    }));
}

/// Another solver's solution is followed as a schedule from a file is.
std::string method_of(const Study& study, const CommitmentSetup& setup) {
    return setup.solver == CommitmentSolver::file ? "file" : study.settings->text("commitment.method");
}

std::string gap_text(double gap) {
    return fmt::format("{:.2f}%", 100 * gap);
}

std::string headline(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed) {
    const HourRange hours = committed.hours;
    const std::string span = hours.count == study.system.profiles.hours
                                 ? counted(hours.count, "hour")
                                 : hours_name(study.system.profiles, hours);
    const std::string cost = "$" + with_commas(committed.cost());
    return fmt::format("{}: {}, method {}\n\n  Cost         {}\n  Lower bound  {:>{}}  (gap {})\n",
                       printable(study.name), span, method_of(study, setup), cost,
                       "$" + with_commas(committed.bound), cost.size(),
                       gap_text(relative_gap(committed.cost(), committed.bound)));
}

std::string cost_section(const CommittedHours& committed) {
    const HourAccount total = committed.total();
    TextTable table({{"part"}, {"cost $", right}});
    table.add_row({"running", with_commas(total.running_cost)});
    table.add_row({counted(committed.starts.size(), "start"), with_commas(committed.start_cost())});
    table.add_row({counted(committed.stops.size(), "stop"), with_commas(committed.shutdown_cost())});
    if (total.penalty_cost >= 0.5) {
        table.add_row({"last resorts", with_commas(total.penalty_cost)});
    }
    return table.section("Costs");
}

std::string fuel_section(const Network& network, const CommittedHours& committed) {
    const PerGenerator<UnitTotals> totals = unit_totals(network, committed);
    std::map<std::string, UnitTotals> by_fuel;
    for (const GeneratorIndex index : totals.indices()) {
        const Generator& generator = network.generators[index];
        if (totals[index].energy_mwh != 0 || totals[index].running_cost != 0) {
            const std::string kind = generator.unit ? "units with unit data" : "other generators";
            UnitTotals& sum = by_fuel[generator.fuel.empty() ? kind : generator.fuel];
            sum.energy_mwh += totals[index].energy_mwh;
            sum.starts += totals[index].starts;
            sum.running_cost += totals[index].running_cost;
            sum.switching_cost += totals[index].switching_cost;
        }
    }
    std::vector<std::pair<std::string, UnitTotals>> rows(by_fuel.begin(), by_fuel.end());
    std::ranges::stable_sort(rows, std::greater(), [](const auto& row) { return row.second.energy_mwh; });
    TextTable table({{"source"}, {"energy MWh", right}, {"starts", right}, {"cost $", right}});
    for (const auto& [fuel, sum] : rows) {
        table.add_row({fuel, with_commas(sum.energy_mwh), with_commas(sum.starts),
                       with_commas(sum.running_cost + sum.switching_cost)});
    }
    return table.section("Generation");
}

std::string last_resort_section(const Profiles& profiles, const CommittedHours& committed) {
    TextTable table({{"kind"}, {"MWh", right}, {"hours", right}, {"first in hour", right}, {"time"}});
    for (const auto& [kind, field] : {std::pair{"load lost", &HourAccount::load_lost_mw},
                                      {"over-generation", &HourAccount::spill_mw},
                                      {"reserve shortfall", &HourAccount::shortfall_mw},
                                      {"FAILED: beyond the network's limits", &HourAccount::overload_mw}}) {
        const auto uses = [member = field](const HourAccount& hour) { return hour.*member > noticeable_mw; };
        if (const auto first = std::ranges::find_if(committed.accounts, uses);
            first != committed.accounts.end()) {
            const int hour = committed.hours.first + static_cast<int>(first - committed.accounts.begin());
            table.add_row({kind, with_commas(committed.total().*field, 2),
                           std::to_string(std::ranges::count_if(committed.accounts, uses)),
                           std::to_string(hour + 1), profiles.time(hour)});
        }
    }
    return table.section("Last resorts in the commitment");
}

} // namespace

Output commit_output(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed) {
    Output output{
        {heading_table.of_one({method_of(study, setup), committed.hours.count, committed.hours.first + 1}),
         own_figures.of_one(committed)},
        headline(study, setup, committed) + cost_section(committed) +
            fuel_section(study.system.network, committed) +
            last_resort_section(study.system.profiles, committed),
        committed.total().overload_mw > noticeable_mw ? "the schedule overloads the network" : ""};
    add_schedule(output, study.system, committed);
    if (setup.solver == CommitmentSolver::milp) {
        output.text += fmt::format("\nCbc searched {} in {}; the widest gap left in one is {}.\n",
                                   counted(committed.nodes, "node"), counted(committed.windows, "window"),
                                   gap_text(committed.widest_window_gap));
    }
    return output;
}

void write_committed_dispatch(ResultWriter& file, const CommittedHours& committed) {
    constexpr std::size_t band_hours = 168;
    const std::vector<HourDispatch>& hours = committed.schedule.hours;
    const std::size_t units = committed.schedule.on.size();
    const ChunkGrid grid(hours.size(), units, band_hours);
    const auto write = [&](const char* name, double (*value)(const HourDispatch&, std::size_t unit)) {
        BandedDataset dataset = file.add_banded(dispatch_table.dataset(name), ValueType::float64, grid);
        for (std::size_t first = 0; first < hours.size(); first += band_hours) {
            std::vector<double> band(std::min(band_hours, hours.size() - first) * units);
            for (std::size_t cell = 0; cell < band.size(); ++cell) {
                band[cell] = value(hours[first + cell / units], cell % units);
            }
            write_band<double>(dataset, grid, first, band);
        }
    };
    write("output_mw", [](const HourDispatch& hour, std::size_t unit) {
        return hour.output_mw[unit] - hour.spill_mw[unit];
    });
    write("spill_mw", [](const HourDispatch& hour, std::size_t unit) { return hour.spill_mw[unit]; });
    write("reserve_mw", [](const HourDispatch& hour, std::size_t unit) { return hour.reserve_mw[unit]; });
}

std::vector<const TableSchema*> commit_tables() {
    return {&heading_table, &own_figures, &on_table,    &dispatch_table,
            &hours_table,   &units_table, &starts_table};
}

Output commitment_brief(const Study& study, const CommitmentSetup& /*setup*/,
                        const CommittedHours& committed) {
    Output output{
        {brief_figures.of_one(committed)},
        fmt::format(
            "\nThe production cost includes ${} for {} and {}. The commitment is within {} of its bound.\n{}",
            with_commas(committed.start_cost() + committed.shutdown_cost()),
            counted(committed.starts.size(), "start"), counted(committed.stops.size(), "stop"),
            gap_text(relative_gap(committed.cost(), committed.bound)),
            last_resort_section(study.system.profiles, committed))};
    add_schedule(output, study.system, committed);
    return output;
}

Sheet no_commitment() {
    return brief_figures.none();
}

std::vector<const TableSchema*> commitment_brief_tables() {
    return {&brief_figures, &on_table, &hours_table, &units_table, &starts_table};
}

} // namespace gridrisk
