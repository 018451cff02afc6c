#include "dynamics/small_grids.hpp"
#include "gridrisk/dynamics/stabilization.hpp"

namespace gridrisk::testing {
namespace {

/// The ring without a line and without part of a load: one line is overloaded, and voltages are low.
struct Damaged {
    DynamicGrid grid = ring().build();
    GridState state =
        simulate_emergency(grid, {trip(1, branch_at(0)), trip(2, GridElement::load(BusIndex{5}))}, {})
            .aftermath.state;
    RampSettings settings{.ramp_s = 10, .horizon_s = 30};
};

double relative_difference(const Vector& found, const Vector& expected,
                           const std::vector<Control>& controls) {
    double error = 0;
    double size = 0;
    for (std::size_t at = 0; at < controls.size(); ++at) {
        error = std::hypot(error, (found[at] - expected[at]) * controls[at].scale);
        size = std::hypot(size, expected[at] * controls[at].scale);
    }
    REQUIRE(size > 0);
    return error / size;
}

} // namespace

TEST_CASE("a grid at rest is penalised once for its end and once for its mean") {
    const DynamicGrid grid = ring().build();
    RampSettings settings{.ramp_s = 1.1, .horizon_s = 3};
    settings.penalties.final_weight = 3;
    const RampModel model(grid, grid.initial, settings);
    const RampScore score = model.simulate(model.start_controls(), model.tolerance());
    const auto at_start = [&](Quantity quantity) {
        return penalty(model.start(), quantity, settings.penalties);
    };
    CHECK(score.penalties[Quantity::voltage] == Approx(4 * at_start(Quantity::voltage)));
    CHECK(score.penalties[Quantity::line] == Approx(3 * at_start(Quantity::line)));
}

TEST_CASE("adjoint and finite-difference gradients agree to a thousandth") {
    Damaged damaged;
    damaged.settings.limits.most[Quantity::voltage] = 0.04;
    const RampModel model(damaged.grid, damaged.state, damaged.settings);
    const RampBatches batches(model, one_after_another);
    const std::vector<Control> controls = list_controls(model, {});
    REQUIRE(controls.size() == 3 + 4 + 4);
    Vector target = model.start_controls();
    const double share = GENERATE(0.0, 0.1);
    for (const Control& control : controls) {
        target[control.index] +=
            share * ((control.index % 3 == 0 ? control.most : control.least) - control.start);
    }
    const auto adjoint = batches.gradient(GradientMethod::adjoint, target, controls);
    const auto differences = batches.gradient(GradientMethod::finite_difference, target, controls);
    REQUIRE((adjoint && differences));
    CHECK(relative_difference(adjoint->objective, differences->objective, controls) < 1e-3);
    CHECK(relative_difference(adjoint->limit_measure, differences->limit_measure, controls) < 1e-3);
}

TEST_CASE("a hopeless ramp is stopped at the relaxed limit") {
    Damaged damaged;
    damaged.settings.limits.least[Quantity::frequency] = -0.4;
    const RampModel model(damaged.grid, damaged.state, damaged.settings);
    Vector target = model.start_controls();
    for (int machine = 0; machine < damaged.grid.machine_count(); ++machine) {
        target[DynamicGrid::power_control(machine)] = 0;
    }
    const RampScore score = model.simulate(target, model.tolerance());
    CHECK(score.end == RampEnd::hopeless);
    CHECK(score.end_s < damaged.settings.ramp_s);
    CHECK(score.path.least[Quantity::frequency] == Approx(-0.6).margin(1e-6));
    CHECK_FALSE(adjoint_gradient(model, target));
}

TEST_CASE("controls are selected by what they can gain within their bounds") {
    const auto control = [](double least, double most) {
        return Control{.element = {}, .start = 0, .least = least, .most = most};
    };
    const std::vector controls{control(-1, 0), control(-1, 0), control(-0.1, 0.1), control(-4, 4)};
    CHECK(select_controls(controls, {-100, 2, 5, -0.25}, 2) == std::vector{1, 3});
    CHECK(select_controls(controls, {-100, 2, 5, -0.25}, 9).size() == 4);
}

TEST_CASE("a search over one control finds what a scan finds") {
    const Damaged damaged;
    const RampModel model(damaged.grid, damaged.state, damaged.settings);
    const GradientMethod method = GENERATE(GradientMethod::adjoint, GradientMethod::finite_difference);
    const Stabilization found =
        stabilize(model, {.variables = 1, .iterations = 25, .gradient = method}, one_after_another);
    REQUIRE(found.actions.size() == 1);
    const Control& control = found.actions.front().control;
    double least = no_limit;
    for (int step = 0; step <= 50; ++step) {
        Vector target = model.start_controls();
        target[control.index] = std::lerp(control.least, control.most, step / 50.0);
        if (const RampScore score = model.simulate(target, model.tolerance()); score.finished()) {
            least = std::min(least, score.objective());
        }
    }
    CHECK(found.after.score.objective() <= least * (1 + 1e-4));
    CHECK(found.after.score.objective() == Approx(least).epsilon(2e-3));
}

TEST_CASE("the search keeps a path limit that its free answer breaks") {
    Damaged damaged;
    const auto search = [&] {
        return stabilize(RampModel(damaged.grid, damaged.state, damaged.settings), {.iterations = 30},
                         one_after_another);
    };
    const Stabilization free = search();
    CHECK(free.end == StabilizationEnd::verified);
    const double fall = free.before.score.objective() - free.after.score.objective();
    CHECK(fall > free.before.score.objective() / 2);
    double shares = 0;
    for (const auto& [control, target, benefit] : free.actions) {
        CHECK((target >= control.least && target <= control.most));
        shares += benefit;
    }
    CHECK(shares == Approx(fall).epsilon(0.02));
    CHECK(std::ranges::is_sorted(free.actions, std::greater(), &ControlAction::benefit));

    const double drop_hz = free.after.score.path.least[Quantity::frequency];
    REQUIRE(drop_hz < -0.01);
    damaged.settings.limits.least[Quantity::frequency] = drop_hz / 2;
    const Stabilization limited = search();
    CHECK(limited.end == StabilizationEnd::verified);
    CHECK(limited.after.score.path.least[Quantity::frequency] >= drop_hz / 2);
    CHECK(limited.after.score.objective() < free.before.score.objective() / 2);
}

TEST_CASE("a start beyond a path limit is improved, but not called verified") {
    Damaged damaged;
    damaged.settings.limits.most[Quantity::voltage] = 0.01;
    const Stabilization found =
        stabilize(RampModel(damaged.grid, damaged.state, damaged.settings), {}, one_after_another);
    CHECK(found.end == StabilizationEnd::start_beyond_limits);
    CHECK(found.after.score.objective() < found.before.score.objective());
}

} // namespace gridrisk::testing
