// Arithmetic on all hours of a group at once, in as many registers as the instruction set needs. It is
// included once for each set, which is why Highway's toggle stands in place of the usual guard.

#if defined(GRIDRISK_LANE_MATH_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef GRIDRISK_LANE_MATH_HPP
#undef GRIDRISK_LANE_MATH_HPP
#else
#define GRIDRISK_LANE_MATH_HPP
#endif

#include "gridrisk/dispatch/lanes.hpp"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gridrisk::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 8> part_tag;
constexpr int part_lanes = static_cast<int>(hn::MaxLanes(part_tag));
constexpr int parts = group_size / part_lanes;
using Part = hn::Vec<decltype(part_tag)>;

/// True or false in each lane.
struct WideTest {
    HWY_INLINE WideTest() = default;
    HWY_INLINE explicit WideTest(LaneSet lanes) {
        for (unsigned at = 0; at < parts; ++at) {
            const std::array<std::uint8_t, 8> bytes{static_cast<std::uint8_t>(lanes >> (at * part_lanes))};
            part[at] = hn::LoadMaskBits(part_tag, bytes.data());
        }
    }

    HWY_INLINE LaneSet lanes() const {
        LaneSet set = 0;
        for (unsigned at = 0; at < parts; ++at) {
            std::array<std::uint8_t, 8> bytes{};
            hn::StoreMaskBits(part_tag, part[at], bytes.data());
            set |= static_cast<LaneSet>(bytes[0]) << (at * part_lanes);
        }
        return set;
    }

    std::array<hn::Mask<decltype(part_tag)>, parts> part;
};

/// A number in each lane. Plain numbers and stored lanes convert to it.
struct Wide {
    HWY_INLINE Wide(double value) {
        for (Part& piece : part) {
            piece = hn::Set(part_tag, value);
        }
    }
    HWY_INLINE Wide(const Lanes& lanes) {
        for (int at = 0; at < parts; ++at) {
            part[at] = hn::Load(part_tag, lanes.data() + at * part_lanes);
        }
    }

    HWY_INLINE void store(Lanes& lanes) const {
        for (int at = 0; at < parts; ++at) {
            hn::Store(part[at], part_tag, lanes.data() + at * part_lanes);
        }
    }
    HWY_INLINE double least() const {
        Part folded = part[0];
        for (int at = 1; at < parts; ++at) {
            folded = hn::Min(folded, part[at]);
        }
        return hn::GetLane(hn::MinOfLanes(part_tag, folded));
    }
    HWY_INLINE double greatest() const {
        Part folded = part[0];
        for (int at = 1; at < parts; ++at) {
            folded = hn::Max(folded, part[at]);
        }
        return hn::GetLane(hn::MaxOfLanes(part_tag, folded));
    }

    std::array<Part, parts> part;
};

template <class Result, class Operation>
HWY_INLINE Result by_part(Result result, const Wide& left, const Wide& right, Operation operation) {
    for (int at = 0; at < parts; ++at) {
        result.part[at] = operation(left.part[at], right.part[at]);
    }
    return result;
}

HWY_INLINE Wide operator+(const Wide& left, const Wide& right) {
    return by_part(left, left, right, [](Part a, Part b) HWY_ATTR { return a + b; });
}
HWY_INLINE Wide operator-(const Wide& left, const Wide& right) {
    return by_part(left, left, right, [](Part a, Part b) HWY_ATTR { return a - b; });
}
HWY_INLINE Wide operator*(const Wide& left, const Wide& right) {
    return by_part(left, left, right, [](Part a, Part b) HWY_ATTR { return a * b; });
}
HWY_INLINE Wide operator/(const Wide& left, const Wide& right) {
    return by_part(left, left, right, [](Part a, Part b) HWY_ATTR { return a / b; });
}
HWY_INLINE Wide min(const Wide& left, const Wide& right) {
    return by_part(left, left, right, [](Part a, Part b) HWY_ATTR { return hn::Min(a, b); });
}
HWY_INLINE Wide max(const Wide& left, const Wide& right) {
    return by_part(left, left, right, [](Part a, Part b) HWY_ATTR { return hn::Max(a, b); });
}
HWY_INLINE Wide abs(const Wide& value) {
    return by_part(value, value, value, [](Part a, Part /*same*/) HWY_ATTR { return hn::Abs(a); });
}
HWY_INLINE WideTest operator>(const Wide& left, const Wide& right) {
    return by_part(WideTest(), left, right, [](Part a, Part b) HWY_ATTR { return a > b; });
}
HWY_INLINE WideTest operator==(const Wide& left, const Wide& right) {
    return by_part(WideTest(), left, right, [](Part a, Part b) HWY_ATTR { return a == b; });
}

HWY_INLINE Wide choose(const WideTest& test, Wide if_true, const Wide& if_false) {
    for (int at = 0; at < parts; ++at) {
        if_true.part[at] = hn::IfThenElse(test.part[at], if_true.part[at], if_false.part[at]);
    }
    return if_true;
}

} // namespace gridrisk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
