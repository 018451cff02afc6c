#include "gridrisk/core/text.hpp"
#include "gridrisk/io/psse/raw_reading.hpp"

#include <array>
#include <fmt/core.h>

namespace gridrisk::psse {
namespace {

constexpr PsseColumn bus_column{0, "the bus"};

void claim_at_bus(RawReading& raw, const PsseRecord& record, std::string_view kind, BusIndex bus) {
    raw.claim(record,
              fmt::format("{} {} at bus {}", kind, in_quotes(record.id(1)), raw.network().buses[bus].number));
}

Branch read_ends(RawReading& raw, const PsseRecord& record, std::string_view kind) {
    Branch branch;
    branch.from = raw.bus(record, {0, "the from bus"});
    branch.to = raw.bus(record, {1, "the to bus"});
    branch.circuit = record.id(2);
    raw.claim(record,
              fmt::format("{} {} from bus {} to bus {}", kind, in_quotes(branch.circuit),
                          raw.network().buses[branch.from].number, raw.network().buses[branch.to].number));
    return branch;
}

/// The limits of a unit that is out of service are never used, so crossed ones become 0 and stop nothing.
void read_limits(const PsseRecord& record, int first, Generator& generator) {
    constexpr double unlimited_mw = 9999;
    const PsseColumn min_column{first + 1, "Pmin, PB"};
    generator.max_mw = record.number({first, "Pmax, PT"}, unlimited_mw);
    generator.min_mw = record.number(min_column, -unlimited_mw);
    if (generator.min_mw > generator.max_mw) {
        if (generator.in_service) {
            throw record.bad_field(min_column, fmt::format("at most Pmax, {}", generator.max_mw));
        }
        generator.min_mw = generator.max_mw = 0;
    }
}

/// Where the fields of a switched shunt are.
struct ShuntLayout {
    int mode = 1;
    std::optional<int> status;
    int initial = 0;
    int block_fields = 2; ///< The last two are the number of steps and their size.
};

ShuntLayout shunt_layout(int version) {
    if (version >= 35) {
        return {2, 4, 11, 3};
    }
    return version >= 32 ? ShuntLayout{1, 3, 9} : ShuntLayout{1, std::nullopt, version >= 30 ? 7 : 6};
}

} // namespace

void read_bus(RawReading& raw, const PsseRecord& record) {
    constexpr std::array types{BusType::load, BusType::generator, BusType::reference, BusType::isolated};
    Bus bus;
    bus.number = record.whole({0, "the bus number"});
    if (bus.number < 0) {
        throw record.bad_field({0, "the bus number"}, "a number above 0");
    }
    const auto [earlier, is_new] =
        raw.bus_of_number.emplace(bus.number, BusIndex{raw.network().buses.count()});
    if (!is_new) {
        throw record.error(fmt::format("bus {} is already on line {}; expected each number once", bus.number,
                                       raw.line_of_bus[earlier->second]));
    }
    raw.largest_bus_number = std::max(raw.largest_bus_number, bus.number);
    bus.name = record.text(1);
    bus.base_kv = record.number({2, "BASKV"}, 0);
    bus.type = types[record.code({3, "the bus type, IDE"}, 1, 1, 4) - 1];
    const bool has_shunt = raw.version <= 30;
    if (has_shunt) {
        bus.shunt_mw = record.number({4, "GL"}, 0);
        bus.shunt_mvar = record.number({5, "BL"}, 0);
    } else {
        bus.max_voltage_pu = record.number({9, "NVHI"}, bus.max_voltage_pu);
        bus.min_voltage_pu = record.number({10, "NVLO"}, bus.min_voltage_pu);
    }
    bus.area = record.whole({has_shunt ? 6 : 4, "the area"}, 1);
    bus.zone = record.whole({has_shunt ? 7 : 5, "the zone"}, 1);
    if (!has_shunt) {
        record.whole({6, "the owner"}, 1);
    }
    bus.voltage_pu = record.number({has_shunt ? 8 : 7, "VM"}, 1);
    bus.angle_rad = record.number({has_shunt ? 9 : 8, "VA"}, 0) * radians_per_degree;
    raw.add_bus(record, std::move(bus));
}

/// At voltage V a load draws PL + IP V + YP V^2 and QL + IQ V - YQ V^2: YQ is negative when inductive.
void read_load(RawReading& raw, const PsseRecord& record) {
    const BusIndex at = raw.bus(record, bus_column);
    claim_at_bus(raw, record, "load", at);
    const std::complex constant(record.number({5, "PL"}, 0), record.number({6, "QL"}, 0));
    const std::complex current(record.number({7, "IP"}, 0), record.number({8, "IQ"}, 0));
    const std::complex admittance(record.number({9, "YP"}, 0), -record.number({10, "YQ"}, 0));
    if (!record.is_on({2, "the status"})) {
        return;
    }
    Bus& bus = raw.network().buses[at];
    std::complex load_mva = constant + (current + admittance * bus.voltage_pu) * bus.voltage_pu;
    if (current != 0.0 || admittance != 0.0) {
        raw.simplified.add("voltage-dependent load, held at its power at the stored voltage",
                           "voltage-dependent loads, held at their power at the stored voltage",
                           record.line());
    }
    if (raw.version >= 34 && record.code({16, "DGENF"}, 0, 0, 1) == 1) {
        const std::complex generation(record.number({14, "DGENP"}, 0), record.number({15, "DGENQ"}, 0));
        load_mva -= generation;
        if (generation != 0.0) {
            raw.simplified.add("load net of its distributed generation",
                               "loads net of their distributed generation", record.line());
        }
    }
    bus.load_mw += load_mva.real();
    bus.load_mvar += load_mva.imag();
}

void read_fixed_shunt(RawReading& raw, const PsseRecord& record) {
    const BusIndex at = raw.bus(record, bus_column);
    claim_at_bus(raw, record, "fixed shunt", at);
    const std::complex power(record.number({3, "GL"}, 0), record.number({4, "BL"}, 0));
    if (record.is_on({2, "the status"})) {
        raw.network().buses[at].shunt_mw += power.real();
        raw.network().buses[at].shunt_mvar += power.imag();
    }
}

/// Until the file is read, a bus's range of shunt counts from its present value.
void read_switched_shunt(RawReading& raw, const PsseRecord& record) {
    constexpr int most_blocks = 8;
    const ShuntLayout layout = shunt_layout(raw.version);
    Bus& bus = raw.network().buses[raw.bus(record, bus_column)];
    const double initial_mvar = record.number({layout.initial, "BINIT"}, 0);
    const bool is_locked = record.whole({layout.mode, "MODSW"}, 1) == 0;
    if (layout.status && !record.is_on({*layout.status, "the status"})) {
        return;
    }
    double least_mvar = 0;
    double greatest_mvar = 0;
    for (int block = 1; block <= most_blocks; ++block) {
        const int last = layout.initial + block * layout.block_fields;
        const double mvar = static_cast<double>(record.whole({last - 1, "a block's steps"}, 0)) *
                            record.number({last, "a block's step"}, 0);
        if (mvar == 0) {
            break;
        }
        if (layout.block_fields == 2 || record.is_on({last - 2, "a block's status"})) {
            (mvar < 0 ? least_mvar : greatest_mvar) += mvar;
        }
    }
    bus.shunt_mvar += initial_mvar;
    if (!is_locked) {
        bus.least_shunt_mvar += std::min(least_mvar - initial_mvar, 0.0);
        bus.greatest_shunt_mvar += std::max(greatest_mvar - initial_mvar, 0.0);
        raw.simplified.add("switched shunt, at its stored setting in a power flow",
                           "switched shunts, at their stored settings in a power flow", record.line());
    }
}

void read_generator(RawReading& raw, const PsseRecord& record) {
    constexpr double unlimited_mvar = 9999;
    const int base = raw.version >= 35 ? 9 : 8; // Of MBASE, which the later fields follow.
    Generator generator;
    generator.bus = raw.bus(record, bus_column);
    claim_at_bus(raw, record, "machine", generator.bus);
    const Bus& bus = raw.network().buses[generator.bus];
    generator.machine = record.id(1);
    generator.output_mw = record.number({2, "PG"}, 0);
    generator.output_mvar = record.number({3, "QG"}, 0);
    generator.max_mvar = record.number({4, "QT"}, unlimited_mvar);
    generator.min_mvar = record.number({5, "QB"}, -unlimited_mvar);
    generator.voltage_setpoint_pu = record.number({6, "VS"}, 1);
    generator.base_mva = std::max(record.number({base, "MBASE"}, raw.network().base_mva), 0.0);
    const bool switched_on = record.is_on({base + 6, "the status"});
    generator.in_service = switched_on && bus.in_service();
    generator.stranded = switched_on && !generator.in_service;
    read_limits(record, base + 8, generator);

    // VS is then another bus's voltage. A swing bus always holds its own.
    const std::int64_t regulated = record.whole({7, "IREG"}, 0);
    if (regulated != 0 && regulated != bus.number && bus.type == BusType::generator) {
        generator.voltage_setpoint_pu = bus.voltage_pu;
        if (generator.in_service) {
            raw.simplified.add("unit that regulates another bus, and holds its own stored voltage instead",
                               "units that regulate another bus, and hold their own stored voltage instead",
                               record.line());
        }
    }
    raw.result.source_impedance_pu.emplace_back(record.number({base + 1, "ZR"}, 0),
                                                record.number({base + 2, "ZX"}, 1));
    raw.network().generators.push_back(std::move(generator));
}

void read_line(RawReading& raw, const PsseRecord& record) {
    const bool is_named = raw.version >= 34;
    Branch branch = read_ends(raw, record, "circuit");
    branch.resistance_pu = record.number({3, "R"}, 0);
    branch.reactance_pu = record.number({4, "X"});
    branch.charging_pu = record.number({5, "B"}, 0);
    if (is_named) {
        if (!record.is_quoted(6) && record.text(6).find_first_of("0123456789.") == 0) {
            throw record.bad_field({6, "the name"},
                                   "a name in quotes, as the file is of version 34 or later");
        }
        branch.name = record.text(6);
    }
    read_ratings(record, is_named ? 7 : 6, branch);

    const int shunts = is_named ? 19 : 9;
    const std::complex at_from(record.number({shunts, "GI"}, 0), record.number({shunts + 1, "BI"}, 0));
    const std::complex at_to(record.number({shunts + 2, "GJ"}, 0), record.number({shunts + 3, "BJ"}, 0));
    raw.add_branch(record, std::move(branch), record.is_on({shunts + 4, "the status"}));
    if (const Branch& line = raw.network().branches.back();
        line.in_service && (at_from != 0.0 || at_to != 0.0)) {
        raw.add_shunt(line.from, at_from);
        raw.add_shunt(line.to, at_to);
        raw.simplified.add("line whose shunts are moved to its buses",
                           "lines whose shunts are moved to their buses", record.line());
    }
}

/// Status 2 is stuck closed.
void read_switching_device(RawReading& raw, const PsseRecord& record) {
    constexpr double usual_reactance_pu = 0.0001;
    Branch branch = read_ends(raw, record, "switching device");
    branch.reactance_pu = record.number({3, "X"}, usual_reactance_pu);
    read_ratings(record, 4, branch);
    branch.name = record.text(20);
    raw.add_branch(record, std::move(branch), record.code({16, "the status"}, 1, 0, 2) != 0);
}

} // namespace gridrisk::psse
