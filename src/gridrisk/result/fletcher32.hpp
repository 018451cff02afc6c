#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace gridrisk {

/// The checksum that HDF5's Fletcher32 filter appends to a chunk. The library's own is private, and workers
/// may not call it.
std::uint32_t fletcher32(std::span<const std::byte> bytes);

} // namespace gridrisk
