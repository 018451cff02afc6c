#include "gridrisk/commands/commit/pglib_uc.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/dispatch/cost_curve.hpp"
#include "gridrisk/io/files/json_document.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr double most_mw = 1e7;
constexpr double most_cost = 1e12;
constexpr int most_hours = BoundaryState::for_ever - 1;

int hours_in(const JsonValue& value) {
    return value.whole_number(0, most_hours);
}

std::vector<double> series(const JsonValue& list, int hours, double least) {
    if (std::ssize(list.items()) != hours) {
        throw list.error(fmt::format("has {}; expected {}, as in time_periods",
                                     counted(list.items().size(), "value"), hours));
    }
    std::vector<double> values;
    for (const JsonValue& item : list.items()) {
        values.push_back(item.number(least, most_mw));
    }
    return values;
}

std::vector<StartCost> read_start_costs(const JsonValue& list) {
    std::vector<StartCost> tiers;
    for (const JsonValue& tier : list.items()) {
        const StartCost least =
            tiers.empty() ? StartCost{} : StartCost{tiers.back().hours_off + 1, tiers.back().cost};
        tiers.push_back({tier.at("lag").whole_number(least.hours_off, most_hours),
                         tier.at("cost").number(least.cost, most_cost)});
    }
    return tiers;
}

std::vector<CostPoint> read_curve(const JsonValue& list) {
    std::vector<CostPoint> points;
    for (const JsonValue& item : list.items()) {
        const CostPoint point{item.at("mw").number(points.empty() ? 0 : points.back().output_mw, most_mw),
                              item.at("cost").number(-most_cost, most_cost)};
        if (points.empty() || point.output_mw > points.back().output_mw) {
            points.push_back(point);
        } else if (point.cost_per_hour != points.back().cost_per_hour) {
            throw item.error("gives a second cost for the same output; expected a rising mw");
        }
    }
    if (points.empty()) {
        throw list.error("is empty; expected at least one point with mw and cost");
    }
    return points;
}

UnitData read_unit_data(const JsonValue& entry) {
    UnitData data;
    data.min_up_hours = std::max(hours_in(entry.at("time_up_minimum")), 1);
    data.min_down_hours = std::max(hours_in(entry.at("time_down_minimum")), 1);
    data.ramp_up_mw_per_minute = entry.at("ramp_up_limit").number(0, most_mw) / 60;
    data.ramp_down_mw_per_minute = entry.at("ramp_down_limit").number(0, most_mw) / 60;
    data.start_limit_mw = entry.at("ramp_startup_limit").number(0, most_mw);
    data.stop_limit_mw = entry.at("ramp_shutdown_limit").number(0, most_mw);
    data.start_costs = read_start_costs(entry.at("startup"));
    data.must_run = entry.at("must_run").flag();
    return data;
}

InitialState read_initial_state(const JsonValue& entry, const Generator& generator) {
    if (entry.at("unit_on_t0").flag()) {
        const double output_mw = entry.at("power_output_t0").number(0, generator.max_mw);
        return {true, hours_in(entry.at("time_up_t0")), output_mw};
    }
    const InitialState state{false, hours_in(entry.at("time_down_t0"))};
    if (generator.unit->must_run && state.hours < generator.unit->min_down_hours) {
        throw entry.at("time_down_t0")
            .error(fmt::format("is {}, so a unit that must run cannot start in time; expected {} or more",
                               state.hours, generator.unit->min_down_hours));
    }
    return state;
}

class InstanceReader {
public:
    InstanceReader(const JsonValue& root, InputLog& log)
        : root_(root), log_(log), hours_(root.at("time_periods").whole_number(1, most_hours)) {}

