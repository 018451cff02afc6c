// Problem 1 of Hoffman et al. (2020) in sequential form: the solver sees only the controls' moves, each over
// its scale, and one row for the path limits. A hopeless run is a point that cannot be evaluated.
//
// A central difference over h errs by about h^2 from truncation, and by tolerance / h from the integrator,
// whose steps change with the controls. The sum is least near h = tolerance^(1/3), in units of a large move.

#include "gridrisk/dynamics/margin_search.hpp"

#include "gridrisk/core/ranges.hpp"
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

namespace {

/// Most loads start on a bound and should stay near it, so the barrier starts low.
constexpr double initial_barrier = 1e-3;
constexpr double start_margin = 0.01;
/// The integrator's noise allows no more.
constexpr double solver_tolerance = 1e-5;
/// If the first sample alone gives this much of the limit measure, no control can be relied on to keep it.
constexpr double unavoidable_measure = 0.5;

/// From a start at or beyond a limit, a ramp only has to do no worse than leaving things alone.
double allowed_limit_measure(const RampModel& model, const RampScore& idle) {
    const double at_start = limit_measure(limit_terms(model.start(), model.settings().limits)).value;
    return at_start > unavoidable_measure ? std::max(1.0, idle.limit_measure()) : 1;
}

class MarginProgram : public NonlinearProgram {
public:
    MarginProgram(const RampBatches& batches, const std::vector<Control>& variables, GradientMethod method,
                  double allowed_measure)
        : batches_(batches), variables_(variables), method_(method), allowed_measure_(allowed_measure) {
        for (int column = 0; const Control& control : variables) {
            shape_.start.push_back(0);
            shape_.variables.push_back({(control.least - control.start) / control.scale,
                                        (control.most - control.start) / control.scale});
            shape_.jacobian.push_back({0, column++});
        }
        shape_.rows.push_back({.upper = 1});
    }

    const ProgramShape& shape() const override { return shape_; }

    bool values(std::span<const double> x, double& objective, std::span<double> rows) override {
        Vector target = target_of(x);
        const RampScore score = batches_.score(target);
        trials_.emplace_back(std::move(target), score);
        objective = score.objective();
        rows[0] = score.limit_measure() / allowed_measure_;
        return score.finished();
    }

    bool derivatives(std::span<const double> x, std::span<double> gradient,
                     std::span<double> jacobian) override {
        const std::optional<RampGradient> slopes = batches_.gradient(method_, target_of(x), variables_);
        for (std::size_t at = 0; slopes && at < variables_.size(); ++at) {
            gradient[at] = slopes->objective[at] * variables_[at].scale;
            jacobian[at] = slopes->limit_measure[at] * variables_[at].scale / allowed_measure_;
        }
        return slopes.has_value();
    }

    void note_iterate(const InteriorIteration& step, std::span<const double> x, MarginSearch& search) {
        Vector target = target_of(x);
        const auto trial = std::ranges::find(trials_, target, &Trial::first);
        const RampScore score = trial != trials_.end() ? trial->second : batches_.score(target);
        const auto stopped =
            std::ranges::count_if(trials_, [](const Trial& each) { return !each.second.finished(); });
        search.history.push_back({step.iteration, static_cast<std::int32_t>(trials_.size()),
                                  static_cast<std::int32_t>(stopped), score.penalty(), score.objective(),
                                  score.path.excursion(batches_.model().settings().limits), step.primal_step,
                                  step.barrier});
        search.targets.push_back(std::move(target));
        trials_.clear();
    }

private:
    using Trial = std::pair<Vector, RampScore>;

    Vector target_of(std::span<const double> x) const {
        Vector target = batches_.model().start_controls();
        for (std::size_t at = 0; const Control& control : variables_) {
            target[control.index] =
                std::clamp(control.start + x[at++] * control.scale, control.least, control.most);
        }
        return target;
    }

    const RampBatches& batches_;
    const std::vector<Control>& variables_;
    GradientMethod method_;
    double allowed_measure_;
    ProgramShape shape_;
    std::vector<Trial> trials_; ///< Since the last iterate.
};

} // namespace

MarginSearch search_margins(const RampBatches& batches, const std::vector<Control>& variables,
                            const RampScore& idle, const SearchSettings& settings) {
    MarginSearch search;
    if (variables.empty()) {
        return search;
    }
    MarginProgram program(batches, variables, settings.gradient,
                          allowed_limit_measure(batches.model(), idle));
    InteriorOptions options;
    options.curvature = Curvature::quasi_newton;
    options.max_iterations = settings.iterations;
    options.feasibility_tolerance = solver_tolerance;
    options.optimality_tolerance = solver_tolerance;
    options.initial_barrier = initial_barrier;
    options.start_margin = start_margin;
    options.on_iteration = [&](const InteriorIteration& step, std::span<const double> x) {
        program.note_iterate(step, x, search);
        if (settings.on_iteration) {
            settings.on_iteration(search.history.back());
        }
        return true;
    };
    search.status = minimise(program, options).status;
    return search;
}

} // namespace gridrisk
