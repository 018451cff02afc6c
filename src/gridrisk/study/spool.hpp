#pragma once

#include "gridrisk/parallel/bytes.hpp"

#include <cerrno>
#include <cstdio>
#include <memory>
#include <span>
#include <system_error>

namespace gridrisk {

/// Keeps bytes in a temporary file that has no name, and so goes with the process.
class Spool {
public:
    struct Place {
        long offset = 0;
        std::size_t size = 0;
    };

    Spool() { expect(file_ != nullptr); }

    Place put(std::span<const std::byte> bytes) {
        expect(std::fseek(file_.get(), end_, SEEK_SET) == 0 &&
               std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
        end_ += std::ssize(bytes);
        return {end_ - std::ssize(bytes), bytes.size()};
    }

    Bytes get(Place place) const {
        Bytes bytes(place.size);
        expect(std::fseek(file_.get(), place.offset, SEEK_SET) == 0 &&
               std::fread(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
        return bytes;
    }

private:
    static void expect(bool succeeded) {
        if (!succeeded) {
            throw std::system_error(errno, std::generic_category(), "cannot use a temporary file in /tmp");
        }
    }

    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{std::tmpfile(), std::fclose};
    long end_ = 0;
};

} // namespace gridrisk
