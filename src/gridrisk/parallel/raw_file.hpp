#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

namespace gridrisk {

/// A file that is read and written at given offsets, with no buffer. Failures throw `std::system_error`.
class RawFile {
public:
    enum class Access { read, write_or_create };

    RawFile(std::filesystem::path path, Access access);
    RawFile(RawFile&& other) noexcept;
    ~RawFile();

    const std::filesystem::path& path() const { return path_; }
    int descriptor() const { return descriptor_; }
    std::uint64_t size() const;

    /// Returns false if the file ends first.
    bool read(std::uint64_t offset, std::span<std::byte> into) const;
    void write(std::uint64_t offset, std::span<const std::byte> first, std::span<const std::byte> second);
    void truncate(std::uint64_t size);

private:
    void reserve(std::uint64_t size);

    std::filesystem::path path_;
    int descriptor_;
    std::uint64_t reserved_ = 0;
};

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
