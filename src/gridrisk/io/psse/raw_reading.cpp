#include "gridrisk/io/psse/raw_reading.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/network/network_case.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk::psse {

namespace {

/// Such as `3-5` and `9`.
std::vector<std::string> runs_of(const std::vector<int>& lines) {
    std::vector<std::string> runs;
    for (std::size_t first = 0, last = 0; first < lines.size(); first = ++last) {
        while (last + 1 < lines.size() && lines[last + 1] == lines[last] + 1) {
            ++last;
        }
        runs.push_back(first == last ? std::to_string(lines[first])
                                     : fmt::format("{}-{}", lines[first], lines[last]));
    }
    return runs;
}

} // namespace

void Tally::add(std::string_view singular, std::string_view plural, int line) {
    auto kind = std::ranges::find(kinds_, singular, &Kind::singular);
    if (kind == kinds_.end()) {
        kind = kinds_.insert(kind, {singular, plural});
    }
    kind->lines.push_back(line);
}

void Tally::report(std::string_view heading, const std::string& file, InputLog& log) const {
    constexpr std::size_t most_runs = 8;
    std::string text;
    for (const Kind& kind : kinds_) {
        const std::string records = counted(kind.lines.size(), kind.singular, kind.plural);
        const std::vector<std::string> runs = runs_of(kind.lines);
        const bool is_long = runs.size() > most_runs;
        text += fmt::format(
            "{}{} (line{} {})", text.empty() ? "" : "; ", records, kind.lines.size() > 1 ? "s" : "",
            is_long ? runs.front() + " and others, which `check` lists" : listed(runs, most_runs));
        if (is_long) {
            log.assumptions.push_back(
                fmt::format("{}: {}: {}, on lines {}.", file, heading, records, listed(runs, runs.size())));
        }
    }
    if (!text.empty()) {
        log.warn({file}, fmt::format("{}: {}", heading, text));
    }
}

bool ends_section(const PsseRecord& record) {
    return !record.is_quoted(0) && parse_number(record.text(0)) == 0.0;
}

bool ends_file(const PsseRecord& record) {
    return record.size() == 1 && !record.is_quoted(0) && record.id(0) == "Q";
}

BusIndex RawReading::bus(const PsseRecord& record, PsseColumn column) const {
    const auto found = bus_of_number.find(std::abs(record.whole(column)));
    if (found == bus_of_number.end()) {
        throw record.bad_field(column, "a bus that is in the bus data");
    }
    return found->second;
}

void RawReading::add_bus(const PsseRecord& record, Bus bus) {
    if (network().buses.size() == limits::buses) {
        throw record.error(fmt::format("the case has more than the limit of {} buses", limits::buses));
    }
    network().buses.push_back(std::move(bus));
    line_of_bus.push_back(record.line());
}

void RawReading::add_branch(const PsseRecord& record, Branch branch, bool switched_on) {
    if (!std::isfinite(branch.resistance_pu + branch.reactance_pu + branch.charging_pu + branch.tap +
                       std::abs(branch.from_shunt_pu + branch.to_shunt_pu)) ||
        branch.tap <= 0) {
        throw record.error("the impedance or the ratio is out of range in per unit; check the bases");
    }
    branch.in_service =
        switched_on && network().buses[branch.from].in_service() && network().buses[branch.to].in_service();
    if (branch.in_service && branch.from == branch.to) {
        simplified.add("branch from a bus to itself, kept only for its charging",
                       "branches from a bus to itself, kept only for their charging", record.line());
        const std::complex admittance_pu =
            std::complex(0.0, branch.charging_pu) + branch.from_shunt_pu + branch.to_shunt_pu;
        network().buses[branch.from].shunt_mw += admittance_pu.real() * network().base_mva;
        network().buses[branch.from].shunt_mvar += admittance_pu.imag() * network().base_mva;
        branch.in_service = false;
    }
    branch.rating_is_current =
        branch.kind == BranchKind::transformer ? transformer_ratings_are_currents : line_ratings_are_currents;
    branch.stranded = switched_on && !branch.in_service;
    network().branches.push_back(std::move(branch));
}

void RawReading::add_device(BusDevice device) {
    Bus& host = network().buses[device.bus];
    const std::complex<double> power = device.in_service ? device.power_mva : 0;
    if (device.kind == BusDevice::Kind::load) {
        host.load_mw += power.real();
        host.load_mvar += power.imag();
        host.fixed_load_mw += device.is_scalable ? 0 : power.real();
        host.fixed_load_mvar += device.is_scalable ? 0 : power.imag();
    } else {
        host.shunt_mw += power.real();
        host.shunt_mvar += power.imag();
        // Until the file is read, a bus's range of shunt counts from its present value.
        host.least_shunt_mvar -= device.fall_mvar;
        host.greatest_shunt_mvar += device.rise_mvar;
    }
    network().bus_devices.push_back(std::move(device));
}

void RawReading::claim(const PsseRecord& record, std::string identity) {
    if (network().bus_devices.size() + network().generators.size() + network().branches.size() >=
        limits::elements) {
        throw record.error(fmt::format("the case has more than the limit of {} elements", limits::elements));
    }
    if (!identities.insert(std::move(identity)).second) {
        irregular.add("record with the id of an earlier one, kept beside it",
                      "records with the id of an earlier one, kept beside it", record.line());
    }
}

PsseRecord RawReading::continuation(const PsseRecord& first) {
    std::optional<PsseRecord> next = scanner.next_line();
    if (!next) {
        throw first.error("the file ends within this record; expected its further lines");
    }
    return *std::move(next);
}

void read_ratings(RawReading& raw, const PsseRecord& record, int first, Branch& branch) {
    const auto rating = [&](PsseColumn column) {
        const double mva = record.number(column, 0);
        if (mva < 0 && !is_placeholder(mva)) {
            throw record.bad_field(column, "a rating in MVA, or 0 for no limit");
        }
        return mva;
    };
    branch.rate_a_mw = rating({first, "rate A"});
    branch.rate_b_mw = rating({first + 1, "rate B"});
    branch.rate_c_mw = rating({first + 2, "rate C"});
    constexpr int ratings = 12;
    for (int at = first + 3; raw.version >= 34 && at < first + ratings; ++at) {
        if (record.number({at, "a rating"}, 0) != 0) {
            raw.left_out.add("record's ratings after the third", "records' ratings after the third",
                             record.line());
            break;
        }
    }
}

} // namespace gridrisk::psse
