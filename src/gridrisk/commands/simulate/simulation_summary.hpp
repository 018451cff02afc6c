#pragma once

#include "gridrisk/study/run/run_record.hpp"
#include "gridrisk/commands/simulate/simulation.hpp"

namespace gridrisk {

struct SimulationOutcome {
    std::vector<SimulationTotals> years;
    SimulationTotals total;
};

Answer simulation_answer(const Study& study, const SimulationOutcome& outcome, const RunRecord& run);

} // namespace gridrisk
