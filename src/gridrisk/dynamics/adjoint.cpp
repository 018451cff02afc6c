// Let s_n be the derivative of y at sample n by a control's target, and f_n = A_n s_n + B_n that of F, with
// A = dF/dy and B = (share of the ramp) x dF/dcontrol. The trapezoidal rule on the differential equations,
// with the algebraic ones held at each sample, is
//
//     c_n M (s_n - s_{n-1}) - f_n - M f_{n-1} = 0,        c_n = 2 / (t_n - t_{n-1}),  s_0 = 0.
//
// A sum over the samples has the derivative sum of g_n^T s_n. Give the n-th equation the multiplier l_n, and
// write m_n = l_n + M l_{n+1}. The terms in s_n cancel if, from the last sample back,
//
//     (c_n M - A_n)^T m_n = g_n + (c_n + c_{n+1}) M l_{n+1},
//
// and the derivative is then the sum of m_n^T B_n, for all controls at once. The matrix is the integrator's
// own. The rule is A-stable, so the sweep need not follow the rotor swings that the last sample excites in
// the multipliers, as the error control of IDAS's backward integration would.

#include "gridrisk/dynamics/adjoint.hpp"

#include "gridrisk/dynamics/sundials_handles.hpp"

namespace gridrisk {
namespace {

/// The sweep for one sum.
class Multipliers {
public:
    Multipliers(const Dae& dae, std::size_t controls)
        : dae_(dae), slopes_(dae.size() + controls), later_(dae.differential_size()), gradient_(controls) {}

    /// To be filled with g_n, followed by the sample's direct derivatives by the controls.
    std::span<double> cleared_slopes() {
        std::ranges::fill(slopes_, 0.0);
        return slopes_;
    }

    void step_back(sundials::IterationMatrix& matrix, const Instant& now, double both_c, double ramp_share) {
        const std::span<double> m = std::span(slopes_).first(dae_.size());
        for (std::size_t at = 0; at < later_.size(); ++at) {
            m[at] += both_c * later_[at];
        }
        matrix.solve_transposed(m);
        for (std::size_t at = 0; at < later_.size(); ++at) {
            later_[at] = m[at] - later_[at];
        }
        dae_.add_control_slopes(now.y, now.controls, m, ramp_share, gradient_);
        for (std::size_t control = 0; control < gradient_.size(); ++control) {
            gradient_[control] += ramp_share * slopes_[m.size() + control];
        }
    }

    const Vector& gradient() const { return gradient_; }

private:
    const Dae& dae_;
    Vector slopes_;
    Vector later_; ///< M l_{n+1}.
    Vector gradient_;
};

} // namespace

std::optional<RampGradient> adjoint_gradient(const RampModel& model, const Vector& target) {
    std::vector<Vector> states;
    const RampScore score = model.simulate(target, model.tolerance(), [&](std::size_t, const Instant& now) {
        states.emplace_back(now.y.begin(), now.y.end());
    });
    if (!score.finished()) {
        return std::nullopt;
    }
    const Vector& times = model.times();
    const ControlRamp ramp = model.ramp_to(target);
    const double limit_scale = limit_measure(score.limit_terms).slope;
    sundials::IterationMatrix matrix(model.dae());
    Multipliers of_objective(model.dae(), target.size());
    Multipliers of_limits(model.dae(), target.size());
    Vector controls;
    double later_c = 0;
    for (std::size_t sample = times.size() - 1; sample > 0; --sample) {
        ramp.at(times[sample], controls);
        const Instant now{model.dae(), states[sample], controls};
        const double c = 2 / (times[sample] - times[sample - 1]);
        matrix.fill(now.y, controls, c);
        if (!matrix.factorise()) {
            return std::nullopt;
        }
        const std::span<double> slopes = of_objective.cleared_slopes();
        for (const Quantity quantity : all_quantities) {
            if (const double weight = model.sample_weight(sample, quantity); weight > 0) {
                add_penalty_slopes(now, quantity, model.settings().penalties, weight, slopes);
            }
        }
        of_objective.step_back(matrix, now, c + later_c, ramp.share(times[sample]));
        if (limit_scale > 0) {
            add_limit_slopes(now, model.settings().limits, limit_scale, of_limits.cleared_slopes());
            of_limits.step_back(matrix, now, c + later_c, ramp.share(times[sample]));
        }
        later_c = c;
    }
    return RampGradient{of_objective.gradient(), of_limits.gradient()};
}

} // namespace gridrisk
