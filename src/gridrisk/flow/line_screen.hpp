#pragma once

#include "gridrisk/flow/ptdf.hpp"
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

/// Hours are taken in groups of this many.
constexpr int group_size = 16;

/// A change to an hour's dispatch that keeps each island in balance.
struct Redispatch {
    std::span<const double> transaction_mw; ///< The flow-cancelling transaction of each opened line.
    std::span<const int> sites;
    std::span<const double> moves_mw;
};

/// The sum of the sizes of a redispatch's moves, at the frequent sites and at the rare ones.
struct MoveSizes {
    double frequent_mw = 0;
    double rare_mw = 0;
};

/// Finds the few lines that a contingency and a redispatch may overload, for a block of hours. It never
/// misses one, other than the opened lines, which carry nothing.
///
/// Lines are sorted by how small a redispatch could overload them in any of the hours, and cut into tiles. A
/// tile is passed over if the sizes of the moves prove it safe for the whole block, then if they do so for
/// this hour, and only then are its flows summed, in single precision with a margin for the rounding.
class LineScreen {
public:
    /// `limit_mw` and each hour's flows are by row of `ptdf`. The flows must outlive this.
    LineScreen(const Ptdf& ptdf, std::span<const double> limit_mw, std::vector<const double*> hourly_flow_mw);

    /// Takes the transactions through the lines that are opened from now on. They must stay as they are until
    /// the next call.
    void set_contingency(std::span<const CancellingTransaction> transactions);

    /// The lines that are over their limits or within rounding of them; valid until the next call.
    std::span<const int> suspects(int hour, const Redispatch& redispatch);
    /// The same for all hours of a group at once. In any of them, each transaction and then each move lies
    /// within its radius of the one given.
    std::span<const int> suspects_in_group(int group, const Redispatch& centre, const double* radius_mw);
    /// The same, when only the sizes of the moves are known.
    std::span<const int> suspects_in_group(int group, std::span<const double> transaction_mw,
                                           const double* radius_mw, MoveSizes sizes);

private:
    void sort_lines(std::span<const double> limit_mw);
    void weigh_lines(std::span<const double> limit_mw);
    template <class ValueOf>
    void pack(int tile, float* values, ValueOf value_of) const;

    TileCheck check_of_group(int group, const double* radius_mw);
    double add_term(TileCheck& check, TiledColumn column, double mw, const double* radius_mw);
    MoveSizes measure(const Redispatch& redispatch, const double* radius_mw) const;
    void find_unsafe_tiles(TileCheck& check, std::span<const double> transaction_mw, const double* radius_mw,
                           MoveSizes sizes);
    void keep_near_limits(const TileCheck& check);
    void sum_moves(TileCheck& check, const Redispatch& redispatch, const double* radius_mw);
    std::span<const int> lines_near_limits();
    void note_tiles_at_hand() { tiles_at_hand_.assign({tile_list_.data(), tile_count_}); }

    const Ptdf& ptdf_;
    const VectorKernels& kernels_ = vector_kernels();
    std::vector<const double*> hourly_flow_mw_;
    std::span<const CancellingTransaction> transactions_;
    std::vector<int> line_at_; ///< The limited lines, sorted.
    std::vector<int> place_of_;
    int places_ = 0; ///< Their number, rounded up to whole tiles.
    int tiles_ = 0;
    double largest_factor_ = 0;
    double largest_transaction_ = 0;

    // By place.
    AlignedVector<float> limit_mw_;
    AlignedVector<float> per_headroom_; ///< 1 / the least headroom in the block.
    AlignedVector<float> frequent_radius_;
    AlignedVector<float> rare_radius_;
    /// For each group: the middle of its hours' flows, and the limit less their distance from it.
    AlignedVector<float> group_flow_mw_;
    AlignedVector<float> group_limit_mw_;
    TiledColumns hour_columns_;
    TiledColumns transaction_columns_;
    TiledColumns site_columns_; ///< In the order of first use.
    std::vector<int> column_of_site_;
    int sites_used_ = 0;

    /// By tile, a bound on the share of a line's headroom that is used by: nothing (1 if it has none), 1 MW
    /// moved at frequent sites, 1 MW at rare sites, and 1 MW of each transaction.
    std::vector<AlignedVector<float>> shares_;
    std::vector<const float*> share_rows_;
    std::vector<float> rating_per_headroom_; ///< The largest in each tile.

    // For the search at hand.
    std::vector<float> share_weights_;
    std::vector<TiledColumn> terms_;
    std::vector<float> weights_;
    std::vector<float> radii_;
    std::vector<int> tile_list_;
    std::vector<std::uint32_t> near_limit_; ///< For each tile of the list, a bit for each line.
    std::size_t tile_count_ = 0;
    TileSet tiles_at_hand_;
    std::vector<int> suspects_;
};

} // namespace gridrisk
