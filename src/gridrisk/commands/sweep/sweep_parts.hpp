#pragma once

#include "gridrisk/commands/sweep/outcome_store.hpp"
#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// One of the pieces into which a job array cuts a sweep.
struct SweepPart {
    int number = 1; ///< From 1.
    int count = 1;

    /// Its share of a list. Neighbours stay together, as they have the most work in common.
    template <class Item>
    std::span<const Item> of(const std::vector<Item>& items) const {
        const std::size_t first = items.size() * (number - 1) / count;
        return std::span(items).subspan(first, items.size() * number / count - first);
    }
};

/// Reads `I/N`. Throws `InputError`.
SweepPart parse_part(const std::string& text);

/// Writes the group `/part`, with the outcomes that `store` has.
void write_part(ResultWriter& file, SweepPart part, const OutcomeStore& store);

/// The outcomes of all points. Throws `InputError` unless the files are all parts of one sweep, each once.
OutcomeStore read_parts(std::span<const std::filesystem::path> files);

} // namespace gridrisk
