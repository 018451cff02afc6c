#include "gridrisk/parallel/locked_file.hpp"

#include "gridrisk/core/progress.hpp"

#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>
#include <thread>

namespace gridrisk {

bool LockedFile::has_its_name() const noexcept {
    struct stat ours {};
    struct stat named {};
    return fstat(file.descriptor(), &ours) == 0 && stat(file.path().c_str(), &named) == 0 &&
           ours.st_dev == named.st_dev && ours.st_ino == named.st_ino;
}

LockedFile lock_file(const std::filesystem::path& path, double patience_seconds) {
    for (const Stopwatch waited;; std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
        LockedFile locked{{path, RawFile::Access::write_or_create}};
        locked.is_exclusive = flock(locked.file.descriptor(), LOCK_EX | LOCK_NB) == 0;
        // The last holder may have removed the file between our opening and locking it.
        if ((locked.is_exclusive || errno != EWOULDBLOCK) && locked.has_its_name()) {
            return locked;
        }
        if (waited.seconds() >= patience_seconds) {
            throw std::system_error(std::make_error_code(std::errc::device_or_resource_busy));
        }
    }
}

} // namespace gridrisk
