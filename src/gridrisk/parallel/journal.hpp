#pragma once

#include "gridrisk/parallel/rank_journal.hpp"
#include "gridrisk/parallel/raw_file.hpp"

#include <atomic>
#include <map>
#include <optional>

namespace gridrisk {

/// Of the file's layout. Only the build that began a journal goes on with it, so its tasks need no version.
constexpr std::uint32_t journal_format_version = 1;

/// The finished tasks of a run, in a file that survives the run's being killed at any moment. Rank 0 alone
/// has one; the others each add a `RankJournal`. docs/clusters.md specifies the format.
class Journal {
public:
    /// Locks the file, and makes it if there is none. Throws `InputError` if another run holds it or it is
    /// some other kind of file.
    explicit Journal(const std::filesystem::path& path);
    Journal(const Journal&) = delete;
    Journal& operator=(const Journal&) = delete;
    ~Journal() { remove_if_empty(); }

    const std::filesystem::path& path() const { return lock_.file.path(); }
    bool is_exclusive() const { return lock_.is_exclusive; }
    /// Whether it holds work, or may do so in a form that this version cannot read.
    bool holds_work() const { return tasks_ > 0 || !defect_.empty(); }
    /// Why it cannot be resumed; empty if it can.
    const std::string& defect() const { return defect_; }
    bool has_other_format() const { return has_other_format_; }
    /// What the run that began it was computing.
    const std::string& identity() const { return identity_; }
    /// In all batches. Any thread may ask.
    std::int64_t tasks() const { return tasks_; }

    /// Drops all that it holds.
    void start_afresh(std::string identity);
    /// Drops a torn tail, so that more can follow.
    void resume();

    /// What follows concerns the run's next batch. Work saved for it counts only if this `shape`, and that of
    /// each batch before it, is what it was then.
    void begin_batch(std::string_view shape);
    /// In ascending order.
    std::vector<std::int64_t> saved_tasks() const;
    TaskResult read(std::int64_t task) const;
    void append(const TaskResult& result);

    /// What the other ranks need to save this batch's tasks themselves.
    const std::filesystem::path& folder_for_ranks() { return rank_folder_.turn(); }
    RecordStamp stamp() const { return {seed_, batch_}; }
    void count_task_saved_by_rank() { ++tasks_; }

    void remove() const noexcept;
    void remove_if_empty() const noexcept;

private:
    struct Place {
        static constexpr int own_file = -1;

        int rank_file = own_file;
        std::uint64_t offset = 0;
    };

    bool read_header();
    void read_records();

    LockedFile lock_;
    RankFolder rank_folder_;
    std::vector<std::filesystem::path> rank_files_;
    std::string defect_;
    bool has_other_format_ = false;
    std::string identity_;
    std::uint32_t seed_ = 0; ///< Ties each record to the identity.
    std::uint64_t end_ = 0;
    std::atomic<std::int64_t> tasks_ = 0;
    std::uint64_t batch_ = 0;
    /// By batch and task, of the records that were there at the start.
    std::map<std::uint64_t, std::map<std::int64_t, Place>> places_;
};

} // namespace gridrisk
