#pragma once

#include <cstddef>
#include <cstdint>

namespace gridrisk {

/// Limits are checked in tiles of this many values.
constexpr int tile_size = 32;

struct TiledColumn {
    const float* values = nullptr;
    std::ptrdiff_t stride = 0; ///< From one tile to the next.

    const float* tile(int index) const { return values + index * stride; }
};

/// value = start + sum of weight x column, to be held within +-limit, in single precision.
struct TileCheck {
    TiledColumn start;
    const float* limit = nullptr;
    const TiledColumn* columns = nullptr;
    const float* weights = nullptr;
    const float* radii = nullptr; ///< If given, each weight stands for all within its radius.
    int terms = 0;
    /// If given, further terms add at most first_size x first_reach + second_size x second_reach.
    const float* first_reach = nullptr;
    const float* second_reach = nullptr;
    float first_size = 0;
    float second_size = 0;
    float error_per_term = 0;

    /// Values this close to their limit are reported too.
    float margin() const { return error_per_term * static_cast<float>(terms + 4); }
};

/// The inner loops, compiled for each instruction set. Lanes never mix in a sum, so every set gives the same
/// bits. Only `check_tiles`, which has a margin for its rounding, fuses operations where the set can.
///
/// Arrays start on a 64-byte boundary and have room for `padded(count)` values, all of which may be read and
/// written.
struct VectorKernels {
    /// out = start + sum over i of weights[i] x rows[i][offset...]. `start` may be null, for zeros, or `out`.
    void (*combine)(double* out, const double* start, const double* const* rows, int offset,
                    const double* weights, int terms, int count);
    /// out = sum over i of weights[i] x row i of the matrix.
    void (*combine_rows)(double* out, const double* matrix, int stride, const double* weights, int rows,
                         int count);
    /// Row i of the matrix += weights[i] x vector.
    void (*add_outer)(double* matrix, int stride, const double* weights, int rows, const double* vector,
                      int count);
    /// The step at which value + step x rate meets `low` or `high`: at least 0, and infinite where
    /// |rate| <= `least_rate`. Returns the first place of the smallest.
    int (*steps_to_bounds)(double* steps, const double* value, const double* rate, const double* low,
                           const double* high, double least_rate, int count);
    /// The first place of the smallest value.
    int (*smallest)(const double* values, int count);
    /// Lists the places where value < low or value > high, and returns how many there are.
    int (*find_outside)(int* places, const double* value, const double* low, const double* high, int count);
    /// Lists the places where |value| > limit. These arrays need no alignment and no padding.
    int (*find_beyond)(int* places, const double* value, const double* limit, int count);
    /// Lists the places where the two differ; `count` is a multiple of 8.
    int (*find_different)(int* places, const int* first, const int* second, int count);
    /// Sets bit n of marks[i] if the two agree in their four-byte word 64 i + n. They need no alignment.
    void (*mark_equal_words)(std::uint64_t* marks, const std::byte* first, const std::byte* second,
                             int marks_count);
    /// Keeps those of the tiles in which some |value| > limit - margin, each with a bit for every such value,
    /// and returns how many it kept.
    int (*check_tiles)(int* tiles, std::uint32_t* bits, const TileCheck& check, int tile_count);
    /// Lists the places where the sum over i of weights[i] x rows[i] is not below 1; `count` is in whole
    /// tiles.
    int (*find_reaching_one)(int* places, const float* const* rows, const float* weights, int terms,
                             int count);

    const char* instruction_set;
};

/// The kernels for the best instruction set of this processor.
const VectorKernels& vector_kernels();

} // namespace gridrisk
