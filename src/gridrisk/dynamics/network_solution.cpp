// A Newton step on the algebraic equations alone is an implicit Euler step of no length. So the integrator's
// own matrix serves, with a very large c.

#include "gridrisk/dynamics/network_solution.hpp"

#include "gridrisk/dynamics/sundials_handles.hpp"

#include <numeric>

namespace gridrisk {
namespace {

constexpr double frozen = 1e12;
constexpr int most_iterations = 50;
/// The error after a step of this length is about its square.
constexpr double final_step_pu = 1e-8;
constexpr double shortest_share = 1e-3;

double length(ConstSpan values) {
    return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
}

Vector imbalance(const Dae& dae, ConstSpan controls, ConstSpan y) {
    Vector rates(y.size());
    dae.evaluate(y, controls, rates);
    std::fill_n(rates.begin(), dae.differential_size(), 0.0);
    return rates;
}

Vector moved(const Dae& dae, Vector y, ConstSpan step, double share) {
    for (int at = dae.differential_size(); at < dae.size(); ++at) {
        y[at] += share * step[at];
    }
    return y;
}

} // namespace

bool solve_network(const Dae& dae, ConstSpan controls, Vector& y) {
    sundials::IterationMatrix matrix(dae);
    const auto correction = [&](ConstSpan at) {
        Vector step = imbalance(dae, controls, at);
        matrix.solve(step);
        return step;
    };
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        matrix.fill(y, controls, frozen);
        if (!matrix.factorise()) {
            return false;
        }
        const Vector step = correction(y);
        if (length(step) < final_step_pu) {
            y = moved(dae, y, step, 1);
            return true;
        }
        // Progress is judged by the next correction, which no scaling of the equations can change.
        double share = 1;
        while (share > shortest_share && !(length(correction(moved(dae, y, step, share))) < length(step))) {
            share /= 2;
        }
        y = moved(dae, y, step, share);
    }
    return false;
}

double network_mismatch(const Dae& dae, ConstSpan controls, ConstSpan y) {
    const Vector currents = imbalance(dae, controls, y);
    double worst = 0;
    for (const Dae::LiveBus& live : dae.buses()) {
        worst = std::max(worst, std::hypot(currents[live.at], currents[live.at + 1]) /
                                    std::max(1.0, std::abs(live.own_admittance)));
    }
    return worst;
}

} // namespace gridrisk
