#pragma once

#include "gridrisk/dynamics/dae.hpp"

#include <functional>
#include <memory>

namespace gridrisk {

/// Controls that move in a straight line from time 0 on, and then stay.
struct ControlRamp {
    Vector from;
    Vector to;
    double seconds = 0;

    static ControlRamp constant(const Vector& controls) { return {controls, controls, 0}; }
    double share(double time_s) const { return time_s < seconds ? time_s / seconds : 1; }
    void at(double time_s, Vector& controls) const;
};

/// Functions of the state. The integrator stops just after any of them changes sign.
struct Watch {
    int count = 0;
    std::function<void(ConstSpan y, std::span<double> values)> evaluate = {};
};

/// SUNDIALS IDAS on a `Dae`, which must outlive it. Threads may each use one of their own.
class Integrator {
public:
    enum class Stop { arrived, sign_changed, failed };
    /// Times closer than this are the same instant.
    static constexpr double instant_s = 1e-9;

    /// `y` must balance the network.
    Integrator(const Dae& dae, double time_s, ConstSpan y, ControlRamp ramp, double tolerance,
               Watch watch = {});
    Integrator(const Integrator&) = delete;
    Integrator& operator=(const Integrator&) = delete;
    ~Integrator();

    /// The steps do not depend on the times asked for: states are interpolated.
    Stop advance(double until_s);

    double time_s() const;
    ConstSpan state() const;
    std::int64_t steps() const;

private:
    class Ida;
    std::unique_ptr<Ida> ida_;
};

} // namespace gridrisk
