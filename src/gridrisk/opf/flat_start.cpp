// Equal voltages on the two sides of a transformer with an off-nominal tap or a shift, and a small impedance,
// drive flows of hundreds of p.u. The start avoids them by two least-squares problems:
//
//     angles:       minimise  sum of |y| (angle_from - angle_to - shift)^2
//     magnitudes:   minimise  sum of |y| (V_from / tap - V_to)^2 + sum of pull (V - middle)^2
//
// A bus's pull is raised until it lies well within its limits.

#include "gridrisk/opf/flat_start.hpp"

#include "gridrisk/flow/ac_branch.hpp"
#include "gridrisk/numeric/ldl/sparse_ldl.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

constexpr double first_pull = 1;
constexpr double pull_growth = 10;
constexpr int most_rounds = 8;
/// A magnitude should keep this share of its range from each limit.
constexpr double voltage_margin = 0.15;
constexpr double angle_pull = 1e-9; ///< Only so that a bus out of service has an equation.
constexpr double reference_pull = 1e3;

/// weight x (from_factor x_from - x_to - offset)^2
struct Pair {
    double from_factor = 1;
    double offset = 0;
};

class LeastSquares {
public:
    explicit LeastSquares(const Network& network)
        : network_(network), places_(list_places(network)), factors_(places_.pattern, network.buses.count()) {
    }

    template <class PairOf>
    PerBus<double> solve(const PerBus<double>& pull, const PerBus<double>& target, PairOf pair_of) {
        std::vector<double> values(places_.pattern.entries());
        PerBus<double> x(pull.size());
        const auto diagonal = [&](BusIndex bus) -> double& {
            return values[places_.entry_of[position(bus)]];
        };
        for (const BusIndex bus : pull.indices()) {
            diagonal(bus) = pull[bus];
            x[bus] = pull[bus] * target[bus];
        }
        std::size_t place = pull.size();
        for (const Branch& branch : network_.branches) {
            if (joins(branch)) {
                const auto [factor, offset] = pair_of(branch);
                const double weight = std::sqrt(std::norm(series_admittance(branch)));
                diagonal(branch.from) += weight * factor * factor;
                diagonal(branch.to) += weight;
                values[places_.entry_of[place++]] -= weight * factor;
                x[branch.from] += weight * factor * offset;
                x[branch.to] -= weight * offset;
            }
        }
        factors_.factorise(values);
        factors_.solve(x);
        return x;
    }

private:
    static bool joins(const Branch& branch) { return branch.in_service && branch.from != branch.to; }

    static MergedPlaces list_places(const Network& network) {
        std::vector<MatrixPlace> places;
        for (const BusIndex bus : network.buses.indices()) {
            places.push_back({position(bus), position(bus)});
        }
        for (const Branch& branch : network.branches) {
            if (joins(branch)) {
                places.push_back(
                    {position(std::min(branch.from, branch.to)), position(std::max(branch.from, branch.to))});
            }
        }
        return merge_places(network.buses.count(), network.buses.count(), places);
    }

    const Network& network_;
    MergedPlaces places_;
    SparseLdl factors_;
};

/// Limits that are far from 1 p.u., or missing, say nothing of where a voltage will be.
Bounds likely_range(const Bus& bus) {
    constexpr Bounds usual{0.8, 1.2};
    const auto within_limits = [&](double pu) {
        return std::min(std::max(pu, bus.min_voltage_pu), bus.max_voltage_pu);
    };
    return {within_limits(usual.lower), within_limits(usual.upper)};
}

PerBus<double> magnitudes(const Network& network, LeastSquares& problem) {
    PerBus<double> pull(network.buses.size(), first_pull);
    PerBus<double> middle;
    for (const Bus& bus : network.buses) {
        middle.push_back((likely_range(bus).lower + likely_range(bus).upper) / 2);
    }
    for (int round = 1;; ++round) {
        PerBus<double> found = problem.solve(pull, middle, [](const Branch& branch) {
            return Pair{1 / branch.tap, 0};
        });
        bool inside = true;
        for (const BusIndex bus : pull.indices()) {
            const Bounds range = likely_range(network.buses[bus]);
            if (std::abs(found[bus] - middle[bus]) > (0.5 - voltage_margin) * (range.upper - range.lower)) {
                pull[bus] *= pull_growth;
                inside = false;
            }
        }
        if (inside || round == most_rounds) {
            return found;
        }
    }
}

PerBus<double> angles(const Network& network, std::span<const BusIndex> references, LeastSquares& problem) {
    PerBus<double> pull(network.buses.size(), angle_pull);
    PerBus<double> target(network.buses.size(), 0.0);
    for (const BusIndex bus : references) {
        pull[bus] = reference_pull;
        target[bus] = network.buses[bus].angle_rad;
    }
    return problem.solve(pull, target, [](const Branch& branch) { return Pair{1, branch.shift_rad}; });
}

} // namespace

BusVoltages flat_start(const Network& network, std::span<const BusIndex> references) {
    LeastSquares problem(network);
    return {magnitudes(network, problem), angles(network, references, problem)};
}

} // namespace gridrisk
