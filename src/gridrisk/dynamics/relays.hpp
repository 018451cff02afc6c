#pragma once

#include "gridrisk/dynamics/dae.hpp"
#include "gridrisk/dynamics/events.hpp"

namespace gridrisk {

/// Frequencies count from nominal, and shares are of a load's nominal power.
struct RelaySettings {
    bool enabled = true;

    double overload_pickup = 1.5; ///< Of the rating.
    double overload_delay_s = 5;

    double under_voltage_pu = 0.8;
    double under_voltage_delay_s = 3;
    double under_voltage_share = 0.25; ///< Shed again after each delay.

    std::vector<double> under_frequency_drops_hz{0.7, 1.1, 1.5}; ///< Each stage sheds once.
    double under_frequency_delay_s = 0.2;
    double under_frequency_share = 0.1;

    double generator_drop_hz = 3;
    double generator_rise_hz = 2;
    double generator_min_voltage_pu = 0.7;
    double generator_max_voltage_pu = 1.2;
    double generator_delay_s = 1;
};

struct RelayAction {
    EventCause cause{};
    GridElement element;
    double share = 0; ///< To shed, if it is a load.
};

/// Definite-time relays: one acts when its quantity has been past its threshold for its delay without a
/// break. Loss of step is watched for, with no delay, even when the others are off.
class Relays {
public:
    Relays(const DynamicGrid& grid, const RelaySettings& settings);

    /// After each switching. The equations must stay in place until the next.
    void connect(const Dae& dae, ConstSpan controls);
    /// Of those that are connected.
    int count() const { return static_cast<int>(connected_.size()); }
    /// How far each is past its threshold.
    void excesses(ConstSpan y, std::span<double> values) const;

    /// Starts and resets timers.
    void observe(double time_s, ConstSpan y);
    /// Infinite if no timer runs.
    double next_action_s() const;
    std::vector<RelayAction> act(double time_s);

private:
    enum class Input { loading, voltage, value, magnitude };

    struct Relay {
        RelayAction action;
        double threshold = 0;
        double delay_s = 0;
        double due_s = no_limit;
        bool spent = false;
    };
    struct Connection {
        int relay = 0;
        Input input = Input::value;
        int at = 0; ///< In y, or among the live branches.
    };

    std::optional<Connection> connection(int relay, ConstSpan controls, const PerBranch<int>& branch_place,
                                         const std::vector<int>& machine_at) const;
    double measure(const Connection& connection, ConstSpan y) const;

    const Dae* dae_ = nullptr;
    std::vector<Relay> relays_;
    std::vector<Connection> connected_;
};

} // namespace gridrisk
