#include "gridrisk/outages/planning_model.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/dispatch/cost_curve.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk::outages {
namespace {

/// Abiri-Jahromi et al. (2013), equations 27 and 28, allow an hour's ramp.
constexpr double usual_redispatch_minutes = 60;

PowerSystem as_scheduled(PowerSystem system) {
    if (system.rules.commitment == CommitmentMethod::scheduled) {
        // Each block is committed on its own, so none follows on from a known state.
        for (Generator& generator : system.network.generators) {
            if (generator.unit) {
                generator.unit->initial.reset();
            }
        }
        return system;
    }
    for (Generator& generator : system.network.generators) {
        generator.unit.reset();
        if (generator.in_service && system.rules.commitment == CommitmentMethod::none) {
            const std::vector<CostPoint> points = convex_cost(generator, system.rules).points;
            generator.min_mw = std::min(generator.min_mw, 0.0);
            generator.cost =
                points.size() > 1 ? CostCurve{{}, points} : CostCurve{{points[0].cost_per_hour}, {}};
        }
    }
    system.reserves.clear();
    system.rules.commitment = CommitmentMethod::scheduled;
    return system;
}

} // namespace

PlanningModel::PlanningModel(const PowerSystem& system, CommitmentSetup setup,
                             std::span<const Contingency> contingencies)
    : system_(as_scheduled(system)), setup_(std::move(setup)),
      unit_data_(column(system.network.generators,
                        [](const Generator& generator) { return generator.unit.value_or(UnitData{}); })),
      intact_(system_.network, system_.rules.rating_after_outage),
      problems_(system_, setup_, {0, system_.profiles.hours}) {
    std::ranges::copy_if(contingencies, std::back_inserter(contingencies_),
                         [](const Contingency& each) { return each.outage.size() == 1; });
}

CommitmentProblem PlanningModel::problem(HourRange hours) const {
    const DispatchRules& rules = system_.rules;
    const double minutes =
        std::isinf(rules.redispatch_minutes) ? usual_redispatch_minutes : rules.redispatch_minutes;
    const auto reach_mw = [&](double mw_per_minute) {
        return std::isinf(mw_per_minute) ? mw_per_minute : minutes * mw_per_minute;
    };
    CommitmentProblem problem = problems_.make(hours);
    for (int index = 0; Unit & unit : problem.units) {
        const UnitData& data = unit_data_[index++];
        unit.corrective_ramp_up_mw = reach_mw(data.ramp_up_mw_per_minute);
        unit.corrective_ramp_down_mw = reach_mw(data.ramp_down_mw_per_minute);
        unit.is_fast_start = rules.fast_starts && data.fast_start;
    }
    return problem;
}

bool has_choice(const CommitmentProblem& problem) {
    return std::ranges::any_of(problem.units, &Unit::has_choice);
}

} // namespace gridrisk::outages
