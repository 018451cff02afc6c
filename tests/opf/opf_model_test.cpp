#include "gridrisk/opf/optimal_power_flow.hpp"
#include "support/ac_checks.hpp"

#include <catch2/catch.hpp>

#include <numbers>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

struct Problem : SmallSystem {
    OpfSetup setup{};

    OpfSolution solve() const {
        OpfSolution solution = solve_opf(network, setup, {.optimality_tolerance = 1e-9});
        REQUIRE(solution.converged());
        return solution;
    }
};

/// The mesh with every kind of control, cost and limit, and a tie to a seventh bus.
Problem with_everything() {
    Problem p{six_bus_mesh()};
    p.add_bus(10).load_mvar = 3;
    Branch& tie = p.add_branch(6, 7, 0, 50);
    tie.charging_pu = 0.02;
    for (Branch* branch : {&p.branch(9), &p.branch(11)}) {
        branch->least_tap = 0.9;
        branch->greatest_tap = 1.1;
    }
    p.branch(9).least_shift_rad = -0.1;
    p.branch(9).greatest_shift_rad = 0.1;
    p.branch(9).rate_a_mw = p.branch(2).rate_a_mw = 45;
    p.branch(1).max_angle_rad = 0.3;
    p.bus(5).greatest_shunt_mvar = 30;
    p.unit(1).cost.polynomial = {5, 10, 0.01, 1e-5};
    p.unit(2).cost = {{}, {{0, 0}, {50, 800}, {200, 4500}}};
    p.unit(3).reactive_cost.polynomial = {0, 0, 0.01};
    p.unit(3).capability = {{0, -100, 100}, {200, -20, 30}};
    Link& link = p.add_link(1, 6, 0, 20);
    link.fixed_loss_mw = 0.5;
    link.loss_per_mw = 0.02;
    link.to_terminal.max_mvar = 5;
    p.network.interfaces.push_back({"north", {{BranchIndex{0}, 1}, {BranchIndex{2}, 0.5}}, -100, 100});
    p.setup.rules.interchanges.push_back({"east", BusIndex{4}, 15, 10, 15, 5});
    return p;
}

using Matrix = std::vector<std::vector<double>>;

/// The rows' values, and then the objective.
std::vector<double> all_values(OpfProgram& program, const std::vector<double>& x) {
    std::vector<double> values(program.shape().rows.size() + 1);
    program.values(x, values.back(), std::span(values).first(values.size() - 1));
    return values;
}

/// By variable, in the order of `all_values`.
Matrix all_slopes(OpfProgram& program, const std::vector<double>& x) {
    Matrix slopes(x.size(), std::vector<double>(all_values(program, x).size()));
    std::vector<double> gradient(x.size());
    std::vector<double> jacobian(program.shape().jacobian.size());
    program.derivatives(x, gradient, jacobian);
    for (std::size_t k = 0; const auto [row, column] : program.shape().jacobian) {
        slopes[column][row] += jacobian[k++];
    }
    for (std::size_t k = 0; k < x.size(); ++k) {
        slopes[k].back() = gradient[k];
    }
    return slopes;
}

const BindingLimit& find_limit(const OpfSolution& solution, LimitKind kind, int element) {
    const auto found = std::ranges::find_if(solution.limits, [&](const BindingLimit& each) {
        return each.kind == kind && each.element == element;
    });
    REQUIRE(found != solution.limits.end());
    return *found;
}

/// `set` gives the limit a value in the user's unit. Its multiplier must be the optimum's slope.
void check_binds(Problem& p, LimitKind kind, int element, double value,
                 const std::function<void(double)>& set) {
    CAPTURE(describe(kind).name);
    const double step = describe(kind).unit == LimitUnit::pu ? 1e-4 : 1e-2;
    set(value + step);
    const double above = p.solve().objective;
    set(value - step);
    const double below = p.solve().objective;
    set(value);
    const BindingLimit limit = find_limit(p.solve(), kind, element);
    CHECK(limit.value == Approx(limit.limit).margin(1e-4));
    CHECK(limit.multiplier == Approx(std::abs(above - below) / (2 * step)).epsilon(5e-3));
}

} // namespace

