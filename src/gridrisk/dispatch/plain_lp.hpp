#pragma once

#include "gridrisk/dispatch/operating_point.hpp"
#include "gridrisk/dispatch/plain_network.hpp"
#include "gridrisk/dispatch/plain_offer.hpp"
#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/power_system.hpp"

#include <span>

namespace gridrisk::plain {

/// The LP of one hour, and where each element stands in it.
class HourProgram {
public:
    /// Intact.
    HourProgram(const PowerSystem& system, int hour);
    /// After a contingency.
    HourProgram(const PowerSystem& system, int hour, const Outage& outage,
                std::span<const double> intact_output_mw);

    /// Holds the flows within their limits after this contingency too, which must split no island.
    void secure_against(const Outage& outage);

    /// Adds to the cost `price` for each MW of the largest gap between the dispatch and the claim.
    void draw_towards(const ClaimedDispatch& claim, double price);

    /// Adds to the price of the load that is shed.
    void surcharge_lost_load(double price);

    OperatingPoint least_cost() const;

private:
    bool is_committed(GeneratorIndex g) const;
    double factor(GeneratorIndex g) const;

    void add_loads();
    void add_unit(GeneratorIndex g, const Offer& offer);
    void add_links(bool may_run_back);
    void add_shifts();

    void read_network(const LpSolution& solution, OperatingPoint& point) const;

    const PowerSystem& system_;
    const Network& network_;
    int hour_;
    LiveNetwork live_;
    LinearProgram program_;
    Controls controls_;
    PerBus<Sum> load_cut_mw_;
    PerGenerator<Sum> output_mw_;
    PerLink<Sum> link_flow_mw_;
    std::vector<NetworkState> states_; ///< The one that is operated, then those that are secured.
};

/// The least cost of an intact hour's program. Under `DispatchRules::preventive`, the program gains a state
/// of the network for each single branch of the list whose loss the dispatch would otherwise not survive.
OperatingPoint least_secure_cost(HourProgram& program, const PowerSystem& system, int hour,
                                 std::span<const Contingency> secured);

} // namespace gridrisk::plain

namespace gridrisk {

/// One hour as a cold angle-form LP on Clp, intact at the normal ratings. It is the reference for the fast
/// path, and shares no code with it: not the cost curves, the ratings or the search for islands.
/// `secured` matters only under `DispatchRules::preventive`. Threads may call it at the same time.
OperatingPoint solve_plain_lp(const PowerSystem& system, int hour, std::span<const Contingency> secured = {});

/// The same after a contingency, at the ratings that hold then. The intact outputs, by generator, are needed
/// only under a finite `DispatchRules::redispatch_minutes`.
OperatingPoint solve_plain_lp(const PowerSystem& system, int hour, const Outage& outage,
                              std::span<const double> intact_output_mw = {});

} // namespace gridrisk
