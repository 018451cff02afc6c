#pragma once

#include "gridrisk/parallel/raw_file.hpp"

namespace gridrisk {

/// A file that one process at a time holds. The kernel lifts the lock however the process ends.
struct LockedFile {
    RawFile file;
    bool is_exclusive = false; ///< False on a file system that has no locks.

    /// False once its name is gone, or belongs to another file.
    bool has_its_name() const noexcept;
};

/// Makes the file if there is none. Throws `std::system_error`, whose code is
/// `std::errc::device_or_resource_busy` if another process still holds the file after `patience_seconds`.
LockedFile lock_file(const std::filesystem::path& path, double patience_seconds);

} // namespace gridrisk
