#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/network/network_case.hpp"
#include "gridrisk/study/load/study_source.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// Reads `network.file`, whose checksum joins `inputs`. Throws `InputError`.
NetworkCase read_case_file(const StudySource& source, CaseFormat format, LinkMode links,
                           std::vector<InputChecksum>& inputs);

/// Warns, once for each kind, of what is valid but would surprise a planner.
void review_network(const Network& network, InputLog& log);

} // namespace gridrisk
