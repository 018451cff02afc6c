// Between switchings the equations are fixed, and one integrator runs. It stops for each sample, each
// disturbance, each relay that picks up or resets, and each timer that runs out. A switching makes new
// equations of what is still live, balances their network, and starts a new integrator.

#include "gridrisk/dynamics/emergency.hpp"

#include "gridrisk/dynamics/integrator.hpp"
#include "gridrisk/dynamics/network_solution.hpp"
#include "gridrisk/dynamics/switching.hpp"

namespace gridrisk {
namespace {

/// Measures how long the state has stayed near where it once was.
class Stillness {
public:
    explicit Stillness(double within) : within_(within) {}

    void reset() { anchor_.clear(); }

    double seconds(double time_s, ConstSpan y) {
        if (!std::ranges::equal(anchor_, y,
                                [&](double was, double is) { return std::abs(is - was) < within_; })) {
            anchor_.assign(y.begin(), y.end());
            since_s_ = time_s;
        }
        return time_s - since_s_;
    }

private:
    double within_;
    Vector anchor_;
    double since_s_ = 0;
};

class Cascade {
public:
    Cascade(const DynamicGrid& grid, std::span<const Disturbance> disturbances,
            const EmergencySettings& settings)
        : grid_(grid), settings_(settings), pending_(disturbances), state_(grid.initial),
          relays_(grid, settings.relays), stillness_(settings.settled_within_pu) {}

    EmergencyRun run() && {
        start_on(std::make_unique<Dae>(grid_, state_));
        while (!end_) {
            if (is_now(next_switching_s())) {
                switch_over();
            } else if (is_now(next_sample_s())) {
                take_sample();
            } else {
                advance();
            }
        }
        stop_integrator();
        if (end_ != EmergencyEnd::collapsed) {
            balance_last_state();
        }
        return {{*end_, time_s_, steps_, std::move(events_), std::move(state_)}, std::move(trajectory_)};
    }

private:
    bool is_now(double time_s) const { return time_s - time_s_ < Integrator::instant_s; }

    double next_sample_s() const {
        return std::min(static_cast<double>(trajectory_.time_s.size()) * settings_.sample_s,
                        settings_.duration_s);
    }

    double next_switching_s() const {
        return std::min(pending_.empty() ? no_limit : pending_.front().time_s, relays_.next_action_s());
    }

    void collapse(EventCause cause, GridElement element = {}) {
        events_.push_back({time_s_, EventKind::collapse, cause, element});
        end_ = EmergencyEnd::collapsed;
    }

    void advance() {
        const double until_s = std::min(next_sample_s(), next_switching_s());
        const Integrator::Stop stop = integrator_->advance(until_s);
        time_s_ = stop == Integrator::Stop::arrived ? until_s : integrator_->time_s();
        if (stop == Integrator::Stop::failed) {
            collapse(EventCause::no_solution);
        } else if (stop == Integrator::Stop::sign_changed) {
            relays_.observe(time_s_, integrator_->state());
        }
    }

    void take_sample() {
        trajectory_.record(*dae_, next_sample_s(), integrator_->state(), state_.controls);
        if (stillness_.seconds(time_s_, integrator_->state()) >= settling_window_s &&
            next_switching_s() == no_limit) {
            end_ = EmergencyEnd::settled;
        } else if (is_now(settings_.duration_s)) {
            end_ = EmergencyEnd::unsettled;
        }
    }

    void stop_integrator() {
        if (integrator_) {
            dae_->unpack(integrator_->state(), state_);
            steps_ += integrator_->steps();
            integrator_.reset();
        }
    }

    /// An interpolated state balances the network only to the integrator's tolerance.
    void balance_last_state() {
        if (Vector y = dae_->pack(state_); solve_network(*dae_, state_.controls, y)) {
            dae_->unpack(y, state_);
        } else {
            collapse(EventCause::no_solution);
        }
    }

    void switch_over() {
        stop_integrator();
        Switching switching(grid_, state_, time_s_, events_);
        for (const RelayAction& action : relays_.act(time_s_)) {
            if (!settings_.relays.enabled) {
                collapse(action.cause, action.element);
                return;
            }
            switching.apply(action);
        }
        for (; !pending_.empty() && is_now(pending_.front().time_s); pending_ = pending_.subspan(1)) {
            switching.apply(pending_.front());
        }
        auto next = std::make_unique<Dae>(grid_, state_);
        switching.log_separation(*dae_, *next);
        start_on(std::move(next));
    }

    void start_on(std::unique_ptr<Dae> dae) {
        dae_ = std::move(dae);
        Vector y = dae_->pack(state_);
        dae_->unpack(y, state_);
        if (y.empty() || assess_damage(grid_, state_).load_share > settings_.collapse_load_share) {
            collapse(EventCause::load_lost);
            return;
        }
        if (!solve_network(*dae_, state_.controls, y)) {
            collapse(EventCause::no_solution);
            return;
        }
        relays_.connect(*dae_, state_.controls);
        relays_.observe(time_s_, y);
        stillness_.reset();
        const Watch watch{relays_.count(),
                          [this](ConstSpan now, std::span<double> values) { relays_.excesses(now, values); }};
        integrator_.emplace(*dae_, time_s_, y, ControlRamp::constant(state_.controls),
                            grid_.settings.tolerance, watch);
    }

    const DynamicGrid& grid_;
    const EmergencySettings& settings_;
    std::span<const Disturbance> pending_;
    GridState state_;
    Relays relays_;
    Stillness stillness_;
    std::unique_ptr<Dae> dae_;
    std::optional<Integrator> integrator_;

    double time_s_ = 0;
    std::int64_t steps_ = 0;
    std::optional<EmergencyEnd> end_;
    std::vector<Event> events_;
    Trajectory trajectory_;
};

} // namespace

std::string_view name_of(EmergencyEnd end) {
    constexpr std::array names{"settled", "unsettled", "collapsed"};
    return names.at(position(end));
}

EmergencyRun simulate_emergency(const DynamicGrid& grid, const std::vector<Disturbance>& disturbances,
                                const EmergencySettings& settings) {
    return Cascade(grid, disturbances, settings).run();
}

} // namespace gridrisk
