#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gridrisk {

/// Positions in the network's tables, from 0. They are types of their own so that one cannot stand in for
/// another, or for a number that the user chose.
enum class BusIndex : std::int32_t {};
enum class BranchIndex : std::int32_t {};
enum class GeneratorIndex : std::int32_t {};
enum class LinkIndex : std::int32_t {};

template <class Index>
constexpr int position(Index index) {
    return static_cast<int>(index);
}

/// The indices 0 to count - 1, for a range-based loop.
template <class Index>
class IndexRange {
public:
    struct Iterator {
        int at;
        Index operator*() const { return static_cast<Index>(at); }
        Iterator& operator++() {
            ++at;
            return *this;
        }
        bool operator==(const Iterator&) const = default;
    };

    explicit IndexRange(int count) : count_(count) {}
    Iterator begin() const { return {0}; }
    Iterator end() const { return {count_}; }

private:
    int count_;
};

/// A vector that only its own kind of index can address.
template <class Index, class Value>
class IndexedVector : public std::vector<Value> {
    using Base = std::vector<Value>;

public:
    using Base::Base;

    decltype(auto) operator[](Index index) { return Base::operator[](static_cast<std::size_t>(index)); }
    decltype(auto) operator[](Index index) const { return Base::operator[](static_cast<std::size_t>(index)); }

    int count() const { return static_cast<int>(Base::size()); }
    IndexRange<Index> indices() const { return IndexRange<Index>(count()); }
};

template <class Value>
using PerBus = IndexedVector<BusIndex, Value>;
template <class Value>
using PerBranch = IndexedVector<BranchIndex, Value>;
template <class Value>
using PerGenerator = IndexedVector<GeneratorIndex, Value>;
template <class Value>
using PerLink = IndexedVector<LinkIndex, Value>;

/// Consecutive hours of a study. Inside the program hours count from 0; users count from 1.
struct HourRange {
    int first = 0;
    int count = 0;

    int end() const { return first + count; }
};

} // namespace gridrisk
