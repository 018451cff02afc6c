#pragma once

#include "gridrisk/numeric/aligned_vector.hpp"
#include "gridrisk/numeric/vector_kernels.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace gridrisk {

/// A bit for each tile.
class TileSet {
public:
    static constexpr int word_bits = 64;
    static int words_for(int tiles) { return (tiles + word_bits - 1) / word_bits; }

    TileSet() = default;
    explicit TileSet(int tiles) : words_(words_for(tiles)) {}

    /// `members` are in rising order.
    void assign(std::span<const int> members) {
        auto member = members.begin();
        for (unsigned end = word_bits; std::uint64_t & word : words_) {
            std::uint64_t bits = 0;
            for (; member != members.end() && static_cast<unsigned>(*member) < end; ++member) {
                bits |= std::uint64_t{1} << (static_cast<unsigned>(*member) % word_bits);
            }
            word = bits;
            end += word_bits;
        }
    }
    std::uint64_t word(int index) const { return words_[index]; }

private:
    std::vector<std::uint64_t> words_;
};

/// Columns of single-precision values, of which only the tiles that are read are ever filled in. The same
/// tile of all columns lies together, since the same few tiles are read of each.
class TiledColumns {
public:
    TiledColumns() = default;
    TiledColumns(int columns, int tiles)
        : columns_(columns), words_(TileSet::words_for(tiles)),
          filled_(static_cast<std::size_t>(columns) * words_, 0),
          values_(AlignedAllocator<float>().allocate(stride() * tiles)) {}

    int count() const { return columns_; }
    TiledColumn operator[](int column) const { return {values_.get() + column * tile_size, stride()}; }

    /// Calls `fill(tile, values)` for those of the tiles that the column lacks.
    template <class Fill>
    void provide(int column, const TileSet& tiles, Fill fill) {
        const std::uint64_t* filled = filled_.data() + column * words_;
        for (int word = 0; word < words_; ++word) {
            if (const std::uint64_t missing = tiles.word(word) & ~filled[word]; missing != 0) [[unlikely]] {
                fill_tiles(column, word, missing, fill);
            }
        }
    }
    void forget(int column) { std::fill_n(filled_.data() + column * words_, words_, 0); }

private:
    struct Release {
        void operator()(float* values) const { AlignedAllocator<float>().deallocate(values, 0); }
    };

    template <class Fill>
    [[gnu::noinline]] void fill_tiles(int column, int word, std::uint64_t missing, Fill fill) {
        filled_[column * words_ + word] |= missing;
        for (; missing != 0; missing &= missing - 1) {
            const int tile = word * TileSet::word_bits + std::countr_zero(missing);
            fill(tile, values_.get() + column * tile_size + tile * stride());
        }
    }

    std::ptrdiff_t stride() const { return static_cast<std::ptrdiff_t>(columns_) * tile_size; }

    int columns_ = 0;
    int words_ = 0;
    std::vector<std::uint64_t> filled_;
    std::unique_ptr<float, Release> values_; ///< Not initialised, so that unread pages take no memory.
};

} // namespace gridrisk
