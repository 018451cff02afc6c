#pragma once

#include "gridrisk/engine/run.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "gridrisk/study/study.hpp"

#include <memory>

namespace gridrisk {

/// A study with its engine.
struct ModelledStudy {
    Study study;
    std::unique_ptr<RiskEngine> engine;
    bool has_own_factors = true;

    std::size_t bytes() const { return study_bytes(study, has_own_factors); }
};

/// Engines of one network share its PTDFs, whichever job of the run they serve. It tells the run what the job
/// holds. Collective, as is the end of the last owner.
std::shared_ptr<const ModelledStudy> model_study(Run& run, Study study);

} // namespace gridrisk
