// Highway compiles this file once for each instruction set, by including it again.

#include "gridrisk/numeric/vector_kernels.hpp"

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gridrisk/numeric/vector_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gridrisk::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 8> doubles;
constexpr hn::CappedTag<float, 16> floats;
using Doubles = hn::Vec<decltype(doubles)>;
using Floats = hn::Vec<decltype(floats)>;
constexpr int lanes = static_cast<int>(hn::MaxLanes(doubles));
constexpr int float_lanes = static_cast<int>(hn::MaxLanes(floats));
constexpr double infinity = std::numeric_limits<double>::infinity();

template <class Tag, class Mask>
HWY_INLINE std::uint32_t bits_of(Tag tag, Mask mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(tag, mask, bytes.data());
    return bytes[0] | (static_cast<std::uint32_t>(bytes[1]) << 8U);
}

HWY_INLINE int append_places(int* places, int found, int first, std::uint32_t bits) {
    for (; bits != 0; bits &= bits - 1) {
        places[found++] = first + static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero32(bits));
    }
    return found;
}

/// `Width` vectors of a weighted sum, held in registers while the terms go by.
template <int Width, class RowOf>
HWY_INLINE void combine_strip(double* out, const double* start, RowOf row_of, const double* weights,
                              int terms, int at) {
    std::array<Doubles, Width> sums;
    for (int v = 0; v < Width; ++v) {
        sums[v] = start == nullptr ? hn::Zero(doubles) : hn::Load(doubles, start + at + v * lanes);
    }
    for (int term = 0; term < terms; ++term) {
        const Doubles weight = hn::Set(doubles, weights[term]);
        const double* row = row_of(term) + at;
        for (int v = 0; v < Width; ++v) {
            sums[v] += weight * hn::Load(doubles, row + v * lanes);
        }
    }
    for (int v = 0; v < Width; ++v) {
        hn::Store(sums[v], doubles, out + at + v * lanes);
    }
}

template <class RowOf>
HWY_INLINE void combine_strips(double* out, const double* start, RowOf row_of, const double* weights,
                               int terms, int count) {
    int at = 0;
    for (; count - at > 7 * lanes; at += 8 * lanes) {
        combine_strip<8>(out, start, row_of, weights, terms, at);
    }
    switch ((count - at + lanes - 1) / lanes) {
    case 1:
        return combine_strip<1>(out, start, row_of, weights, terms, at);
    case 2:
        return combine_strip<2>(out, start, row_of, weights, terms, at);
    case 3:
        return combine_strip<3>(out, start, row_of, weights, terms, at);
    case 4:
        return combine_strip<4>(out, start, row_of, weights, terms, at);
    case 5:
        return combine_strip<5>(out, start, row_of, weights, terms, at);
    case 6:
        return combine_strip<6>(out, start, row_of, weights, terms, at);
    case 7:
        return combine_strip<7>(out, start, row_of, weights, terms, at);
    default:
        return;
    }
}

void combine(double* out, const double* start, const double* const* rows, int offset, const double* weights,
             int terms, int count) {
    combine_strips(
        out, start, [=](int term) { return rows[term] + offset; }, weights, terms, count);
}

void combine_rows(double* out, const double* matrix, int stride, const double* weights, int rows, int count) {
    combine_strips(
        out, nullptr, [=](int row) { return matrix + row * stride; }, weights, rows, count);
}

void add_outer(double* matrix, int stride, const double* weights, int rows, const double* vector, int count) {
    if (rows == 1) {
        combine(matrix, matrix, &vector, 0, weights, 1, count);
        return;
    }
    for (int at = 0; at < count; at += lanes) {
        const Doubles part = hn::Load(doubles, vector + at);
        double* entry = matrix + at;
        for (int row = 0; row < rows; ++row, entry += stride) {
            hn::Store(hn::Load(doubles, entry) + hn::Set(doubles, weights[row]) * part, doubles, entry);
        }
    }
}

