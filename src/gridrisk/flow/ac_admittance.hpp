#pragma once

#include "gridrisk/flow/ac_branch.hpp"

#include <vector>

namespace gridrisk {

/// The bus admittance matrix in per unit, by rows, with a row for every bus of the case. The pattern is
/// symmetric and has the whole diagonal; each row's columns rise. It holds the branches in service, and the
/// shunts of the buses in service.
struct BusAdmittance {
    std::vector<int> row_start; ///< One more than there are buses.
    std::vector<int> column;
    std::vector<Complex> value;

    int size() const { return static_cast<int>(row_start.size()) - 1; }
    /// The place in `value` of an entry of the pattern.
    int entry(BusIndex row, BusIndex other) const;
    /// Adds a branch whose ends the pattern joins, or with a weight of -1 takes it out.
    void add(const Branch& branch, const BranchAdmittance& admittance, double weight = 1);
};

BusAdmittance bus_admittance(const Network& network);

} // namespace gridrisk
