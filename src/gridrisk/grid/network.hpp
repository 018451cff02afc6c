#pragma once

#include "gridrisk/core/index.hpp"
#include "gridrisk/grid/unit_data.hpp"

#include <complex>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gridrisk {

inline constexpr double no_limit = std::numeric_limits<double>::infinity();

enum class BusType { load, generator, reference, isolated };

/// Degrees north and east.
struct Coordinates {
    double latitude = 0;
    double longitude = 0;
};

struct VoltageRange {
    double min_pu = 0;
    double max_pu = 0;
};

struct Bus {
    std::int64_t number = 0; ///< The user's id.
    std::string name;
    BusType type = BusType::load;
    double load_mw = 0;
    double shunt_mw = 0; ///< Drawn by the shunt conductance at 1 p.u.
    double base_kv = 0;
    std::int64_t area = 1;
    std::int64_t zone = 1;
    std::optional<Coordinates> coordinates{};

    double load_mvar = 0;
    double shunt_mvar = 0; ///< Injected by the shunt susceptance at 1 p.u.
    /// A switched shunt, if these differ. They then enclose `shunt_mvar`.
    double least_shunt_mvar = 0;
    double greatest_shunt_mvar = 0;
    double voltage_pu = 1; ///< As stored in the case, like the angle.
    double angle_rad = 0;
    double min_voltage_pu = 0.9;
    double max_voltage_pu = 1.1;
    std::optional<VoltageRange> emergency_voltage{}; ///< Encloses the normal limits, which hold without it.

    /// The part of `load_mw` and `load_mvar` that follows no profile, forecast or growth.
    double fixed_load_mw = 0;
    double fixed_load_mvar = 0;
    std::int64_t owner = 1;

    bool in_service() const { return type != BusType::isolated; }
    double scalable_load_mw() const { return load_mw - fixed_load_mw; }
    /// What the DC model draws here whatever the profile.
    double constant_mw() const { return fixed_load_mw + shunt_mw; }
    double demand_mw(double factor) const { return scalable_load_mw() * factor + constant_mw(); }
    void scale_load(double factor) {
        load_mw = scalable_load_mw() * factor + fixed_load_mw;
        load_mvar = (load_mvar - fixed_load_mvar) * factor + fixed_load_mvar;
    }
};

/// One of the loads or shunts whose sum a bus holds, as the case file has it.
struct BusDevice {
    enum class Kind { load, fixed_shunt, switched_shunt };

    Kind kind = Kind::load;
    BusIndex bus{};
    std::string id;
    bool in_service = true;
    std::complex<double> power_mva{}; ///< With the signs of the bus's load, or of its shunt.
    bool is_scalable = true;          ///< For a load.
    double fall_mvar = 0;             ///< How far a switched shunt can go from its setting, each way.
    double rise_mvar = 0;
};

/// What the case file says that a branch is. Most formats do not say.
enum class BranchKind { unstated, transformer, switching_device };

struct Branch {
    BusIndex from{};
    BusIndex to{};
    std::string name;
    double reactance_pu = 0; ///< May be negative, or 0.
    double tap = 1;
    double shift_rad = 0; ///< Flow = base MVA x (angle at from - angle at to - shift) / (reactance x tap).
    double rate_a_mw = 0; ///< 0 is unlimited.
    double rate_b_mw = 0;
    double rate_c_mw = 0;
    bool monitored = true; ///< The ratings of a branch that is not are ignored.
    /// The dispatcher sets the shift, at no cost, when these differ. They then enclose `shift_rad`.
    double least_shift_rad = 0;
    double greatest_shift_rad = 0;
    bool in_service = true; ///< False too when either end is out of service.
    bool stranded = false;  ///< Switched on in the file, and out of service only because an end is.

    double resistance_pu = 0;
    double charging_pu = 0;           ///< The total; half is at each end.
    double min_angle_rad = -no_limit; ///< Of the angle at from less the angle at to.
    double max_angle_rad = no_limit;
    /// A tap changer, if these differ. They then enclose `tap`.
    double least_tap = 0;
    double greatest_tap = 0;
    std::string circuit{}; ///< Tells parallel branches apart, in formats that have such an id.
    BranchKind kind = BranchKind::unstated;
    bool rating_is_current = false; ///< The ratings are then in MVA at 1 p.u.
    /// Line reactors and magnetizing admittance, beside each half of the charging. The DC model, which has no
    /// losses, leaves them out.
    std::complex<double> from_shunt_pu{};
    std::complex<double> to_shunt_pu{};
};

