#include "gridrisk/dynamics/ramp_model.hpp"

#include "gridrisk/dynamics/network_solution.hpp"

#include <stdexcept>

namespace gridrisk {
namespace {

/// The relaxed limits of the paper's events, as a multiple of the true ones.
constexpr double hopeless_excursion = 1.5;
constexpr int replay_checks_per_sample = 10;

/// The ramp's end is a sample, so that no interval has a corner inside it.
Vector sample_times(const RampSettings& settings) {
    Vector times{0};
    for (const double end_s : {settings.ramp_s, settings.horizon_s}) {
        const double start_s = times.back();
        const int count =
            static_cast<int>(std::ceil((end_s - start_s - Integrator::instant_s) / settings.sample_s));
        for (int index = 1; index <= count; ++index) {
            times.push_back(std::lerp(start_s, end_s, static_cast<double>(index) / count));
        }
    }
    return times;
}

} // namespace

RampModel::RampModel(const DynamicGrid& grid, const GridState& start, const RampSettings& settings)
    : settings_(settings), dae_(grid, start), controls_(start.controls), y_(dae_.pack(start)),
      times_(sample_times(settings)) {
    if (!solve_network(dae_, controls_, y_)) {
        throw std::runtime_error("the network has no solution in the starting state");
    }
}

double RampModel::sample_weight(std::size_t sample, Quantity quantity) const {
    const std::size_t last = times_.size() - 1;
    const double final_weight = sample == last ? settings_.penalties.final_weight : 0;
    if (std::ranges::count(path_quantities, quantity) == 0) {
        return final_weight;
    }
    const double span_s = times_[std::min(sample + 1, last)] - times_[sample == 0 ? 0 : sample - 1];
    return final_weight + span_s / (2 * times_.back());
}

double RampModel::excursion(ConstSpan y) const {
    return path_extremes({dae_, y, controls_}).excursion(settings_.limits);
}

void RampModel::score_sample(std::size_t sample, const Instant& now, RampScore& score) const {
    for (const Quantity quantity : all_quantities) {
        if (const double weight = sample_weight(sample, quantity); weight > 0) {
            score.penalties[quantity] += weight * penalty(now, quantity, settings_.penalties);
        }
    }
    score.limit_terms += limit_terms(now, settings_.limits);
}

RampScore RampModel::integrate(const Vector& target, double tolerance, int checks_per_sample,
                               const Observer& observe) const {
    const ControlRamp ramp = ramp_to(target);
    const double hopeless = hopeless_excursion * std::max(1.0, excursion(y_));
    const Watch watch{1, [&](ConstSpan y, std::span<double> values) { values[0] = excursion(y) - hopeless; }};
    Integrator integrator(dae_, 0, y_, ramp, tolerance, watch);
    RampScore score;
    Vector controls;
    for (std::size_t sample = 0; sample < times_.size() && score.finished(); ++sample) {
        const double from_s = times_[sample == 0 ? 0 : sample - 1];
        for (int check = 1; check <= checks_per_sample && score.finished(); ++check) {
            const Integrator::Stop stop = integrator.advance(
                std::lerp(from_s, times_[sample], static_cast<double>(check) / checks_per_sample));
            if (stop != Integrator::Stop::arrived) {
                score.end = stop == Integrator::Stop::failed ? RampEnd::failed : RampEnd::hopeless;
            }
            score.path.include_path({dae_, integrator.state(), controls_});
        }
        if (score.finished()) {
            ramp.at(times_[sample], controls);
            const Instant now{dae_, integrator.state(), controls};
            score_sample(sample, now, score);
            if (observe) {
                observe(sample, now);
            }
        }
    }
    score.end_s = integrator.time_s();
    score.steps = integrator.steps();
    return score;
}

RampScore RampModel::simulate(const Vector& target, double tolerance, const Observer& observe) const {
    return integrate(target, tolerance, 1, observe);
}

RampReplay RampModel::replay(const Vector& target) const {
    RampReplay replay;
    const auto record = [&](std::size_t sample, const Instant& now) {
        replay.trajectory.record(dae_, times_[sample], now.y, now.controls);
        for (const Quantity quantity : all_quantities) {
            replay.penalties.push_back(penalty(now, quantity, settings_.penalties));
            if (sample + 1 == times_.size()) {
                replay.at_end.include(now, quantity);
            }
        }
    };
    replay.score = integrate(target, tight_tolerance(), replay_checks_per_sample, record);
    return replay;
}

} // namespace gridrisk
