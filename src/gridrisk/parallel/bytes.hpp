#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace gridrisk {

using Bytes = std::vector<std::byte>;

template <class Value>
concept PlainData = std::is_trivially_copyable_v<Value> && !std::is_pointer_v<Value>;

inline Bytes to_bytes(std::string_view text) {
    const auto bytes = std::as_bytes(std::span(text));
    return {bytes.begin(), bytes.end()};
}

inline std::string to_text(std::span<const std::byte> bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Packs values for a reader that unpacks them in the same order. A task's result also goes to the journal,
/// so its layout is part of that format.
class ByteWriter {
public:
    void reserve(std::size_t size) { bytes_.reserve(size); }

    template <PlainData Value>
    void put(const Value& value) {
        append(std::as_bytes(std::span(&value, 1)));
    }

    template <PlainData Value>
    void put_list(const std::vector<Value>& values) {
        put_bytes(std::as_bytes(std::span(values)));
    }

    void put_bytes(std::span<const std::byte> bytes) {
        put(bytes.size());
        append(bytes);
    }

    Bytes finish() && { return std::move(bytes_); }

private:
    void append(std::span<const std::byte> bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }

    Bytes bytes_;
};

class ByteReader {
public:
    explicit ByteReader(std::span<const std::byte> bytes) : rest_(bytes) {}

    template <PlainData Value>
    Value get() {
        Value value;
        std::memcpy(&value, take(sizeof value).data(), sizeof value);
        return value;
    }

    template <PlainData Value>
    std::vector<Value> get_list() {
        const auto bytes = get_bytes();
        std::vector<Value> values(bytes.size() / sizeof(Value));
        if (!values.empty()) {
            std::memcpy(values.data(), bytes.data(), values.size() * sizeof(Value));
        }
        return values;
    }

    /// A view into the packed bytes.
    std::span<const std::byte> get_bytes() { return take(get<std::size_t>()); }

private:
    std::span<const std::byte> take(std::size_t size) {
        if (size > rest_.size()) {
            throw std::runtime_error("a task's result is shorter than its contents need");
        }
        const auto taken = rest_.first(size);
        rest_ = rest_.subspan(size);
        return taken;
    }

    std::span<const std::byte> rest_;
};

} // namespace gridrisk
