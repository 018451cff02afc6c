#pragma once

#include <cstddef>

/// What no input may exceed. Each is far above real use; docs/formats.md lists them.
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
