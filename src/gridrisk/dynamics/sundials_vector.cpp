// Debian builds SUNDIALS without optimisation, and its serial vector then takes more than half of a
// simulation's time. These are the operations that IDAS uses in every step. Clones inherit them.

#include "gridrisk/dynamics/sundials_handles.hpp"

#include <numeric>

namespace gridrisk::sundials {
namespace {

template <class Function>
void map(N_Vector from, N_Vector to, Function function) {
    std::ranges::transform(values(from), values(to).begin(), function);
}

void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    const ConstSpan first = values(x);
    std::transform(first.begin(), first.end(), values(y).begin(), values(z).begin(),
                   [=](double left, double right) { return a * left + b * right; });
}

void set_constant(double value, N_Vector z) {
    std::ranges::fill(values(z), value);
}

void scale(double factor, N_Vector x, N_Vector z) {
    map(x, z, [=](double value) { return factor * value; });
}

void take_magnitude(N_Vector x, N_Vector z) {
    map(x, z, [](double value) { return std::abs(value); });
}

void invert(N_Vector x, N_Vector z) {
    map(x, z, [](double value) { return 1 / value; });
}

void add_constant(N_Vector x, double constant, N_Vector z) {
    map(x, z, [=](double value) { return value + constant; });
}

double weighted_rms(N_Vector x, N_Vector w) {
    const ConstSpan entries = values(x);
    const ConstSpan weights = values(w);
    const auto square = [&](std::size_t at) {
        return (entries[at] * weights[at]) * (entries[at] * weights[at]);
    };
    std::array<double, 8> sums{}; // Independent, so that the additions overlap.
    std::size_t at = 0;
    for (; at + sums.size() <= entries.size(); at += sums.size()) {
        for (std::size_t lane = 0; lane < sums.size(); ++lane) {
            sums[lane] += square(at + lane);
        }
    }
    for (; at < entries.size(); ++at) {
        sums[0] += square(at);
    }
    return std::sqrt(std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(entries.size()));
}

} // namespace

Handle<N_Vector> make_vector(int size, SUNContext context) {
    Handle<N_Vector> vector = own(N_VNew_Serial(size, context));
    vector->ops->nvlinearsum = linear_sum;
    vector->ops->nvconst = set_constant;
    vector->ops->nvscale = scale;
    vector->ops->nvabs = take_magnitude;
    vector->ops->nvinv = invert;
    vector->ops->nvaddconst = add_constant;
    vector->ops->nvwrmsnorm = weighted_rms;
    return vector;
}

} // namespace gridrisk::sundials
