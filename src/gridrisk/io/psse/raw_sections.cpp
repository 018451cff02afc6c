#include "gridrisk/core/number.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/input_limits.hpp"
#include "gridrisk/io/psse/raw_reading.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk::psse {
namespace {

constexpr int oldest_version = 29;
constexpr int newest_version = 35;
constexpr int usual_version = 33;

bool ends_section(const PsseRecord& record) {
    return !record.is_quoted(0) && parse_number(record.text(0)) == 0.0;
}

bool ends_file(const PsseRecord& record) {
    return record.size() == 1 && !record.is_quoted(0) && record.id(0) == "Q";
}

void skip_lines(RawReading& raw, const PsseRecord& first, int count) {
    for (int line = 0; line < count; ++line) {
        raw.continuation(first);
    }
}

int read_count(const PsseRecord& record, PsseColumn column) {
    return record.code(column, 0, 0, limits::record_fields);
}

/// Names and groupings, which change no result.
void pass_over(RawReading& /*raw*/, const PsseRecord& /*record*/) {}

void count_area(RawReading& raw, const PsseRecord& record) {
    if (record.whole({1, "ISW"}, 0) != 0 && record.number({2, "PDES"}, 0) != 0) {
        raw.left_out.add("area interchange schedule", "area interchange schedules", record.line());
    }
}

void count_transfer(RawReading& raw, const PsseRecord& record) {
    raw.left_out.add("inter-area transfer", "inter-area transfers", record.line());
}

void count_line_grouping(RawReading& raw, const PsseRecord& record) {
    raw.left_out.add("multi-section line grouping", "multi-section line groupings", record.line());
}

void count_facts_device(RawReading& raw, const PsseRecord& record) {
    raw.left_out.add("FACTS device", "FACTS devices", record.line());
}

void count_induction_machine(RawReading& raw, const PsseRecord& record) {
    raw.left_out.add("induction machine", "induction machines", record.line());
}

void count_multi_terminal_link(RawReading& raw, const PsseRecord& record) {
    skip_lines(raw, record,
               read_count(record, {1, "NCONV"}) + read_count(record, {2, "NDCBS"}) +
                   read_count(record, {3, "NDCLN"}));
    raw.left_out.add("multi-terminal DC line", "multi-terminal DC lines", record.line());
}

/// A line of status, then real, whole and text values, ten to a line.
void count_gne_device(RawReading& raw, const PsseRecord& record) {
    const int counts = 3 + record.code({2, "NTERM"}, 1, 0, limits::record_fields);
    int lines = 1;
    for (int kind = 0; kind < 3; ++kind) {
        lines += (read_count(record, {counts + kind, "a number of values"}) + 9) / 10;
    }
    skip_lines(raw, record, lines);
    raw.left_out.add("GNE device", "GNE devices", record.line());
}

/// Nodes, switching devices and terminals follow, each list ended by 0. Only the position is used.
void read_substation(RawReading& raw, const PsseRecord& record) {
    const Coordinates place{record.number({2, "LATI"}, 0), record.number({3, "LONG"}, 0)};
    const bool is_placed = (place.latitude != 0 || place.longitude != 0) && std::abs(place.latitude) <= 90 &&
                           std::abs(place.longitude) <= 180;
    for (int list = 0; list < 3;) {
        const PsseRecord item = raw.continuation(record);
        if (ends_section(item)) {
            ++list;
        } else if (list == 0 && is_placed && item.size() > 0) {
            raw.network().buses[raw.bus(item, {2, "the node's bus"})].coordinates = place;
        }
    }
    raw.left_out.add("substation's nodes and switches", "substations' nodes and switches", record.line());
}

struct Section {
    std::string_view name;
    void (*read)(RawReading&, const PsseRecord&);
    /// Sections are known only by their order, so a wider record shows that one is missing or misplaced.
    int most_fields = limits::record_fields;
    int first_version = oldest_version;
    int last_version = newest_version;
};

std::vector<Section> sections_of(int version) {
    constexpr int any = limits::record_fields;
    std::vector<Section> sections{{"bus", read_bus, version <= 30 ? 11 : any},
                                  {"load", read_load, 18},
                                  {"fixed shunt", read_fixed_shunt, 6, 31},
                                  {"generator", read_generator},
                                  {"branch", read_line},
                                  {"system switching device", read_switching_device, any, 34},
                                  {"transformer", read_transformer},
                                  {"area", count_area, 5},
                                  {"two-terminal DC", read_two_terminal_link},
                                  {"VSC DC", read_vsc_link},
                                  {"switched shunt", read_switched_shunt, any, oldest_version, 30},
                                  {"impedance correction", read_correction_table},
                                  {"multi-terminal DC", count_multi_terminal_link},
                                  {"multi-section line", count_line_grouping, 13},
                                  {"zone", pass_over, 6},
                                  {"inter-area transfer", count_transfer, 4},
                                  {"owner", pass_over, 6},
                                  {"FACTS device", count_facts_device},
                                  {"switched shunt", read_switched_shunt, any, 31},
                                  {"GNE device", count_gne_device, any, 31},
                                  {"induction machine", count_induction_machine, any, 33},
                                  {"substation", read_substation, any, 34}};
    std::erase_if(sections, [&](const Section& section) {
        return version < section.first_version || version > section.last_version;
    });
    return sections;
}

/// Files up to version 30 often have their version only in a comment: `/ PSS/E-30.3`, `/ PSS(R)E 30`.
int version_in_comment(std::string_view comment) {
    constexpr std::size_t reach = std::string_view("PSS(tm)E-30").size();
    const std::string capitals = in_capitals(comment);
    const std::size_t name = capitals.find("PSS");
    const std::size_t digits = capitals.find_first_of("123456789", name);
    if (digits == std::string::npos || digits - name > reach) {
        return 0;
    }
    return static_cast<int>(parse_number(capitals.substr(digits, 2)).value_or(0));
}

/// Up to version 30 a bus has its shunt in fields 5 and 6, and ends with its angle or its owner.
int version_by_first_bus(PsseScanner scanner) {
    const std::optional<PsseRecord> bus = scanner.next_record();
    const bool is_old = bus && (bus->size() == 10 || bus->size() == 11) &&
                        (bus->text(7).find('.') == std::string::npos && bus->has(7));
    return is_old ? 30 : usual_version;
}

void read_heading(RawReading& raw, InputLog& log) {
    while (!raw.scanner.at_end() && trimmed(raw.scanner.peek_line()).empty()) {
        raw.scanner.skip_line();
    }
    const SourceLine where = raw.scanner.where();
    const std::optional<PsseRecord> line = raw.scanner.next_line();
    if (!line) {
        throw InputError({where.file}, "the file is empty; expected a PSS/E RAW case");
    }
    if (line->whole({0, "IC"}, 0) != 0) {
        throw line->bad_field({0, "IC"}, "0, a whole case; this file only changes another");
    }
    raw.network().base_mva = line->number({1, "SBASE"}, 100);
    if (raw.network().base_mva <= 0) {
        throw line->bad_field({1, "SBASE"}, "a number above 0");
    }
    if (const double frequency_hz = line->number({5, "BASFRQ"}, 0); frequency_hz > 0) {
        raw.result.frequency_hz = frequency_hz;
    }
    raw.scanner.skip_line(); // Two lines of title.
    raw.scanner.skip_line();
    raw.version = line->code({2, "the version"}, version_in_comment(line->comment().value_or("")), 0, 99);
    if (raw.version == 0) {
        raw.version = version_by_first_bus(raw.scanner);
        log.warn(where, fmt::format("no version is given; by its first bus the file was read as version {}",
                                    raw.version));
    }
    if (raw.version < oldest_version || raw.version > newest_version) {
        throw line->error(fmt::format("the file is of version {}; expected {} to {}, which PSS/E can export",
                                      raw.version, oldest_version, newest_version));
    }
}

/// From version 34 the solver's settings may come first, each starting with a word.
void skip_system_wide_data(RawReading& raw) {
    for (PsseScanner ahead = raw.scanner; const std::optional<PsseRecord> record = ahead.next_record();) {
        if (parse_number(record->text(0)) && !ends_section(*record)) {
            return;
        }
        raw.scanner = ahead;
        if (ends_section(*record)) {
            return;
        }
    }
}

InputError misplaced(const RawReading& raw, const PsseRecord& record, const Section& section,
                     const std::string& sign) {
    return record.error(fmt::format("{}, but in version {} this is the {} data; is the version on the first "
                                    "line right, and does each section end with a line of 0?",
                                    sign, raw.version, section.name));
}

enum class Ending { next_section, last_record, end_of_text };

Ending read_section(RawReading& raw, const Section& section) {
    for (int last_line = 0;;) {
        const std::optional<PsseRecord> record = raw.scanner.next_record();
        if (!record && last_line > 0) {
            throw InputError({raw.scanner.where().file, last_line},
                             fmt::format("the file ends within the {} data, as if cut short; expected a line "
                                         "of 0, or Q",
                                         section.name));
        }
        if (!record || ends_file(*record)) {
            return record ? Ending::last_record : Ending::end_of_text;
        }
        if (ends_section(*record)) {
            // No field tells a switched shunt from a FACTS device that is only counted.
            if (last_line > 0 && section.read != read_switched_shunt &&
                folded(record->comment().value_or("")).starts_with("endofswitchedshunt")) {
                throw misplaced(raw, *record, section, "the comment says that switched shunts end here");
            }
            return Ending::next_section;
        }
        if (record->size() > section.most_fields) {
            throw misplaced(raw, *record, section, fmt::format("the record has {} fields", record->size()));
        }
        section.read(raw, *record);
        last_line = record->line();
    }
}

void read_sections(RawReading& raw, const std::string& file, InputLog& log) {
    bool has_transformers = false;
    bool has_switched_shunts = false;
    for (const Section& section : sections_of(raw.version)) {
        const Ending ending = read_section(raw, section);
        if (ending == Ending::end_of_text && !has_transformers) {
            throw InputError({file},
                             fmt::format("the file ends before the {} data, as if cut short; expected "
                                         "that section, or Q",
                                         section.name));
        }
        if (ending == Ending::end_of_text && !has_switched_shunts) {
            log.warn({file}, fmt::format("the file ends before the {} data with no Q; is it cut short?",
                                         section.name));
        }
        if (ending != Ending::next_section) {
            return;
        }
        has_transformers = has_transformers || section.read == read_transformer;
        has_switched_shunts = has_switched_shunts || section.read == read_switched_shunt;
    }
    for (std::optional<PsseRecord> record; (record = raw.scanner.next_record()) && !ends_file(*record);) {
        if (!ends_section(*record)) {
            raw.left_out.add("line after the last section", "lines after the last section", record->line());
        }
    }
}

void finish_buses(RawReading& raw, const std::string& file) {
    PerBus<Bus>& buses = raw.network().buses;
    if (std::ranges::none_of(buses, &Bus::in_service)) {
        throw InputError({file}, "the case has no bus in service; expected at least one");
    }
    for (const BusIndex index : buses.indices()) {
        Bus& bus = buses[index];
        if (bus.least_shunt_mvar != bus.greatest_shunt_mvar) {
            bus.least_shunt_mvar += bus.shunt_mvar;
            bus.greatest_shunt_mvar += bus.shunt_mvar;
        }
        if (!std::isfinite(bus.load_mw + bus.load_mvar + bus.shunt_mw + bus.shunt_mvar)) {
            throw InputError({file, raw.line_of_bus[index]},
                             "the load or the shunt at this bus is out of range");
        }
    }
}

} // namespace
} // namespace gridrisk::psse

namespace gridrisk {

RawCase read_psse_raw(const TextFile& file, InputLog& log, LinkMode links) {
    psse::RawReading raw(file, links);
    psse::read_heading(raw, log);
    if (raw.version >= 34) {
        psse::skip_system_wide_data(raw);
    }
    psse::read_sections(raw, file.name, log);
    psse::apply_correction_tables(raw);
    psse::finish_buses(raw, file.name);
    if (const std::string kinds = raw.left_out.text(); !kinds.empty()) {
        log.warn({file.name}, "not modelled, and left out: " + kinds);
    }
    if (const std::string kinds = raw.simplified.text(); !kinds.empty()) {
        log.warn({file.name}, "simplified: " + kinds);
    }
    return std::move(raw.result);
}

bool is_star_point(const Bus& bus) {
    return bus.base_kv == 0 && bus.name.starts_with(psse::star_point_prefix);
}

} // namespace gridrisk
