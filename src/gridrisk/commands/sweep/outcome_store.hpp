#pragma once

#include "gridrisk/commands/sweep/sweepable.hpp"

#include <cstdio>

namespace gridrisk {

/// Keeps the points' outcomes in a temporary file until all are known: only then are the result's columns.
class OutcomeStore {
public:
    explicit OutcomeStore(std::int64_t points);

    std::int64_t points() const { return std::ssize(places_); }
    bool has(std::int64_t point) const { return places_[point].size > 0; }

    /// Takes what `pack_outcomes` made.
    void put(std::int64_t point, std::span<const std::byte> packed);
    Bytes packed(std::int64_t point) const;
    Outcomes get(std::int64_t point) const { return unpack_outcomes(packed(point)); }

private:
    struct Place {
        long offset = 0;
        std::size_t size = 0;
    };

    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::vector<Place> places_;
    long end_ = 0;
};

} // namespace gridrisk
