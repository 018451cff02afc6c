#pragma once

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/files/text_file.hpp"

#include <cmath>
#include <cstdint>
#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace gridrisk::fuzz {

inline void require(bool condition) {
    if (!condition) {
        std::abort();
    }
}

/// A reader may refuse its input, naming the file. Any other exception is a fault.
template <class Read>
void attempt(Read read) {
    try {
        InputLog log;
        read(log);
    } catch (const InputError& error) {
        require(std::string_view(error.what()).starts_with("input"));
    }
}

/// Calls `read` with the decoded text, if the bytes are text.
template <class Read>
void with_text(std::string bytes, Read read) {
    attempt([&](InputLog& log) {
        const TextFile file = decode_text("input", std::move(bytes), log);
        require(valid_utf8_length(file.text) == file.text.size() &&
                file.text.find('\0') == std::string::npos);
        read(file);
    });
}

/// What the solvers take for granted.
inline void check_network(const Network& network) {
    const auto is_live = [&](BusIndex bus) { return network.buses.at(position(bus)).in_service(); };
    for (const Bus& bus : network.buses) {
        require(std::isfinite(bus.load_mw) && std::isfinite(bus.shunt_mw) && std::isfinite(bus.voltage_pu));
    }
    for (const Branch& branch : network.branches) {
        require((is_live(branch.from) && is_live(branch.to) && branch.from != branch.to) ||
                !branch.in_service);
        require(std::isfinite(branch.reactance_pu) && branch.tap > 0 && branch.rate_a_mw >= 0);
    }
    for (const Generator& unit : network.generators) {
        require((is_live(unit.bus) || !unit.in_service) && unit.min_mw <= unit.max_mw);
        require(std::isfinite(unit.min_mw) && std::isfinite(unit.max_mw));
    }
    for (const Link& link : network.links) {
        require(((is_live(link.from) && is_live(link.to)) || !link.in_service) && link.min_mw <= link.max_mw);
    }
}

/// The synthetic case that the sample lists and tables refer to.
const Network& sample_network();

} // namespace gridrisk::fuzz
