#pragma once

#include "gridrisk/core/error.hpp"

#include <cstddef>
#include <string>
#include <vector>

namespace gridrisk {

/// What the readers want the user to know, short of an error.
struct InputLog {
    std::vector<std::string> assumptions; ///< Defaults that stand in for data that the user did not give.
    std::vector<std::string> warnings;    ///< Data that was changed or is not modelled.

    void warn(const SourceLine& where, const std::string& text) {
        warnings.emplace_back(InputError(where, text).what());
    }
};

} // namespace gridrisk

namespace gridrisk::limits {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

inline constexpr std::size_t file_bytes = 1024 * mebibyte;
inline constexpr std::size_t line_bytes = 32 * mebibyte;
inline constexpr std::size_t study_bytes = 4 * mebibyte;
inline constexpr std::size_t study_keys = 10'000;
inline constexpr std::size_t unpacked_bytes = 512 * mebibyte; ///< Of a workbook or a MAT-file.
inline constexpr std::size_t table_cells = 100'000'000;
inline constexpr std::size_t matlab_values = 64'000'000; ///< Those written and those worked out, together.
inline constexpr std::size_t matlab_variables = 10'000;
inline constexpr std::size_t record_fields = 10'000;
inline constexpr int nesting = 32;

inline constexpr std::size_t buses = 1'000'000;
inline constexpr std::size_t elements = 3'000'000; ///< Of each other kind: branches, generators, links.
inline constexpr std::size_t hours = 1'000'000;
inline constexpr std::size_t listed_elements = 2'000'000; ///< Over all the entries of a contingency file.

} // namespace gridrisk::limits
