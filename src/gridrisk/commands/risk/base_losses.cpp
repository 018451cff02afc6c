#include "gridrisk/commands/risk/base_losses.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/topology.hpp"
#include "gridrisk/risk/intervals.hpp"
#include "gridrisk/risk/sampled_year.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr std::size_t spells_explained = 10;

ResultTable<BaseLosses> totals_at(const std::string& json) {
    return {{"", Shape::single, "All the load that is lost before any contingency.", json},
            {{"hours", "h", "The hours in which any is lost.", &BaseLosses::hours},
             {"energy_mwh", "MWh", "The energy lost.", &BaseLosses::energy_mwh}}};
}

ResultTable<LossSpell> spells_at(const std::string& path, const std::string& json) {
    return {{path, Shape::rows, "The ten largest spells in which load is lost before any contingency.", json,
             use::drawn | use::if_any},
            {{"first_hour", "1", "Its first hour, from 1.",
              [](const LossSpell& spell) { return spell.hours.first + 1; }},
             {"last_hour", "1", "Its last hour.", [](const LossSpell& spell) { return spell.hours.end(); }},
             {"energy_mwh", "MWh", "The energy lost in it.", &LossSpell::energy_mwh},
             {"buses", "text", "The buses that lose load in its worst hour.", &LossSpell::buses},
             {"cause", "text", "Why they do.", &LossSpell::cause}}};
}

const auto total_table = totals_at("/base_losses");
const auto spell_table = spells_at("/risk/base_losses", "/base_losses/largest");
const auto year_total_table = totals_at("/years/N/base_losses");
const auto year_spell_table = spells_at("", "/years/N/base_losses/largest");

std::string hours_text(HourRange hours) {
    return hours.count == 1 ? fmt::format("hour {}", hours.end())
                            : fmt::format("hours {} to {}", hours.first + 1, hours.end());
}

double lost_in(const OperatingPoint& point) {
    double lost_mw = 0;
    for (const double cut_mw : point.load_cut_mw) {
        lost_mw += std::max(cut_mw, 0.0);
    }
    return lost_mw;
}

/// Why one hour loses load.
class HourOfLoss {
public:
    HourOfLoss(const RiskEngine& engine, const PowerSystem& system, int hour)
        : engine_(engine), system_(system), hour_(hour) {
        std::ranges::copy_if(system.calendar, std::back_inserter(rows_), [&](const PlannedOutage& row) {
            return row.hours.first <= hour && hour < row.hours.end();
        });
        point_ = engine.intact_point(hour, planned(rows_));
        for (const BusIndex bus : point_.load_cut_mw.indices()) {
            if (point_.load_cut_mw[bus] >= least_lost_load_mw) {
                buses_.push_back(bus);
            }
        }
        std::ranges::stable_sort(buses_, std::greater(),
                                 [&](BusIndex bus) { return point_.load_cut_mw[bus]; });
    }

    std::string buses() const {
        return listed(column(buses_, [&](BusIndex index) {
            const Bus& bus = system_.network.buses[index];
            return fmt::format("bus {}{}", bus.number, bus.name.empty() ? "" : " (" + bus.name + ")");
        }));
    }

    std::string cause() const {
        const std::vector<std::string> rows = column(rows_at_fault(), [](const PlannedOutage& row) {
            return fmt::format("{} ({})", outage_name(row.outage), hours_text(row.hours));
        });
        return limit() + (rows.empty() ? "" : ", while the calendar has " + listed(rows) + " out");
    }

private:
    Outage planned(std::span<const PlannedOutage> rows) const {
        return cut_into_intervals({hour_, 1}, rows).front().outage;
    }

    bool loses_less_with(std::span<const PlannedOutage> rows) const {
        const OperatingPoint other = engine_.intact_point(hour_, planned(rows));
        return other.status == DispatchStatus::optimal &&
               lost_in(other) < lost_in(point_) - least_lost_load_mw;
    }

    /// Those without any one of which less is lost. A schedule has a unit off while it is out, so giving it
    /// back shows nothing.
    std::vector<PlannedOutage> rows_at_fault() const {
        std::vector<PlannedOutage> at_fault;
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            std::vector<PlannedOutage> others = rows_;
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(row));
            if (loses_less_with(others)) {
                at_fault.push_back(rows_[row]);
            }
        }
        if (at_fault.empty() && system_.rules.commitment == CommitmentMethod::scheduled) {
            std::ranges::copy_if(rows_, std::back_inserter(at_fault),
                                 [](const PlannedOutage& row) { return !row.outage.generators.empty(); });
        }
        return at_fault.empty() && !rows_.empty() && loses_less_with({}) ? rows_ : at_fault;
    }

    std::string limit() const {
        const Network& network = system_.network;
        const Islands islands = find_islands(network, planned(rows_).branches);
        const auto largest = std::ranges::max_element(islands.bus_count) - islands.bus_count.begin();
        if (!buses_.empty() && islands.of_bus[buses_.front()] != largest) {
            return "cut off from the main network with too little supply";
        }
        std::vector<BranchIndex> binding;
        for (const BranchIndex branch : point_.shadow_price.indices()) {
            if (point_.shadow_price[branch] >= 1) {
                binding.push_back(branch);
            }
        }
        std::ranges::stable_sort(binding, std::greater(),
                                 [&](BranchIndex branch) { return point_.shadow_price[branch]; });
        if (!binding.empty()) {
            return listed(column(binding, [](BranchIndex branch) { return element_name(branch); }), 3) +
                   (binding.size() == 1 ? " is at its rating" : " are at their ratings");
        }
        for (const BusIndex bus : network.buses.indices()) {
            if (islands.of_bus[bus] == largest && point_.price[bus] < system_.rules.lost_load_price - 1) {
                return "an interface, or the security of a preventive dispatch, limits the flows";
            }
        }
        return "the units that run cannot meet the load";
    }

    const RiskEngine& engine_;
    const PowerSystem& system_;
    int hour_;
    std::vector<PlannedOutage> rows_;
    OperatingPoint point_;
    std::vector<BusIndex> buses_; ///< The most load lost first.
};

} // namespace

