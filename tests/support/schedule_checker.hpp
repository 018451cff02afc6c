#pragma once

// Judges schedules from the system's own data. It shares the solvers' plain structs, and none of their code.

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/grid/power_system.hpp"

namespace gridrisk::testing {

/// A study, read afresh. Its cost curves are convex points or straight lines, and it has no zero reactance.
struct CommitmentRules {
    const PowerSystem& system;
    const CommitmentSetup& setup;

    int hours() const { return system.profiles.hours; }
    int units() const { return system.network.generators.count(); }
    const Generator& generator(int unit) const { return system.network.generators.at(unit); }
    UnitData data(int unit) const;
    std::optional<BoundaryState> initial(int unit) const;

    double max_mw(int unit, int hour) const;
    double min_mw(int unit, int hour) const;
    double load_mw(int bus, int hour) const;
    double running_cost(int unit, double mw) const;
    /// The most that output and reserve can be together, given the unit's neighbouring hours.
    double ceiling_mw(int unit, const OnOff& on, int hour) const;
    bool is_planned_out(BranchIndex branch, int hour) const;
    bool is_planned_out(GeneratorIndex generator, int hour) const;
    bool is_planned_out(LinkIndex link, int hour) const;

    /// Of the unit's starts and stops; nothing if they break a rule.
    std::optional<double> switching_cost(int unit, const OnOff& on) const;
};

struct Verdict {
    std::vector<std::string> faults;
    double cost = 0;
};

/// For a schedule of all the study's hours.
Verdict check_schedule(const CommitmentRules& rules, const Schedule& schedule);

} // namespace gridrisk::testing
