// Bacher's problem (1997, (37) to (42)) has a network state for every contingency, but few of them shape the
// optimum. A master problem with only some is a relaxation of it; so once the master's dispatch secures all
// the others too, it is an optimum of the whole. Each round has three steps:
//
//   master   Solves the base state with the members.
//   check    Finds the worst violation that is left after each contingency, at that dispatch.
//   trial    Asks of the worst of them, each alone, whether any dispatch could secure it. Those join.
//
// Contingencies that break the same limit tend to be cured together, so only the worst of them joins in one
// round.
//
// Each member can be secured alone, so the master stays feasible if the rows that tie the members to the base
// state may be violated, at a high price. Where none is, its optimum is that of the exact problem. Where some
// are, the members conflict: the worst are left out, and the master is solved again.

#include "gridrisk/opf/scopf_search.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gridrisk {
namespace {

/// In the master, a MW beyond a ramp costs this many times the largest LMP.
constexpr double violation_price_ratio = 1000;
/// Of that price, for a limit. More would leave the cost too small a part of the objective.
constexpr double limit_price_share = 0.1;

/// Less than this is what an interior point leaves in the slacks.
constexpr double conflict_pu = 1e-6;

bool is_left_out(const ContingencyVerdict& verdict) {
    return verdict.status == ContingencyStatus::unsecurable ||
           verdict.status == ContingencyStatus::conflicting ||
           std::isnan(verdict.least_violation_pu.value_or(0));
}

} // namespace

std::string_view status_name(ContingencyStatus status) {
    constexpr std::array names{"secure", "binding", "unsecurable", "conflicting", "violated", "unsolved"};
    return names.at(position(status));
}

ScopfSearch::ScopfSearch(ScopfProblem problem)
    : problem_(std::move(problem)), verdicts_(problem_.contingencies.size()) {
    problem_.options.factoriser = Factoriser::built_in;
}

std::int64_t ScopfSearch::contingencies_per_task() const {
    return step_ == Step::check ? checks_per_task : 1;
}

std::int64_t ScopfSearch::tasks() const {
    return step_ == Step::master
               ? 1
               : (contingencies_in_step() + contingencies_per_task() - 1) / contingencies_per_task();
}

Bytes ScopfSearch::run(std::int64_t task) const {
    if (step_ == Step::trial) {
        ByteWriter out;
        out.put(least_violation_pu(problem_, problem_.contingencies[batch_[task]]));
        return std::move(out).finish();
    }
    return step_ == Step::master ? run_master() : run_checks(task);
}

// A member that can only just be secured leaves no interior, which pricing its limits too restores.
Bytes ScopfSearch::run_master() const {
    MasterSolution master = solve_master(problem_, members_, {.coupling = violation_price_});
    if (!master.base.converged() && !members_.empty()) {
        master = solve_master(problem_, members_, {limit_price_share * violation_price_, violation_price_});
    }
    ByteWriter out;
    put_master(out, master);
    put_point(out, master.base.converged() ? find_central_point(problem_, master.base.point) : OpfPoint());
    return std::move(out).finish();
}

const MasterSolution::Member* ScopfSearch::member_of(int contingency) const {
    const auto place = std::ranges::find(members_, contingency) - members_.begin();
    return place < std::ssize(members_) ? &master_.members[place] : nullptr;
}

std::span<const int> ScopfSearch::checks_of(std::span<const int> contingencies, std::int64_t task) {
    const auto rest = contingencies.subspan(task * checks_per_task);
    return rest.first(std::min<std::size_t>(rest.size(), checks_per_task));
}

std::vector<CheckedState> ScopfSearch::check(std::span<const int> contingencies) const {
    ContingencyCheck checker(problem_, master_.base.point, central_);
    return column(contingencies, [&](int contingency) {
        const MasterSolution::Member* member = member_of(contingency);
        return member != nullptr ? checker.confirm(problem_.contingencies[contingency], member->point)
                                 : checker.check(problem_.contingencies[contingency]);
    });
}

Bytes ScopfSearch::run_checks(std::int64_t task) const {
    ByteWriter out;
    for (const CheckedState& checked : check(checks_of(batch_, task))) {
        out.put(checked.summary);
    }
    return std::move(out).finish();
}

void ScopfSearch::advance(std::span<const std::byte> results) {
    ByteReader in(results);
    if (step_ == Step::master) {
        take_master(in);
    } else if (step_ == Step::check) {
        take_checks(in);
    } else {
        take_trials(in);
    }
}