TEST_CASE("The OPF's first and second derivatives equal finite differences") {
    Problem p = with_everything();
    p.setup.rules.flow_limit = GENERATE(FlowLimit::mva, FlowLimit::current);
    p.setup.rules.prices = {100, 10, 50, 50, 50};
    OpfProgram program;
    add_area_losses(program, p.network, add_base_state(program, p.network, p.setup), 1);
    const ProgramShape& shape = program.shape();
    std::vector<double> x = shape.start;
    std::vector<double> weights(shape.rows.size() + 1, 1e-2);
    for (std::size_t k = 0; k < x.size(); ++k) {
        x[k] += 0.05 * std::sin(3.0 * static_cast<double>(k));
    }
    for (std::size_t row = 0; row < shape.rows.size(); ++row) {
        weights[row] = std::cos(5.0 * static_cast<double>(row));
    }
    const Matrix slopes = all_slopes(program, x);
    std::vector<double> entries(shape.hessian.size());
    program.hessian(x, weights.back(), weights, entries);
    Matrix hessian(x.size(), std::vector<double>(x.size()));
    for (std::size_t k = 0; const auto [i, j] : shape.hessian) {
        hessian[j][i] = hessian[i][j] += entries[k++];
    }

    constexpr double step = 1e-5;
    for (std::size_t k = 0; k < x.size(); ++k) {
        std::vector<double> first(weights.size());
        std::vector<double> second(x.size());
        for (const double sign : {1.0, -1.0}) {
            std::vector<double> moved = x;
            moved[k] += sign * step;
            const std::vector<double> values = all_values(program, moved);
            const Matrix moved_slopes = all_slopes(program, moved);
            for (std::size_t row = 0; row < weights.size(); ++row) {
                first[row] += sign * values[row] / (2 * step);
                for (std::size_t j = 0; j < x.size(); ++j) {
                    second[j] += sign * weights[row] * moved_slopes[j][row] / (2 * step);
                }
            }
        }
        CHECK_THAT(slopes[k], Catch::Approx(first).margin(1e-6).epsilon(1e-7));
        CHECK_THAT(hessian[k], Catch::Approx(second).margin(1e-6).epsilon(1e-7));
    }
}

TEST_CASE("A power flow at the OPF's set points finds the OPF's point") {
    Problem p = with_everything();
    const OpfPoint point = p.solve().point;
    store_operating_point(point, NetworkModel::ac, p.network);
    p.bus(5).load_mw -= point.import_mw[0];
    p.bus(6).load_mvar -= point.links.front().to_mvar;
    p.bus(6).load_mw -= delivered_mw(p.network.links.front(), point.links.front().flow_mw);
    p.bus(1).load_mw += point.links.front().flow_mw;
    p.network.links.clear();
    const AcFlow flow = AcPowerFlow(p.network).solve();
    REQUIRE(flow.converged);
    for (const BusIndex bus : p.network.buses.indices()) {
        CHECK(flow.voltage_pu[bus] == Approx(point.buses[bus].voltage_pu).margin(1e-7));
    }
    for (const BranchIndex branch : p.network.branches.indices()) {
        CHECK(std::abs(flow.branch_mva[branch].from - point.branches[branch].mva.from) < 1e-4);
        CHECK(std::abs(flow.branch_mva[branch].to - point.branches[branch].mva.to) < 1e-4);
    }
}

TEST_CASE("A nodal price is the optimum's slope with the load") {
    Problem p = with_everything();
    p.setup.objective = GENERATE(OpfObjective::cost, OpfObjective::losses, OpfObjective::area_losses);
    p.setup.loss_area = 1;
    p.bus(6).area = 2;
    const OpfPoint::BusValues values = p.solve().point.buses[BusIndex{3}];
    p.bus(4).load_mw += 0.01;
    const double above = p.solve().objective;
    p.bus(4).load_mw -= 0.02;
    CHECK(values.price == Approx((above - p.solve().objective) / 0.02).epsilon(2e-3));
}

TEST_CASE("Each kind of limit holds, and its multiplier is the optimum's slope") {
    using enum LimitKind;
    Problem p{six_bus_mesh()};
    p.unit(1).output_mw = 100;
    SECTION("a rating") {
        p.setup.rules.flow_limit = GENERATE(FlowLimit::mva, FlowLimit::current);
        p.branch(2).charging_pu = 0;
        p.branch(2).tap = 0.99;
        check_binds(p, flow_from, 1, 50, [&](double mva) { p.branch(2).rate_a_mw = mva; });
    }
    SECTION("a voltage") {
        check_binds(p, voltage, 0, 1.05, [&](double pu) { p.bus(1).max_voltage_pu = pu; });
    }
    SECTION("an angle") {
        check_binds(p, angle_difference, 0, 3,
                    [&](double degrees) { p.branch(1).max_angle_rad = degrees * std::numbers::pi / 180; });
    }
    SECTION("an interface") {
        p.network.interfaces.push_back({"out", {{BranchIndex{0}, -1}, {BranchIndex{1}, -1}}, 0, 10});
        check_binds(p, interface, 0, -80, [&](double mw) { p.network.interfaces[0].min_mw = mw; });
    }
    SECTION("a capability curve") {
        p.unit(1).min_mvar = 0;
        check_binds(p, capability, 0, 100, [&](double mvar) {
            p.unit(1).capability = {{0, -100, mvar}, {100, -100, mvar - 80}};
        });
        CHECK(p.solve().point.generation_mva.front().real() == Approx(125));
    }
    SECTION("spinning reserve") {
        p.setup.reserves.push_back({"near", {GeneratorIndex{0}, GeneratorIndex{2}}, 10});
        p.unit(3).case_ramp_mw_per_minute = 2;
        check_binds(p, reserve, 0, 100, [&](double mw) { p.setup.reserves[0].mw = mw; });
        CHECK(p.solve().point.generation_mva.front().real() == Approx(200 - (100 - 20)));
    }
    SECTION("ramping") {
        p.setup.moves.minutes = 1;
        check_binds(p, output_move, 0, 15, [&](double mw) { p.unit(1).case_ramp_mw_per_minute = mw; });
        CHECK(p.solve().point.generation_mva.front().real() == Approx(115));
    }
    SECTION("an import") {
        p.setup.rules.interchanges.push_back({"east", BusIndex{4}, 0, 0, 4, 0});
        check_binds(p, imports, 0, 30, [&](double mw) { p.setup.rules.interchanges[0].max_import_mw = mw; });
    }
}

