#pragma once

#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/text_file.hpp"
#include "gridrisk/io/network/network_case.hpp"

#include <complex>

namespace gridrisk {

struct RawCase {
    Network network; ///< With no costs.
    double frequency_hz = 60;
    PerGenerator<std::complex<double>> source_impedance_pu; ///< ZR + j ZX, on each machine's own base.
};

/// Reads PSS/E's power-flow data, versions 23 and 29 to 36. Throws `InputError`.
RawCase read_psse_raw(const TextFile& file, InputLog& log, LinkMode links = LinkMode::fixed);

/// Whether the reader added this bus, as the star point of a three-winding transformer. Each winding is a
/// branch to it, with the transformer's circuit id.
bool is_star_point(const Bus& bus);

} // namespace gridrisk
