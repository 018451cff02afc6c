#pragma once

#include "gridrisk/study/study.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"

namespace gridrisk {

/// The passes of a commitment as stages, which points share if they differ only in keys that it ignores.
class CommitmentStages {
public:
    /// Collective. The study must outlive it, and gets the schedule after the last stage.
    CommitmentStages(Study& study, HourRange hours, const PointInput& point);
    ~CommitmentStages();

    /// As `SweepJob::next_stage`.
    std::optional<Stage> next_stage(const Bytes& handed);

    // After the last stage, on every rank.
    double switching_cost() const { return switching_cost_; }
    const Outcomes& outcomes() const { return outcomes_; }

private:
    struct Passes;
    std::unique_ptr<Passes> passes_;
    int next_pass_ = 0;
    double switching_cost_ = 0;
    Outcomes outcomes_;
};

/// Throws `InputError` if the point's study could not be committed as it asks.
void check_commitment(Study study, const PointInput& point);

/// An estimate of the memory that committing the study holds.
std::size_t commitment_bytes(const Study& study);

Sweepable sweepable_commit();

} // namespace gridrisk
