#pragma once

#include "gridrisk/commands/loading/loading_study.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// The best loading of one transformer: its tables and its text. Threads may call it at the same time.
Output plan_loading(const PlannedTransformer& planned, bool with_cost_curve);

/// The same for a fleet that is followed hour by hour. The hourly tables go into `file`, if there is one.
/// Without a plan, the fleet gives the headline figures.
Output age_fleet(const LoadedFleet& fleet, bool stands_alone, ResultWriter* file);

struct LoadingHeadline {
    double hot_spot_c;
    double life_years;
};
extern const ResultTable<LoadingHeadline> loading_headline;

std::vector<const TableSchema*> loading_plan_tables();
std::vector<const TableSchema*> fleet_tables();

} // namespace gridrisk
