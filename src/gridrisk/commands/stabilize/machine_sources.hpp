#pragma once

#include "gridrisk/dynamics/machine_data.hpp"

namespace gridrisk {

enum class MachineSource { typical, partly_typical, given };

/// What became of one record of a PSS/E dynamics file.
struct DyrRecordNote {
    int line = 0;
    std::string model;
    std::string element;   ///< `generator:N`, or empty.
    std::string treatment; ///< `used`, `reduced` or `ignored`.
    std::string note;
};

/// Data for every generator of a case, and where it came from.
struct MachineFleet {
    explicit MachineFleet(PerGenerator<MachineData> typical = {})
        : machines(std::move(typical)), sources(machines.size(), MachineSource::typical) {}

    PerGenerator<MachineData> machines;
    PerGenerator<MachineSource> sources;
    std::vector<DyrRecordNote> records;
};

/// What the readers accept.
namespace machine_range {

struct Range {
    double least = 0;
    double most = 0;
};

inline constexpr Range base_mva{1e-3, 1e9};
inline constexpr Range inertia_s{0, 1e9};
inline constexpr Range damping_pu{0, 1e4};
inline constexpr Range reactance_pu{1e-6, 1e3};
inline constexpr Range time_s{1e-3, 1e6};
inline constexpr Range gain{0, 1e4};
inline constexpr Range level_pu{-1e6, 1e6};
inline constexpr Range droop_pu{0, 1e4};

} // namespace machine_range

} // namespace gridrisk
