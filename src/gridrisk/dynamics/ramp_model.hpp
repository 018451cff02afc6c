#pragma once

// The objective of Hoffman et al. (2020), equation 1a, as a function of where the controls are ramped to:
//
//     final weight x (every penalty at the end) + mean over time of those on angle, voltage and frequency
//
// The mean is the trapezoidal rule on fixed samples of the integrator's continuous output. On the
// integrator's own steps it would jump whenever they change.

#include "gridrisk/dynamics/integrator.hpp"
#include "gridrisk/dynamics/penalties.hpp"

namespace gridrisk {

struct RampSettings {
    double ramp_s = 20;
    double horizon_s = 60; ///< From the start; longer than the ramp.
    double sample_s = 0.2; ///< At most.
    PenaltySettings penalties{};
    PathLimits limits{};
};

enum class RampEnd : std::int32_t {
    finished,
    hopeless, ///< Stopped half as far again as a limit.
    failed,   ///< The equations lost their solution.
};

/// Only `end`, `end_s` and `steps` mean anything unless it finished.
struct RampScore {
    RampEnd end = RampEnd::finished;
    double end_s = 0;
    std::int64_t steps = 0;
    PerQuantity penalties{};
    double limit_terms = 0;
    Extremes path{}; ///< Of the quantities that have limits.

    bool finished() const { return end == RampEnd::finished; }
    /// The paper's.
    double penalty() const { return penalties.sum(paper_quantities); }
    double objective() const { return penalties.sum(all_quantities); }
    double limit_measure() const { return gridrisk::limit_measure(limit_terms).value; }
};

/// A ramp in full, at a tighter tolerance and with its limits checked between the samples too.
struct RampReplay {
    RampScore score;
    Extremes at_end;
    Trajectory trajectory;
    Vector penalties; ///< For each sample, those of all quantities, weighted.

    static auto members(auto& self) {
        return std::tie(self.score, self.at_end, self.trajectory, self.penalties);
    }
};

/// Threads may share one. The grid must outlive it.
class RampModel {
public:
    /// Sees the state at the sample of that number.
    using Observer = std::function<void(std::size_t sample, const Instant& now)>;

    /// Throws `std::runtime_error` if the start's network has no solution.
    RampModel(const DynamicGrid& grid, const GridState& start, const RampSettings& settings);

    const Dae& dae() const { return dae_; }
    const RampSettings& settings() const { return settings_; }
    const Vector& start_controls() const { return controls_; }
    Instant start() const { return {dae_, y_, controls_}; }
    const Vector& times() const { return times_; }
    ControlRamp ramp_to(const Vector& target) const { return {controls_, target, settings_.ramp_s}; }
    /// What a quantity's penalty at a sample counts for in the objective.
    double sample_weight(std::size_t sample, Quantity quantity) const;

    double tolerance() const { return dae_.grid().settings.tolerance; }
    /// For finite differences and the replay.
    double tight_tolerance() const { return tolerance() / 100; }

    RampScore simulate(const Vector& target, double tolerance, const Observer& observe = {}) const;
    RampReplay replay(const Vector& target) const;

private:
    RampScore integrate(const Vector& target, double tolerance, int checks_per_sample,
                        const Observer& observe) const;
    void score_sample(std::size_t sample, const Instant& now, RampScore& score) const;
    double excursion(ConstSpan y) const;

    RampSettings settings_;
    Dae dae_;
    Vector controls_;
    Vector y_;
    Vector times_;
};

} // namespace gridrisk
