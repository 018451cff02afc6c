#pragma once

#include "gridrisk/commands/loading/loading_study.hpp"

namespace gridrisk {

/// Gives each transformer its age at the start of the flows, warns of worn paper, and says what stands in for
/// a DP or an age that is not known.
void settle_paper_history(LoadedFleet& fleet, const TransformerTable& table, InputLog& log);

std::string dp_alert(const std::string& transformer, double dp, const PaperInsulation& paper);

} // namespace gridrisk
