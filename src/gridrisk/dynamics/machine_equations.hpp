#pragma once

// The flux-decay machine of Hoffman et al. (2020), equation 3, per unit on the machine's base, with the slip
// s in Hz. Angles count from the island's centre of inertia, whose slip is s_c. So a grid that has settled
// off its nominal frequency f0 stands still, and the angle is that of their equation 5.
//
//     Vd = V sin(delta - theta)    Id = (E'q - Vq) / X'd    Pe = Vd Id + Vq Iq
//     Vq = V cos(delta - theta)    Iq = Vd / Xq
//
//                 d delta / dt = 2 pi (s - s_c)
//     (2 H / f0)  d s     / dt = Tm - Pe - D s / f0 - Dc (s - s_c) / f0
//           T'do  d E'q   / dt = Efd - E'q - (Xd - X'd) Id
//             TA  d Efd   / dt = limit(KA (Vref - V)) - Efd
//            Tch  d Tm    / dt = limit(Pref - s / (f0 R)) - Tm
//
// The damper Dc, the droop R and the limits are additions. A classical machine is the case Xq = X'd with an
// infinite T'do and TA, so time constants are kept as their inverses.

#include "gridrisk/core/index.hpp"
#include "gridrisk/dynamics/soft_limit.hpp"
#include "gridrisk/flow/ac_branch.hpp"

#include <cmath>
#include <numbers>

namespace gridrisk {

struct MachineState {
    enum Slot { angle_slot, slip_slot, flux_slot, field_slot, torque_slot, slots };

    double angle_rad = 0;
    double slip_hz = 0;
    double flux_pu = 0; ///< E'q.
    double field_pu = 0;
    double torque_pu = 0;

    static MachineState from(const double* y) {
        return {y[angle_slot], y[slip_slot], y[flux_slot], y[field_slot], y[torque_slot]};
    }

    void put(double* y) const {
        y[angle_slot] = angle_rad;
        y[slip_slot] = slip_hz;
        y[flux_slot] = flux_pu;
        y[field_slot] = field_pu;
        y[torque_slot] = torque_pu;
    }
};

struct Machine {
    GeneratorIndex generator{};
    BusIndex bus{};
    double size = 1;            ///< Its base over the system's.
    double acceleration = 0;    ///< f0 / 2H.
    double damping_per_hz = 0;  ///< D / f0.
    double damper_per_hz = 0;   ///< Dc / f0.
    double governor_per_hz = 0; ///< 1 / (f0 R).
    double d_admittance = 0;    ///< 1 / X'd.
    double q_admittance = 0;    ///< 1 / Xq.
    double reaction_pu = 0;     ///< Xd - X'd.
    double field_rate = 0;
    double exciter_gain = 0;
    double exciter_rate = 0;
    double turbine_rate = 0;
    SoftLimit field_limit{};
    SoftLimit turbine_limit{};

    double inertia() const { return size / acceleration; }
};

/// What a machine sees of the rest.
struct MachineInputs {
    Complex voltage;
    double centre_slip_hz = 0;
    double voltage_setpoint_pu = 0;
    double power_setpoint_pu = 0;
};

/// A machine's equations at one point.
class MachinePoint {
public:
    /// The derivatives of the stator's quantities by one variable.
    struct StatorSlopes {
        double d_current;
        double power;
        Complex injection;
    };

    MachinePoint(const Machine& machine, const MachineState& state, const MachineInputs& inputs)
        : machine_(machine), state_(state), inputs_(inputs), sin_(std::sin(state.angle_rad)),
          cos_(std::cos(state.angle_rad)), vd_(inputs.voltage.real() * sin_ - inputs.voltage.imag() * cos_),
          vq_(inputs.voltage.real() * cos_ + inputs.voltage.imag() * sin_),
          id_((state.flux_pu - vq_) * machine.d_admittance), iq_(vd_ * machine.q_admittance),
          magnitude_(std::sqrt(vd_ * vd_ + vq_ * vq_)) {}

    double power_pu() const { return vd_ * id_ + vq_ * iq_; }
    double voltage_pu() const { return magnitude_; }
    /// The current into the bus, on the system's base.
    Complex injection() const { return to_network(id_, iq_); }

    MachineState rates() const {
        const double relative_hz = state_.slip_hz - inputs_.centre_slip_hz;
        const double drag = machine_.damping_per_hz * state_.slip_hz + machine_.damper_per_hz * relative_hz;
        return {2 * std::numbers::pi * relative_hz,
                machine_.acceleration * (state_.torque_pu - power_pu() - drag),
                machine_.field_rate * (state_.field_pu - state_.flux_pu - machine_.reaction_pu * id_),
                machine_.exciter_rate * (field_order().value - state_.field_pu),
                machine_.turbine_rate * (turbine_order().value - state_.torque_pu)};
    }

    double field_rate_by_setpoint() const {
        return machine_.exciter_rate * field_order().slope * machine_.exciter_gain;
    }
    double torque_rate_by_setpoint() const { return machine_.turbine_rate * turbine_order().slope; }

    StatorSlopes by_real_voltage() const { return slopes(sin_, cos_, 0); }
    StatorSlopes by_imaginary_voltage() const { return slopes(-cos_, sin_, 0); }
    StatorSlopes by_flux() const { return slopes(0, 0, 1); }
    StatorSlopes by_angle() const {
        StatorSlopes result = slopes(vq_, -vd_, 0);
        result.injection += to_network(-iq_, id_); // The axes themselves turn.
        return result;
    }

private:
    ValueAndSlope field_order() const {
        return machine_.field_limit(machine_.exciter_gain * (inputs_.voltage_setpoint_pu - magnitude_));
    }

    ValueAndSlope turbine_order() const {
        return machine_.turbine_limit(inputs_.power_setpoint_pu - machine_.governor_per_hz * state_.slip_hz);
    }

    Complex to_network(double d, double q) const {
        return {machine_.size * (d * sin_ + q * cos_), machine_.size * (q * sin_ - d * cos_)};
    }

    StatorSlopes slopes(double of_vd, double of_vq, double of_flux) const {
        const double of_id = (of_flux - of_vq) * machine_.d_admittance;
        const double of_iq = of_vd * machine_.q_admittance;
        return {of_id, of_vd * id_ + vd_ * of_id + of_vq * iq_ + vq_ * of_iq, to_network(of_id, of_iq)};
    }

    const Machine& machine_;
    MachineState state_;
    MachineInputs inputs_;
    double sin_;
    double cos_;
    double vd_;
    double vq_;
    double id_;
    double iq_;
    double magnitude_;
};

} // namespace gridrisk
