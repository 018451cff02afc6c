#pragma once

#include "gridrisk/dynamics/machine_data.hpp"
#include "gridrisk/io/files/text_file.hpp"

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

/// Reads a row for each of some generators into `fleet`, whose values stay where a cell is blank. Throws
/// `InputError`.
void read_machine_table(TextFile file, const Network& network, MachineFleet& fleet, InputLog& log);

/// Reduces PSS/E's GENCLS, GENROU, GENSAL, SEXS and TGOV1 records to the machines of `fleet`, which holds
/// typical ones so far. Every record is listed in `fleet.records`, and those that are reduced or ignored are
/// counted in warnings. Throws `InputError`.
///
/// `source_reactance_pu` is the RAW file's ZX, which GENCLS needs; it is empty for another format. There, the
/// units of a bus have the ids 1, 2 and so on.
void read_psse_dyr(const TextFile& file, const Network& network,
                   const PerGenerator<double>& source_reactance_pu, MachineFleet& fleet, InputLog& log);

} // namespace gridrisk
