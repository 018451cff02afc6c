#include "gridrisk/flow/ac_admittance.hpp"

#include <algorithm>
#include <numeric>

namespace gridrisk {
namespace {

BusAdmittance empty_matrix(const Network& network) {
    std::vector<std::pair<int, int>> entries;
    entries.reserve(network.buses.size() + 2 * network.branches.size());
    for (int bus = 0; bus < network.buses.count(); ++bus) {
        entries.emplace_back(bus, bus);
    }
    for (const Branch& branch : network.branches) {
        if (branch.in_service) {
            entries.emplace_back(position(branch.from), position(branch.to));
            entries.emplace_back(position(branch.to), position(branch.from));
        }
    }
    std::ranges::sort(entries);
    entries.erase(std::unique(entries.begin(), entries.end()), entries.end());

    BusAdmittance matrix;
    matrix.row_start.assign(network.buses.size() + 1, 0);
    for (const auto& [row, column] : entries) {
        ++matrix.row_start[row + 1];
        matrix.column.push_back(column);
    }
    std::partial_sum(matrix.row_start.begin(), matrix.row_start.end(), matrix.row_start.begin());
    matrix.value.resize(entries.size());
    return matrix;
}

} // namespace

int BusAdmittance::entry(BusIndex row, BusIndex other) const {
    const auto first = column.begin() + row_start[position(row)];
    const auto last = column.begin() + row_start[position(row) + 1];
    return static_cast<int>(std::lower_bound(first, last, position(other)) - column.begin());
}

void BusAdmittance::add(const Branch& branch, const BranchAdmittance& admittance, double weight) {
    value[entry(branch.from, branch.from)] += weight * admittance.from_from;
    value[entry(branch.from, branch.to)] += weight * admittance.from_to;
    value[entry(branch.to, branch.from)] += weight * admittance.to_from;
    value[entry(branch.to, branch.to)] += weight * admittance.to_to;
}

BusAdmittance bus_admittance(const Network& network) {
    BusAdmittance matrix = empty_matrix(network);
    for (const BusIndex bus : network.buses.indices()) {
        if (network.buses[bus].in_service()) {
            matrix.value[matrix.entry(bus, bus)] = shunt_admittance(network.buses[bus], network.base_mva);
        }
    }
    for (const Branch& branch : network.branches) {
        if (branch.in_service) {
            matrix.add(branch, branch_admittance(branch));
        }
    }
    return matrix;
}

} // namespace gridrisk
