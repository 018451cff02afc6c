#pragma once

#include "gridrisk/parallel/journal_records.hpp"

namespace gridrisk {

/// The folder beside a journal in which the other ranks save their tasks. Each turn of a run has a sub-folder
/// with a name drawn at random, so a rank that can see it shares rank 0's file system.
class RankFolder {
public:
    explicit RankFolder(const std::filesystem::path& journal);

    /// Of all turns so far.
    std::vector<std::filesystem::path> files() const;
    /// This turn's sub-folder, which the first call makes. Empty if that fails.
    const std::filesystem::path& turn();
    /// Leaves whatever no rank can have put there.
    void remove() const noexcept;

private:
    std::filesystem::path path_;
    std::filesystem::path turn_;
};

/// Where a rank other than 0 saves the tasks of one batch, so that rank 0 need not.
class RankJournal {
public:
    /// With an empty `turn` it saves nothing.
    RankJournal(const std::filesystem::path& turn, int rank, RecordStamp stamp);

    /// Returns false if it could not, which leaves the task for rank 0 to save.
    bool save(const TaskResult& result);
    /// A network file system keeps a file's name while any node has it open.
    void close() { file_.reset(); }

private:
    std::filesystem::path path_; ///< Empty once a write has failed.
    RecordStamp stamp_;
    std::optional<RawFile> file_;
    std::uint64_t end_ = 0;
};

} // namespace gridrisk
