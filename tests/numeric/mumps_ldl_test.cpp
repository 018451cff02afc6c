#include "gridrisk/numeric/ldl/mumps_ldl.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace gridrisk {

TEST_CASE("MUMPS factorises a sound matrix after one that it could not", "[mumps]") {
    const std::vector<MatrixPlace> upper{{0, 0}, {0, 1}, {1, 1}, {1, 2}, {2, 2}};
    MumpsLdl factors(merge_places(3, 3, upper).pattern);
    const double bad = GENERATE(0.0, std::nan(""), HUGE_VAL);
    CAPTURE(bad);
    factors.factorise(std::vector(upper.size(), bad));

    // Its pivots are 2, -3.5 and 4 + 2/7.
    const Inertia inertia = factors.factorise(std::vector<double>{2, 1, -3, 1, 4});
    CHECK(inertia.negative == 1);
    CHECK(inertia.zero == 0);
    std::vector<double> values{4, -2, 14};
    factors.solve(values);
    CHECK_THAT(values, Catch::Approx(std::vector<double>{1, 2, 3}));
}

} // namespace gridrisk
