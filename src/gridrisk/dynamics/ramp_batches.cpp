// A central difference over h errs by about h^2 from truncation, and by tolerance / h from the integrator,
// whose steps change with the controls. The sum is least near h = tolerance^(1/3), in units of a large move.

#include "gridrisk/dynamics/ramp_batches.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/parallel/packing.hpp"

namespace gridrisk {
namespace {

struct Difference {
    double objective = 0;
    double limit_measure = 0;
};

/// Empty if a simulation does not finish. The equations hold a little beyond a control's bounds too.
Bytes central_difference(const RampModel& model, const Vector& target, const Control& control) {
    const double step = std::cbrt(model.tight_tolerance()) * control.scale;
    const auto score_at = [&](double change) {
        Vector moved = target;
        moved[control.index] += change;
        return model.simulate(moved, model.tight_tolerance());
    };
    const RampScore up = score_at(step);
    const RampScore down = score_at(-step);
    if (!up.finished() || !down.finished()) {
        return {};
    }
    return pack(Difference{(up.objective() - down.objective()) / (2 * step),
                           (up.limit_measure() - down.limit_measure()) / (2 * step)});
}

} // namespace

RampScore RampBatches::score(const Vector& target) const {
    const auto simulate = [&](std::int64_t) { return pack(model_.simulate(target, model_.tolerance())); };
    return unpack<RampScore>(run_(1, "trial ramps", simulate).front());
}

std::vector<RampReplay> RampBatches::replay(const std::vector<Vector>& targets) const {
    const auto simulate = [&](std::int64_t task) { return pack(model_.replay(targets[task])); };
    return column(run_(std::ssize(targets), "replays", simulate), unpack<RampReplay>);
}

std::optional<RampGradient> RampBatches::gradient(GradientMethod method, const Vector& target,
                                                  const std::vector<Control>& controls) const {
    return method == GradientMethod::adjoint ? adjoints({target}, controls).front()
                                             : differences(target, controls);
}

std::vector<std::optional<RampGradient>> RampBatches::adjoints(const std::vector<Vector>& targets,
                                                               const std::vector<Control>& controls) const {
    const auto pick = [&](const Vector& slopes) {
        return column(controls, [&](const Control& control) { return slopes[control.index]; });
    };
    const auto sweep = [&](std::int64_t task) {
        const std::optional<RampGradient> all = adjoint_gradient(model_, targets[task]);
        return all ? pack(RampGradient{pick(all->objective), pick(all->limit_measure)}) : Bytes();
    };
    return column(run_(std::ssize(targets), "adjoint gradients", sweep), [](const Bytes& bytes) {
        return bytes.empty() ? std::nullopt : std::optional(unpack<RampGradient>(bytes));
    });
}

std::optional<RampGradient> RampBatches::differences(const Vector& target,
                                                     const std::vector<Control>& controls) const {
    const auto differ = [&](std::int64_t task) { return central_difference(model_, target, controls[task]); };
    RampGradient gradient;
    for (const Bytes& bytes : run_(std::ssize(controls), "finite differences", differ)) {
        if (bytes.empty()) {
            return std::nullopt;
        }
        const auto difference = unpack<Difference>(bytes);
        gradient.objective.push_back(difference.objective);
        gradient.limit_measure.push_back(difference.limit_measure);
    }
    return gradient;
}

} // namespace gridrisk
