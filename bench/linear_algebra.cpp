// Times the linear algebra that gridrisk does itself beside the libraries that could do it.
//
//   linear_algebra [CASE.m...]
//
// Each time is the least of several rounds on one thread, by the processor's clock. What is done once for a
// pattern (ordering and analysis) is not timed. The exit status is 1 if two solvers' answers differ.

#include "gridrisk/io/matpower/matpower.hpp"
#include "gridrisk/numeric/block_lu.hpp"
#include "gridrisk/numeric/petsc.hpp"
#include "gridrisk/numeric/small_inverse.hpp"
#include "gridrisk/opf/optimal_power_flow.hpp"

#include <Eigen/LU>
#include <Eigen/SparseCore>
#include <fmt/core.h>
#include <klu.h>
#include <petscmat.h>

#include <algorithm>
#include <complex>
#include <ctime>
#include <filesystem>
#include <limits>
#include <map>
#include <stdexcept>
#include <vector>

using namespace gridrisk;

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

double microseconds(int repeats, const auto& work) {
    double least = std::numeric_limits<double>::infinity();
    for (int round = 0; round < 5; ++round) {
        const std::clock_t start = std::clock();
        for (int repeat = 0; repeat < repeats; ++repeat) {
            work();
        }
        least = std::min(least, 1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / repeats);
    }
    return least;
}

void require(bool agrees, const char* solver) {
    if (!agrees) {
        throw std::runtime_error(fmt::format("{} gives another answer", solver));
    }
}

/// The power flow's Jacobian at a flat start, as blocks by row and column, with every bus a load bus. A small
/// shunt at each stands in for the reference.
using Jacobian = std::vector<std::map<int, PairBlock>>;

Jacobian flat_jacobian(const Network& network) {
    Jacobian rows(network.buses.size());
    const auto add = [&](BusIndex row, BusIndex column, std::complex<double> y) {
        PairBlock& block = rows[position(row)][position(column)];
        block = {Pair{block[0][0] - y.imag(), block[0][1] + y.real()},
                 Pair{block[1][0] - y.real(), block[1][1] - y.imag()}};
    };
    for (const BusIndex bus : network.buses.indices()) {
        add(bus, bus, {0, -0.1});
    }
    for (const Branch& branch : network.branches) {
        const std::complex<double> y = 1.0 / std::complex(branch.resistance_pu, branch.reactance_pu);
        add(branch.from, branch.from, y);
        add(branch.to, branch.to, y);
        add(branch.from, branch.to, -y);
        add(branch.to, branch.from, -y);
    }
    return rows;
}

/// One numeric factorisation and one solve, with a right side of ones.
struct LuRun {
    double microseconds = 0;
    VectorXd solution;
};

constexpr int lu_repeats = 20;

LuRun by_block_lu(const Jacobian& jacobian) {
    std::vector<int> row_start{0};
    std::vector<int> columns;
    std::vector<PairBlock> blocks;
    for (const auto& row : jacobian) {
        for (const auto& [column, block] : row) {
            columns.push_back(column);
            blocks.push_back(block);
        }
        row_start.push_back(static_cast<int>(columns.size()));
    }
    BlockLu factors(row_start, columns);
    std::vector<Pair> x;
    const double time = microseconds(lu_repeats, [&] {
        x.assign(jacobian.size(), {1, 1});
        factors.factorise(blocks);
        factors.solve(x);
    });
    return {time, VectorXd::NullaryExpr(2 * std::ssize(x), [&](Eigen::Index i) { return x[i / 2][i % 2]; })};
}

