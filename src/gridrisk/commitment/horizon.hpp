#pragma once

#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/commitment/windows.hpp"

#include <map>

namespace gridrisk {

struct UnitSwitch {
    int hour = 0; ///< Of the study: the first in the new state.
    GeneratorIndex generator{};
    double cost = 0;
};

/// The joined schedule of some hours of a study. Its hours count from the first of them.
struct CommittedHours {
    HourRange hours;
    Schedule schedule;
    std::vector<HourAccount> accounts;
    std::vector<double> unit_running_cost; ///< By generator.
    std::vector<UnitSwitch> starts;        ///< In order of time.
    std::vector<UnitSwitch> stops;
    /// No schedule of these hours, from the same state in the hour before, costs less.
    double bound = 0;

    int windows = 0; ///< That were solved.
    double widest_window_gap = 0;
    std::int64_t nodes = 0;

    HourAccount total() const;
    double start_cost() const;
    double shutdown_cost() const;
    double cost() const;
};

/// The commitment of some hours of a study, as the tasks of two passes over its windows.
class HorizonCommitment {
public:
    static constexpr int passes = 2;

    /// The system and the setup must outlive it.
    HorizonCommitment(const PowerSystem& system, const CommitmentSetup& setup, HourRange wanted);

    const Windows& windows() const { return windows_; }
    int task_count(int pass) const { return (last_ - first_ + 2 - pass) / 2; }
    HourRange hours_of(int pass, int task) const { return windows_.kept(window_of(pass, task)); }

    /// Threads may call it at the same time. The second pass needs `set_window_boundaries` first.
    Bytes solve(int pass, int task) const;
    /// Where the results are gathered.
    void take(int pass, int task, std::span<const std::byte> result);

    /// Once the first pass has been taken: the states that it fixes for the second.
    Bytes window_boundaries() const;
    void set_window_boundaries(std::span<const std::byte> bytes);

    /// Once both passes have been taken.
    CommittedHours finish() &&;

private:
    int window_of(int pass, int task) const { return first_ + pass + 2 * task; }
    CommitmentProblem problem_of(int window) const;

    const CommitmentSetup& setup_;
    HourRange wanted_;
    Windows windows_;
    int first_; ///< Of the windows that are solved.
    int last_;
    SystemProblems problems_;
    std::vector<WindowResult> results_;
    std::map<int, std::vector<BoundaryState>> boundary_states_; ///< By the window that follows, then by unit.
};

/// For the hourly engine. Outside the committed hours, every unit is off.
Commitment hourly_commitment(const PowerSystem& system, const CommittedHours& committed);

} // namespace gridrisk
