// Over big-endian words w(1) to w(n), the last padded with a zero byte, the low half is the sum of w(i) and
// the high half that of (n + 1 - i) w(i). Both are modulo 65535, and 0 only if every word is. Swapping a
// word's bytes multiplies it by 256 modulo 65535, so the words are summed as they lie, and the sums swapped.
#include "gridrisk/result/fletcher32.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace gridrisk {
namespace {

static_assert(std::endian::native == std::endian::little);

using Lanes = std::uint32_t __attribute__((vector_size(16)));

constexpr std::uint64_t modulus = 65535;
constexpr std::size_t row_words = sizeof(Lanes) / 2;
constexpr std::size_t most_rows = 256; ///< So that no lane overflows.

struct Sums {
    std::uint64_t plain = 0;
    std::uint64_t weighted = 0;

    void add_word(std::uint64_t word) {
        plain += word;
        weighted += plain;
    }

    /// A lane holds two words: the sums of both at once run over, but less those of the upper word they are
    /// the lower word's.
    void add_rows(const std::byte* bytes, std::size_t rows) {
        Lanes both{};
        Lanes both_weighted{};
        Lanes upper{};
        Lanes upper_weighted{};
        for (std::size_t row = 0; row < rows; ++row) {
            Lanes words;
            std::memcpy(&words, bytes + row * sizeof words, sizeof words);
            both += words;
            both_weighted += both;
            upper += words >> 16U;
            upper_weighted += upper;
        }
        const std::array sums{both - (upper << 16U), upper};
        const std::array weighted_sums{both_weighted - (upper_weighted << 16U), upper_weighted};
        weighted = weighted % modulus + rows * row_words * (plain % modulus);
        for (std::size_t word = 0; word < row_words; ++word) {
            const std::uint64_t sum = sums[word % 2][word / 2];
            plain += sum;
            weighted += row_words * weighted_sums[word % 2][word / 2] - word * sum;
        }
    }
};

} // namespace

std::uint32_t fletcher32(std::span<const std::byte> bytes) {
    Sums sums;
    while (const std::size_t rows = std::min(bytes.size() / sizeof(Lanes), most_rows)) {
        sums.add_rows(bytes.data(), rows);
        bytes = bytes.subspan(rows * sizeof(Lanes));
    }
    for (std::size_t at = 0; at < bytes.size(); at += 2) {
        std::uint16_t word = 0;
        std::memcpy(&word, &bytes[at], std::min<std::size_t>(bytes.size() - at, 2));
        sums.add_word(word);
    }
    const auto half = [](std::uint64_t sum) { return (sum % modulus * 256 + modulus - 1) % modulus + 1; };
    return sums.plain == 0 ? 0 : static_cast<std::uint32_t>(half(sums.weighted) << 16U | half(sums.plain));
}

} // namespace gridrisk
