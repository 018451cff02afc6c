#include "gridrisk/commands/commit/engine_pool.hpp"

#include <map>

namespace gridrisk {
namespace {

struct EnginePool {
    std::map<std::string, std::weak_ptr<const ModelledStudy>> latest_of_network;
    std::shared_ptr<const ModelledStudy> latest; ///< Keeps the PTDFs from one job to the next.
};

} // namespace

std::shared_ptr<const ModelledStudy> model_study(Run& run, Study study) {
    auto& pool = run.common<EnginePool>();
    const auto model = std::make_shared<ModelledStudy>(ModelledStudy{std::move(study), nullptr});
    const Study& own = model->study;
    std::weak_ptr<const ModelledStudy>& namesake = pool.latest_of_network[own.network_file];
    if (const auto sibling = namesake.expired() ? pool.latest : namesake.lock()) {
        model->engine = std::make_unique<RiskEngine>(own.system, own.contingencies, *sibling->engine);
        model->has_own_factors = !model->engine->shares_factors_with(*sibling->engine);
    } else {
        model->engine = std::make_unique<RiskEngine>(own.system, own.contingencies);
    }
    run.holds(model->bytes());
    run.work()["shift_factor_tables"] += model->has_own_factors ? 1 : 0;
    namesake = pool.latest = model;
    return model;
}

} // namespace gridrisk
