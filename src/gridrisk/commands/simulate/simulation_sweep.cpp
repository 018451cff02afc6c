#include "gridrisk/study/load/study_years.hpp"
#include "gridrisk/commands/simulate/simulation.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"
#include "gridrisk/commands/sweep/point_years.hpp"

namespace gridrisk {
namespace {

/// A stage for each year.
class SimulationJob : public SweepJob {
public:
    SimulationJob(PointInput point, EnginePool& engines)
        : point_(std::move(point)), engines_(engines), years_(point_) {}

    std::optional<Stage> next_stage(const Bytes& /*handed*/) override {
        if (simulation_) {
            totals_ += simulation_->totals();
            simulation_.reset();
        }
        std::optional<Study> study = years_.next();
        if (!study) {
            return std::nullopt;
        }
        relax_for_simulation(study->system);
        study->contingencies.clear();
        model_ = engines_.model(std::move(*study), work_);
        simulation_ = std::make_unique<YearSimulation>(model_->study, *model_->engine,
                                                       parse_hours(point_.hours, model_->study));
        return Stage{simulation_->tasks(), [this](std::int64_t task) { return simulation_->run(task); },
                     [this](const TaskResult& result) { simulation_->take(result); }};
    }

    std::vector<Outcomes> outcomes() const override { return {totals_.outcomes()}; }
    std::size_t bytes() const override { return model_->bytes(); }
    WorkCounts work() const override { return work_; }

private:
    PointInput point_;
    EnginePool& engines_;
    PointYears years_;
    std::shared_ptr<const ModelledStudy> model_;
    std::unique_ptr<YearSimulation> simulation_;
    SimulationTotals totals_;
    WorkCounts work_;
};

} // namespace

Sweepable sweepable_simulate() {
    return {.name = "simulate",
            .check = [](const PointInput& point) { require_costs(load_point(point)); },
            .start =
                [engines = std::make_shared<EnginePool>()](const std::vector<PointInput>& points) {
                    return std::make_unique<SimulationJob>(points.front(), *engines);
                },
            .takes_hours = true};
}

} // namespace gridrisk
