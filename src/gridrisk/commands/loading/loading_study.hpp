#pragma once

#include "gridrisk/ageing/receding_horizon.hpp"
#include "gridrisk/commands/loading/transformer_flows.hpp"
#include "gridrisk/engine/command.hpp"

#include <optional>

namespace gridrisk {

/// One transformer, whose best use is sought. The paper is its first stress.
struct PlannedTransformer {
    WearProblem problem;
    std::optional<double> fixed_hot_spot_c; ///< In place of the model's range.
    PaperInsulation paper;
    SteadyHeating heating;
    double ambient_c = 0;
};

/// Transformers to follow hour by hour.
struct LoadedFleet {
    std::vector<OilTransformer> transformers;
    TransformerFlows flows;
    std::vector<double> ambient_c; ///< By step of the flows.
};

/// A fleet whose flows are still to come. The air's file is read already.
struct WaitingFleet {
    TransformerTable table;
    std::optional<TextFile> air;
};

/// It has a planned transformer or a fleet, or both. In a plan, the fleet waits for the flows of `risk`.
struct LoadingStudy {
    std::optional<PlannedTransformer> planned;
    std::optional<LoadedFleet> fleet;
    std::optional<WaitingFleet> waiting;
};

// These add to the study's inputs, assumptions and warnings, and throw `InputError`.

/// Reads the `loading` keys and their files.
LoadingStudy read_loading_study(Study& study, const Request& request);

LoadedFleet join_to_risk_flows(Study& study, WaitingFleet waiting, const ResultReader& result);

} // namespace gridrisk