/// At its quickest: `klu_refactor` keeps the first pivots, and nothing is scaled.
LuRun by_klu(const Jacobian& jacobian) {
    const int size = 2 * static_cast<int>(jacobian.size());
    std::vector<Eigen::Triplet<double>> entries;
    for (int i = 0; i < size; ++i) {
        for (const auto& [column, block] : jacobian[i / 2]) {
            entries.emplace_back(i, 2 * column, block[i % 2][0]);
            entries.emplace_back(i, 2 * column + 1, block[i % 2][1]);
        }
    }
    Eigen::SparseMatrix<double> a(size, size);
    a.setFromTriplets(entries.begin(), entries.end());
    klu_common common;
    klu_defaults(&common);
    common.scale = -1;
    klu_symbolic* pattern = klu_analyze(size, a.outerIndexPtr(), a.innerIndexPtr(), &common);
    klu_numeric* factors = klu_factor(a.outerIndexPtr(), a.innerIndexPtr(), a.valuePtr(), pattern, &common);
    VectorXd x(size);
    const double time = microseconds(lu_repeats, [&] {
        x.setOnes();
        klu_refactor(a.outerIndexPtr(), a.innerIndexPtr(), a.valuePtr(), pattern, factors, &common);
        klu_solve(pattern, factors, size, 1, x.data(), &common);
    });
    klu_free_numeric(&factors, &common);
    klu_free_symbolic(&pattern, &common);
    return {time, x};
}

/// PETSc's own LU on 2 x 2 blocks, in the same order as `BlockLu`'s.
LuRun by_petsc(const Jacobian& jacobian) {
    const int size = 2 * static_cast<int>(jacobian.size());
    std::vector<PetscInt> lengths;
    for (const auto& row : jacobian) {
        lengths.push_back(static_cast<PetscInt>(row.size()));
    }
    PetscHandle<Mat, MatDestroy> a;
    check_petsc(MatCreateSeqBAIJ(PETSC_COMM_SELF, 2, size, size, 0, lengths.data(), a.out()));
    for (int row = 0; row < size / 2; ++row) {
        for (const auto& [column, block] : jacobian[row]) {
            const std::array values{block[0][0], block[0][1], block[1][0], block[1][1]};
            check_petsc(MatSetValuesBlocked(a, 1, &row, 1, &column, values.data(), INSERT_VALUES));
        }
    }
    check_petsc(MatAssemblyBegin(a, MAT_FINAL_ASSEMBLY));
    check_petsc(MatAssemblyEnd(a, MAT_FINAL_ASSEMBLY));
    PetscHandle<IS, ISDestroy> rows;
    PetscHandle<IS, ISDestroy> columns;
    PetscHandle<Mat, MatDestroy> factors;
    MatFactorInfo options;
    check_petsc(MatFactorInfoInitialize(&options));
    options.fill = 5;
    check_petsc(MatGetOrdering(a, MATORDERINGAMD, rows.out(), columns.out()));
    check_petsc(MatGetFactor(a, MATSOLVERPETSC, MAT_FACTOR_LU, factors.out()));
    check_petsc(MatLUFactorSymbolic(factors, a, rows, columns, &options));
    const VectorXd b = VectorXd::Ones(size);
    VectorXd x(size);
    PetscHandle<Vec, VecDestroy> right_side;
    PetscHandle<Vec, VecDestroy> solution;
    check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 2, size, b.data(), right_side.out()));
    check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 2, size, x.data(), solution.out()));
    const double time = microseconds(lu_repeats, [&] {
        check_petsc(MatLUFactorNumeric(factors, a, &options));
        check_petsc(MatSolve(factors, right_side, solution));
    });
    return {time, x};
}

void compare_lu(const std::string& name, const Network& network) {
    const Jacobian jacobian = flat_jacobian(network);
    const LuRun own = by_block_lu(jacobian);
    const LuRun klu = by_klu(jacobian);
    const LuRun petsc = by_petsc(jacobian);
    require(own.solution.isApprox(klu.solution, 1e-8), "KLU");
    require(own.solution.isApprox(petsc.solution, 1e-8), "PETSc");
    fmt::print("| {} | {:.1f} | {:.1f} | {:.1f} |\n", name, own.microseconds, klu.microseconds,
               petsc.microseconds);
}