    UcInstance read() && {
        root_.warn_of_others(
            {"time_periods", "demand", "reserves", "thermal_generators", "renewable_generators"}, log_);
        PowerSystem& system = instance_.system;
        system.network.buses.push_back({.number = 1, .name = "", .type = BusType::reference, .load_mw = 1});
        system.profiles.of_bus.push_back(add_profile("demand", series(root_.at("demand"), hours_, -most_mw)));
        // The format limits a unit's reserve by its hourly ramp alone.
        system.reserves.push_back(
            {"reserves", {}, UnitData::unlimited, series(root_.at("reserves"), hours_, 0)});
        for (const JsonValue& entry : root_.at("thermal_generators").members()) {
            add_thermal(entry);
        }
        for (const JsonValue& entry : root_.at("renewable_generators").members()) {
            add_renewable(entry);
        }
        if (system.network.generators.empty()) {
            throw root_.at("thermal_generators")
                .error("is empty, as is renewable_generators; expected a generator");
        }
        system.profiles.hours = hours_;
        for (int hour = 0; hour < hours_; ++hour) {
            for (const std::vector<double>& profile : profiles_) {
                system.profiles.factors.push_back(profile[hour]);
            }
        }
        return std::move(instance_);
    }

private:
    int add_profile(const std::string& name, std::vector<double> factors) {
        instance_.system.profiles.names.push_back(name);
        profiles_.push_back(std::move(factors));
        return static_cast<int>(profiles_.size()) - 1;
    }

    void add(Generator generator, int profile, std::vector<double> min_mw) {
        instance_.system.network.generators.push_back(std::move(generator));
        instance_.system.profiles.of_generator.push_back(profile);
        instance_.conditions.hourly_min_mw.push_back(std::move(min_mw));
    }

    void add_thermal(const JsonValue& entry) {
        entry.warn_of_others({"name", "must_run", "power_output_minimum", "power_output_maximum",
                              "ramp_up_limit", "ramp_down_limit", "ramp_startup_limit", "ramp_shutdown_limit",
                              "time_up_minimum", "time_down_minimum", "power_output_t0", "unit_on_t0",
                              "time_up_t0", "time_down_t0", "startup", "piecewise_production"},
                             log_);
        Generator generator;
        generator.name = entry.key();
        generator.min_mw = entry.at("power_output_minimum").number(0, most_mw);
        generator.max_mw = entry.at("power_output_maximum").number(generator.min_mw, most_mw);
        generator.cost.points = read_curve(entry.at("piecewise_production"));
        generator.unit = read_unit_data(entry);
        if (std::min(generator.unit->start_limit_mw, generator.unit->stop_limit_mw) < generator.min_mw) {
            entry.warn("has a start-up or shut-down limit below its minimum output, which is used instead",
                       log_);
        }
        if (!convex_cost(generator, {.commitment = CommitmentMethod::scheduled}).was_convex) {
            entry.warn("has a cost curve that is not convex; its lower convex hull is used", log_);
        }
        auto& generators = instance_.system.network.generators;
        instance_.system.reserves.front().providers.push_back(
            static_cast<GeneratorIndex>(generators.count()));
        generator.unit->initial = read_initial_state(entry, generator);
        add(std::move(generator), Profiles::none, {});
    }

    void add_renewable(const JsonValue& entry) {
        entry.warn_of_others({"name", "power_output_minimum", "power_output_maximum"}, log_);
        std::vector<double> min_mw = series(entry.at("power_output_minimum"), hours_, 0);
        std::vector<double> factors = series(entry.at("power_output_maximum"), hours_, 0);
        Generator generator;
        generator.name = entry.key();
        generator.max_mw = std::ranges::max(factors);
        generator.cost.polynomial = {0};
        for (int hour = 0; hour < hours_; ++hour) {
            const double max_mw =
                entry.at("power_output_maximum").items()[hour].number(min_mw[hour], most_mw);
            factors[hour] = max_mw > 0 ? max_mw / generator.max_mw : 0;
        }
        add(std::move(generator), add_profile(entry.key(), std::move(factors)), std::move(min_mw));
    }

    const JsonValue& root_;
    InputLog& log_;
    int hours_;
    std::vector<std::vector<double>> profiles_;
    UcInstance instance_;
};

} // namespace

UcInstance read_pglib_uc(const TextFile& file, InputLog& log) {
    return InstanceReader(*parse_json(file), log).read();
}

} // namespace gridrisk
