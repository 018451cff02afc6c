#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>

namespace gridrisk {

/// Throws `InputError` if `target` is no name for a file, or exists and may not be replaced.
void refuse_unless_free(const std::filesystem::path& target, bool may_replace);

/// Gives a file the mode and group of the one that it is to replace, if there is one.
void take_over_access(const std::filesystem::path& old_file, const std::filesystem::path& new_file);

/// The target, with a link followed.
std::filesystem::path destination_of(const std::filesystem::path& target);

/// Removes what killed processes were writing for `target`. The caller must know that none is alive.
void remove_abandoned_temporaries(const std::filesystem::path& target);

/// Returns false, with `errno` set, if a power cut could still take the file's contents.
bool sync_to_disk(const std::filesystem::path& path);

/// A file that is written under a temporary name, and gets its real one only when complete. Until then it is
/// removed by the destructor, by `std::quick_exit` and by a signal that ends the process. A process has one
/// at a time.
class PendingFile {
public:
    /// Throws `InputError` if `target` cannot be written, or exists and may not be replaced.
    PendingFile(std::filesystem::path target, bool may_replace);
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    ~PendingFile();

    const std::filesystem::path& temporary() const { return temporary_; }

    /// If a file that may not be replaced has appeared meanwhile, both are kept, and an `InputError` says
    /// where.
    void commit();

private:
    std::filesystem::path target_;
    std::filesystem::path destination_;
    std::filesystem::path temporary_;
    bool may_replace_;
    bool keep_ = false;
};

/// Writes `target` as a `PendingFile`. Throws `std::system_error` if the stream fails.
void write_whole_file(const std::filesystem::path& target, bool may_replace,
                      const std::function<void(std::ostream&)>& write);

} // namespace gridrisk