HWY_INLINE int first_equal(const double* values, Doubles wanted, int count) {
    for (int at = 0; at < count; at += lanes) {
        if (const std::uint32_t bits = bits_of(doubles, hn::Load(doubles, values + at) == wanted);
            bits != 0) {
            return at + static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero32(bits));
        }
    }
    return 0;
}

int steps_to_bounds(double* steps, const double* value, const double* rate, const double* low,
                    const double* high, double least_rate, int count) {
    const Doubles zero = hn::Zero(doubles);
    const Doubles never = hn::Set(doubles, infinity);
    Doubles least = never;
    for (int at = 0; at < count; at += lanes) {
        const Doubles speed = hn::Load(doubles, rate + at);
        const Doubles bound =
            hn::IfThenElse(speed > zero, hn::Load(doubles, high + at), hn::Load(doubles, low + at));
        const Doubles reach = hn::Max((bound - hn::Load(doubles, value + at)) / speed, zero);
        const Doubles step = hn::IfThenElse(hn::Abs(speed) > hn::Set(doubles, least_rate), reach, never);
        hn::Store(step, doubles, steps + at);
        least = hn::Min(least, step);
    }
    return first_equal(steps, hn::MinOfLanes(doubles, least), count);
}

int smallest(const double* values, int count) {
    Doubles least = hn::Set(doubles, infinity);
    for (int at = 0; at < count; at += lanes) {
        least = hn::Min(least, hn::Load(doubles, values + at));
    }
    return first_equal(values, hn::MinOfLanes(doubles, least), count);
}

/// Gathers the masks of 32 places before it lists them, so that there are few branches to mispredict.
template <class Tag, class Test>
HWY_INLINE int find_where(Tag tag, int* places, int first, int count, Test test) {
    constexpr unsigned width = hn::MaxLanes(Tag());
    int found = 0;
    for (; first + 32 <= count; first += 32) {
        std::uint32_t bits = 0;
        for (unsigned at = 0; at < 32; at += width) {
            bits |= bits_of(tag, test(first + static_cast<int>(at))) << at;
        }
        found = append_places(places, found, first, bits);
    }
    std::uint32_t bits = 0;
    for (int at = first; at < count; at += width) {
        bits |= bits_of(tag, test(at)) << static_cast<unsigned>(at - first);
    }
    return append_places(places, found, first, bits);
}

int find_outside(int* places, const double* value, const double* low, const double* high, int count) {
    return find_where(doubles, places, 0, count, [=](int at) HWY_ATTR {
        const Doubles here = hn::Load(doubles, value + at);
        return hn::Or(here<hn::Load(doubles, low + at), here> hn::Load(doubles, high + at));
    });
}

int find_beyond(int* places, const double* value, const double* limit, int count) {
    int at = count / lanes * lanes;
    int found = find_where(doubles, places, 0, at, [=](int first) HWY_ATTR {
        return hn::Abs(hn::LoadU(doubles, value + first)) > hn::LoadU(doubles, limit + first);
    });
    for (; at < count; ++at) {
        found = append_places(places, found, at, static_cast<std::uint32_t>(std::abs(value[at]) > limit[at]));
    }
    return found;
}

int find_different(int* places, const int* first, const int* second, int count) {
    const auto find = [=](auto integers, int* found, int from, int end) HWY_ATTR {
        return find_where(integers, found, from, end, [=](int at) HWY_ATTR {
            return hn::LoadU(integers, first + at) != hn::LoadU(integers, second + at);
        });
    };
    const int wide_end = count / 32 * 32;
    const int found = find(hn::CappedTag<std::int32_t, 16>(), places, 0, wide_end);
    return found + find(hn::CappedTag<std::int32_t, 8>(), places + found, wide_end, count);
}

