#include "gridrisk/result/value_deflate.hpp"

#include "gridrisk/numeric/vector_kernels.hpp"
#include "gridrisk/result/fletcher32.hpp"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <vector>

namespace gridrisk {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t longest_distance = 32768;
constexpr std::size_t longest_match = 256; ///< The format allows 258; this is a whole number of values.
constexpr std::size_t longest_stored_block = 65532; ///< In whole words.
/// Noise of fewer bytes is not worth the header of a stored block.
constexpr std::size_t shortest_stored_block = 48;
constexpr std::size_t shortest_match = 8;
constexpr std::size_t word_bytes = 4;
constexpr std::size_t mark_bits = 64;

/// The bits of a mark from that of this word on.
constexpr std::uint64_t from_bit(std::size_t word) {
    return ~std::uint64_t{0} << (word % mark_bits);
}

/// Bits in the order in which they are written: the lowest first.
struct Code {
    std::uint32_t bits = 0;
    std::uint32_t length = 0;

    constexpr Code then(Code next) const { return {bits | (next.bits << length), length + next.length}; }
};

/// Huffman codes are written from their highest bit.
constexpr Code huffman(std::uint32_t number, std::uint32_t length) {
    Code code{0, length};
    for (std::uint32_t bit = 0; bit < length; ++bit) {
        code.bits |= ((number >> bit) & 1U) << (length - 1 - bit);
    }
    return code;
}

// The fixed codes of RFC 1951, sections 3.2.5 and 3.2.6.

constexpr Code end_of_block = huffman(0, 7);
constexpr Code fixed_block{0b010, 3};

constexpr auto literal_codes = [] {
    std::array<Code, 256> codes;
    for (std::uint32_t byte = 0; byte < codes.size(); ++byte) {
        codes[byte] = byte < 144 ? huffman(0x30 + byte, 8) : huffman(0x190 + byte - 144, 9);
    }
    return codes;
}();

constexpr auto length_codes = [] {
    std::array<Code, longest_match + 1> codes;
    for (std::uint32_t length = 3; length < codes.size(); ++length) {
        const std::uint32_t beyond = length - 3;
        const std::uint32_t extra = std::max<std::uint32_t>(std::bit_width(beyond), 3) - 3;
        const std::uint32_t symbol = 257 + 4 * extra + (beyond >> extra);
        codes[length] = (symbol < 280 ? huffman(symbol - 256, 7) : huffman(0xc0 + symbol - 280, 8))
                            .then({beyond & ((1U << extra) - 1), extra});
    }
    return codes;
}();

constexpr Code distance_code(std::size_t distance) {
    const auto beyond = static_cast<std::uint32_t>(distance - 1);
    const std::uint32_t extra = std::max<std::uint32_t>(std::bit_width(beyond), 2) - 2;
    return huffman(2 * extra + (beyond >> extra), 5).then({beyond & ((1U << extra) - 1), extra});
}

/// Always writes 8 bytes at a time, so the buffer needs that much to spare.
class BitWriter {
public:
    explicit BitWriter(std::byte* out) : out_(out) {}

    void put(std::uint64_t bits, std::uint32_t length) {
        pending_ |= bits << pending_length_;
        pending_length_ += length;
        std::memcpy(out_, &pending_, sizeof pending_);
        out_ += pending_length_ / 8;
        pending_ >>= pending_length_ & ~7U;
        pending_length_ &= 7U;
    }
    void put(Code code) { put(code.bits, code.length); }

    /// Ends the open block, which has the fixed codes, with a stored one.
    void put_stored(const std::byte* bytes, std::size_t count, bool last) {
        put(end_of_block.then({static_cast<std::uint32_t>(last), 3}));
        put(0, (8 - pending_length_) % 8);
        put(count | ((~count & 0xffffU) << 16U), 32);
        out_ = std::copy_n(bytes, count, out_);
    }

    std::byte* end() const { return out_; }

private:
    std::byte* out_;
    std::uint64_t pending_ = 0;
    std::uint32_t pending_length_ = 0;
};

/// A bit for each word of a table.
class WordMarks {
public:
    /// Marks the words that equal the one so many bytes before them.
    WordMarks(std::span<const std::byte> table, std::size_t back)
        : count_(table.size() / word_bytes), marks_(count_ / mark_bits + 2, 0) {
        const std::size_t first =
            std::min((back / word_bytes + mark_bits - 1) / mark_bits, count_ / mark_bits);
        const std::size_t end = count_ / mark_bits;
        if (first < end) {
            const std::byte* start = table.data() + first * mark_bits * word_bytes;
            vector_kernels().mark_equal_words(&marks_[first], start, start - back,
                                              static_cast<int>(end - first));
        }
        const auto mark_singly = [&](std::size_t from, std::size_t to) {
            for (std::size_t at = std::max(from, back / word_bytes); at < to; ++at) {
                const std::byte* word = &table[at * word_bytes];
                marks_[at / mark_bits] |=
                    static_cast<std::uint64_t>(std::memcmp(word, word - back, word_bytes) == 0)
                    << (at % mark_bits);
            }
        };
        mark_singly(0, first * mark_bits);
        mark_singly(end * mark_bits, count_);
    }

