#pragma once

#include "gridrisk/flow/ptdf.hpp"
#include "gridrisk/grid/power_system.hpp"

#include <algorithm>
#include <span>
#include <vector>

namespace gridrisk {

/// A breakpoint of an offer's convex cost curve.
struct Breakpoint {
    double mw = 0;
    double cost = 0;  ///< $/h.
    double slope = 0; ///< $/MWh, from here to the next breakpoint.
    /// The offer is nonbasic here at any price between these. They are the slopes on either side, moved apart
    /// by a small perturbation, which settles ties in favour of not moving and so keeps the simplex from
    /// cycling.
    double fall_price = 0;
    double rise_price = 0;
};

/// An offer in one hour.
struct OfferState {
    double low_mw = 0;
    double high_mw = 0;
    double output_mw = 0;
    double cost = 0; ///< At that output.

    double held(double mw) const { return std::min(std::max(mw, low_mw), high_mw); }
    /// The move to where a contingency pins it: at 0, or for a load at being cut in full.
    double pinned_move_mw(bool is_load) const { return (is_load ? low_mw + high_mw : 0.0) - output_mw; }
    /// The load that is lost by that move.
    double pinned_loss_mw(bool is_load) const { return is_load ? high_mw - std::max(output_mw, 0.0) : 0.0; }
};

/// The variables of the dispatch, each with a convex cost curve: units, load shedding, HVDC links, phase
/// shifters, and flows around loops of zero reactance. Each offer acts at the site of the same number. The
/// curves hold for all hours; an hour only narrows their ranges.
///
/// Shedding a load that is never negative is a "rare" offer: it moves only when its LMP reaches VOLL, so it
/// is seldom priced or stored. All others are "frequent".
class Offers {
public:
    static constexpr int none = -1;

    struct Load {
        int profile = Profiles::none;
        double scaled_mw = 0;
        double constant_mw = 0;
    };

    Offers(const PowerSystem& system, const DcEquations& equations);

    const Sites& sites() const { return sites_; }
    int count() const { return sites_.count(); }
    int frequent() const { return sites_.frequent; }

    /// Its own offer, then those for a runback and a fast start after a contingency, as far as it has them.
    std::span<const int> all_of_generator(GeneratorIndex generator) const { return of_generator_[generator]; }
    /// `none` for a bus with no load, and a link out of service.
    int of_load(BusIndex bus) const { return of_load_[bus]; }
    int of_link(LinkIndex link) const { return of_link_[link]; }
    bool is_load(int offer) const { return is_load_[offer] != 0; }
    const Load& load(int offer) const { return loads_[offer]; }

    /// Breakpoints are numbered through all offers, each offer's by rising output.
    const Breakpoint& breakpoint(int index) const { return breakpoints_[index]; }
    /// The breakpoint at which the offer is when its price is 0.
    int idle_breakpoint(int offer) const { return idle_breakpoint_[offer]; }

    /// The curve's value at `mw`, searching from one of its breakpoints.
    double cost(int near_breakpoint, double mw) const;

    // The ranges in each hour.

    /// Each offer at an output of 0, with a range that holds it in every hour.
    const std::vector<OfferState>& at_zero() const { return at_zero_; }
    /// Sets the ranges of an intact hour, and returns what its units cost beyond their curves. `states` holds
    /// the frequent offers, or all.
    double set_ranges(int hour, const Outage& absent, std::span<OfferState> states) const;
    /// A rare offer on its idle breakpoint. That follows from the hour alone, so a dispatch need not store
    /// it.
    OfferState idle_state(int offer, int hour) const { return {0, load_mw(offer, hour), 0, 0}; }
    /// Whether the rules give units or links other ranges after a contingency.
    bool ranges_change_after_contingency() const { return ranges_change_after_contingency_; }
    /// Turns the ranges of an intact hour into those that hold after a contingency from the `intact`
    /// dispatch.
    void set_ranges_after_contingency(int hour, const Outage& absent, std::span<const OfferState> intact,
                                      std::span<OfferState> states) const;
    /// What a unit that is not absent costs in that hour beyond its curve, whatever it produces.
    double constant_cost(GeneratorIndex generator, int hour) const;
    bool has_constant_costs() const { return has_constant_costs_; }

private:
    struct Unit {
        GeneratorIndex generator{};
        int offer = none; ///< For a unit that can only produce 0.
        int runback = none;
        int fast_start = none;
        double cost_at_zero = 0;
    };

    int add(const Site& site, const std::vector<CostPoint>& points, bool is_load = false);
    int add_free(const Site& site, double low, double high);
    void add_unit(GeneratorIndex index);
    void add_network_controls(const DcEquations& equations);
    void add_loads(bool ever_negative);
    void pad();

    double load_mw(int offer, int hour) const {
        const Load& load = loads_[offer];
        return load.scaled_mw * system_.profiles.factor(hour, load.profile) + load.constant_mw;
    }
    void set_link_ranges(const Outage& absent, bool may_run_back, std::span<OfferState> states) const;
    bool is_on(const Unit& unit, int hour) const;
    double cap_mw(const Unit& unit, int hour) const;
    double constant_cost(const Unit& unit, int hour, bool on) const;

    const PowerSystem& system_;
    Sites sites_;
    std::vector<Breakpoint> breakpoints_;
    std::vector<int> idle_breakpoint_;
    std::vector<char> is_load_;
    std::vector<OfferState> at_zero_;
    std::vector<Unit> units_; ///< Those in service that can produce or cost anything.
    std::vector<Load> loads_; ///< By offer; 0 for one that is no load.
    int first_load_ = 0;
    PerGenerator<int> unit_of_generator_;
    PerGenerator<std::vector<int>> of_generator_;
    PerBus<int> of_load_;
    PerLink<int> of_link_;
    bool ranges_change_after_contingency_ = false;
    bool has_constant_costs_ = false;
};

} // namespace gridrisk
