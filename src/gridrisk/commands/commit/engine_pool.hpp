#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// An estimate of the memory that a study and its engine hold.
std::size_t study_bytes(const Study& study, bool has_own_factors);

/// A study with its engine.
struct ModelledStudy {
    Study study;
    std::unique_ptr<RiskEngine> engine;
    bool has_own_factors = true;

    std::size_t bytes() const { return study_bytes(study, has_own_factors); }
};

/// Makes the engines of a sweep, so that those of one network share its shift factors.
class EnginePool {
public:
    /// Collective, as is the end of the last owner. Counts `shift_factor_tables` in `work`.
    std::shared_ptr<const ModelledStudy> model(Study study, WorkCounts& work);

private:
    std::map<std::string, std::weak_ptr<const ModelledStudy>> latest_of_network_;
    std::shared_ptr<const ModelledStudy> latest_; ///< Keeps the factors from one wave to the next.
};

} // namespace gridrisk