    /// Of the words from 64 x `index` on, those that begin a run of marks that is long enough for a match.
    std::uint64_t run_starts(std::size_t index) const {
        std::uint64_t starts = marks_[index];
        for (std::size_t ahead = 1; ahead < shortest_match / word_bytes; ++ahead) {
            starts &= (marks_[index] >> ahead) | (marks_[index + 1] << (mark_bits - ahead));
        }
        return starts;
    }
    /// The first word from this one on that has no mark.
    std::size_t run_end(std::size_t at) const {
        std::size_t index = at / mark_bits;
        std::uint64_t unmarked = ~marks_[index] & from_bit(at);
        while (unmarked == 0) {
            unmarked = ~marks_[++index];
        }
        return index * mark_bits + std::countr_zero(unmarked);
    }

private:
    std::size_t count_;
    std::vector<std::uint64_t> marks_;
};

void put_match(BitWriter& out, std::size_t bytes, Code distance) {
    for (; bytes > longest_match; bytes -= longest_match) {
        out.put(length_codes[longest_match].then(distance));
    }
    out.put(length_codes[bytes].then(distance));
}

void put_noise(BitWriter& out, std::span<const std::byte> noise) {
    while (noise.size() >= shortest_stored_block) {
        const std::size_t bytes = std::min(noise.size(), longest_stored_block);
        out.put_stored(noise.data(), bytes, false);
        out.put(fixed_block);
        noise = noise.subspan(bytes);
    }
    for (std::size_t at = 0; at < noise.size(); at += word_bytes) {
        const auto code = [&](std::size_t byte) {
            return literal_codes[std::to_integer<std::size_t>(noise[at + byte])];
        };
        const Code low = code(0).then(code(1));
        const Code high = code(2).then(code(3));
        out.put(low.bits | (static_cast<std::uint64_t>(high.bits) << low.length), low.length + high.length);
    }
}

BitWriter put_table(BitWriter out, std::span<const std::byte> table, std::size_t value_size,
                    std::size_t columns) {
    const std::size_t row_bytes =
        columns * value_size <= longest_distance ? columns * value_size : value_size;
    const WordMarks as_above(table, row_bytes);
    const WordMarks as_left(table, value_size);
    const Code from_above = distance_code(row_bytes);
    const Code from_left = distance_code(value_size);
    std::size_t done = 0;
    for (std::size_t index = 0; index * mark_bits * word_bytes < table.size();
         index = std::max(index + 1, done / mark_bits)) {
        const std::uint64_t above = as_above.run_starts(index);
        const std::uint64_t either = above | as_left.run_starts(index);
        while (done / mark_bits <= index) {
            const std::uint64_t starts = either & from_bit(std::max(done, index * mark_bits));
            if (starts == 0) {
                break;
            }
            const unsigned bit = std::countr_zero(starts);
            const std::size_t start = index * mark_bits + bit;
            const bool is_above = ((above >> bit) & 1U) != 0;
            put_noise(out, table.subspan(done * word_bytes, (start - done) * word_bytes));
            done = (is_above ? as_above : as_left).run_end(start);
            put_match(out, (done - start) * word_bytes, is_above ? from_above : from_left);
        }
    }
    put_noise(out, table.subspan(done * word_bytes));
    return out;
}

} // namespace

// A byte takes at most 9 bits. The header of a stored block is paid for by the match that follows it.
ValueDeflater::ValueDeflater(std::size_t most_bytes, std::size_t value_size, std::size_t columns)
    : value_size_(value_size), columns_(columns), output_(new std::byte[most_bytes + most_bytes / 8 + 64]) {}

std::span<const std::byte> ValueDeflater::deflate(std::span<const std::byte> table) {
    constexpr Code zlib_header{0x0178, 16};
    BitWriter out(output_.get());
    out.put(zlib_header.then(fixed_block));
    out = put_table(out, table, value_size_, columns_);
    out.put_stored(table.data(), 0, true);
    out.put(__builtin_bswap32(
                isal_adler32(1, reinterpret_cast<const unsigned char*>(table.data()), table.size())),
            32);
    out.put(fletcher32({output_.get(), out.end()}), 32);
    return {output_.get(), out.end()};
}

} // namespace gridrisk
