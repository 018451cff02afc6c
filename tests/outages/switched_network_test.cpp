#include "gridrisk/outages/switched_network.hpp"
#include "support/small_system.hpp"

#include <catch2/catch.hpp>

using namespace gridrisk;
using namespace gridrisk::testing;

namespace {

/// Four parallel branches, whose susceptances are as 1 : 2 : 4 : 8, and an interface over the first two.
SmallSystem parallel_branches() {
    SmallSystem system = two_buses();
    for (const double reactance_pu : {0.8, 0.4, 0.2, 0.1}) {
        system.add_branch(1, 2, reactance_pu);
    }
    system.network.interfaces.push_back({"first two", {{BranchIndex{0}, 1}, {BranchIndex{1}, 1}}, -99, 99});
    return system;
}

auto near(const std::vector<double>& values) {
    return Catch::Matchers::Approx(values).margin(1e-9).epsilon(0);
}

} // namespace

TEST_CASE("parallel branches share a flow, and an opened one's, in proportion to their susceptances") {
    const outages::SwitchedNetwork intact(parallel_branches().network, Rating::a);
    const std::vector<double> injection{90, -90};
    CHECK_THAT(intact.flows(injection), near({6, 12, 24, 48, 18}));
    CHECK_THAT(intact.lodfs(BranchIndex{3}), near({1.0 / 7, 2.0 / 7, 4.0 / 7, -1, 3.0 / 7}));

    const outages::SwitchedNetwork one_out = intact.without(trip({4}));
    CHECK_THAT(one_out.lodfs(BranchIndex{1}), near({0.2, -1, 0.8, 0, -0.8}));
    CHECK_THAT(one_out.without(trip({2})).flows(injection), near({18, 0, 72, 0, 18}));
    CHECK_THAT(intact.without(trip({2, 4})).flows(injection), near({18, 0, 72, 0, 18}));
}

TEST_CASE("a branch of zero reactance has LODFs too") {
    SmallSystem system = parallel_branches();
    system.branch(4).reactance_pu = 0;
    const outages::SwitchedNetwork intact(system.network, Rating::a);
    const std::vector<double> injection{70, -70};
    CHECK_THAT(intact.flows(injection), near({0, 0, 0, 70, 0}));
    CHECK_THAT(intact.without(trip({4})).flows(injection), near({10, 20, 40, 0, 30}));
}
