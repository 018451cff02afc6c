// PSS/E's transformer is an impedance Z between two ideal ones, t1:1 at bus I and 1:t2 at bus J, each ratio
// in per unit of its bus's base voltage. A branch here has one ratio, at its from end. Moving t2 across Z
// gives
//
//     tap = t1 / t2,   impedance = Z t2^2.
//
// Three windings are three such branches to a star point, where the ratio is 1, with
//
//     Z1 = (Z12 + Z31 - Z23) / 2,   and so on in rotation.
//
// The ratios carry any difference between a winding's nominal voltage and its bus's base, so Z changes only
// with its MVA base.

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/psse/raw_reading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gridrisk::psse {
namespace {

using Complex = std::complex<double>;

constexpr double megawatts_per_watt = 1e-6;

enum class RatioUnit { of_bus_voltage = 1, kilovolts, of_nominal_voltage };       // CW
enum class ImpedanceUnit { on_system_base = 1, on_own_base, loss_and_magnitude }; // CZ

struct Winding {
    BusIndex bus{};
    double nominal_pu = 1; ///< Its nominal voltage over its bus's base.
    double ratio = 1;
    double least_ratio = 0; ///< A tap changer, if these differ.
    double greatest_ratio = 0;
    CorrectedWinding correction;
    Branch branch; ///< With the ratings and the shift.
};

double own_base_mva(const PsseRecord& line, int position, double system_mva) {
    const double base = line.number({position, "the winding's MVA base"}, 0);
    if (base < 0) {
        throw line.bad_field({position, "the winding's MVA base"}, "a number above 0");
    }
    return base == 0 ? system_mva : base;
}

/// The other side of a right triangle, with the sign of the hypotenuse.
double quadrature(double magnitude, double real_part) {
    return std::copysign(std::sqrt(std::max(magnitude * magnitude - real_part * real_part, 0.0)), magnitude);
}

class TransformerReader {
public:
    TransformerReader(RawReading& raw, const PsseRecord& first)
        : raw_(raw), first_(first), impedances_(raw.continuation(first)),
          ratio_unit_(RatioUnit{first.code({4, "CW"}, 1, 1, 3)}),
          impedance_unit_(ImpedanceUnit{first.code({5, "CZ"}, 1, 1, 3)}),
          system_mva_(raw.network().base_mva) {}

    void read_two_windings() {
        const Winding from = read_winding(raw_.bus(first_, {0, "the from bus"}), true);
        const Winding to = read_winding(raw_.bus(first_, {1, "the to bus"}), false);
        raw_.claim(first_, fmt::format("transformer {} from bus {} to bus {}", in_quotes(first_.id(3)),
                                       bus(from).number, bus(to).number));
        add_winding(from, to.bus, to.ratio, impedance(0), std::string(first_.text(10)),
                    first_.is_on({11, "the status"}));
        add_magnetizing(from, raw_.network().branches.back(), true);
    }

    void read_three_windings() {
        constexpr std::array status_with_winding_open{4, 2, 3};
        const std::array windings{read_winding(raw_.bus(first_, {0, "winding 1's bus"}), true),
                                  read_winding(raw_.bus(first_, {1, "winding 2's bus"}), true),
                                  read_winding(raw_.bus(first_, {2, "winding 3's bus"}), true)};
        const std::string identity =
            fmt::format("transformer {}-{}-{} circuit {}", bus(windings[0]).number, bus(windings[1]).number,
                        bus(windings[2]).number, printable(first_.id(3)));
        raw_.claim(first_, identity);
        const std::string name = first_.text(10).empty() ? identity : std::string(first_.text(10));
        const int status = first_.code({11, "the status"}, 1, 0, 4);
        const auto is_closed = [&](int at) { return status != 0 && status != status_with_winding_open[at]; };
        const auto is_live = [&](int at) { return is_closed(at) && bus(windings[at]).in_service(); };

        const BusIndex star = add_star_point(bus(windings[0]), name, is_live(0) || is_live(1) || is_live(2));
        const std::array between{impedance(0), impedance(3), impedance(6)}; // 1-2, 2-3 and 3-1.
        for (int at = 0; at < 3; ++at) {
            Winding winding = windings[at];
            if (raw_.version >= 34 && first_.whole({21, "ZCOD"}, 0) != 0 && winding.correction.table != 0) {
                raw_.left_out.add("correction of bus-to-bus impedances",
                                  "corrections of bus-to-bus impedances", first_.line());
                winding.correction.table = 0;
            }
            const Complex to_star = (between[at] + between[(at + 2) % 3] - between[(at + 1) % 3]) / 2.0;
            add_winding(winding, star, 1, to_star, fmt::format("{} winding {}", name, at + 1), is_closed(at));
        }
        // With winding 1 open, the others still excite the core, through the star point.
        const int exciting = is_live(0) ? 0 : is_live(1) ? 1 : 2;
        add_magnetizing(windings[0], raw_.network().branches.end()[exciting - 3], exciting == 0);
    }

private:
    const Bus& bus(const Winding& winding) const { return raw_.network().buses[winding.bus]; }

    /// A nominal voltage of 0 is the bus's base.
    Winding read_winding(BusIndex at, bool has_control) {
        const PsseRecord line = raw_.continuation(first_);
        Winding winding;
        winding.bus = at;
        const double base_kv = bus(winding).base_kv;
        const double nominal_kv = line.number({1, "NOMV"}, 0);
        const bool needs_base = (ratio_unit_ == RatioUnit::kilovolts && line.has(0)) ||
                                (ratio_unit_ == RatioUnit::of_nominal_voltage && nominal_kv != 0);
        if (needs_base && base_kv <= 0) {
            throw line.error(
                fmt::format("the winding is given in kV, but bus {} has no base voltage; expected "
                            "its BASKV above 0",
                            bus(winding).number));
        }
        winding.nominal_pu = nominal_kv > 0 && base_kv > 0 ? nominal_kv / base_kv : 1;
        const bool in_kv = ratio_unit_ == RatioUnit::kilovolts;
        // MATPOWER writes its own 0 for a ratio of 1.
        const double given = line.number({0, "WINDV"}, 0);
        winding.ratio = given != 0 ? per_unit(given, winding) : in_kv ? 1 : per_unit(1, winding);
        if (winding.ratio <= 0) {
            throw line.bad_field({0, "WINDV"}, "a ratio or a voltage above 0");
        }
        if (has_control) {
            read_control(line, winding);
        }
        return winding;
    }

    double per_unit(double given, const Winding& winding) const {
        return ratio_unit_ == RatioUnit::kilovolts            ? given / bus(winding).base_kv
               : ratio_unit_ == RatioUnit::of_nominal_voltage ? given * winding.nominal_pu
                                                              : given;
    }

    void read_control(const PsseRecord& line, Winding& winding) const {
        const int mode_at = raw_.version >= 34 ? 15 : 6;
        const int range_at = mode_at + (raw_.version >= 35 ? 3 : 2);
        const double angle_degrees = line.number({2, "ANG"}, 0);
        winding.branch.shift_rad = angle_degrees * radians_per_degree;
        read_ratings(raw_, line, 3, winding.branch);
        const int mode = line.code({mode_at, "COD"}, 0, -5, 5);
        winding.correction = {{},
                              line.whole({range_at + 5, "TAB"}, 0),
                              winding.ratio,
                              angle_degrees,
                              std::abs(mode) == 3 || std::abs(mode) == 5,
                              line.line()};
        if (mode > 0) {
            raw_.simplified.add("controlled tap or shift, at its stored setting in a power flow",
                                "controlled taps or shifts, at their stored settings in a power flow",
                                line.line());
        }
        const bool in_kv = ratio_unit_ == RatioUnit::kilovolts;
        if ((mode == 1 || mode == 2) && (!in_kv || (line.has(range_at) && line.has(range_at + 1)))) {
            const double greatest = per_unit(line.number({range_at, "RMA"}, 1.1), winding);
            const double least = per_unit(line.number({range_at + 1, "RMI"}, 0.9), winding);
            // Some files leave the limits in per unit beside a winding in kV.
            constexpr double widest_factor = 4;
            if (least < greatest && least * widest_factor > winding.ratio &&
                greatest < winding.ratio * widest_factor) {
                winding.least_ratio = std::min(least, winding.ratio);
                winding.greatest_ratio = std::max(greatest, winding.ratio);
            }
        }
    }

    /// On the system base.
    Complex impedance(int first) const {
        const PsseColumn second{first + 1, "X"};
        Complex given(impedances_.number({first, "R"}, 0), impedances_.number(second));
        if (impedance_unit_ == ImpedanceUnit::on_system_base) {
            return given;
        }
        const double base_mva = own_base_mva(impedances_, first + 2, system_mva_);
        if (impedance_unit_ == ImpedanceUnit::loss_and_magnitude) {
            const double resistance = given.real() * megawatts_per_watt / base_mva;
            if (std::abs(resistance) > std::abs(given.imag())) {
                throw impedances_.bad_field(
                    second,
                    fmt::format("at least the {:g} per unit of resistance that the load loss gives, as "
                                "CZ is 3",
                                resistance));
            }
            given = {resistance, quadrature(given.imag(), resistance)};
        }
        return given * system_mva_ / base_mva;
    }

    /// With CM = 2 it is the no-load loss in W and the exciting current, both at winding 1's nominal voltage.
    void add_magnetizing(const Winding& winding, Branch& branch, bool at_from_bus) const {
        Complex admittance(first_.number({7, "MAG1"}, 0), first_.number({8, "MAG2"}, 0));
        if (first_.code({6, "CM"}, 1, 1, 2) == 2) {
            const double loss = admittance.real() * megawatts_per_watt / system_mva_;
            const double current =
                std::abs(admittance.imag()) * own_base_mva(impedances_, 2, system_mva_) / system_mva_;
            admittance =
                Complex(loss, -quadrature(current, loss)) / (winding.nominal_pu * winding.nominal_pu);
        }
        if (!std::isfinite(std::abs(admittance * branch.tap * branch.tap))) {
            throw first_.error("the magnetizing admittance is out of range in per unit; check the bases");
        }
        if (at_from_bus) {
            branch.from_shunt_pu = admittance * (branch.tap * branch.tap); // Behind the ratio.
        } else {
            branch.to_shunt_pu = admittance;
        }
    }

    void add_winding(const Winding& winding, BusIndex to, double far_ratio, Complex impedance_pu,
                     std::string name, bool switched_on) {
        Branch branch = winding.branch;
        branch.from = winding.bus;
        branch.to = to;
        branch.name = std::move(name);
        branch.circuit = first_.id(3);
        branch.kind = BranchKind::transformer;
        branch.tap = winding.ratio / far_ratio;
        branch.least_tap = winding.least_ratio / far_ratio;
        branch.greatest_tap = winding.greatest_ratio / far_ratio;
        branch.resistance_pu = impedance_pu.real() * far_ratio * far_ratio;
        branch.reactance_pu = impedance_pu.imag() * far_ratio * far_ratio;
        if (winding.correction.table != 0) {
            raw_.corrected_windings.emplace_back(winding.correction).branch =
                BranchIndex{raw_.network().branches.count()};
        }
        raw_.add_branch(first_, std::move(branch), switched_on);
    }

    /// Star points are numbered on from the next power of ten.
    BusIndex add_star_point(const Bus& first_bus, const std::string& name, bool is_live) {
        if (raw_.next_star_number == 0) {
            for (raw_.next_star_number = 1; raw_.next_star_number <= raw_.largest_bus_number;) {
                raw_.next_star_number *= 10;
            }
        }
        Bus star;
        star.number = ++raw_.next_star_number;
        star.name = std::string(star_point_prefix) + name;
        star.type = is_live ? BusType::load : BusType::isolated;
        star.area = first_bus.area;
        star.zone = first_bus.zone;
        star.voltage_pu = impedances_.number({9, "VMSTAR"}, 1);
        star.angle_rad = impedances_.number({10, "ANSTAR"}, 0) * radians_per_degree;
        // It is no real bus, so these are only wide enough never to bind.
        star.min_voltage_pu = 0.5;
        star.max_voltage_pu = 1.5;
        raw_.add_bus(first_, std::move(star));
        return BusIndex{raw_.network().buses.count() - 1};
    }

    RawReading& raw_;
    const PsseRecord& first_;
    PsseRecord impedances_;
    RatioUnit ratio_unit_;
    ImpedanceUnit impedance_unit_;
    double system_mva_;
};

/// Adds a line's points. Returns whether the table may go on, as no factor of 0 has ended it.
bool read_points(const PsseRecord& line, int first, int width, std::vector<CorrectionPoint>& points) {
    for (int at = first; at < line.size(); at += width) {
        const PsseColumn setting{at, "a tap or an angle"};
        const CorrectionPoint point{
            line.number(setting, 0),
            {line.number({at + 1, "a factor"}, 0), width == 3 ? line.number({at + 2, "a factor"}, 0) : 0}};
        if (point.factor == 0.0) {
            return false;
        }
        if (!points.empty() && point.setting < points.back().setting) {
            throw line.bad_field(setting, fmt::format("at least the {} before it", points.back().setting));
        }
        points.push_back(point);
    }
    return true;
}

/// Linear between the points, and level beyond them.
std::complex<double> factor_at(const std::vector<CorrectionPoint>& points, double setting) {
    const auto above = std::ranges::upper_bound(points, setting, {}, &CorrectionPoint::setting);
    if (above == points.begin() || above == points.end()) {
        return (above == points.begin() ? points.front() : points.back()).factor;
    }
    const CorrectionPoint& below = above[-1];
    return below.factor +
           (above->factor - below.factor) * ((setting - below.setting) / (above->setting - below.setting));
}

} // namespace

void read_transformer(RawReading& raw, const PsseRecord& record) {
    TransformerReader reader(raw, record);
    if (record.whole({2, "the third bus"}, 0) == 0) {
        reader.read_two_windings();
    } else {
        reader.read_three_windings();
    }
}

/// From version 34 the factors are complex, and a table runs over lines of six points.
void read_correction_table(RawReading& raw, const PsseRecord& record) {
    constexpr int full_line = 6 * 3;
    const std::int64_t number = record.whole({0, "the table's number"});
    if (raw.correction_tables.contains(number)) {
        throw record.bad_field({0, "the table's number"}, "one that no earlier table has");
    }
    std::vector<CorrectionPoint>& points = raw.correction_tables[number];
    if (raw.version < 34) {
        read_points(record, 1, 2, points);
        return;
    }
    for (bool more = read_points(record, 1, 3, points) && record.size() > full_line; more;) {
        const PsseRecord line = raw.continuation(record);
        if (line.size() < 2) {
            throw line.error("the impedance correction table above has no end; expected a point 0, 0, 0");
        }
        more = read_points(line, 0, 3, points) && line.size() >= full_line;
    }
}

void apply_correction_tables(RawReading& raw) {
    for (const CorrectedWinding& winding : raw.corrected_windings) {
        const auto table = raw.correction_tables.find(winding.table);
        if (table == raw.correction_tables.end() || table->second.empty()) {
            raw.left_out.add("impedance correction without its table",
                             "impedance corrections without their tables", winding.line);
            continue;
        }
        const bool by_angle = winding.controls_angle || table->second.front().setting <= 0;
        Branch& branch = raw.network().branches[winding.branch];
        const std::complex<double> impedance =
            std::complex(branch.resistance_pu, branch.reactance_pu) *
            factor_at(table->second, by_angle ? winding.angle_degrees : winding.ratio);
        if (!std::isfinite(std::abs(impedance))) {
            throw InputError({raw.scanner.where().file, winding.line},
                             "the corrected impedance is out of range; check the table's factors");
        }
        branch.resistance_pu = impedance.real();
        branch.reactance_pu = impedance.imag();
        raw.simplified.add("impedance corrected for its stored tap or shift alone",
                           "impedances corrected for their stored taps or shifts alone", winding.line);
    }
}

} // namespace gridrisk::psse
