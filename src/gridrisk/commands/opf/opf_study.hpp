#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/opf/optimal_power_flow.hpp"

namespace gridrisk {

struct Study;

/// What a study asks of the OPF.
struct OpfRequest {
    OpfSetup setup;
    /// For the main thread. A task must use `Factoriser::built_in`.
    InteriorOptions options;
};

/// Reads the `opf` keys and the tables of controls. The ranges of taps and shunts go into the study's
/// network, and its notes become those that matter to an OPF. Throws `InputError`.
OpfRequest read_opf_request(Study& study);

std::string_view objective_units(OpfObjective objective);

/// Named as in `--json`. Without an optimum, the objective and the prices are NaN.
Outcomes opf_outcomes(const Network& network, const OpfSetup& setup, const OpfSolution& solution);

/// What a limit belongs to.
struct LimitName {
    std::string element; ///< Such as `bus:12` or `branch:3`.
    std::string label;
};

std::vector<LimitName> name_limits(const Network& network, const OpfSetup& setup,
                                   std::span<const BindingLimit> limits);

} // namespace gridrisk
