#pragma once

// From the offers and rows of the dispatch model back to the elements of the case. Each output has one value
// for each element, by position.

#include "gridrisk/dispatch/dispatch_model.hpp"
#include "gridrisk/dispatch/dual_simplex.hpp"
#include "gridrisk/dispatch/operating_point.hpp"

#include <span>

namespace gridrisk {

void unit_outputs(const DispatchModel& model, std::span<const OfferState> offers,
                  std::span<double> output_mw);
void link_flows(const DispatchModel& model, std::span<const OfferState> offers, std::span<double> flow_mw);
void branch_flows(const DispatchModel& model, std::span<const double> row_flow_mw, std::span<double> flow_mw);
void bus_lmps(const DispatchModel& model, const RowSet& rows, const Basis& basis, std::span<double> price);

/// Without prices and shadow prices.
OperatingPoint unpriced_point(const DispatchModel& model, const OfferDispatch& dispatch);
OperatingPoint operating_point(const DispatchModel& model, const RowSet& rows, const OfferDispatch& dispatch,
                               const Basis& basis);
/// The way back, for an intact hour: each offer's output.
std::vector<double> offer_outputs(const DispatchModel& model, const OperatingPoint& point);

} // namespace gridrisk
