#include "gridrisk/commands/commit/engine_pool.hpp"

namespace gridrisk {

std::size_t study_bytes(const Study& study, bool has_own_factors) {
    constexpr std::size_t bytes_per_element = 400;
    constexpr std::size_t bytes_per_time = 64;
    const Network& network = study.system.network;
    const Profiles& profiles = study.system.profiles;
    const std::size_t elements = network.buses.size() + network.branches.size() + network.generators.size() +
                                 2 * study.contingencies.size();
    const std::size_t flow_columns = profiles.names.size() + (has_own_factors ? network.buses.size() : 0);
    return bytes_per_element * elements + bytes_per_time * profiles.times.size() +
           study.system.commitment.on.size() +
           sizeof(double) * (profiles.factors.size() + network.branches.size() * flow_columns);
}

std::shared_ptr<const ModelledStudy> EnginePool::model(Study study, WorkCounts& work) {
    const auto model = std::make_shared<ModelledStudy>(ModelledStudy{std::move(study), nullptr});
    const Study& own = model->study;
    std::weak_ptr<const ModelledStudy>& namesake = latest_of_network_[own.network_file];
    if (const auto sibling = namesake.expired() ? latest_ : namesake.lock()) {
        model->engine = std::make_unique<RiskEngine>(own.system, own.contingencies, *sibling->engine);
        model->has_own_factors = !model->engine->shares_factors_with(*sibling->engine);
    } else {
        model->engine = std::make_unique<RiskEngine>(own.system, own.contingencies);
    }
    work["shift_factor_tables"] += model->has_own_factors ? 1 : 0;
    namesake = latest_ = model;
    return model;
}

} // namespace gridrisk
