// A RAW file as a whole: its heading, and the order of its sections. The records are read in psse/.

#include "gridrisk/io/psse/raw.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/network/network_case.hpp"
#include "gridrisk/io/psse/raw_reading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace gridrisk::psse {
namespace {

constexpr int oldest_later_version = 29;
constexpr int newest_version = 36;
constexpr int usual_version = 33;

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

bool is_bus_type(const PsseRecord& record, int at) {
    const double type = record.is_quoted(at) ? 0 : parse_number(record.text(at)).value_or(0);
    return type == 1 || type == 2 || type == 3 || type == 4;
}

/// Version 23 has a bus's type second and its name tenth.
bool is_early_bus(const PsseRecord& record) {
    return is_bus_type(record, 1) && record.size() >= 9 && (record.is_quoted(9) || !record.has(9));
}

/// Up to version 30 a bus has its shunt in fields 5 and 6, and ends with its angle or its owner.
int version_by_first_bus(PsseScanner scanner) {
    const std::optional<PsseRecord> bus = scanner.next_record();
    if (bus && is_early_bus(*bus)) {
        return early_version;
    }
    const bool is_old = bus && (bus->size() == 10 || bus->size() == 11) &&
                        (bus->text(7).find('.') == std::string::npos && bus->has(7));
    return is_old ? 30 : usual_version;
}

bool is_at_bus_record(PsseScanner scanner) {
    try {
        const std::optional<PsseRecord> line = scanner.next_line();
        return line && parse_number(line->text(0)).value_or(0) > 0 &&
               ((line->is_quoted(1) && parse_number(line->text(2)) && is_bus_type(*line, 3)) ||
                is_early_bus(*line));
    } catch (const InputError&) {
        return false; // A title may have an odd quote.
    }
}

void skip_title(PsseScanner& scanner) {
    for (int line = 0; line < 2; ++line) {
        if (is_at_bus_record(scanner)) {
            throw InputError(scanner.where(),
                             "found a bus record where the title belongs; expected two lines "
                             "of title after the first line, even if they are blank");
        }
        scanner.skip_line();
    }
}

/// From version 34 the solver's settings may come first, each starting with a word.
void read_system_wide_data(RawReading& raw) {
    for (PsseScanner ahead = raw.scanner; const std::optional<PsseRecord> record = ahead.next_record();) {
        if (parse_number(record->text(0)) && !ends_section(*record)) {
            return;
        }
        raw.scanner = ahead;
        if (ends_section(*record)) {
            return;
        }
        if (record->id(0) == "SWDRATNAM" && record->whole({1, "the rating's number"}) <= 3 &&
            record->has(4) && record->id(4) != "MVA") {
            raw.switch_ratings_are_mva = false;
        }
    }
}

/// Reads all that comes before the bus data, and settles the version.
void read_heading(RawReading& raw, InputLog& log) {
    while (!raw.scanner.at_end() && trimmed(raw.scanner.peek_line()).empty()) {
        raw.scanner.skip_line();
    }
    const SourceLine where = raw.scanner.where();
    const std::optional<PsseRecord> line = raw.scanner.next_line();
    if (!line) {
        throw InputError({where.file}, "the file is empty; expected a PSS/E RAW case");
    }
    if (line->code({0, "IC"}, 0, 0, 1) == 1) {
        raw.change_code = line->bad_field({0, "IC"}, "0, a whole case; this file only changes another");
        raw.irregular.add("heading with IC = 1, which marks changes to another case, read as a whole case",
                          {}, line->line());
    }
    raw.network().base_mva = line->number({1, "SBASE"}, 100);
    if (raw.network().base_mva <= 0) {
        throw line->bad_field({1, "SBASE"}, "a number above 0");
    }
    if (const double frequency_hz = line->number({5, "BASFRQ"}, 0); frequency_hz > 0) {
        raw.result.frequency_hz = frequency_hz;
    }
    raw.transformer_ratings_are_currents = line->number({3, "XFRRAT"}, 0) > 0;
    raw.line_ratings_are_currents = line->number({4, "NXFRAT"}, 0) > 0;
    skip_title(raw.scanner);
    raw.version = line->code({2, "the version"}, version_in_comment(line->comment().value_or("")), 0, 99);
    if (raw.version == 0) {
        raw.version = version_by_first_bus(raw.scanner);
        log.warn(where, fmt::format("no version is given; by its first bus the file was read as version {}",
                                    raw.version));
    }
    if (raw.version != early_version &&
        (raw.version < oldest_later_version || raw.version > newest_version)) {
        throw line->error(
            fmt::format("the file is of version {}; expected {}, or {} to {}, which PSS/E can export",
                        raw.version, early_version, oldest_later_version, newest_version));
    }
    if (raw.version >= 34) {
        read_system_wide_data(raw);
    }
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
    const auto is_outside = [area = record.whole({0, "the area"})](const Bus& bus) {
        return bus.area != area;
    };
    if (record.whole({1, "ISW"}, 0) != 0 &&
        (record.number({2, "PDES"}, 0) != 0 || std::ranges::any_of(raw.network().buses, is_outside))) {
        raw.left_out.add("area interchange schedule", "area interchange schedules", record.line());
    }
}

void count_transfer(RawReading& raw, const PsseRecord& record) {
    raw.left_out.add("inter-area transfer", "inter-area transfers", record.line());
}

void count_droop_control(RawReading& raw, const PsseRecord& record) {
    raw.left_out.add("voltage droop control", "voltage droop controls", record.line());
}

void count_interface(RawReading& raw, const PsseRecord& record) {
    raw.left_out.add("interface, which interfaces.file can give",
                     "interfaces, which interfaces.file can give", record.line());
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
    int first_version = early_version;
    int last_version = std::numeric_limits<int>::max();
};

std::vector<Section> sections_of(int version) {
    constexpr int any = limits::record_fields;
    const int bus_fields = version == early_version ? 13 : 11;
    const int name_field = version >= 36 ? 1 : 0;
    std::vector<Section> sections{{"bus", read_bus, version <= 30 ? bus_fields : any},
                                  {"load", read_load, 18 + name_field},
                                  {"fixed shunt", read_fixed_shunt, 6, 31},
                                  {"voltage droop control", count_droop_control, any, 36},
                                  {"generator", read_generator},
                                  {"switching device rating set", read_rating_set, 14, 36},
                                  {"branch", read_line},
                                  {"system switching device", read_switching_device, any, 34},
                                  {"transformer adjustment", read_tap_adjustment, any, 0, early_version},
                                  {"transformer", read_transformer, any, 29},
                                  {"area", count_area, 5},
                                  {"two-terminal DC", read_two_terminal_link},
                                  {"VSC DC", read_vsc_link, any, 29},
                                  {"switched shunt", read_switched_shunt, any, 0, 30},
                                  {"impedance correction", read_correction_table},
                                  {"multi-terminal DC", count_multi_terminal_link},
                                  {"multi-section line", read_multi_section_line, 13},
                                  {"zone", pass_over, 6},
                                  {"inter-area transfer", count_transfer, 4},
                                  {"owner", pass_over, 6},
                                  {"FACTS device", count_facts_device},
                                  {"switched shunt", read_switched_shunt, any, 31},
                                  {"GNE device", count_gne_device, any, 31},
                                  {"induction machine", count_induction_machine, any, 33},
                                  {"load type", pass_over, 2, 36},
                                  {"interface", count_interface, any, 36},
                                  {"interface element", pass_over, any, 36},
                                  {"substation", read_substation, any, 34}};
    std::erase_if(sections, [&](const Section& section) {
        return version < section.first_version || version > section.last_version;
    });
    return sections;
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
            raw.last_comment = folded(record->comment().value_or(""));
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
    bool has_branches = false;
    bool has_switched_shunts = false;
    for (const Section& section : sections_of(raw.version)) {
        const bool is_early = raw.version == early_version;
        // Version 23 has no load data, but some programs write the section and say so.
        if (is_early && section.read == read_load && !raw.last_comment.ends_with("loaddata")) {
            continue;
        }
        const Ending ending = read_section(raw, section);
        // Version 23 needs no Q, so it may be a list of buses and no more.
        const bool may_end = has_branches || (is_early && raw.network().generators.empty());
        if (ending == Ending::end_of_text && !may_end) {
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
        has_branches = has_branches || section.read == (is_early ? read_line : read_transformer);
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
    try {
        psse::read_sections(raw, file.name, log);
    } catch (const InputError& error) {
        if (raw.change_code) {
            throw InputError(fmt::format("{}, or else: {}", raw.change_code->what(), error.what()));
        }
        throw;
    }
    if (raw.change_code && (raw.network().generators.empty() || raw.network().branches.empty())) {
        throw InputError(*raw.change_code);
    }
    psse::apply_correction_tables(raw);
    psse::settle_fixed_mvar_units(raw);
    psse::finish_buses(raw, file.name);
    raw.irregular.report("irregular", file.name, log);
    raw.left_out.report("not modelled, and left out", file.name, log);
    raw.simplified.report("simplified", file.name, log);
    raw.fixed_loads.report("not scaled by profiles, forecasts or growth", file.name, log);
    settle_placeholders(raw.network(), file.name, log);
    return std::move(raw.result);
}

bool is_star_point(const Bus& bus) {
    return bus.base_kv == 0 && bus.name.starts_with(psse::star_point_prefix);
}

} // namespace gridrisk
