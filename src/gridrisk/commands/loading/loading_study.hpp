#pragma once

#include "gridrisk/ageing/receding_horizon.hpp"
#include "gridrisk/commands/loading/transformer_flows.hpp"
#include "gridrisk/study/study.hpp"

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

/// It has one part at least.
struct LoadingStudy {
    std::optional<PlannedTransformer> planned;
    std::optional<LoadedFleet> fleet;
};

/// Reads the `loading` keys and their files, and adds to the study's inputs, assumptions and warnings. Throws
/// `InputError`.
LoadingStudy read_loading_study(Study& study, const std::filesystem::path& input);

} // namespace gridrisk
