#include "gridrisk/report/graph_layout.hpp"
#include "gridrisk/report/report_page.hpp"
#include "gridrisk/report/thinning.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <random>

namespace gridrisk::testing {
namespace {

double distance(const Place& a, const Place& b) {
    return std::hypot(a.x - b.x, a.y - b.y);
}

} // namespace

TEST_CASE("thinning keeps the ends, and every peak and dip that stands alone", "[report]") {
    std::mt19937 chance(3);
    std::vector<double> values(GENERATE(1000, 8784, 100003));
    std::ranges::generate(values, [&] { return std::uniform_real_distribution(-1.0, 1.0)(chance); });
    std::vector<std::size_t> expected{0, values.size() - 1};
    for (std::size_t at = 17; at < values.size(); at += values.size() / 20) {
        values[at - 1] = std::nan("");
        values[at] = 2 + static_cast<double>(at % 7);
        values[at + 1] = -2;
        expected.insert(expected.end(), {at, at + 1});
    }
    const std::vector<std::size_t> kept = thin(values, 100);
    CHECK(kept.size() <= 100);
    CHECK(std::ranges::adjacent_find(kept, std::greater_equal()) == kept.end());
    std::ranges::sort(expected);
    CHECK(std::ranges::includes(kept, expected));
}

TEST_CASE("thinning leaves a short series whole, and a long gap a gap", "[report]") {
    CHECK(thin(std::vector{3.0, 1.0, 2.0}, 4) == std::vector<std::size_t>{0, 1, 2});
    std::vector<double> values(1000, 1.0);
    std::fill_n(values.begin() + 300, 200, std::nan(""));
    CHECK(std::ranges::any_of(thin(values, 50), [&](std::size_t at) { return std::isnan(values[at]); }));
}

TEST_CASE("a square lattice is laid out flat", "[report]") {
    constexpr int side = 20;
    std::vector<Edge> edges;
    for (int node = 0; node < side * side; ++node) {
        if (node % side > 0) {
            edges.push_back({node - 1, node});
        }
        if (node >= side) {
            edges.push_back({node - side, node});
        }
    }
    const std::vector<Place> places = lay_out(side * side, edges);
    // Counted in edges, distances are up to the root of 2 times those of the plane.
    for (int a = 0; a < side * side; a += 7) {
        for (int b = 0; b < a; ++b) {
            const int rows = a / side - b / side;
            const double in_plane = std::hypot(a % side - b % side, rows);
            REQUIRE(distance(places[a], places[b]) / in_plane == Approx(1.2).margin(0.7));
        }
    }
}

TEST_CASE("separate parts and lone buses get places of their own", "[report]") {
    CHECK(lay_out(0, {}).empty());
    const std::vector<Place> places = lay_out(6, std::vector<Edge>{{0, 1}, {0, 1}, {2, 2}, {3, 4}});
    for (std::size_t a = 0; a < places.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
            CHECK(distance(places[a], places[b]) > 0.5);
        }
    }
}

TEST_CASE("no text of a result can end the page's data", "[report]") {
    const std::string page = report_page(R"(["</script><!--"])");
    CHECK_THAT(page, Catch::Contains(R"(>["\u003c/script>\u003c!--"]</script>)"));
}

} // namespace gridrisk::testing
