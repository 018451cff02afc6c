#pragma once

#include "gridrisk/commands/flow/ac_contingencies.hpp"
#include "gridrisk/commands/opf/opf_study.hpp"
#include "gridrisk/opf/secure_search.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

class StudyRun;

bool asks_for_security(const Study& study);

/// The contingency-constrained OPF of a study.
class SecureOpf {
public:
    /// Adds what it assumes to the study. Throws `InputError`.
    SecureOpf(Study& study, const OpfRequest& request);

    /// Takes what the stage before handed on, on every rank. Nothing at the end.
    std::optional<Stage> next_stage(const Bytes& handed);
    /// Runs every stage, and writes the tables about the outages. Collective.
    OpfSolution solve(StudyRun& run);

    /// Of the base state. It has converged only if the search has.
    OpfSolution solution() const;
    /// Those of a plain OPF, and the counts of the outages.
    Outcomes outcomes() const;
    /// Adds the outages to what a plain OPF would say.
    Answer amended(Answer answer) const;

private:
    void write_tables(ResultWriter& file) const;
    void write_states(StudyRun& run) const;
    std::vector<Outcome> counts() const;
    std::string failure() const;

    AcContingencies list_;
    SecureSearch search_;
    bool writes_states_ = false;
    bool is_in_stage_ = false;
    Bytes results_; ///< Of the stage under way, on rank 0.
};

/// Makes a sweep of the plain OPF follow `security.mode`.
Sweepable with_security(Sweepable plain);

} // namespace gridrisk
