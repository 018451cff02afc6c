#pragma once

// Turns the results of this layer into a task's bytes and back. `fields` lists the members of each struct
// that is not plain data, once for both directions.

#include "gridrisk/dynamics/adjoint.hpp"
#include "gridrisk/dynamics/emergency.hpp"
#include "gridrisk/dynamics/stabilization.hpp"

#include <tuple>

namespace gridrisk::packing {

inline auto fields(GridState& s) {
    return std::tie(s.voltage, s.fault_susceptance, s.closed, s.online, s.machines, s.loads, s.controls);
}
inline auto fields(Trajectory& t) {
    return std::tie(t.time_s, t.voltage_pu, t.frequency_hz, t.angle_deg, t.loading, t.load_mw);
}
inline auto fields(Aftermath& a) {
    return std::tie(a.end, a.end_s, a.steps, a.events, a.state);
}
inline auto fields(EmergencyRun& r) {
    return std::tie(r.aftermath, r.trajectory);
}
inline auto fields(RampReplay& r) {
    return std::tie(r.score, r.at_end, r.trajectory, r.penalties);
}
inline auto fields(RampGradient& g) {
    return std::tie(g.objective, g.limit_measure);
}
inline auto fields(Stabilization& s) {
    return std::tie(s.end, s.search, s.controls, s.slopes, s.chosen, s.history, s.actions, s.before, s.after);
}

template <class Value>
concept HasFields = requires(Value& value) { fields(value); };

template <class Value>
void put(ByteWriter& out, Value& value) {
    if constexpr (PlainData<Value>) {
        out.put(value);
    } else if constexpr (HasFields<Value>) {
        std::apply([&](auto&... each) { (put(out, each), ...); }, fields(value));
    } else {
        out.put_list(value);
    }
}

template <class Value>
void get(ByteReader& in, Value& value) {
    if constexpr (PlainData<Value>) {
        value = in.get<Value>();
    } else if constexpr (HasFields<Value>) {
        std::apply([&](auto&... each) { (packing::get(in, each), ...); }, fields(value));
    } else {
        in.get_list<typename Value::value_type>().swap(value);
    }
}

template <class Value>
Bytes pack(Value value) {
    ByteWriter out;
    put(out, value);
    return std::move(out).finish();
}

template <class Value>
Value unpack(std::span<const std::byte> bytes) {
    ByteReader in(bytes);
    Value value;
    packing::get(in, value);
    return value;
}

} // namespace gridrisk::packing
