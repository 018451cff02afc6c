// Equal voltages on the two sides of a transformer with an off-nominal tap or a shift, and a small impedance,
// drive flows of hundreds of p.u. The start avoids them by two least-squares problems:
//
//     angles:       minimise  sum of |y| (angle_from - angle_to - shift)^2 / 2 - sum of injection x angle
//     magnitudes:   minimise  sum of |y| (V_from / tap - V_to)^2 + sum of pull (V - middle)^2
//
// The first is a DC power flow, for a dispatch that loads an island's units evenly. In the second, a bus's
// pull is raised until it lies well within its limits.

#include "gridrisk/opf/flat_start.hpp"

#include "gridrisk/flow/ac_branch.hpp"
#include "gridrisk/numeric/interior_point/nonlinear_program.hpp"
#include "gridrisk/numeric/ldl/sparse_ldl.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

constexpr double first_pull = 1;
constexpr double pull_growth = 10;
constexpr int most_rounds = 8;
/// A magnitude should keep this share of its range from each limit.
constexpr double voltage_margin = 0.15;
/// That dispatch may overload branches badly, so the angles carry only this share of it.
constexpr double injected_share = 0.5;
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

    /// `x` is the right side apart from the pairs: pull x target, and any injection.
    template <class PairOf>
    PerBus<double> solve(const PerBus<double>& pull, PerBus<double> x, PairOf pair_of) {
        std::vector<double> values(places_.pattern.entries());
        const auto diagonal = [&](BusIndex bus) -> double& {
            return values[places_.entry_of[position(bus)]];
        };
        for (const BusIndex bus : pull.indices()) {
            diagonal(bus) = pull[bus];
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
        PerBus<double> pulled(pull.size());
        std::ranges::transform(pull, middle, pulled.begin(), std::multiplies<>());
        PerBus<double> found = problem.solve(pull, pulled, [](const Branch& branch) {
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

/// An endless range counts as its point nearest 0.
Bounds output_range(const Generator& unit) {
    const double idle = std::min(std::max(0.0, unit.min_mw), unit.max_mw);
    return {std::isfinite(unit.min_mw) ? unit.min_mw : idle, std::isfinite(unit.max_mw) ? unit.max_mw : idle};
}

/// An island's units all stand at the same share of their ranges, as near its load as that can be.
PerGenerator<double> even_outputs(const Network& network, const Islands& islands) {
    std::vector<double> needed(islands.count());
    std::vector<double> range(islands.count());
    for (const BusIndex bus : network.buses.indices()) {
        if (islands.of_bus[bus] != Islands::none) {
            needed[islands.of_bus[bus]] += network.buses[bus].load_mw + network.buses[bus].shunt_mw;
        }
    }
    for (const Generator& unit : network.generators) {
        if (const int island = islands.of_bus[unit.bus]; unit.in_service && island != Islands::none) {
            needed[island] -= output_range(unit).lower;
            range[island] += output_range(unit).upper - output_range(unit).lower;
        }
    }
    PerGenerator<double> outputs(network.generators.size(), 0.0);
    for (const GeneratorIndex index : outputs.indices()) {
        const Generator& unit = network.generators[index];
        if (const int island = islands.of_bus[unit.bus]; unit.in_service && island != Islands::none) {
            const auto [least, most] = output_range(unit);
            const double share = range[island] > 0 ? std::clamp(needed[island] / range[island], 0.0, 1.0) : 0;
            outputs[index] = least + share * (most - least);
        }
    }
    return outputs;
}

/// In p.u. What an island lacks is spread evenly over its buses.
PerBus<double> injections(const Network& network, const Islands& islands,
                          const PerGenerator<double>& outputs) {
    PerBus<double> mw;
    for (const Bus& bus : network.buses) {
        mw.push_back(-bus.load_mw - bus.shunt_mw);
    }
    for (const GeneratorIndex index : outputs.indices()) {
        mw[network.generators[index].bus] += outputs[index];
    }
    std::vector<double> mean(islands.count());
    for (const BusIndex bus : mw.indices()) {
        if (const int island = islands.of_bus[bus]; island != Islands::none) {
            mean[island] += mw[bus] / islands.bus_count[island];
        }
    }
    for (const BusIndex bus : mw.indices()) {
        const int island = islands.of_bus[bus];
        mw[bus] = island == Islands::none ? 0 : injected_share * (mw[bus] - mean[island]) / network.base_mva;
    }
    return mw;
}

PerBus<double> angles(const Network& network, std::span<const BusIndex> references, PerBus<double> injected,
                      LeastSquares& problem) {
    PerBus<double> pull(network.buses.size(), angle_pull);
    for (const BusIndex bus : references) {
        pull[bus] = reference_pull;
        injected[bus] += reference_pull * network.buses[bus].angle_rad;
    }
    return problem.solve(pull, injected, [](const Branch& branch) { return Pair{1, branch.shift_rad}; });
}

} // namespace

StartValues flat_start(const Network& network, const Islands& islands, std::span<const BusIndex> references) {
    LeastSquares problem(network);
    const PerGenerator<double> outputs = even_outputs(network, islands);
    return {magnitudes(network, problem),
            angles(network, references, injections(network, islands, outputs), problem), outputs};
}

} // namespace gridrisk