void ScopfSearch::take_master(ByteReader& in) {
    master_ = get_master(in);
    central_ = get_point(in);
    rounds_.push_back({static_cast<int>(members_.size()), master_.base.objective, master_.base.iterations});
    if (!master_.base.converged()) {
        for (ContingencyVerdict& verdict : verdicts_) {
            verdict.status = is_left_out(verdict) ? verdict.status : ContingencyStatus::unsolved;
            verdict.checked = {};
        }
        step_ = Step::done;
        return;
    }
    if (members_.empty()) {
        violation_price_ = violation_price_ratio * std::max(1.0, largest_lmp(master_.base.point)) *
                           problem_.network.base_mva;
    }
    if (round() < problem_.rules.max_rounds && give_up_conflicts()) {
        return;
    }
    begin_checks([](const ContingencyVerdict& verdict) { return !is_left_out(verdict); });
    if (batch_.empty()) {
        end_round();
    }
}

// Of two members that conflict with each other both may use their slacks, so only the worse half is left out.
bool ScopfSearch::give_up_conflicts() {
    const auto slack_of = [&](int contingency) { return member_of(contingency)->slack_pu; };
    std::vector<int> conflicting = members_;
    std::erase_if(conflicting, [&](int contingency) { return slack_of(contingency) <= conflict_pu; });
    std::ranges::stable_sort(conflicting, std::greater(), slack_of);
    conflicting.resize((conflicting.size() + 1) / 2);
    for (const int contingency : conflicting) {
        verdicts_[contingency].status = ContingencyStatus::conflicting;
        std::erase(members_, contingency);
    }
    return !conflicting.empty();
}

void ScopfSearch::begin_checks(bool (*is_wanted)(const ContingencyVerdict&)) {
    batch_.clear();
    for (int contingency = 0; contingency < std::ssize(verdicts_); ++contingency) {
        if (is_wanted(verdicts_[contingency])) {
            batch_.push_back(contingency);
        }
    }
    step_ = batch_.empty() ? Step::done : Step::check;
}

void ScopfSearch::take_checks(ByteReader& in) {
    for (const int contingency : batch_) {
        ContingencyVerdict& verdict = verdicts_[contingency];
        verdict.checked = in.get<CheckedContingency>();
        rounds_.back().contingency_opfs += verdict.checked.needed_opf;
        const bool holds = verdict.checked.worst.kind == ViolationKind::none;
        if (const MasterSolution::Member* member = member_of(contingency)) {
            verdict.status = !holds                   ? ContingencyStatus::unsolved
                             : member->limits.empty() ? ContingencyStatus::secure
                                                      : ContingencyStatus::binding;
        } else if (holds) {
            verdict.status = ContingencyStatus::secure;
        } else if (!is_last_check_) {
            verdict.status = ContingencyStatus::violated;
            ++rounds_.back().violated;
        }
    }
    if (is_last_check_) {
        step_ = Step::done;
    } else {
        choose_members();
    }
}

void ScopfSearch::take_trials(ByteReader& in) {
    for (const int contingency : batch_) {
        const double least = verdicts_[contingency].least_violation_pu.emplace(in.get<double>());
        if (!(least <= problem_.rules.tolerance_pu)) {
            verdicts_[contingency].status =
                std::isnan(least) ? ContingencyStatus::unsolved : ContingencyStatus::unsecurable;
        }
    }
    choose_members();
}

bool ScopfSearch::is_covered(int contingency, std::span<const int> others) const {
    return std::ranges::any_of(others, [&](int other) {
        return verdicts_[other].checked.worst.is_same_limit(verdicts_[contingency].checked.worst);
    });
}

// The worst contingencies join, once each of them has passed its trial.
void ScopfSearch::choose_members() {
    std::vector<int> violated;
    for (int contingency = 0; contingency < std::ssize(verdicts_); ++contingency) {
        if (verdicts_[contingency].status == ContingencyStatus::violated) {
            violated.push_back(contingency);
        }
    }
    std::ranges::stable_sort(violated, std::greater(),
                             [&](int contingency) { return verdicts_[contingency].checked.worst.excess_pu; });
    joining_.clear();
    for (const int contingency : violated) {
        if (std::ssize(joining_) < problem_.rules.joining_per_round && !is_covered(contingency, joining_)) {
            joining_.push_back(contingency);
        }
    }
    batch_ = joining_;
    std::erase_if(batch_,
                  [&](int contingency) { return verdicts_[contingency].least_violation_pu.has_value(); });
    if (batch_.empty()) {
        end_round();
    } else {
        step_ = Step::trial;
    }
}

void ScopfSearch::end_round() {
    if (!joining_.empty() && round() < problem_.rules.max_rounds) {
        for (const int contingency : std::exchange(joining_, {})) {
            members_.push_back(contingency);
            verdicts_[contingency].joined_in_round = round() + 1;
        }
        step_ = Step::master;
    } else if (round() > 1) {
        is_last_check_ = true;
        begin_checks(is_left_out);
    } else {
        step_ = Step::done;
    }
}

int ScopfSearch::count(ContingencyStatus status) const {
    return static_cast<int>(std::ranges::count(verdicts_, status, &ContingencyVerdict::status));
}

bool ScopfSearch::converged() const {
    return master_.base.converged() &&
           count(ContingencyStatus::violated) + count(ContingencyStatus::unsolved) == 0;
}

} // namespace gridrisk
