#pragma once

#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/psse/fields.hpp"
#include "gridrisk/io/psse/raw.hpp"

#include <unordered_map>
#include <unordered_set>

namespace gridrisk::psse {

/// It has loads in its bus records and transformers among its branches.
inline constexpr int early_version = 23;
inline constexpr std::string_view star_point_prefix = "star point of ";

/// Counts records of each kind, for one warning that names them all.
class Tally {
public:
    /// The words must outlive the tally.
    void add(std::string_view singular, std::string_view plural, int line);
    /// Warns as in `heading: 2 FACTS devices (lines 7-8); 1 GNE device (line 9)`. A list that is too long for
    /// that goes whole into the assumptions.
    void report(std::string_view heading, const std::string& file, InputLog& log) const;

private:
    struct Kind {
        std::string_view singular;
        std::string_view plural;
        std::vector<int> lines{};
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
    /// Makes a load or a shunt part of its bus, if it is in service.
    void add_device(BusDevice device);
    /// Notes the record if an earlier one has the same `identity`, such as `load "1" at bus 7`.
    void claim(const PsseRecord& record, std::string identity);
    /// The next line of a record that has several.
    PsseRecord continuation(const PsseRecord& first);

    Network& network() { return result.network; }
    /// For the sections that come after all branches.
    const ElementFinder& finder() { return finder_ ? *finder_ : finder_.emplace(network()); }

    PsseScanner scanner;
    LinkMode links;
    int version = 0;
    bool transformer_ratings_are_currents = false; ///< XFRRAT
    bool line_ratings_are_currents = false;        ///< NXFRAT
    bool switch_ratings_are_mva = true;
    std::optional<InputError> change_code; ///< The refusal, should the file prove only to change another.
    std::string last_comment;              ///< Folded; of the line that ended the last section.
    RawCase result;
    Tally left_out;
    Tally simplified;
    Tally irregular; ///< Records that break the format's rules.
    Tally fixed_loads;

    std::unordered_map<std::int64_t, BusIndex> bus_of_number;
    PerBus<int> line_of_bus;
    std::unordered_set<std::string> identities;
    std::int64_t largest_bus_number = 0;
    std::int64_t next_star_number = 0;
    std::vector<CorrectedWinding> corrected_windings;
    std::unordered_map<std::int64_t, std::vector<CorrectionPoint>> correction_tables;
    std::unordered_map<std::string, Branch> rating_sets; ///< Only their ratings count.
    std::vector<GeneratorIndex> fixed_mvar_units;

private:
    std::optional<ElementFinder> finder_;
};

bool ends_section(const PsseRecord& record);
bool ends_file(const PsseRecord& record);

/// Rates A to C, which stand side by side from `first`.
void read_ratings(RawReading& raw, const PsseRecord& record, int first, Branch& branch);

// Each reads one record, with any further lines that belong to it.
void read_bus(RawReading& raw, const PsseRecord& record);
void read_load(RawReading& raw, const PsseRecord& record);
void read_fixed_shunt(RawReading& raw, const PsseRecord& record);
void read_switched_shunt(RawReading& raw, const PsseRecord& record);
void read_generator(RawReading& raw, const PsseRecord& record);
void read_line(RawReading& raw, const PsseRecord& record);
void read_switching_device(RawReading& raw, const PsseRecord& record);
void read_rating_set(RawReading& raw, const PsseRecord& record);
void read_tap_adjustment(RawReading& raw, const PsseRecord& record);
void read_multi_section_line(RawReading& raw, const PsseRecord& record);
void read_transformer(RawReading& raw, const PsseRecord& record);
void read_correction_table(RawReading& raw, const PsseRecord& record);
void read_two_terminal_link(RawReading& raw, const PsseRecord& record);
void read_vsc_link(RawReading& raw, const PsseRecord& record);

/// A bus whose units all have a fixed reactive output holds no voltage.
void settle_fixed_mvar_units(RawReading& raw);

/// Scales each corrected winding's impedance by its table's factor at the stored tap or shift.
void apply_correction_tables(RawReading& raw);

} // namespace gridrisk::psse
