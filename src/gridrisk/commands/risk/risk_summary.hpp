#pragma once

#include "gridrisk/commands/commit/commitment_brief.hpp"
#include "gridrisk/commands/risk/ac_risk.hpp"
#include "gridrisk/commands/risk/base_losses.hpp"
#include "gridrisk/commands/risk/pair_screen.hpp"
#include "gridrisk/commands/risk/risk_result.hpp"
#include "gridrisk/commands/risk/risk_verification.hpp"
#include "gridrisk/study/run/run_record.hpp"

#include <optional>

namespace gridrisk {

struct RiskOutcome {
    HourRange hours;
    PairScreen pair_screen; ///< Of no hours, if there was none.
    RiskTotals totals;
    BaseLosses base_losses;
    std::vector<CheckedCell> verified;
    std::optional<CommitmentBrief> commitment;
    AcRiskBrief ac;
    RunRecord run;

    std::vector<CheckedCell> mismatches() const;
    /// Nothing failed, and all that was verified agrees.
    bool is_sound() const;
};

/// The risk, with the expected total cost and energy not served beside it.
std::string expectation_text(const Expectation& sums, Severity severity);

std::string summary_text(const Study& study, const RiskOutcome& outcome);
std::string summary_json(const Study& study, const RiskOutcome& outcome);

} // namespace gridrisk
