#include "gridrisk/commands/commit/commit_sweep.hpp"
#include "gridrisk/commands/flow/flow_command.hpp"
#include "gridrisk/commands/health/health_command.hpp"
#include "gridrisk/commands/loading/loading_command.hpp"
#include "gridrisk/commands/opf/opf_command.hpp"
#include "gridrisk/commands/outages/outages_command.hpp"
#include "gridrisk/commands/plan/plan_sweep.hpp"
#include "gridrisk/commands/risk/risk_sweep.hpp"
#include "gridrisk/commands/schedule/schedule_sweep.hpp"
#include "gridrisk/commands/simulate/simulation.hpp"
#include "gridrisk/commands/stabilize/stabilize_command.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"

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
