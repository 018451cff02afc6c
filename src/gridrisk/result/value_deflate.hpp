#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace gridrisk {

/// Writes tables of numbers as HDF5's filters store them: a zlib stream (RFC 1950 and 1951), then its
/// Fletcher32.
///
/// In results, a value either repeats the one above it or to its left, or is noise that nothing can compress.
/// Looking for those two repeats alone is several times quicker than the quickest general compressor, which
/// would otherwise take a fifth of a small study's time.
class ValueDeflater {
public:
    /// Values have 4 or 8 bytes.
    ValueDeflater(std::size_t most_bytes, std::size_t value_size, std::size_t columns);

    /// Valid until the next call.
    std::span<const std::byte> deflate(std::span<const std::byte> table);

private:
    std::size_t value_size_;
    std::size_t columns_;
    // NOLINTNEXTLINE(modernize-avoid-c-arrays): a vector would fill it with zeros.
    std::unique_ptr<std::byte[]> output_;
};

} // namespace gridrisk
