#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/grid/power_system.hpp"

namespace gridrisk {

/// A generator in these hours, with the fixed statuses of its kind and of the calendar. If they start with
/// the study's first, it has its initial state. Its reserve shares are left out.
Unit make_unit(const PowerSystem& system, const CommitmentSetup& setup, GeneratorIndex index,
               HourRange hours);

/// Cuts commitment problems out of a system's hours. A problem's units are the generators of the case, in
/// order.
class SystemProblems {
public:
    /// For problems within `hours`. It factorises each network that the calendar gives. The system and the
    /// setup must outlive it.
    SystemProblems(const PowerSystem& system, const CommitmentSetup& setup, HourRange hours);

    /// Threads may call it at the same time.
    CommitmentProblem make(HourRange hours) const;

private:
    const PowerSystem& system_;
    const CommitmentSetup& setup_;
    int first_hour_;
    std::vector<std::shared_ptr<const GridRows>> grids_; ///< By hour.
};

struct ScheduleViolation {
    int hour = 0; ///< Of the study.
    GeneratorIndex generator{};
    std::string text; ///< Follows the generator's name, as in `stops after 2 hours on; expected 4 or more`.
};

/// Where `setup.given` breaks a unit's rules, in order of time. With none, it can be dispatched.
std::vector<ScheduleViolation> find_violations(const PowerSystem& system, const CommitmentSetup& setup);

} // namespace gridrisk