/// Branches in series that are switched as one circuit.
struct MultiSectionLine {
    BusIndex from{};
    BusIndex to{};
    std::string circuit;
    std::vector<BranchIndex> sections;
};

struct CostPoint {
    double output_mw = 0;
    double cost_per_hour = 0;
};

/// A cost curve as the user gave it: points if there are any, else the polynomial.
struct CostCurve {
    std::vector<double> polynomial; ///< $/h; entry n multiplies MW to the power n.
    std::vector<CostPoint> points;  ///< By strictly rising output; the end pieces extend beyond them.
};

/// Two straight lines through these points cut the corners off a unit's limits on P and Q.
struct CapabilityCurve {
    struct Point {
        double output_mw = 0;
        double min_mvar = 0;
        double max_mvar = 0;
    };

    Point low;
    Point high;
};

struct Generator {
    BusIndex bus{};
    std::string name;
    std::string fuel;
    double min_mw = 0;
    double max_mw = 0;
    CostCurve cost;
    double non_fuel_cost_per_mwh = 0; ///< The part of `cost` that does not follow the fuel's price.
    double non_fuel_start_cost = 0;   ///< Likewise, of each start.
    std::optional<UnitData> unit;     ///< A generator without it is always committed, and has no ramp limit.
    bool in_service = true;           ///< False too when its bus is out of service.
    bool stranded = false; ///< Switched on in the file, and out of service only because its bus is.

    double output_mw = 0; ///< As stored in the case, like the reactive output.
    double output_mvar = 0;
    double min_mvar = -no_limit;
    double max_mvar = no_limit;
    double voltage_setpoint_pu = 1;
    double base_mva = 0; ///< Of the machine; 0 if the case has none.
    std::optional<CapabilityCurve> capability{};
    CostCurve reactive_cost{};          ///< With Mvar in the place of MW.
    double case_ramp_mw_per_minute = 0; ///< 0 if the case has none. Those of `unit` come first.
    double case_start_cost = 0;         ///< $. Like the next, the default for unit data.
    double case_shutdown_cost = 0;
    std::string machine{}; ///< Tells a bus's units apart, in formats that have such an id.
};

/// An HVDC link. Its flow, from `from` to `to`, is the dispatcher's choice at no cost; equal limits fix it.
/// It joins no islands, and trips when either end is de-energised. The DC model leaves its losses out.
struct Link {
    struct Terminal {
        double output_mvar = 0; ///< Into the bus.
        double min_mvar = 0;
        double max_mvar = 0;
        double voltage_setpoint_pu = 1;
    };

    BusIndex from{};
    BusIndex to{};
    std::string name;
    double min_mw = 0;
    double max_mw = 0;
    bool in_service = true;

    double flow_mw = 0; ///< As stored in the case, at the from end.
    double fixed_loss_mw = 0;
    double loss_per_mw = 0; ///< Of the flow at the from end.
    Terminal from_terminal{};
    Terminal to_terminal{};
};

/// A limit on a weighted sum of branch flows, which holds before and after a contingency.
struct Interface {
    struct Term {
        BranchIndex branch{}; ///< In service.
        double weight = 1;
    };

    std::string name;
    std::vector<Term> terms;
    double min_mw = 0; ///< 0 or less; may be infinite.
    double max_mw = 0; ///< 0 or more; may be infinite.
};

class NameIndex;

/// Every row of a case, in file order, in service or not.
struct Network {
    double base_mva = 100;
    PerBus<Bus> buses;
    PerBranch<Branch> branches;
    PerGenerator<Generator> generators;
    PerLink<Link> links;
    std::vector<Interface> interfaces;
    /// For contingency lists to name. Only PSS/E's format has them.
    std::vector<BusDevice> bus_devices{};
    std::vector<MultiSectionLine> multi_section_lines{};

    /// Finds elements by their labels and their assets' ids. See `index_names`.
    std::shared_ptr<NameIndex> names{};
};

} // namespace gridrisk
