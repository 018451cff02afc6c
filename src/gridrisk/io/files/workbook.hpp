#pragma once

#include "gridrisk/io/files/input.hpp"

#include <filesystem>
#include <string>
#include <string_view>

namespace gridrisk {

/// A path such as `data.xlsx#Loads` names one sheet of a workbook.
struct SheetPath {
    std::filesystem::path file;
    std::string sheet; ///< Empty if none is named.
};

SheetPath split_sheet_path(const std::filesystem::path& path);

inline bool is_zip_archive(std::string_view bytes) {
    return bytes.starts_with("PK\x03\x04");
}

/// How the text of a cell starts whose formula has no value.
inline constexpr std::string_view uncalculated_formula = "#FORMULA";

/// A sheet of an .xlsx workbook as tab-separated text, in which line N is row N and dates are year first.
/// Without a `sheet`, just one may be visible and hold more than notes. Throws `InputError`, naming `file`.
std::string workbook_sheet_text(const std::string& file, std::string_view bytes, std::string_view sheet,
                                InputLog& log);

} // namespace gridrisk
