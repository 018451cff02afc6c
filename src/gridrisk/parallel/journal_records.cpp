// Each record goes straight to the kernel, in one call and with no fsync. That outlasts the process, and is
// cheaper than holding results back: fresh memory costs more to fault in than the page cache does to fill.
#include "gridrisk/parallel/journal_records.hpp"

#include <isa-l/crc.h>

#include <algorithm>
#include <bit>

namespace gridrisk {
namespace {

static_assert(std::endian::native == std::endian::little, "the journal's format is little-endian");

/// ISA-L may return with the upper halves of the vector registers in use. On Intel processors that slows all
/// of the thread's later floating-point code, and a lone thread goes on to its next task.
void clear_wide_registers() {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx")) {
        asm volatile("vzeroupper");
    }
#endif
}

struct RecordHead {
    std::uint32_t own_checksum = 0;
    std::uint32_t payload_checksum = 0;
    std::uint64_t payload_size = 0;
    std::uint64_t batch = 0;
    TaskReport report;

    std::span<const std::byte> bytes() const { return std::as_bytes(std::span(this, 1)); }
    std::uint32_t expected_checksum(std::uint32_t seed) const {
        return checksum(bytes().subspan(sizeof own_checksum), seed);
    }
};
static_assert(sizeof(RecordHead) == 48);

/// Empty unless it is sound, and the file is long enough for its payload.
std::optional<RecordHead> read_head(const RawFile& file, std::uint64_t offset, std::uint32_t seed) {
    RecordHead head;
    const bool sound = file.read(offset, std::as_writable_bytes(std::span(&head, 1))) &&
                       head.own_checksum == head.expected_checksum(seed) &&
                       head.payload_size <= file.size() - offset - sizeof head;
    return sound ? std::optional(head) : std::nullopt;
}

bool read_payload(const RawFile& file, std::uint64_t offset, const RecordHead& head, Bytes& payload) {
    payload.resize(head.payload_size);
    return file.read(offset + sizeof head, payload) && checksum(payload) == head.payload_checksum;
}

} // namespace

std::uint32_t checksum(std::span<const std::byte> bytes, std::uint32_t before) {
    std::uint32_t state = ~before;
    while (!bytes.empty()) {
        const std::size_t length = std::min<std::size_t>(bytes.size(), 1U << 30U);
        auto* start = reinterpret_cast<unsigned char*>(const_cast<std::byte*>(bytes.data()));
        state = crc32_iscsi(start, static_cast<int>(length), state);
        bytes = bytes.subspan(length);
    }
    clear_wide_registers();
    return ~state;
}

std::uint64_t write_record(RawFile& file, std::uint64_t offset, RecordStamp stamp, const TaskResult& result) {
    RecordHead head{0, checksum(result.bytes), result.bytes.size(), stamp.batch, result.report};
    head.own_checksum = head.expected_checksum(stamp.seed);
    file.write(offset, head.bytes(), result.bytes);
    return offset + sizeof head + result.bytes.size();
}

std::optional<TaskResult> read_record(const RawFile& file, std::uint64_t offset, std::uint32_t seed) {
    const auto head = read_head(file, offset, seed);
    Bytes payload;
    if (!head || !read_payload(file, offset, *head, payload)) {
        return std::nullopt;
    }
    return TaskResult{head->report, std::move(payload), /*resumed=*/true};
}

// A damaged payload costs its own task. A damaged head hides where the next record starts, and so costs all
// that follow.
std::uint64_t scan_records(const RawFile& file, std::uint64_t offset, std::uint32_t seed,
                           const std::function<void(const RecordPlace&)>& report) {
    Bytes payload;
    while (const auto head = read_head(file, offset, seed)) {
        if (read_payload(file, offset, *head, payload)) {
            report({head->batch, head->report.task, offset});
        }
        offset += sizeof *head + head->payload_size;
    }
    return offset;
}

} // namespace gridrisk
