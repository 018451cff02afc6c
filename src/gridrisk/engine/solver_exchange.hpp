#pragma once

#include "gridrisk/engine/command.hpp"
#include "gridrisk/io/files/text_file.hpp"
#include "gridrisk/numeric/mps.hpp"

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

namespace gridrisk {

/// `--write-mps` and `--read-solution`, by which another solver takes over a command's integer program.
class SolverExchange {
public:
    static std::vector<Option> options();
    static const TableSchema* table();

    /// For a job's constructor, once its study is read. The solution joins the study's inputs. A job that is
    /// to write its program has no result.
    SolverExchange(const Request& request, Job& job);

    bool writes() const { return !mps_.empty(); }
    /// Builds the program on rank 0, writes it and says so. Collective.
    void write(Run& run, const std::function<LabelledProgram()>& build) const;

    /// The text for `read_solution_file`.
    const std::optional<TextFile>& solution() const { return solution_; }

private:
    std::filesystem::path mps_;
    bool may_replace_;
    std::optional<TextFile> solution_;
};

} // namespace gridrisk
