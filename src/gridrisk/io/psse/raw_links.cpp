// A two-terminal line of resistance R holds the compounded voltage V = Vi + Rcomp I, so that
//
//     Vi = V - Rcomp I,   Vr = Vi + R I,
//
// and a scheduled power Vr I or Vi I gives the current I from a quadratic. A converter of N bridges, each
// with commutating impedance Rc + j Xc behind the line voltage E, has (Kimbark, 1971, chapter 3)
//
//     Vd / N = (3 sqrt(2) / pi) E cos(a) - (3 Xc / pi +- 2 Rc) I,   cos(a + u) = cos(a) - sqrt(2) Xc I / E,
//     Q / P = (2 u + sin(2 a) - sin(2 a + 2 u)) / (cos(2 a) - cos(2 a + 2 u)),
//
// a being the firing angle of a rectifier (+) or the extinction angle of an inverter (-), and u the overlap.
// Units are kV, kA, ohm and MW.

#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/psse/raw_reading.hpp"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <numbers>

namespace gridrisk::psse {
namespace {

using std::numbers::pi;
using std::numbers::sqrt2;

constexpr double per_thousand = 1e-3;

/// The smaller root of (voltage + resistance I) I = power; NaN if there is none.
double current_ka(double power_mw, double voltage_kv, double resistance) {
    return 2 * power_mw / (voltage_kv + std::sqrt(voltage_kv * voltage_kv + 4 * resistance * power_mw));
}

/// The stored tap and voltage give the angle. Where that is out of range, the tap is taken to move until it
/// is not.
double converter_mvar(const PsseRecord& line, const Bus& bus, double dc_kv, double current, double side) {
    constexpr double ideal_ratio = 3 * sqrt2 / pi;
    constexpr double widest_degrees = 85;
    const double bridges = std::max(line.number({1, "the number of bridges"}, 1), 1.0);
    const double reactance = line.number({5, "XC"}, 0);
    const double needed_kv =
        dc_kv / bridges + (3 * reactance / pi + side * 2 * line.number({4, "RC"}, 0)) * current;
    const double stored_kv = bus.voltage_pu * line.number({6, "EBAS"}, bus.base_kv) *
                             line.number({7, "TR"}, 1) / line.number({8, "TAP"}, 1);
    const double least = std::clamp(line.number({3, "the least angle"}, 0), 0.0, widest_degrees);
    const double most =
        std::clamp(line.number({2, "the greatest angle"}, widest_degrees), least, widest_degrees);
    const double cosine =
        std::clamp(needed_kv / (ideal_ratio * stored_kv), std::cos(most * radians_per_degree),
                   std::cos(least * radians_per_degree));
    const double line_kv = needed_kv / (ideal_ratio * cosine);
    const double start = std::acos(cosine);
    const double end = std::acos(std::clamp(cosine - sqrt2 * reactance * current / line_kv, -1.0, 1.0));
    constexpr double negligible_overlap = 1e-6;
    const double tangent = end - start < negligible_overlap
                               ? std::tan(start)
                               : (2 * (end - start) + std::sin(2 * start) - std::sin(2 * end)) /
                                     (std::cos(2 * start) - std::cos(2 * end));
    return dc_kv * current * tangent;
}

Link::Terminal fixed_terminal(double output_mvar, const Bus& bus) {
    return {output_mvar, output_mvar, output_mvar, bus.voltage_pu};
}

Link link_between(RawReading& raw, const PsseRecord& first, const PsseRecord& from, const PsseRecord& to,
                  bool switched_on) {
    Link link;
    link.name = first.text(0);
    link.from = raw.bus(from, {0, "the converter's bus"});
    link.to = raw.bus(to, {0, "the converter's bus"});
    const PerBus<Bus>& buses = raw.network().buses;
    link.in_service = switched_on && buses[link.from].in_service() && buses[link.to].in_service();
    if (link.in_service && link.from == link.to) {
        throw to.bad_field({0, "the converter's bus"}, "another bus than the other converter's");
    }
    return link;
}

/// `link` has the range that the dispatcher would have.
void add_link(RawReading& raw, const PsseRecord& record, Link link) {
    if (raw.links == LinkMode::off) {
        raw.left_out.add("DC line, as links.mode is \"off\"", "DC lines, as links.mode is \"off\"",
                         record.line());
        return;
    }
    if (!std::isfinite(link.flow_mw + link.fixed_loss_mw + link.from_terminal.output_mvar +
                       link.to_terminal.output_mvar)) {
        throw record.error(
            "the DC line cannot carry its schedule; check its voltage, resistance and converters");
    }
    if (raw.network().links.size() == limits::elements) {
        throw record.error(fmt::format("the case has more than the limit of {} links", limits::elements));
    }
    if (raw.links == LinkMode::fixed) {
        link.min_mw = link.max_mw = link.flow_mw;
    }
    if (link.in_service) {
        raw.simplified.add("DC line without its converters' controls, and with the losses of its schedule, "
                           "which the DC model leaves out",
                           "DC lines without their converters' controls, and with the losses of their "
                           "schedules, which the DC model leaves out",
                           record.line());
    }
    raw.network().links.push_back(std::move(link));
}

constexpr PsseColumn vsc_type{1, "TYPE"};
constexpr PsseColumn vsc_setting{3, "DCSET"};
constexpr int holds_dc_voltage = 1;
constexpr int holds_power = 2;

double vsc_loss_mw(const PsseRecord& converter, double current) {
    const double loss_kw = converter.number({5, "ALOSS"}, 0) +
                           converter.number({6, "BLOSS"}, 0) * std::abs(current) / per_thousand;
    return std::max(loss_kw, converter.number({7, "MINLOSS"}, 0)) * per_thousand;
}

/// ACSET is a voltage in mode 1, and a power factor in mode 2.
Link::Terminal vsc_terminal(const PsseRecord& converter, const Bus& bus, double injection_mw) {
    constexpr double unlimited_mvar = 9999;
    const PsseColumn column{4, "ACSET"};
    const double setting = converter.number(column, 1);
    if (converter.code({2, "MODE"}, 1, 1, 2) == 2) {
        if (setting == 0 || std::abs(setting) > 1) {
            throw converter.bad_field(column, "a power factor, as MODE is 2");
        }
        return fixed_terminal(injection_mw * std::sqrt(1 - setting * setting) / setting, bus);
    }
    const std::int64_t regulated = converter.whole({13, "the regulated bus"}, 0);
    return {0, converter.number({12, "MINQ"}, -unlimited_mvar),
            converter.number({11, "MAXQ"}, unlimited_mvar),
            regulated == 0 || regulated == bus.number ? setting : bus.voltage_pu};
}

/// What the converter that holds the DC voltage feeds into its bus, when the other feeds `scheduled_mw`.
double balancing_injection_mw(const PsseRecord& line, const PsseRecord& by_power,
                              const PsseRecord& by_voltage) {
    constexpr int rounds = 20; // Each shrinks the error by the converter's marginal loss.
    const double scheduled_mw = by_power.number(vsc_setting);
    const double voltage_kv = by_voltage.number(vsc_setting);
    if (voltage_kv <= 0) {
        throw by_voltage.bad_field(vsc_setting, "a DC voltage above 0, as TYPE is 1");
    }
    double current = 0; // Towards the scheduled converter.
    for (int round = 0; round < rounds; ++round) {
        current = current_ka(scheduled_mw + vsc_loss_mw(by_power, current), voltage_kv,
                             -line.number({2, "RDC"}, 0));
    }
    return -voltage_kv * current - vsc_loss_mw(by_voltage, current);
}

} // namespace

void read_two_terminal_link(RawReading& raw, const PsseRecord& record) {
    constexpr int by_current = 2;
    const PsseRecord rectifier = raw.continuation(record);
    const PsseRecord inverter = raw.continuation(record);
    const int mode = record.code({1, "MDC"}, 0, 0, by_current);
    Link link = link_between(raw, record, rectifier, inverter, mode != 0);
    if (link.in_service && raw.links != LinkMode::off) {
        const double resistance = record.number({2, "RDC"}, 0);
        const double setting = record.number({3, "SETVL"});
        const double voltage_kv = record.number({4, "VSCHD"});
        const double compounding = record.number({6, "RCOMP"}, 0);
        if (voltage_kv <= 0) {
            throw record.bad_field({4, "VSCHD"}, "a DC voltage above 0");
        }
        // A negative power is scheduled at the inverter.
        const double current = mode == by_current ? std::abs(setting) * per_thousand
                                                  : current_ka(std::abs(setting), voltage_kv,
                                                               (setting > 0 ? resistance : 0) - compounding);
        const double inverter_kv = voltage_kv - compounding * current;
        const double rectifier_kv = inverter_kv + resistance * current;
        link.flow_mw = mode != by_current && setting > 0 ? setting : rectifier_kv * current;
        link.max_mw = std::max(link.flow_mw, 0.0);
        link.fixed_loss_mw = resistance * current * current;
        const PsseColumn capacitor{raw.version >= 35 ? 17 : 16, "XCAP"};
        if (rectifier.number(capacitor, 0) != 0 || inverter.number(capacitor, 0) != 0) {
            raw.left_out.add("DC line's commutating capacitors", "DC lines' commutating capacitors",
                             record.line());
        }
        const Bus& from = raw.network().buses[link.from];
        const Bus& to = raw.network().buses[link.to];
        link.from_terminal = fixed_terminal(-converter_mvar(rectifier, from, rectifier_kv, current, 1), from);
        link.to_terminal = fixed_terminal(-converter_mvar(inverter, to, inverter_kv, current, -1), to);
    }
    add_link(raw, record, std::move(link));
}

void read_vsc_link(RawReading& raw, const PsseRecord& record) {
    const std::array ends{raw.continuation(record), raw.continuation(record)};
    const std::array types{ends[0].code(vsc_type, 0, 0, holds_power),
                           ends[1].code(vsc_type, 0, 0, holds_power)};
    const bool switched_on = record.is_on({1, "MDC"});
    const bool is_paired = types[0] + types[1] == holds_dc_voltage + holds_power;
    Link link = link_between(raw, record, ends[0], ends[1], switched_on && is_paired);
    if (switched_on && !is_paired && raw.links != LinkMode::off) {
        raw.left_out.add("VSC line without one converter on DC voltage and one on power",
                         "VSC lines without one converter on DC voltage and one on power", record.line());
    }
    if (link.in_service && raw.links != LinkMode::off) {
        const int scheduled = types[0] == holds_power ? 0 : 1;
        std::array<double, 2> injection_mw{};
        injection_mw[scheduled] = ends[scheduled].number(vsc_setting);
        injection_mw[1 - scheduled] = balancing_injection_mw(record, ends[scheduled], ends[1 - scheduled]);
        link.flow_mw = -injection_mw[0];
        link.fixed_loss_mw = -injection_mw[0] - injection_mw[1];
        link.from_terminal = vsc_terminal(ends[0], raw.network().buses[link.from], injection_mw[0]);
        link.to_terminal = vsc_terminal(ends[1], raw.network().buses[link.to], injection_mw[1]);
        const double rating_mva = std::min(ends[0].number({8, "SMAX"}, 0), ends[1].number({8, "SMAX"}, 0));
        link.max_mw = std::max(rating_mva, std::abs(link.flow_mw));
        link.min_mw = -link.max_mw;
    }
    add_link(raw, record, std::move(link));
}

} // namespace gridrisk::psse
