#pragma once

// Results travel between ranks as bytes. A type lists its members once, in `members()`, and is then packed
// and unpacked by these.

#include "gridrisk/parallel/bytes.hpp"

#include <tuple>

namespace gridrisk {
namespace packing {

template <class Value>
concept HasMembers = requires(Value value) { Value::members(value); };

template <class Value>
void put(ByteWriter& out, const Value& value) {
    if constexpr (PlainData<Value>) {
        out.put(value);
    } else if constexpr (HasMembers<Value>) {
        std::apply([&](const auto&... member) { (put(out, member), ...); }, Value::members(value));
    } else if constexpr (PlainData<typename Value::value_type>) {
        out.put_bytes(std::as_bytes(std::span(value)));
    } else {
        out.put(value.size());
        for (const auto& item : value) {
            put(out, item);
        }
    }
}

template <class Value>
void get(ByteReader& in, Value& value) {
    if constexpr (PlainData<Value>) {
        value = in.get<Value>();
    } else if constexpr (HasMembers<Value>) {
        std::apply([&](auto&... member) { (packing::get(in, member), ...); }, Value::members(value));
    } else if constexpr (PlainData<typename Value::value_type>) {
        const auto items = in.get_list<typename Value::value_type>();
        value.assign(items.begin(), items.end());
    } else {
        value.resize(in.get<std::size_t>());
        for (auto& item : value) {
            packing::get(in, item);
        }
    }
}

} // namespace packing

template <class Value>
Bytes pack(const Value& value) {
    ByteWriter out;
    packing::put(out, value);
    return std::move(out).finish();
}

template <class Value>
Value unpack(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    Value value{};
    packing::get(in, value);
    return value;
}

} // namespace gridrisk
