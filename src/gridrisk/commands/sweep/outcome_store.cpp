#include "gridrisk/commands/sweep/outcome_store.hpp"

#include <cerrno>
#include <system_error>

namespace gridrisk {
namespace {

void expect(bool succeeded) {
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category(), "cannot keep a sweep's outcomes in /tmp");
    }
}

} // namespace

OutcomeStore::OutcomeStore(std::int64_t points) : file_(std::tmpfile(), std::fclose), places_(points) {
    expect(file_ != nullptr);
}

void OutcomeStore::put(std::int64_t point, std::span<const std::byte> packed) {
    expect(std::fseek(file_.get(), end_, SEEK_SET) == 0 &&
           std::fwrite(packed.data(), 1, packed.size(), file_.get()) == packed.size());
    places_[point] = {end_, packed.size()};
    end_ += std::ssize(packed);
}

Bytes OutcomeStore::packed(std::int64_t point) const {
    Bytes bytes(places_[point].size);
    expect(std::fseek(file_.get(), places_[point].offset, SEEK_SET) == 0 &&
           std::fread(bytes.data(), 1, bytes.size(), file_.get()) == bytes.size());
    return bytes;
}

} // namespace gridrisk
