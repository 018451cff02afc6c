#pragma once

#include "gridrisk/dispatch/dual_simplex.hpp"
#include "gridrisk/dispatch/hour_groups.hpp"

namespace gridrisk {

/// $/MWh. The cost perturbation can give a line a shadow price below this, though its limit costs nothing.
constexpr double least_shadow_price = 1e-4;

/// Solves a contingency in all hours of a group at once, one hour to each SIMD lane, wherever that takes no
/// pivot. Each "trial" tests whether a known dispatch or basis is still optimal.
struct GroupTrial {
    GroupTrial(const DispatchModel& dispatch_model, HourGroups& hour_groups, const OpenedLines& opened_lines,
               const DualSimplex& dual_simplex);

    /// Takes the contingency that the simplex, the flows and the opened lines have.
    void set_contingency(const ContingencyModel& contingency_model);

    /// Moves the contingency's pinned offers in this group, for the trials that follow. Returns the lanes in
    /// which any moves, or costs more.
    LaneSet pin_offers(int group) { return kernels.pin_offers(*this, group); }
    /// Those of `lanes` in which a dispatch that costs no more than the intact one is still feasible. No
    /// pinned offer may have moved in them.
    LaneSet survivors(int group, LaneSet lanes) { return kernels.survivors(*this, group, lanes); }
    bool can_fit_intact_bases() const {
        return contingency->ignored_lines.empty() && opened.count() <= contingency->planned_transactions + 1;
    }
    /// Those of `lanes` in which the hour's intact basis is still optimal, or shows the contingency to be
    /// `harmless`. Fills in the results.
    LaneSet fit_intact_bases(int group, LaneSet lanes) {
        return kernels.fit_intact_bases(*this, group, lanes);
    }
    /// Those of `lanes` in which the simplex's last basis is optimal. Fills in the results.
    LaneSet fit_last_basis(int group, LaneSet lanes) { return kernels.fit_last_basis(*this, group, lanes); }

    // Results, as `DualSimplex` and `Redispatcher` define them.
    Lanes pinned_cost{};
    Lanes pinned_load_lost_mw{};
    Lanes added_cost{};
    Lanes added_load_lost_mw{};
    Lanes driving_line{};
    LaneSet harmless = 0; ///< Of the lanes that their intact bases settle, those that have no consequence.

    // The rest is for the kernels.
    struct Kernels {
        LaneSet (*pin_offers)(GroupTrial&, int);
        LaneSet (*survivors)(GroupTrial&, int, LaneSet);
        LaneSet (*fit_intact_bases)(GroupTrial&, int, LaneSet);
        LaneSet (*fit_last_basis)(GroupTrial&, int, LaneSet);
    } kernels;
    const DispatchModel& model;
    HourGroups& groups;
    const OpenedLines& opened;
    const DualSimplex& simplex;
    const ContingencyModel* contingency = nullptr;

    /// Lines that the contingency overloaded, with no redispatch, when it was last screened.
    std::vector<int> overloaded;
    OfferLanes idle_offer{};
    std::vector<Lanes> pinned_moves_mw;
    std::vector<Lanes> cancelling_mw; ///< The transactions that open the lines with no redispatch.
    /// The transactions, then the moves of `sites`; with the centre and the radius of each over the lanes.
    std::vector<Lanes> terms_mw;
    std::vector<int> sites;
    std::vector<double> centre_mw;
    std::vector<double> radius_mw;
    std::vector<int> places;
    std::vector<double> transaction_shares; ///< By binding row.
    std::vector<Lanes> spare;

    Lanes* scratch(int count) {
        if (std::ssize(spare) < count) {
            spare.resize(count);
        }
        return spare.data();
    }
};

} // namespace gridrisk
