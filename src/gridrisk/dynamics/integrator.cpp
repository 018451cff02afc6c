// IDAS solves 0 = M dy/dt - F(y, controls) by variable-order BDF. Its Newton matrix is c M - dF/dy.

#include "gridrisk/dynamics/integrator.hpp"

#include "gridrisk/dynamics/sundials_handles.hpp"

#include <stdexcept>

namespace gridrisk {
namespace {

using sundials::check;
using sundials::Handle;
using sundials::values;

/// In one call. A grid that needs more has lost its solution.
constexpr long most_steps = 50000;
constexpr double first_step_s = 1e-4;
/// The algebraic variables start with a slope of 0, which a first step may take several tries to get over.
constexpr int most_error_test_failures = 20;

} // namespace

void ControlRamp::at(double time_s, Vector& controls) const {
    const double part = share(time_s);
    controls.resize(from.size());
    for (std::size_t index = 0; index < from.size(); ++index) {
        controls[index] = from[index] + part * (to[index] - from[index]);
    }
}

class Integrator::Ida {
public:
    Ida(const Dae& dae, double time_s, ConstSpan y, ControlRamp ramp, double tolerance, Watch watch)
        : dae_(dae), ramp_(std::move(ramp)), watch_(std::move(watch)), time_s_(time_s), matrix_(dae),
          y_(sundials::make_vector(dae.size(), matrix_.context())),
          slope_(sundials::make_vector(dae.size(), matrix_.context())),
          memory_(sundials::own(IDACreate(matrix_.context()))) {
        std::ranges::copy(y, values(y_.get()).begin());
        dae.evaluate(y, controls_at(time_s), values(slope_.get()));
        std::ranges::fill(values(slope_.get()).subspan(dae.differential_size()), 0.0);

        void* ida = memory_.get();
        check(IDASetErrFile(ida, nullptr));
        check(IDAInit(ida, residual, time_s, y_.get(), slope_.get()));
        check(IDASetUserData(ida, this));
        check(IDASStolerances(ida, tolerance, tolerance));
        check(IDASetLinearSolver(ida, matrix_.solver(), matrix_.matrix()));
        check(IDASetJacFn(ida, jacobian));
        check(IDASetMaxNumSteps(ida, most_steps));
        check(IDASetMaxErrTestFails(ida, most_error_test_failures));
        check(IDASetInitStep(ida, first_step_s));
        check(IDARootInit(ida, watch_.count, watched));
    }

    Stop advance(double until_s) {
        if (until_s - time_s_ < instant_s) {
            return Stop::arrived;
        }
        const int status = IDASolve(memory_.get(), until_s, &time_s_, y_.get(), slope_.get(), IDA_NORMAL);
        if (status == IDA_MEM_FAIL) {
            throw std::bad_alloc();
        }
        if (status < 0) {
            matrix_.throw_if_out_of_memory();
            return Stop::failed;
        }
        return status == IDA_ROOT_RETURN ? Stop::sign_changed : Stop::arrived;
    }

    double time_s() const { return time_s_; }
    ConstSpan state() const { return values(y_.get()); }

    std::int64_t steps() const {
        long count = 0;
        check(IDAGetNumSteps(memory_.get(), &count));
        return count;
    }

private:
    static Ida& self(void* data) { return *static_cast<Ida*>(data); }

    const Vector& controls_at(double time_s) {
        ramp_.at(time_s, controls_);
        return controls_;
    }

    static int residual(double time_s, N_Vector y, N_Vector slope, N_Vector result, void* data) {
        const Dae& dae = self(data).dae_;
        const std::span<double> out = values(result);
        dae.evaluate(values(y), self(data).controls_at(time_s), out);
        const ConstSpan slopes = values(slope);
        for (int at = 0; at < dae.differential_size(); ++at) {
            out[at] = slopes[at] - out[at];
        }
        for (double& each : out.subspan(dae.differential_size())) {
            each = -each;
        }
        return 0;
    }

    static int jacobian(double time_s, double c, N_Vector y, N_Vector /*slope*/, N_Vector /*residual*/,
                        SUNMatrix /*matrix*/, void* data, N_Vector /*work*/, N_Vector /*more_work*/,
                        N_Vector /*yet_more_work*/) {
        self(data).matrix_.fill(values(y), self(data).controls_at(time_s), c);
        return 0;
    }

    static int watched(double /*time_s*/, N_Vector y, N_Vector /*slope*/, double* out, void* data) {
        const Watch& watch = self(data).watch_;
        watch.evaluate(values(y), {out, static_cast<std::size_t>(watch.count)});
        return 0;
    }

    const Dae& dae_;
    ControlRamp ramp_;
    Watch watch_;
    Vector controls_;
    double time_s_;
    sundials::IterationMatrix matrix_; ///< Its context outlives all that follows.
    Handle<N_Vector> y_;
    Handle<N_Vector> slope_;
    Handle<void*> memory_;
};

Integrator::Integrator(const Dae& dae, double time_s, ConstSpan y, ControlRamp ramp, double tolerance,
                       Watch watch)
    : ida_(std::make_unique<Ida>(dae, time_s, y, std::move(ramp), tolerance, std::move(watch))) {}

Integrator::~Integrator() = default;

Integrator::Stop Integrator::advance(double until_s) {
    return ida_->advance(until_s);
}

double Integrator::time_s() const {
    return ida_->time_s();
}

ConstSpan Integrator::state() const {
    return ida_->state();
}

std::int64_t Integrator::steps() const {
    return ida_->steps();
}

} // namespace gridrisk
