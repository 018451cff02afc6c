#pragma once

#include "gridrisk/opf/contingency_check.hpp"
#include "gridrisk/opf/scopf_master.hpp"

namespace gridrisk {

enum class ContingencyStatus {
    secure,
    binding,     ///< Secure, at a cost to the objective.
    unsecurable, ///< No dispatch secures it, so it is left out.
    conflicting, ///< Some dispatch secures it, but none that secures the members too. It is left out.
    violated,    ///< The search ended before it could join the master.
    unsolved,    ///< It has not been checked, or a solve that would decide on it failed.
};

std::string_view status_name(ContingencyStatus status);

struct ContingencyVerdict {
    ContingencyStatus status = ContingencyStatus::unsolved;
    CheckedContingency checked{};
    int joined_in_round = 0; ///< From 1; 0 if it never joined the master.
    /// The least summed violation that any dispatch leaves, where that was worked out.
    std::optional<double> least_violation_pu{};
};

struct SearchRound {
    int members = 0;
    double objective = 0;
    int iterations = 0;
    int contingency_opfs = 0;
    int violated = 0;
};

/// The security-constrained OPF (SCOPF), as batches of independent tasks. Every rank keeps a copy, and gives
/// it the results of each batch.
class ScopfSearch {
public:
    enum class Step { master, check, trial, done };

    static constexpr std::int64_t checks_per_task = 16;
    static std::span<const int> checks_of(std::span<const int> contingencies, std::int64_t task);

    explicit ScopfSearch(ScopfProblem problem);

    Step step() const { return step_; }
    std::int64_t tasks() const;
    std::int64_t contingencies_in_step() const { return std::ssize(batch_); }
    std::int64_t contingencies_per_task() const;
    /// Threads may call it at the same time.
    Bytes run(std::int64_t task) const;
    /// Takes the results of all tasks, one after the other, and moves on.
    void advance(std::span<const std::byte> results);

    /// The states after these contingencies, at the last master's optimum.
    std::vector<CheckedState> check(std::span<const int> contingencies) const;

    const ScopfProblem& problem() const { return problem_; }
    const MasterSolution& master() const { return master_; }
    const std::vector<int>& members() const { return members_; }
    const std::vector<ContingencyVerdict>& verdicts() const { return verdicts_; }
    const std::vector<SearchRound>& rounds() const { return rounds_; }

    int count(ContingencyStatus status) const;
    /// The optimum was found, and it secures every contingency that is not left out for good reason.
    bool converged() const;

private:
    Bytes run_master() const;
    Bytes run_checks(std::int64_t task) const;
    void take_master(ByteReader& in);
    void take_checks(ByteReader& in);
    void take_trials(ByteReader& in);
    bool give_up_conflicts();
    const MasterSolution::Member* member_of(int contingency) const;
    void begin_checks(bool (*is_wanted)(const ContingencyVerdict&));
    void choose_members();
    void end_round();
    bool is_covered(int contingency, std::span<const int> others) const;
    int round() const { return static_cast<int>(rounds_.size()); }

    ScopfProblem problem_;
    Step step_ = Step::master;
    std::vector<int> batch_; ///< The contingencies of a check or a trial.
    std::vector<int> members_;
    std::vector<int> joining_;
    MasterSolution master_;
    OpfPoint central_;
    double violation_price_ = 0;
    bool is_last_check_ = false;
    std::vector<ContingencyVerdict> verdicts_;
    std::vector<SearchRound> rounds_;
};

} // namespace gridrisk