TEST_CASE("A free control finds the best of its settings") {
    Problem p{six_bus_mesh()};
    p.setup.objective = OpfObjective::losses;
    Branch& branch = p.branch(9);
    Bus& bus = p.bus(5);
    const auto [setting, least, most, low, high] = std::array{
        std::tuple{&branch.tap, &branch.least_tap, &branch.greatest_tap, 0.9, 1.1},
        std::tuple{&branch.shift_rad, &branch.least_shift_rad, &branch.greatest_shift_rad, -0.1, 0.1},
        std::tuple{&bus.shunt_mvar, &bus.least_shunt_mvar, &bus.greatest_shunt_mvar, 0.0, 40.0},
    }[GENERATE(0, 1, 2)];
    double best = no_limit;
    for (int k = 0; k <= 100; ++k) {
        *setting = low + (high - low) * k / 100;
        best = std::min(best, p.solve().objective);
    }
    const double held = p.solve().objective;
    *least = low;
    *most = high;
    CHECK(p.solve().objective == Approx(best).epsilon(1e-4));
    p.setup.moves = {.tap = 0, .shift_rad = 0, .shunt_mvar = 0};
    CHECK(p.solve().objective == Approx(held));
}

TEST_CASE("The DC OPF gives the triangle's closed form by each method") {
    SmallSystem system = triangle();
    system.branch(3).rate_a_mw = 40; // So bus 1 exports 60 MW.
    using enum InteriorMethod;
    const OpfSolution solution = solve_opf(system.network, {.rules = {.model = NetworkModel::dc}},
                                           {.method = GENERATE(primal_dual, logarithmic_barrier, centres)});
    REQUIRE(solution.converged());
    CHECK(solution.objective == Approx(2700 - 20 * 60).epsilon(1e-6));
    CHECK(solution.point.buses[BusIndex{1}].price == Approx(20).epsilon(1e-4));
    CHECK(find_limit(solution, LimitKind::flow_from, 2).multiplier == Approx(30).epsilon(1e-3));
}

TEST_CASE("The OPF follows pieces of cost, a link's losses and a dispatchable load's power factor") {
    Problem p{two_buses()}; // Two islands.
    p.unit(1).cost = {{}, {{0, 0}, {40, 400}, {200, 8400}}};
    p.add_link(1, 2, 0, 100).loss_per_mw = 0.1;
    Generator& load = p.add_unit(2, 0, 100);
    load.min_mw = -20;
    load.min_mvar = -5;
    load.max_mvar = 0;
    p.add_bus(); // With nothing on it, and so dark.
    const OpfSolution solution = p.solve();
    CHECK(solution.objective == Approx(400 + 30 * (90 + 20 - 36) - 100 * 20));
    CHECK(solution.point.generation_mva.back().imag() == Approx(-5));
    CHECK(solution.point.buses.back().voltage_pu == 0);
}

TEST_CASE("An infeasible OPF names the limits that conflict, unless load may be shed") {
    Problem p{two_buses()};
    p.add_branch(1, 2, 0.01, 30);
    p.unit(2).max_mw = 50;
    const OpfSolution solution = solve_opf(p.network, p.setup);
    REQUIRE(solution.status == InteriorStatus::infeasible);
    CHECK(find_limit(solution, LimitKind::active_output, 1).upper);
    CHECK(std::ranges::count(solution.limits, LimitKind::active_output, &BindingLimit::kind) == 1);
    CHECK(std::ranges::any_of(solution.limits, [](const BindingLimit& limit) { return limit.limit == 30; }));
    p.setup.rules.prices.lost_load = 1000;
    CHECK(p.solve().point.buses.back().shed_mw == Approx(10).epsilon(1e-4));
}
