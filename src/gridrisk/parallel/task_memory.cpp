#include "gridrisk/parallel/task_memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <memory>
#include <utility>

namespace gridrisk {
namespace {

constexpr std::size_t huge_page_bytes = 2 << 20;
constexpr int largest_from_heap = 32 << 20; ///< The most that glibc allows.
constexpr int most_kept = 128 << 20;

/// Memory given back to the kernel would be faulted in again.
void keep_freed_memory() {
    mallopt(M_MMAP_THRESHOLD, largest_from_heap);
    mallopt(M_TRIM_THRESHOLD, most_kept);
}

/// Some systems give huge pages only on request. The request outlives the allocation that it was made for,
/// and takes no memory until the pages are used. A refusal only costs speed.
void ask_for_huge_pages() {
    constexpr std::size_t piece_bytes = largest_from_heap - huge_page_bytes;
    std::array<void*, most_kept / largest_from_heap> pieces{};
    for (void*& piece : pieces) {
        void* start = piece = std::malloc(piece_bytes);
        if (std::size_t bytes = piece_bytes;
            piece != nullptr && std::align(sysconf(_SC_PAGESIZE), 1, start, bytes) != nullptr) {
            madvise(start, bytes, MADV_HUGEPAGE);
        }
    }
    for (void* piece : pieces) {
        std::free(piece);
    }
}

} // namespace

void prepare_heap_for_tasks() {
    thread_local bool is_prepared = false;
    if (!std::exchange(is_prepared, true)) {
        keep_freed_memory();
        ask_for_huge_pages();
    }
}

} // namespace gridrisk