void mark_equal_words(std::uint64_t* marks, const std::byte* first, const std::byte* second,
                      int marks_count) {
    constexpr hn::CappedTag<std::uint32_t, 16> words;
    // Not memcpy, which GCC splits into halves for AVX2: reading those back as one vector stalls.
    const auto load = [&](const std::byte* bytes) HWY_ATTR {
        return hn::LoadU(words, reinterpret_cast<const std::uint32_t*>(bytes));
    };
    for (int mark = 0; mark < marks_count; ++mark, first += 256, second += 256) {
        std::uint64_t bits = 0;
        for (unsigned at = 0; at < 64; at += hn::MaxLanes(words)) {
            bits |= static_cast<std::uint64_t>(bits_of(words, load(first + 4 * at) == load(second + 4 * at)))
                    << at;
        }
        marks[mark] = bits;
    }
}

template <bool Ranges>
HWY_INLINE std::uint32_t near_limit(const TileCheck& check, int tile) {
    constexpr int vectors = tile_size / float_lanes;
    std::array<Floats, vectors> sums;
    std::array<Floats, vectors> spreads;
    for (int v = 0; v < vectors; ++v) {
        sums[v] = hn::Zero(floats);
        spreads[v] = hn::Set(floats, check.margin());
    }
    for (int term = 0; term < check.terms; ++term) {
        const float* values = check.columns[term].tile(tile);
        for (int v = 0; v < vectors; ++v) {
            const Floats column = hn::Load(floats, values + v * float_lanes);
            sums[v] = hn::MulAdd(hn::Set(floats, check.weights[term]), column, sums[v]);
            if constexpr (Ranges) {
                spreads[v] = hn::MulAdd(hn::Set(floats, check.radii[term]), hn::Abs(column), spreads[v]);
            }
        }
    }
    std::uint32_t bits = 0;
    for (int v = 0; v < vectors; ++v) {
        const int at = tile * tile_size + v * float_lanes;
        Floats size =
            hn::Abs(hn::Load(floats, check.start.tile(tile) + v * float_lanes) + sums[v]) + spreads[v];
        if (check.first_reach != nullptr) {
            size += hn::Set(floats, check.first_size) * hn::Load(floats, check.first_reach + at) +
                    hn::Set(floats, check.second_size) * hn::Load(floats, check.second_reach + at);
        }
        bits |= bits_of(floats, size > hn::Load(floats, check.limit + at))
                << static_cast<unsigned>(v * float_lanes);
    }
    return bits;
}

int check_tiles(int* tiles, std::uint32_t* bits, const TileCheck& check, int tile_count) {
    int kept = 0;
    for (int index = 0; index < tile_count; ++index) {
        const int tile = tiles[index];
        const std::uint32_t near =
            check.radii != nullptr ? near_limit<true>(check, tile) : near_limit<false>(check, tile);
        tiles[kept] = tile;
        bits[kept] = near;
        kept += static_cast<int>(near != 0);
    }
    return kept;
}

int find_reaching_one(int* places, const float* const* rows, const float* weights, int terms, int count) {
    int found = find_where(floats, places, 0, count, [=](int at) HWY_ATTR {
        Floats sum = hn::Zero(floats);
        for (int term = 0; term < terms; ++term) {
            sum += hn::Set(floats, weights[term]) * hn::Load(floats, rows[term] + at);
        }
        return hn::Not(sum < hn::Set(floats, 1.0F));
    });
    // An infinite weight turns the zeros that pad the rows into NaN, which is not below 1 either.
    while (found > 0 && places[found - 1] >= count) {
        --found;
    }
    return found;
}

} // namespace

const VectorKernels* kernel_table() {
    static const VectorKernels table{combine,         combine_rows,      add_outer,
                                     steps_to_bounds, smallest,          find_outside,
                                     find_beyond,     find_different,    mark_equal_words,
                                     check_tiles,     find_reaching_one, hwy::TargetName(HWY_TARGET)};
    return &table;
}

} // namespace gridrisk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gridrisk {

HWY_EXPORT(kernel_table);

const VectorKernels& vector_kernels() {
    return *HWY_DYNAMIC_DISPATCH(kernel_table)();
}

} // namespace gridrisk
#endif
