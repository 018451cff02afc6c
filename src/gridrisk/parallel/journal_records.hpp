#pragma once

#include "gridrisk/parallel/raw_file.hpp"
#include "gridrisk/parallel/task_farm.hpp"

#include <optional>

namespace gridrisk {

/// The CRC-32C of whatever has the checksum `before`, followed by `bytes`.
std::uint32_t checksum(std::span<const std::byte> bytes, std::uint32_t before = 0);

/// What ties a record to one batch of one run.
struct RecordStamp {
    std::uint32_t seed = 0; ///< The checksum of the run's identity.
    std::uint64_t batch = 0;
};

struct RecordPlace {
    std::uint64_t batch = 0;
    std::int64_t task = 0;
    std::uint64_t offset = 0;
};

// All three throw `std::system_error`.

/// Returns the offset after the record.
std::uint64_t write_record(RawFile& file, std::uint64_t offset, RecordStamp stamp, const TaskResult& result);
/// Empty if the record is damaged.
std::optional<TaskResult> read_record(const RawFile& file, std::uint64_t offset, std::uint32_t seed);
/// Reports each sound record from `offset` on, and returns the offset after the last whole one.
std::uint64_t scan_records(const RawFile& file, std::uint64_t offset, std::uint32_t seed,
                           const std::function<void(const RecordPlace&)>& report);

} // namespace gridrisk