/// The whole OPF, since its matrices change as it goes. KLU and PETSc's own Cholesky cannot do this job,
/// which needs symmetric pivoting and the inertia.
void compare_ldl(const std::string& name, const Network& network) {
    std::vector<double> costs;
    fmt::print("| {} |", name);
    for (const Factoriser factoriser : {Factoriser::built_in, Factoriser::mumps}) {
        OpfSolution solution;
        const double time =
            microseconds(1, [&] { solution = solve_opf(network, {}, {.factoriser = factoriser}); });
        costs.push_back(solution.converged() ? solution.objective : std::nan(""));
        fmt::print(" {:.1f} | {} |", time / 1000, solution.iterations);
    }
    fmt::print("\n");
    require(std::abs(costs[0] / costs[1] - 1) < 1e-6, "MUMPS");
}

/// What the dual simplex does: invert a basis, and exchange one of its columns, which takes a solve too.
void compare_inverse(int size) {
    const int repeats = 2'000'000 / (size * size);
    const MatrixXd b = MatrixXd::Random(size, size) + size * MatrixXd::Identity(size, size);
    SmallInverse own;
    MatrixXd rows;
    const double own_invert = microseconds(repeats / size, [&] {
        rows = b.transpose();
        own.invert({rows.data(), static_cast<std::size_t>(rows.size())}, size);
    });
    Eigen::PartialPivLU<MatrixXd> factors(size);
    MatrixXd inverse(size, size);
    const double eigen_invert = microseconds(
        repeats / size, [&] { inverse = factors.compute(b).solve(MatrixXd::Identity(size, size)); });

    const VectorXd column = b.col(0) + VectorXd::Constant(size, 0.5);
    AlignedVector<double> own_w(padded(size + 1));
    const double own_update = microseconds(repeats, [&] {
        own.solve(column.data(), own_w.data());
        own.replace_column(0, own_w.data());
    });
    VectorXd w(size);
    Eigen::RowVectorXd row(size);
    const double eigen_update = microseconds(repeats, [&] {
        w.noalias() = inverse * column;
        row = inverse.row(0) / w[0];
        inverse.noalias() -= w * row;
        inverse.row(0) = row;
    });
    const auto entry = [&](Eigen::Index i, Eigen::Index j) {
        return own.entry(static_cast<int>(i), static_cast<int>(j));
    };
    require(inverse.isApprox(MatrixXd::NullaryExpr(size, size, entry), 1e-8), "Eigen");
    fmt::print("| {} | {:.3f} | {:.3f} | {:.3f} | {:.3f} |\n", size, own_invert, eigen_invert, own_update,
               eigen_update);
}

void compare_all(std::span<char*> files) {
    const PetscSession session;
    std::vector<std::pair<std::string, Network>> cases;
    for (const std::filesystem::path path : files) {
        InputLog log;
        cases.emplace_back(path.stem(), read_matpower(read_text_file(path, log), log).network);
    }
    fmt::print(
        "| Size | Invert, us | By Eigen | Exchange a column, us | By Eigen |\n|---|---:|---:|---:|---:|\n");
    for (const int size : {2, 4, 8, 16, 32, 64}) {
        compare_inverse(size);
    }
    fmt::print("\n| Case | Block LU, us | KLU | PETSc |\n|---|---:|---:|---:|\n");
    for (const auto& [name, network] : cases) {
        compare_lu(name, network);
    }
    fmt::print(
        "\n| Case | OPF, ms | Iterations | With MUMPS, ms | Iterations |\n|---|---:|---:|---:|---:|\n");
    for (const auto& [name, network] : cases) {
        compare_ldl(name, network);
    }
}

} // namespace

int main(int count, char** words) {
    MPI_Init(&count, &words); // For PETSc.
    int status = 0;
    try {
        compare_all(std::span(words + 1, count - 1));
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}\n", error.what());
        status = 1;
    }
    MPI_Finalize();
    return status;
}
