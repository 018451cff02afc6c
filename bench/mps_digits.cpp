// Counts the numbers that change on their way through an MPS file, by gridrisk's writer and by CoinUtils' at
// its most accurate in decimal. Its only exact form is a code that other solvers do not read.
//
//   mps_digits SCRATCH_FILE

#include "gridrisk/numeric/clp_loading.hpp"
#include "gridrisk/numeric/mps.hpp"

#include <ClpSimplex.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <random>
#include <sstream>
#include <string>

using namespace gridrisk;

namespace {

/// Reads the costs with the standard library, since CoinUtils' reader rounds too.
void compare_costs(const char* writer, const char* file, const LinearProgram& program) {
    std::ifstream in(file);
    std::string line;
    while (std::getline(in, line) && !line.starts_with("COLUMNS")) {
    }
    int changed = 0;
    double worst = 0;
    for (const LinearProgram::Column& column : program.columns) {
        std::getline(in, line);
        std::string name;
        double cost = 0;
        std::istringstream(line) >> name >> name >> cost;
        changed += cost != column.cost ? 1 : 0;
        worst = std::max(worst, std::abs(cost / column.cost - 1));
    }
    fmt::print("| {} | {} of {} | {:.1e} |\n", writer, changed, program.columns.size(), worst);
}

} // namespace

int main(int count, char** words) {
    if (count != 2) {
        fmt::print(stderr, "usage: mps_digits SCRATCH_FILE\n");
        return 2;
    }
    const char* file = words[1];
    LabelledProgram labelled;
    LinearProgram& program = labelled.program.relaxation;
    std::mt19937_64 random(1);
    for (int column = 0; column < 10000; ++column) {
        program.add_column({.cost = std::pow(10, std::uniform_real_distribution(-6.0, 6.0)(random))});
    }
    fmt::print("| Writer | Numbers changed | Largest relative change |\n|---|---:|---:|\n");
    {
        std::ofstream out(file);
        write_mps(out, labelled);
    }
    compare_costs("gridrisk", file, program);

    constexpr int extra_accuracy = 1;
    constexpr int numbers_per_line = 1;
    ClpSimplex model;
    load_program(model, program);
    model.writeMps(file, extra_accuracy, numbers_per_line);
    compare_costs("CoinUtils", file, program);
}
