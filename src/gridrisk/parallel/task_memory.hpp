#pragma once

namespace gridrisk {

/// Tunes the calling thread's heap for tasks that each allocate what the last one freed. Only a thread's
/// first call does anything.
void prepare_heap_for_tasks();

} // namespace gridrisk
