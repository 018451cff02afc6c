#pragma once

#include "gridrisk/commands/loading/transformer_flows.hpp"

namespace gridrisk {

/// The air's temperature in each step of `flows`: by instant if both have dates, and else by the hour's
/// number. Times that have no offset from UTC take `utc_offset_hours`, if given. Throws `InputError`.
std::vector<double> read_ambient_series(TextFile file, const TransformerFlows& flows,
                                        std::optional<double> utc_offset_hours, InputLog& log);

} // namespace gridrisk
