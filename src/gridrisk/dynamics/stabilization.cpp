#include "gridrisk/dynamics/stabilization.hpp"

#include "gridrisk/core/ranges.hpp"

namespace gridrisk {
namespace {

struct GaussPoint {
    double share;
    double weight;
};

/// Gauss-Legendre on 0 to 1.
constexpr std::array<GaussPoint, 4> gauss_points{{{0.0694318442029737, 0.1739274225687269},
                                                  {0.3300094782075719, 0.3260725774312731},
                                                  {0.6699905217924281, 0.3260725774312731},
                                                  {0.9305681557970263, 0.1739274225687269}}};

/// Ramps that keep the limits come first, by objective; then the others, by how far they go. A limit that the
/// start itself breaks counts as kept if the ramp goes little further.
class Preference {
public:
    explicit Preference(const RampModel& model) : limits_(model.settings().limits) {
        constexpr double little_further = 1.01;
        const double at_start = path_extremes(model.start()).excursion(limits_);
        allowed_ = at_start > 1 ? at_start * little_further : 1;
    }

    using Rank = std::pair<double, double>;

    Rank rank(double excursion, double objective) const { return {std::max(excursion, allowed_), objective}; }
    Rank rank(const RampScore& score) const {
        return score.finished() ? rank(score.path.excursion(limits_), score.objective()) : Rank{no_limit, 0};
    }

private:
    PathLimits limits_;
    double allowed_;
};

struct Choice {
    Vector target;
    RampReplay replay;
};

/// Replays iterates from the most promising on, until the best replay is as good as the next one promises.
Choice choose_answer(const RampBatches& batches, const MarginSearch& search, const RampReplay& idle) {
    const Preference preference(batches.model());
    const auto promised = [&](std::size_t at) {
        return preference.rank(search.history[at].excursion, search.history[at].objective);
    };
    std::vector<std::size_t> order(search.targets.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, promised);

    Choice best{batches.model().start_controls(), idle};
    for (const std::size_t at : order) {
        if (preference.rank(best.replay.score) <= promised(at)) {
            break;
        }
        RampReplay replay = std::move(batches.replay({search.targets[at]}).front());
        if (preference.rank(replay.score) < preference.rank(best.replay.score)) {
            best = {search.targets[at], std::move(replay)};
        }
    }
    return best;
}

/// The shares add up to the whole fall, as the gradient's integral along a line does. They are NaN if a ramp
/// on that line does not finish.
std::vector<ControlAction> rank_actions(const RampBatches& batches, std::vector<Control> moved,
                                        const Vector& target) {
    std::erase_if(moved, [&](const Control& control) { return target[control.index] == control.start; });
    if (moved.empty()) {
        return {};
    }
    const ControlRamp line{batches.model().start_controls(), target, 1};
    const auto gradients = batches.adjoints(column(gauss_points,
                                                   [&](const GaussPoint& point) {
                                                       Vector partial;
                                                       line.at(point.share, partial);
                                                       return partial;
                                                   }),
                                            moved);
    std::vector<ControlAction> actions;
    for (const Control& control : moved) {
        double mean_slope = 0;
        for (std::size_t point = 0; const auto& gradient : gradients) {
            mean_slope +=
                gauss_points[point++].weight *
                (gradient ? gradient->objective[actions.size()] : std::numeric_limits<double>::quiet_NaN());
        }
        const double to = target[control.index];
        actions.push_back({control, to, mean_slope * (control.start - to)});
    }
    std::ranges::stable_sort(actions, std::greater(), [](const ControlAction& action) {
        return std::isnan(action.benefit)
                   ? std::abs(action.target - action.control.start) / action.control.scale
                   : action.benefit;
    });
    return actions;
}

/// While a voltage or an overload dominates, the gradient speaks against restoring any load near it, though
/// that is worth most once the trouble is gone. So a load also counts with the slope of its own penalties.
Vector slopes_for_selection(const RampModel& model, const std::vector<Control>& controls, Vector slopes) {
    const PenaltySettings& penalties = model.settings().penalties;
    Vector own(model.dae().size() + model.start_controls().size());
    for (const Quantity quantity : {Quantity::load, Quantity::unserved}) {
        add_penalty_slopes(model.start(), quantity, penalties, penalties.final_weight, own);
    }
    for (std::size_t at = 0; const Control& control : controls) {
        const double slope = own[model.dae().size() + control.index];
        slopes[at] = control.promise(slope) > control.promise(slopes[at]) ? slope : slopes[at];
        ++at;
    }
    return slopes;
}

StabilizationEnd judge(const RampModel& model, const RampScore& answer) {
    const PathLimits& limits = model.settings().limits;
    if (path_extremes(model.start()).excursion(limits) > 1) {
        return StabilizationEnd::start_beyond_limits;
    }
    return answer.path.excursion(limits) > 1 ? StabilizationEnd::limits_broken : StabilizationEnd::verified;
}

} // namespace

std::string_view name_of(StabilizationEnd end) {
    return std::array{"verified", "start_beyond_limits", "limits_broken", "unstable"}.at(position(end));
}

Stabilization stabilize(const RampModel& model, const SearchSettings& settings, const FanOut& run) {
    const RampBatches batches(model, run);
    Stabilization result;
    result.controls = list_controls(model, settings.ranges);
    result.before = std::move(batches.replay({model.start_controls()}).front());
    if (!result.before.score.finished()) {
        return result;
    }
    const auto gradient = batches.gradient(settings.gradient, model.start_controls(), result.controls);
    if (!gradient) {
        return result;
    }
    result.slopes = gradient->objective;
    result.chosen = select_controls(
        result.controls, slopes_for_selection(model, result.controls, result.slopes), settings.variables);
    const auto variables = column(result.chosen, [&](int at) { return result.controls[at]; });

    MarginSearch search = search_margins(batches, variables, result.before.score, settings);
    result.search = search.status;
    if (search.status == InteriorStatus::evaluation_failed) {
        return result;
    }
    Choice answer = choose_answer(batches, search, result.before);
    result.history = std::move(search.history);
    result.actions = rank_actions(batches, variables, answer.target);
    result.after = std::move(answer.replay);
    result.end = judge(model, result.after.score);
    return result;
}

} // namespace gridrisk
