#pragma once

#include "gridrisk/commands/simulate/simulation.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

struct SimulationOutcome {
    std::vector<SimulationTotals> years;
    SimulationTotals total;
};

Answer simulation_answer(const Study& study, const SimulationOutcome& outcome, const RunRecord& run);

} // namespace gridrisk