BaseLosses find_base_losses(const RiskEngine& engine, const PowerSystem& system, HourRange hours,
                            std::span<const double> lost_mw) {
    BaseLosses losses;
    std::vector<LossSpell>& spells = losses.largest;
    for (const PlannedOutage& period : cut_into_intervals(hours, system.calendar)) {
        for (int hour = period.hours.first; hour < period.hours.end(); ++hour) {
            if (const double mw = lost_mw[hour - hours.first]; mw >= least_lost_load_mw) {
                if (spells.empty() || spells.back().hours.end() != hour || hour == period.hours.first) {
                    spells.emplace_back().hours = {hour, 0};
                }
                ++spells.back().hours.count;
                spells.back().energy_mwh += mw;
                ++losses.hours;
                losses.energy_mwh += mw;
            }
        }
    }
    std::ranges::stable_sort(spells, std::greater(), &LossSpell::energy_mwh);
    spells.resize(std::min(spells.size(), spells_explained));
    for (LossSpell& spell : spells) {
        const auto own = lost_mw.subspan(spell.hours.first - hours.first, spell.hours.count);
        const HourOfLoss worst(engine, system,
                               spell.hours.first +
                                   static_cast<int>(std::ranges::max_element(own) - own.begin()));
        spell.time = system.profiles.time(spell.hours.first);
        spell.buses = worst.buses();
        spell.cause = worst.cause();
    }
    return losses;
}

BaseLosses read_base_losses(const ResultReader& result, const std::string& risk) {
    BaseLosses losses;
    const std::string table = risk + "/base_losses/";
    if (!result.has(table + "first_hour")) {
        return losses;
    }
    for (const double mw : result.dataset(risk + "/base_load_lost_mw").numbers()) {
        losses.hours += mw >= least_lost_load_mw ? 1 : 0;
        losses.energy_mwh += mw >= least_lost_load_mw ? mw : 0;
    }
    const std::vector<std::int64_t> first = result.dataset(table + "first_hour").integers();
    const std::vector<std::int64_t> last = result.dataset(table + "last_hour").integers();
    const std::vector<double> energy_mwh = result.dataset(table + "energy_mwh").numbers();
    const std::vector<std::string> buses = result.dataset(table + "buses").texts();
    const std::vector<std::string> causes = result.dataset(table + "cause").texts();
    const std::vector<std::string> times = result.dataset(risk + "/time").texts();
    const std::int64_t first_assessed = result.dataset(risk + "/hour").integers().at(0);
    for (std::size_t row = 0; row < first.size(); ++row) {
        const HourRange hours{static_cast<int>(first[row] - 1),
                              static_cast<int>(last.at(row) - first[row] + 1)};
        losses.largest.push_back({hours, energy_mwh.at(row), times.at(first[row] - first_assessed),
                                  buses.at(row), causes.at(row)});
    }
    return losses;
}

std::string base_loss_text(const BaseLosses& losses, const std::string& when) {
    constexpr std::size_t spells_shown = 3;
    if (losses.largest.empty()) {
        return "";
    }
    std::string text = fmt::format("LOAD IS LOST BEFORE ANY CONTINGENCY: {} MWh in {}{}.\n",
                                   with_commas(losses.energy_mwh, 1), counted(losses.hours, "hour"), when);
    std::int64_t hours_left = losses.hours;
    for (const LossSpell& spell :
         std::span(losses.largest).first(std::min(losses.largest.size(), spells_shown))) {
        const std::string time = (spell.hours.count > 1 ? " (from " : " (") + printable(spell.time) + ")";
        text += fmt::format("  In {}{}, {} MWh at {}: {}.\n", hours_text(spell.hours),
                            spell.time.empty() ? "" : time, with_commas(spell.energy_mwh, 1),
                            printable(spell.buses), printable(spell.cause));
        hours_left -= spell.hours.count;
    }
    if (hours_left > 0) {
        text += fmt::format("  The rest is in {}; gridrisk export RESULT hours lists them all.\n",
                            counted(hours_left, "other hour"));
    }
    return text + "\n";
}

std::vector<Sheet> base_loss_sheets(const BaseLosses& losses) {
    return {total_table.of_one(losses), spell_table.of(losses.largest)};
}

std::vector<Sheet> base_loss_sheets(const BaseLosses& losses, std::size_t year_entry) {
    const std::string place = fmt::format("/years/{}/base_losses", year_entry);
    return {year_total_table.of_one(losses).in_json(place),
            year_spell_table.of(losses.largest).in_json(place + "/largest")};
}

std::vector<const TableSchema*> base_loss_tables() {
    return {&total_table, &spell_table, &year_total_table, &year_spell_table};
}

} // namespace gridrisk
