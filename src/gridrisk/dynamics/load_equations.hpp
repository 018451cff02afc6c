#pragma once

// The exponential-recovery load of Hoffman et al. (2020), equation 4. With z = x / (T P0) and r = W / V0,
// the active part is
//
//     T dz / dt = r^steady - r^transient - z        P = k P0 (z + r^transient)
//
// and the reactive part is alike. W is the voltage V down to 0.7 p.u., and levels out at 0.6 below that. The
// load draws the current conj(S) V / W^2, so in a fault it becomes an impedance and the network stays
// solvable.

#include "gridrisk/core/index.hpp"
#include "gridrisk/dynamics/soft_limit.hpp"
#include "gridrisk/flow/ac_branch.hpp"

#include <array>
#include <cmath>

namespace gridrisk {

struct Recovery {
    double time_s = 10;
    double steady_exponent = 0;
    double transient_exponent = 2;
};

/// The active part, then the reactive one.
template <class Value>
using PerPart = std::array<Value, 2>;
inline constexpr int load_parts = 2;

struct Load {
    BusIndex bus{};
    PerPart<double> nominal_pu{};
    double nominal_voltage_pu = 1;

    /// A negative load is embedded generation, and a purely reactive one is plant.
    bool can_be_shed() const { return nominal_pu[0] > 0; }
};

inline constexpr SoftLimit load_voltage{.least = 0.7, .most = no_limit, .corner = 0.2};

/// A load's equations at one point. Slopes are by the voltage's magnitude.
class LoadPoint {
public:
    LoadPoint(const Load& load, const PerPart<Recovery>& recovery, const double* state, Complex voltage)
        : voltage_(voltage), magnitude_(std::sqrt(std::norm(voltage))), seen_(load_voltage(magnitude_)) {
        const double ratio = seen_.value / load.nominal_voltage_pu;
        const double log_slope = seen_.slope / seen_.value;
        for (int part = 0; part < load_parts; ++part) {
            const auto [time_s, steady_exponent, transient_exponent] = recovery[part];
            const double steady = raised(ratio, steady_exponent);
            const double transient = raised(ratio, transient_exponent);
            rate_[part] = {(steady - transient - state[part]) / time_s,
                           (steady_exponent * steady - transient_exponent * transient) * log_slope / time_s};
            demand_[part] = {load.nominal_pu[part] * (state[part] + transient),
                             load.nominal_pu[part] * transient_exponent * transient * log_slope};
        }
    }

    double voltage_pu() const { return magnitude_; }
    ValueAndSlope rate(int part) const { return rate_[part]; }
    /// At a load factor of 1, like all that follows.
    ValueAndSlope demand(int part) const { return demand_[part]; }
    double drawn_pu() const { return admittance().real() * magnitude_ * magnitude_; }

    Complex admittance() const { return Complex(demand_[0].value, -demand_[1].value) / square(); }
    Complex admittance_slope() const {
        return Complex(demand_[0].slope, -demand_[1].slope) / square() -
               admittance() * (2 * seen_.slope / seen_.value);
    }
    Complex current() const { return admittance() * voltage_; }
    Complex current_by_demand(int part) const {
        return (part == 0 ? voltage_ : Complex(voltage_.imag(), -voltage_.real())) / square();
    }

private:
    static double raised(double base, double exponent) {
        if (exponent == 0 || exponent == 1) {
            return exponent == 0 ? 1 : base;
        }
        return exponent == 2 ? base * base : std::pow(base, exponent);
    }

    double square() const { return seen_.value * seen_.value; }

    Complex voltage_;
    double magnitude_;
    ValueAndSlope seen_;
    PerPart<ValueAndSlope> rate_;
    PerPart<ValueAndSlope> demand_;
};

} // namespace gridrisk
