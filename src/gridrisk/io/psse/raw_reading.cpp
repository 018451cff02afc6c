#include "gridrisk/io/psse/raw_reading.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/input_limits.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk::psse {

void Tally::add(std::string_view singular, std::string_view plural, int line) {
    auto kind = std::ranges::find(kinds_, singular, &Kind::singular);
    if (kind == kinds_.end()) {
        kind = kinds_.insert(kind, {singular, plural, line});
    }
    ++kind->count;
}

std::string Tally::text() const {
    std::string text;
    for (const Kind& kind : kinds_) {
        text += fmt::format("{}{} ({}line {})", text.empty() ? "" : "; ",
                            counted(kind.count, kind.singular, kind.plural), kind.count > 1 ? "from " : "",
                            kind.first_line);
    }
    return text;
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
    if (!std::isfinite(branch.resistance_pu + branch.reactance_pu + branch.charging_pu + branch.tap) ||
        branch.tap <= 0) {
        throw record.error("the impedance or the ratio is out of range in per unit; check the bases");
    }
    branch.in_service =
        switched_on && network().buses[branch.from].in_service() && network().buses[branch.to].in_service();
    if (branch.in_service && branch.from == branch.to) {
        simplified.add("branch from a bus to itself, kept only for its charging",
                       "branches from a bus to itself, kept only for their charging", record.line());
        add_shunt(branch.from, {0, branch.charging_pu});
        branch.in_service = false;
    }
    branch.stranded = switched_on && !branch.in_service;
    network().branches.push_back(std::move(branch));
}

void RawReading::add_shunt(BusIndex at, std::complex<double> admittance_pu) {
    Bus& host = network().buses[at];
    host.shunt_mw += admittance_pu.real() * network().base_mva;
    host.shunt_mvar += admittance_pu.imag() * network().base_mva;
}

void RawReading::claim(const PsseRecord& record, std::string identity) {
    if (line_of_identity.size() == limits::elements) {
        throw record.error(fmt::format("the case has more than the limit of {} elements", limits::elements));
    }
    if (const auto [earlier, is_new] = line_of_identity.emplace(std::move(identity), record.line());
        !is_new) {
        throw record.error(fmt::format("{} is already on line {}; expected an id of its own", earlier->first,
                                       earlier->second));
    }
}

PsseRecord RawReading::continuation(const PsseRecord& first) {
    std::optional<PsseRecord> next = scanner.next_line();
    if (!next) {
        throw first.error("the file ends within this record; expected its further lines");
    }
    return *std::move(next);
}

void read_ratings(const PsseRecord& record, int first, Branch& branch) {
    const auto rating = [&](PsseColumn column) {
        const double mva = record.number(column, 0);
        if (mva < 0) {
            throw record.bad_field(column, "a rating in MVA, or 0 for no limit");
        }
        return mva;
    };
    branch.rate_a_mw = rating({first, "rate A"});
    branch.rate_b_mw = rating({first + 1, "rate B"});
    branch.rate_c_mw = rating({first + 2, "rate C"});
}

} // namespace gridrisk::psse
