#include "gridrisk/parallel/raw_file.hpp"

#include "gridrisk/core/progress.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <thread>
#include <utility>

namespace gridrisk {
namespace {

template <class Number>
Number checked(Number returned) {
    if (returned < 0) {
        throw std::system_error(errno, std::generic_category());
    }
    return returned;
}

iovec as_iovec(std::span<const std::byte> bytes) {
    return {const_cast<std::byte*>(bytes.data()), bytes.size()};
}

} // namespace

RawFile::RawFile(std::filesystem::path path, Access access)
    : path_(std::move(path)),
      descriptor_(checked(
          open(path_.c_str(), O_CLOEXEC | (access == Access::read ? O_RDONLY : O_RDWR | O_CREAT), 0666))) {}

RawFile::RawFile(RawFile&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)),
      reserved_(other.reserved_) {}

RawFile::~RawFile() {
    if (descriptor_ >= 0) {
        close(descriptor_);
    }
}

std::uint64_t RawFile::size() const {
    return checked(lseek(descriptor_, 0, SEEK_END));
}

bool RawFile::read(std::uint64_t offset, std::span<std::byte> into) const {
    while (!into.empty()) {
        const ssize_t count =
            checked(pread(descriptor_, into.data(), into.size(), static_cast<off_t>(offset)));
        if (count == 0) {
            return false;
        }
        offset += count;
        into = into.subspan(count);
    }
    return true;
}

void RawFile::write(std::uint64_t offset, std::span<const std::byte> first,
                    std::span<const std::byte> second) {
    reserve(offset + first.size() + second.size());
    while (!first.empty() || !second.empty()) {
        const std::array parts{as_iovec(first), as_iovec(second)};
        const std::size_t count =
            checked(pwritev(descriptor_, parts.data(), parts.size(), static_cast<off_t>(offset)));
        const std::size_t of_first = std::min(count, first.size());
        offset += count;
        first = first.subspan(of_first);
        second = second.subspan(count - of_first);
    }
}

/// Writing into blocks that are allotted already takes a quarter less time on ext4.
void RawFile::reserve(std::uint64_t size) {
    constexpr std::uint64_t least_worth_it = 256 << 10;
    constexpr std::uint64_t most_spare = 4 << 20;
    if (size > std::max(reserved_, least_worth_it)) {
        const std::uint64_t start = std::exchange(reserved_, size + std::min(size, most_spare));
        // A refusal changes nothing: if the disk is full, the write says so.
        fallocate(descriptor_, FALLOC_FL_KEEP_SIZE, static_cast<off_t>(start),
                  static_cast<off_t>(reserved_ - start));
    }
}

void RawFile::truncate(std::uint64_t size) {
    // ext4 takes any cut to length 0 as a sign to write the file out when it is closed.
    if (size != this->size()) {
        checked(ftruncate(descriptor_, static_cast<off_t>(size)));
    }
    reserved_ = size;
}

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
