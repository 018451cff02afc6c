#include "gridrisk/commands/loading/wear_tables.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace gridrisk {
namespace {

constexpr double largest_cost = 1e4;
constexpr double largest_reading = 1e9;

/// What can be measured: the paper in two ways, then each other stress.
std::vector<std::string> quantity_names(const StressTable& known) {
    std::vector<std::string> names = column(known.stresses, &WearStress::name);
    names.front() = "furan_ppm";
    names.insert(names.begin(), "dp");
    return names;
}

Arrhenius read_wear_law(const NamedRow& row) {
    Arrhenius law{1, 0};
    row.read_if_given("activation_kj_per_mol", law.activation_kj_per_mol, 0, 300);
    if (law.activation_kj_per_mol > 0 && law.activation_kj_per_mol < 10) {
        throw row.bad_cell("activation_kj_per_mol", "0, or a number from 10 to 300");
    }
    const double at_reference = law.activation_kj_per_mol == 0 ? 1 : law.at(row.number("life_at_c", 0, 200));
    law.factor = 1 / (row.number("life_years", 0.1, 1e4) * at_reference);
    return law;
}

WearGauge read_gauge(const NamedRow& row) {
    if (row.is_blank("new_value") && row.is_blank("end_value")) {
        return {};
    }
    const WearGauge gauge{row.number("new_value", -largest_reading, largest_reading),
                          row.number("end_value", -largest_reading, largest_reading)};
    if (gauge.new_value == gauge.end_value) {
        throw row.bad_cell("end_value", "another value than new_value");
    }
    return gauge;
}

/// The function h of equation 3.
MeasuredWear read_measurement(const NamedRow& row, const StressTable& known, const PaperInsulation& paper) {
    const std::size_t quantity = row.choice("quantity", quantity_names(known));
    if (quantity == 0) {
        return {.wear = paper.wear(row.number("value", 50, 3000))};
    }
    if (quantity == 1) {
        const double furan_ppm = row.number("value", 0, most_furan_ppm);
        return {.wear = furan_ppm == 0 ? 0 : paper.wear(dp_from_furan(furan_ppm))};
    }
    const WearGauge& gauge = known.gauges[quantity - 1];
    const double wear = (row.number("value", -largest_reading, largest_reading) - gauge.new_value) /
                        (gauge.end_value - gauge.new_value);
    if (constexpr double most_lives = 5; std::abs(wear) > most_lives) {
        throw row.bad_cell("value", fmt::format("a reading on the scale from {} when new to {} when worn out",
                                                gauge.new_value, gauge.end_value));
    }
    return {.stress = quantity - 1, .wear = std::max(wear, 0.0)};
}

/// A slip in one row's name would split an action in two, each at the whole cost.
void warn_of_lookalike(const std::vector<WearAction>& earlier, const std::string& name, double cost,
                       const SourceLine& where, InputLog& log) {
    std::vector<std::string> as_dear;
    for (const WearAction& action : earlier) {
        if (action.cost == cost) {
            as_dear.push_back(action.name);
        }
    }
    if (const std::string like = nearest_word(name, as_dear); !like.empty()) {
        log.warn(where,
                 fmt::format("{} was taken as another action than {}", in_quotes(name), in_quotes(like)));
    }
}

} // namespace

void read_stress_table(TextFile file, StressTable& known, InputLog& log) {
    const Table table(std::move(file), {"stress", "life_years", "life_cost"}, log,
                      {"life_at_c", "activation_kj_per_mol", "failures_per_year", "failure_exponent",
                       "new_value", "end_value"});
    table.require_rows("stress");
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        WearStress stress{row.name("stress"), read_wear_law(row), row.number("life_cost", 0, largest_cost)};
        std::vector<std::string> taken = quantity_names(known);
        taken.push_back(known.stresses.front().name);
        if (std::ranges::find(taken, folded(stress.name), folded) != taken.end()) {
            throw row.bad_cell("stress",
                               "a name other than " + listed(column(taken, in_quotes), taken.size()));
        }
        row.read_if_given("failures_per_year", stress.failures_per_year, 0, 100);
        row.read_if_given("failure_exponent", stress.failure_exponent, 1, 10);
        known.stresses.push_back(stress);
        known.gauges.push_back(read_gauge(row));
    });
}

std::vector<WearAction> read_action_table(TextFile file, const StressTable& known, InputLog& log) {
    const Table table(std::move(file), {"action", "cost", "stress", "share_removed"}, log);
    table.require_rows("action and stress");
    const std::vector<std::string> stresses = column(known.stresses, &WearStress::name);
    std::vector<WearAction> actions;
    std::set<std::pair<std::string, std::size_t>> seen;
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        const std::string name = row.name("action");
        const double cost = row.number("cost", 0, largest_cost);
        auto action = std::ranges::find(actions, folded(name),
                                        [](const WearAction& each) { return folded(each.name); });
        if (action == actions.end()) {
            warn_of_lookalike(actions, name, cost, table.where(index), log);
            action = actions.insert(action, {name, cost, std::vector(stresses.size(), 1.0)});
        } else if (action->cost != cost) {
            throw row.bad_cell("cost",
                               fmt::format("{}, the whole action's cost, in each of its rows", action->cost));
        }
        const std::size_t stress = row.choice("stress", stresses);
        if (!seen.emplace(folded(name), stress).second) {
            throw row.bad_cell("stress", "each stress once for an action");
        }
        action->kept[stress] = 1 - row.number("share_removed", 0, 1);
    });
    return actions;
}

std::vector<MeasuredWear> read_wear_measurements(TextFile file, const StressTable& known,
                                                 const PaperInsulation& paper, int planning_years,
                                                 InputLog& log) {
    const Table table(std::move(file), {"year", "quantity", "value"}, log);
    std::vector<MeasuredWear> measurements;
    std::set<std::pair<int, std::size_t>> seen;
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        const std::int64_t year = table.whole_number(index, table.column("year"));
        if (year < 1 || year > planning_years) {
            throw row.bad_cell(
                "year",
                fmt::format("a year of the plan, from 1 to {} (loading.planning_years)", planning_years));
        }
        MeasuredWear& measured = measurements.emplace_back(read_measurement(row, known, paper));
        measured.year = static_cast<int>(year) - 1;
        if (!seen.emplace(measured.year, measured.stress).second) {
            throw row.bad_cell("quantity", fmt::format("one measurement of {} in a year",
                                                       in_quotes(known.stresses[measured.stress].name)));
        }
    });
    return measurements;
}

} // namespace gridrisk
