#pragma once

#include "gridrisk/io/psse_fields.hpp"
#include "gridrisk/io/psse_raw.hpp"

#include <numbers>
#include <unordered_map>

namespace gridrisk::psse {

inline constexpr double radians_per_degree = std::numbers::pi / 180;
inline constexpr std::string_view star_point_prefix = "star point of ";

/// Counts records of each kind, for one warning that names them all.
class Tally {
public:
    /// The words must outlive the tally.
    void add(std::string_view singular, std::string_view plural, int line);
    /// As in `2 FACTS devices (from line 7) and 1 GNE device (line 9)`; empty if nothing was added.
    std::string text() const;

private:
    struct Kind {
        std::string_view singular;
        std::string_view plural;
        int first_line = 0;
        std::size_t count = 0;
    };

    std::vector<Kind> kinds_;
};

/// A winding whose impedance depends on its tap or shift, by a table that comes later in the file.
struct CorrectedWinding {
    BranchIndex branch{};
    std::int64_t table = 0;
    double ratio = 1;
    double angle_degrees = 0;
    bool controls_angle = false;
    int line = 0;
};

struct CorrectionPoint {
    double setting = 0;
    std::complex<double> factor;
};

/// What the sections of a RAW file share while it is read.
struct RawReading {
    RawReading(const TextFile& file, LinkMode mode) : scanner(file), links(mode) {}

    /// A minus sign on a bus number marks the metered end.
    BusIndex bus(const PsseRecord& record, PsseColumn column) const;
    void add_bus(const PsseRecord& record, Bus bus);
    /// Settles whether the branch is in service, and adds it.
    void add_branch(const PsseRecord& record, Branch branch, bool switched_on);
    /// Adds an admittance to ground, in per unit.
    void add_shunt(BusIndex at, std::complex<double> admittance_pu);
    /// Throws `InputError` if an earlier record has the same `identity`, such as `load "1" at bus 7`.
    void claim(const PsseRecord& record, std::string identity);
    /// The next line of a record that has several.
    PsseRecord continuation(const PsseRecord& first);

    Network& network() { return result.network; }

    PsseScanner scanner;
    LinkMode links;
    int version = 0;
    RawCase result;
    Tally left_out;
    Tally simplified;

    std::unordered_map<std::int64_t, BusIndex> bus_of_number;
    PerBus<int> line_of_bus;
    std::unordered_map<std::string, int> line_of_identity;
    std::int64_t largest_bus_number = 0;
    std::int64_t next_star_number = 0;
    std::vector<CorrectedWinding> corrected_windings;
    std::unordered_map<std::int64_t, std::vector<CorrectionPoint>> correction_tables;
};

/// Rates A to C, which stand side by side from `first`.
void read_ratings(const PsseRecord& record, int first, Branch& branch);

// Each reads one record, with any further lines that belong to it.
void read_bus(RawReading& raw, const PsseRecord& record);
void read_load(RawReading& raw, const PsseRecord& record);
void read_fixed_shunt(RawReading& raw, const PsseRecord& record);
void read_switched_shunt(RawReading& raw, const PsseRecord& record);
void read_generator(RawReading& raw, const PsseRecord& record);
void read_line(RawReading& raw, const PsseRecord& record);
void read_switching_device(RawReading& raw, const PsseRecord& record);
void read_transformer(RawReading& raw, const PsseRecord& record);
void read_correction_table(RawReading& raw, const PsseRecord& record);
void read_two_terminal_link(RawReading& raw, const PsseRecord& record);
void read_vsc_link(RawReading& raw, const PsseRecord& record);

/// Scales each corrected winding's impedance by its table's factor at the stored tap or shift.
void apply_correction_tables(RawReading& raw);

} // namespace gridrisk::psse
