#include "gridrisk/health/markov_chain.hpp"

#include <Eigen/Core>
#include <unsupported/Eigen/MatrixFunctions>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>

namespace gridrisk {
namespace {

using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// With minus the sum of the rest of its row on the diagonal: Q from rates, or P - I from probabilities.
Matrix generator_of(const StateMatrix& moves) {
    Matrix generator = Matrix::NullaryExpr(moves.states(), moves.states(), std::cref(moves));
    for (int from = 0; from < moves.states(); ++from) {
        generator(from, from) = -moves.leaving(from);
    }
    return generator;
}

double working_share(const StateOdds& odds) {
    return std::accumulate(odds.begin(), odds.end() - 1, 0.0);
}

StateMatrix over_one_second(const StateMatrix& rates) {
    StateMatrix step(rates.states());
    Matrix::Map(step.row(0).data(), step.states(), step.states()) =
        Matrix(generator_of(rates) * in_years(1)).exp();
    return step;
}

} // namespace

StateOdds certain_state(int state, int states) {
    StateOdds odds(states, 0.0);
    odds[state] = 1;
    return odds;
}

double StateMatrix::leaving(int from) const {
    const auto row = values_.begin() + from * states_;
    return std::accumulate(row + from + 1, row + states_, 0.0);
}

void StateMatrix::advance(std::span<double> odds) const {
    const auto matrix = Matrix::Map(values_.data(), states_, states_);
    // From the last state back, as each needs only itself and those before it.
    for (int to = failed(); to >= 0; --to) {
        odds[to] = Eigen::VectorXd::Map(odds.data(), to + 1).dot(matrix.col(to).head(to + 1));
    }
}

StateMatrix chain_of(std::span<const double> step_probabilities) {
    StateMatrix step(static_cast<int>(step_probabilities.size()) + 1);
    for (int from = 0; from < step.failed(); ++from) {
        step(from, from) = 1 - step_probabilities[from];
        step(from, from + 1) = step_probabilities[from];
    }
    step(step.failed(), step.failed()) = 1;
    return step;
}

std::vector<double> steps_to_failure(const StateMatrix& step) {
    std::vector<double> steps(step.states(), 0.0);
    const int working = step.failed();
    const Matrix leaving = -generator_of(step).topLeftCorner(working, working);
    Eigen::VectorXd::Map(steps.data(), working) =
        leaving.triangularView<Eigen::Upper>().solve(Eigen::VectorXd::Ones(working));
    return steps;
}

StateOdds after_surviving(const StateMatrix& step, StateOdds odds, std::int64_t steps) {
    const double working = working_share(odds);
    const double failed = odds.back();
    for (; steps > 0 && working > 0; --steps) {
        StateOdds next = odds;
        step.advance(next);
        const double survivors = working_share(next);
        if (survivors == 0) { // The chain says that it must have failed, yet it has not.
            break;
        }
        std::ranges::transform(next, odds.begin(), [&](double share) { return share * working / survivors; });
        odds.back() = failed;
    }
    return odds;
}

Outlook chain_outlook(const StateMatrix& step, const StateOdds& odds, const Horizon& horizon) {
    Outlook outlook;
    StateOdds alone = odds;
    StateOdds repaired = odds;
    for (int taken = 0; taken < horizon.steps; ++taken) {
        const double before = working_share(alone);
        step.advance(alone);
        outlook.failure_probability.push_back(std::min(alone.back(), 1.0));
        outlook.failure_rate.push_back(std::max(std::log(before / working_share(alone)), 0.0) /
                                       horizon.step_years());
        step.advance(repaired);
        outlook.failures_per_year += repaired.back() / horizon.years();
        repaired.front() += repaired.back();
        repaired.back() = 0;
    }
    const std::vector<double> steps = steps_to_failure(step);
    outlook.time_to_failure_years =
        std::inner_product(odds.begin(), odds.end(), steps.begin(), 0.0) * horizon.step_years();
    return outlook;
}

// A fit needs exp(Q t) for many t, so each is a product of the powers for the bits of t in seconds.
// Squaring adds only products of probabilities, so even tiny entries keep their digits, and equal rates need
// no special case. Only the diagonal's error would double each time, and the diagonal has a closed form.
TransitionLaw::TransitionLaw(StateMatrix rates, Seconds longest)
    : rates_(std::move(rates)), powers_{over_one_second(rates_)} {
    for (Seconds time = 2; time <= longest; time *= 2) {
        StateMatrix square = powers_.back();
        for (int from = 0; from < square.states(); ++from) {
            powers_.back().advance(square.row(from));
            square(from, from) = std::exp(-rates_.leaving(from) * in_years(time));
        }
        powers_.push_back(std::move(square));
    }
}

void TransitionLaw::advance(std::span<double> odds, Seconds time) const {
    for (auto bits = static_cast<std::uint64_t>(time); bits != 0; bits &= bits - 1) {
        powers_.at(std::countr_zero(bits)).advance(odds);
    }
}

StateMatrix TransitionLaw::over(Seconds time) const {
    StateMatrix matrix(rates_.states());
    for (int from = 0; from < matrix.states(); ++from) {
        matrix(from, from) = 1;
        advance(matrix.row(from), time);
    }
    return matrix;
}

} // namespace gridrisk
