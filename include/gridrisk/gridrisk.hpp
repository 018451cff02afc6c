// The public C++ interface of gridrisk: load a study, run a command, read a result. It needs C++17.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace gridrisk {

/// Bad input or usage, a program that could not be run, or a result that cannot be read.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

enum class RunStatus {
    done = 0,
    unsound = 1,  ///< Something did not converge or verify, or the run broke down.
    stopped = 75, ///< Early, with its work saved for `--resume`.
};

struct RunSummary {
    RunStatus status = RunStatus::done;
    std::string json;     ///< What `--json` prints; empty if the run did not reach its end.
    std::string messages; ///< Assumptions, warnings and errors, a line each.
};

/// A study or a bare network file, with any keys that are set on top of it.
///
/// Commands run in the `gridrisk` program that was installed with this library, or in the one that the
/// environment variable `GRIDRISK` names. So the caller's process needs no MPI, and keeps its signals and its
/// memory.
class StudyFile {
public:
    /// Throws `Error` unless `path` exists.
    explicit StudyFile(const std::filesystem::path& path);

    /// As `--set key=value`.
    StudyFile& set(const std::string& key, const std::string& value);
    /// What goes in front of the program, such as `{"mpirun", "-n", "8"}`.
    StudyFile& launch_with(std::vector<std::string> launcher);

    /// Reads and validates the study, as `gridrisk check`. Throws `Error` on bad input.
    RunSummary check() const;
    /// Runs a command, such as `risk`, and waits for it. Each of `options` is one word of a command line,
    /// such as
    /// `{"--hours", "1:168", "--force"}`. Throws `Error` on bad input.
    RunSummary run(const std::string& command, const std::filesystem::path& result,
                   const std::vector<std::string>& options = {}) const;

private:
    RunSummary call(const std::string& command, const std::vector<std::string>& options) const;

    std::filesystem::path path_;
    std::vector<std::string> settings_;
    std::vector<std::string> launcher_;
};

/// A result of any command. Datasets go by their paths, such as `/risk/cumulative`. Every failure throws
/// `Error`. One thread at a time may use results, as HDF5 requires.
class Result {
public:
    explicit Result(const std::filesystem::path& file);

    std::vector<std::string> paths() const;
    bool has(const std::string& path) const;
    std::string units(const std::string& path) const;
    /// A single value has one row and one column, and a list one column.
    std::size_t rows(const std::string& path) const;
    std::size_t columns(const std::string& path) const;

    /// Row by row.
    std::vector<double> numbers(const std::string& path) const;
    std::vector<double> numbers(const std::string& path, std::size_t first_row, std::size_t count) const;
    std::vector<std::string> texts(const std::string& path) const;

private:
    std::shared_ptr<const void> reader_; ///< Its type is not public.
};

} // namespace gridrisk

#pragma GCC visibility pop
