#pragma once

#include "gridrisk/commands/flow/ac_contingencies.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/flow/ac_outage_screen.hpp"
#include "gridrisk/io/settings.hpp"

namespace gridrisk {

std::vector<StudyKey> flow_keys();

/// The power flows of a study: the intact one, and then a stage for the outages.
class FlowStudy {
public:
    static constexpr std::int64_t outages_per_task = 128;

    /// The study must outlive this. Throws `InputError`.
    explicit FlowStudy(const Study& study);

    void solve();
    /// Nothing if no outages are asked for, or the intact flow has no solution to start them from.
    std::optional<Stage> outage_stage();

    const Network& network() const { return network_; }
    const FlowSetup& setup() const { return setup_; }
    const AcContingencies& contingencies() const { return contingencies_; }
    const AcFlow& intact() const { return intact_; }
    const FlowSummary& summary() const { return summary_; }
    const std::vector<Violation>& violations() const { return violations_; }

    // On rank 0, after the stage.
    const std::vector<ScreenedOutage>& screened() const { return screened_; }
    Outcomes outcomes() const;

private:
    std::span<const AcOutage> outages_of(std::int64_t task) const;
    void take(const TaskResult& result);

    const Network& network_;
    FlowSetup setup_;
    AcContingencies contingencies_;
    AcFlow intact_;
    FlowSummary summary_;
    std::vector<Violation> violations_;
    std::vector<ScreenedOutage> screened_;
};

} // namespace gridrisk
