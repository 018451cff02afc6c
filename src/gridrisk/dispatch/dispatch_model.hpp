#pragma once

#include "gridrisk/dispatch/offers.hpp"
#include "gridrisk/flow/ptdf.hpp"

#include <memory>
#include <vector>

namespace gridrisk {

/// What every hour and contingency of a study have in common. Read-only, so threads share it.
struct DispatchModel {
    /// Collective over the ranks, as is the destructor. `power_system` must outlive it. It shares the
    /// sibling's PTDF if that would be the same.
    explicit DispatchModel(const PowerSystem& power_system, const DispatchModel* sibling = nullptr);

    const PowerSystem& system;
    Islands islands;
    bool has_zero_impedance_loops;
    Offers offers;
    std::shared_ptr<const Ptdf> shared_ptdf;
    const Ptdf& ptdf;
    RowSet rows; ///< Those of `ptdf`, then the interfaces.

    /// By row: infinite where unlimited, and 0 for a balance.
    std::vector<double> normal_limit_mw;
    std::vector<double> emergency_limit_mw;

    /// By row of `ptdf`, the flows of the loads that follow each profile, at a factor of 1, or empty if
    /// none do; last, those that never change.
    std::vector<AlignedVector<double>> load_flow_mw;

private:
    DispatchModel(const PowerSystem& power_system, const DispatchModel* sibling,
                  const DcEquations& equations);
};

/// In place of a breakpoint, for an offer that is not at one.
constexpr int no_breakpoint = -1;

/// One hour's ranges and a dispatch for it.
struct OfferDispatch {
    OfferState state(const Offers& all, int offer) const {
        return offer < std::ssize(offers) ? offers[offer] : all.idle_state(offer, hour);
    }
    void store_rare_offers(const Offers& all) {
        for (int offer = static_cast<int>(offers.size()); offer < all.count(); ++offer) {
            offers.push_back(all.idle_state(offer, hour));
        }
    }

    int hour = 0;
    /// The frequent offers, followed by the rare ones only if any of them is off its idle breakpoint.
    std::vector<OfferState> offers;
    std::vector<int> breakpoint;   ///< By offer: where it is nonbasic, as far as its range allows.
    AlignedVector<double> flow_mw; ///< By row of the PTDF.
    double cost = 0;
    double constant_cost = 0; ///< The part of it that is on no offer's curve.
    double load_lost_mw = 0;
};

} // namespace gridrisk
