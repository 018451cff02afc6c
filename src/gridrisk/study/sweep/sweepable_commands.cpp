#include "gridrisk/study/commit/commit_sweep.hpp"
#include "gridrisk/study/flow/flow_command.hpp"
#include "gridrisk/study/health/health_command.hpp"
#include "gridrisk/study/loading/loading_command.hpp"
#include "gridrisk/study/opf/opf_command.hpp"
#include "gridrisk/study/outages/outages_command.hpp"
#include "gridrisk/study/plan/plan_sweep.hpp"
#include "gridrisk/study/risk/risk_sweep.hpp"
#include "gridrisk/study/schedule/schedule_sweep.hpp"
#include "gridrisk/study/simulate/simulation.hpp"
#include "gridrisk/study/stabilize/stabilize_command.hpp"
#include "gridrisk/study/sweep/sweepable.hpp"

namespace gridrisk {

std::vector<Sweepable> sweepable_commands() {
    std::vector<Sweepable> commands{sweepable_risk(), sweepable_simulate(), sweepable_commit()};
    commands.push_back(sweepable_flow());
    commands.push_back(sweepable_opf());
    commands.push_back(sweepable_health());
    commands.push_back(sweepable_loading());
    commands.push_back(sweepable_schedule());
    commands.push_back(sweepable_stabilize());
    commands.push_back(sweepable_outages());
    commands.push_back(sweepable_plan());
    return commands;
}

} // namespace gridrisk
