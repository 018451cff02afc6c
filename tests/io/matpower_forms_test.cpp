#include "gridrisk/io/matpower/matpower.hpp"
#include "support/format_samples.hpp"
#include "support/input_samples.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <fstream>
#include <matio.h>
#include <random>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;
using Catch::StartsWith;

namespace {

std::vector<double> value_of_x(const std::string& source) {
    const MatlabData data = read_matlab_source(text_file("c.m", source));
    const auto x = std::ranges::find(data.variables, "x", &MatlabField::name);
    REQUIRE(x != data.variables.end());
    return x->numbers;
}

} // namespace

TEST_CASE("each form of a MATPOWER case gives the same network", "[input]") {
    const std::string name = GENERATE("feeder.m", "feeder_v1.m", "feeder.mat", "feeder_tables.mat");
    CAPTURE(name);
    InputLog log;
    const Network network = read_matpower(name.ends_with(".m") ? read_matlab_source(sample_file(name))
                                                               : read_mat_file(sample_path(name)),
                                          log)
                                .network;
    CHECK(network.base_mva == 10);
    CHECK(network.buses.at(2).load_mw == Approx(2));
    CHECK(network.buses.at(2).load_mvar == Approx(1.5));
    CHECK(network.branches.at(1).resistance_pu == Approx(0.1));
    CHECK(network.branches.at(1).reactance_pu == Approx(0.2));
    CHECK(network.branches.at(1).max_angle_rad == no_limit);
    CHECK(network.generators.at(0).max_mvar == no_limit);
    CHECK(network.generators.at(0).reactive_cost.polynomial == std::vector<double>{0, 0, 0.5});
    const Generator& load = network.generators.at(1);
    CHECK(std::tuple(load.min_mw, load.max_mw, load.cost.polynomial.at(1)) == std::tuple(-1, 0, 50));
    CHECK(network.buses.at(1).name == (name == "feeder.m" || name == "feeder.mat" ? "Zürich" : ""));
    CHECK(log.warnings.empty());
    CHECK(log.assumptions.size() == (name == "feeder.m" ? 1 : 0));
}

TEST_CASE("a MAT-file of version 7.3 is read, and a damaged one refused", "[input]") {
    const Sandbox sandbox;
    std::array<std::size_t, 2> size{2, 2};
    std::array<double, 4> by_column{1, 3, 2, 4};
    mat_t* file = Mat_CreateVer(sandbox.path("new.mat").c_str(), nullptr, MAT_FT_MAT73);
    matvar_t* matrix = Mat_VarCreate("x", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, size.data(), by_column.data(), 0);
    Mat_VarWrite(file, matrix, MAT_COMPRESSION_NONE);
    Mat_VarFree(matrix);
    Mat_Close(file);
    CHECK(read_mat_file(sandbox.path("new.mat")).variables.at(0).numbers == std::vector<double>{1, 2, 3, 4});

    for (const char* name : {"feeder.mat", "feeder_tables.mat"}) {
        std::ifstream whole(sample_path(name), std::ios::binary);
        const std::string bytes(std::istreambuf_iterator<char>(whole), {});
        for (const std::size_t cut : {std::size_t{60}, bytes.size() / 2, bytes.size() - 16}) {
            sandbox.write("cut.mat", bytes.substr(0, cut));
            InputLog log;
            CAPTURE(name, cut);
            CHECK_THAT(input_error([&] { read_matpower(read_mat_file(sandbox.path("cut.mat")), log); }),
                       Contains("cut.mat: "));
        }
    }
}

TEST_CASE("statements are applied as MATLAB applies them", "[input]") {
    const auto [source, expected] = GENERATE(table<std::string, std::vector<double>>({
        {"x = [1 2; 3 4]; x(:, 2) = x(:, 1) .* x(:, 2) - 1", {1, 1, 3, 11}},
        {"x = [1 2; 3 4]'; x(end, :) = [7; 8]", {1, 3, 7, 8}},
        {"x = [1 2 3]; x(end) = 9; x(1, 1:2) = x(1, [2 1]); x(end, end) = x(end) + 1", {2, 1, 10}},
        {"a = [1 2; 3 4]; x = [a; 5 6; a(1, :)]", {1, 2, 3, 4, 5, 6, 1, 2}},
        {"a = 2; x = [a -a a - a (a) 1./a 0:0.5:1]", {2, -2, 0, 2, 0.5, 0, 0.5, 1}},
        {"a = zeros(2, 3); x = size(a, 2) * ones(size(a, 1), 1)", {3, 3}},
        {"define_constants; c = idx_dcline; x = [PMIN MU_PMAX PC1 ANGMIN PF COST c.PMAX]",
         {10, 22, 11, 12, 14, 5, 11}},
        {"x = 1; if 0, x = f('end'); end\nif x - 2\nx = x + 1;\nend", {2}},
    }));
    CAPTURE(source);
    CHECK(value_of_x(source) == expected);
}

TEST_CASE("what cannot be applied exactly is refused", "[input]") {
    const std::string statement = GENERATE(
        as<std::string>{}, "x(3, 1) = 0", "x(1, :) = []", "x(3) = 0", "x = x * x", "x = 1 / x", "x = x ^ 2",
        "x = x + [1 2]", "x = [x x]", "x = x .^ x'", "x(x > 1) = 0", "x = eval('1')", "system('ls')", "!ls",
        "y = x; y{1} = 2", "for k = 1:2, x = x; end", "if 0, x = 1; else, x = 2; end",
        "if 1, x = 1; else, x = 2; end", "if 0", "x = ones(1e6, 1e6)", "x = 1:Inf", "x = 'a' + 1",
        "x = " + std::string(40, '[') + std::string(40, ']'));
    CAPTURE(statement);
    CHECK_THAT(input_error([&] { value_of_x("x = [1 2; 3 4];\n" + statement); }), StartsWith("c.m:2: "));
}

TEST_CASE("a random table survives any way of writing it", "[input]") {
    std::mt19937 random(GENERATE(range(0U, 20U)));
    const auto one_of = [&](const std::vector<std::string>& words) { return words[random() % words.size()]; };
    std::vector<double> values;
    std::string source = "x = [" + one_of({"", "\n", " % ]\n"});
    for (int cell = 1; cell <= 60; ++cell) {
        const double value = values.emplace_back(
            std::ldexp(std::normal_distribution()(random), static_cast<int>(random() % 60) - 30));
        source += one_of({fmt::format("{}", value), fmt::format("{:+.17e}", value),
                          fmt::format("{} / 2", 2 * value), fmt::format("-({})", -value)});
        source += cell % 6 == 0 ? one_of({";", "\n", ";\r\n", "; % ;\n", "\n%{\n1\n%}\n"})
                                : one_of({" ", "\t", ", ", " , ", " ...\n "});
    }
    CAPTURE(source);
    CHECK(value_of_x(source + "];") == values);
}
