#pragma once

#include "gridrisk/commands/stabilize/machine_sources.hpp"
#include "gridrisk/io/text_file.hpp"

namespace gridrisk {

/// Reduces PSS/E's GENCLS, GENROU, GENSAL, SEXS and TGOV1 records to the machines of `fleet`, which holds
/// typical ones so far. Every record is listed in `fleet.records`, and those that are reduced or ignored are
/// counted in warnings. Throws `InputError`.
///
/// `source_reactance_pu` is the RAW file's ZX, which GENCLS needs; it is empty for another format. There, the
/// units of a bus have the ids 1, 2 and so on.
void read_psse_dyr(const TextFile& file, const Network& network,
                   const PerGenerator<double>& source_reactance_pu, MachineFleet& fleet, InputLog& log);

} // namespace gridrisk
