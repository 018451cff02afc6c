#pragma once

#include "gridrisk/result/result_reader.hpp"

#include <functional>
#include <iosfwd>

namespace gridrisk {

/// What every command that reads a result is told.
struct ResultOptions {
    std::filesystem::path result;
    std::filesystem::path output; ///< Empty for the command's default.
    int year = 0;                 ///< Of a result with several, from 1; 0 for the command's default.
    bool force = false;
    bool json = false;
    bool quiet = false;
    std::vector<std::string> overrides; ///< They draw a warning, and no more.
};

/// Throws `InputError` if it is no result, or lacks that year.
ResultReader open_named_result(const ResultOptions& options);

/// The output gets its name only when it is complete. Throws `InputError` if it is taken.
void write_output(const ResultOptions& options, const ResultReader& result,
                  const std::function<void(std::ostream&)>& write);

} // namespace gridrisk
