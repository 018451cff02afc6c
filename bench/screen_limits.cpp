// Sets the line screen beside what one core of this machine can compute and fetch.
//
//     screen_limits STUDY [FIRST_HOUR]

#include "gridrisk/commands/commands.hpp"
#include "gridrisk/dispatch/hour_groups.hpp"
#include "gridrisk/dispatch/starting_hours.hpp"
#include "gridrisk/flow/lodf.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/risk/intact_hours.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <iostream>
#include <limits>
#include <numeric>

namespace {

using namespace gridrisk;

constexpr int vector_floats = vector_bytes / sizeof(float);
using Floats [[gnu::vector_size(vector_bytes)]] = float;

/// Keeps the compiler from dropping the work that made a value.
template <class Value>
void keep(const Value& value) {
    asm volatile("" : : "m"(value) : "memory");
}

template <class Work>
double best_seconds(Work work) {
    double best = std::numeric_limits<double>::infinity();
    for (int run = 0; run < 7; ++run) {
        const auto start = std::chrono::steady_clock::now();
        work();
        best =
            std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return best;
}

/// Single-precision multiplications and additions a second, in registers. They are fused, as the screen's
/// are.
double arithmetic_limit() {
    constexpr int rounds = 2'000'000;
    constexpr int chains = 12;
    const double seconds = best_seconds([] {
        std::array<Floats, chains> values{};
        Floats half = Floats{} + 0.5F;
        asm volatile("" : "+m"(values), "+m"(half));
        for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll chains
            for (Floats& value : values) {
                value = value * half + half;
            }
        }
        keep(values);
    });
    return 2.0 * vector_floats * chains * rounds / seconds;
}

/// Bytes a second, when so many are read over and over.
double fetch_limit(std::size_t bytes) {
    const AlignedVector<float> values(bytes / sizeof(float), 1);
    const std::size_t passes = std::max<std::size_t>((std::size_t{256} << 20U) / bytes, 1);
    const double seconds = best_seconds([&] {
        std::array<Floats, 8> sums{};
        for (std::size_t pass = 0; pass < passes; ++pass) {
            for (const float* at = values.data(); at != values.data() + values.size();) {
                for (Floats& sum : sums) {
                    sum += *reinterpret_cast<const Floats*>(at);
                    at += vector_floats;
                }
            }
        }
        keep(sums);
    });
    return static_cast<double>(bytes * passes) / seconds;
}

/// Terms times lines a second in the screen's tile sums, when their columns take so many bytes.
double tile_sum_rate(std::size_t bytes) {
    constexpr int terms = 16;
    const int tiles = static_cast<int>(bytes / sizeof(float) / terms / tile_size);
    const AlignedVector<float> values(bytes / sizeof(float), 1);
    const AlignedVector<float> limits(static_cast<std::size_t>(tiles) * tile_size, 1e9F);
    std::vector<TiledColumn> columns(terms);
    for (int term = 0; term < terms; ++term) {
        columns[term] = {values.data() + term * tile_size, terms * tile_size};
    }
    const std::vector<float> weights(terms, 1);
    const TileCheck check{.start = columns.front(),
                          .limit = limits.data(),
                          .columns = columns.data(),
                          .weights = weights.data(),
                          .terms = terms};
    std::vector<int> list(tiles);
    std::vector<std::uint32_t> bits(tiles);
    const std::size_t passes = std::max<std::size_t>((std::size_t{256} << 20U) / bytes, 1);
    const double seconds = best_seconds([&] {
        for (std::size_t pass = 0; pass < passes; ++pass) {
            std::iota(list.begin(), list.end(), 0);
            keep(vector_kernels().check_tiles(list.data(), bits.data(), check, tiles));
        }
    });
    return static_cast<double>(values.size() * passes) / seconds;
}

/// Outages times lines times hours a second, for each line that is no bridge, with no redispatch.
double screening_rate(const Study& study, HourRange hours) {
    const DispatchModel model(study.system);
    RiskBlock block = empty_block(study.system, 0, hours);
    std::vector<StartingHour> starts = IntactHours(model, {}, {}, block).dispatch({hours, {}}, true);
    order_by_similarity(model, starts);
    const int groups = static_cast<int>(starts.size()) / group_size;
    int outages = 0;
    const double seconds = best_seconds([&] {
        GroupFlows flows(model.ptdf, model.emergency_limit_mw, flows_of(starts));
        OpenedLines opened;
        outages = 0;
        for (int line = 0; line < model.ptdf.lines(); ++line) {
            if (!opened.open(model.ptdf, {&line, 1})) {
                continue;
            }
            ++outages;
            flows.set_contingency(opened.transactions());
            for (int group = 0; group < groups; ++group) {
                const auto [lowest, highest] = std::ranges::minmax(flows.of(line, group));
                const double centre_mw = -(highest + lowest) / 2;
                const double radius_mw = (highest - lowest) / 2;
                keep(flows.screen().suspects_in_group(group, {&centre_mw, 1}, &radius_mw, {}));
            }
        }
    });
    return static_cast<double>(outages) * model.ptdf.lines() * groups * group_size / seconds;
}

} // namespace

int main(int argc, char** argv) try {
    if (argc < 2 || argc > 3) {
        std::cerr << "usage: screen_limits STUDY [FIRST_HOUR]\n";
        return 2;
    }
    const MpiSession session;
    const Study study = load_study(argv[1]);
    const HourRange hours{argc == 3 ? std::stoi(argv[2]) - 1 : 0, 6 * group_size};
    if (hours.first < 0 || hours.end() > study.system.profiles.hours) {
        std::cerr << "screen_limits: the study lacks " << hours.count << " hours from there\n";
        return 2;
    }
    const double operations = arithmetic_limit();
    fmt::print("{}: {:.1f} Gflop/s\n\n", vector_kernels().instruction_set, operations / 1e9);
    fmt::print("| Columns, kB | Fetch limit, GB/s | Tile sums, GB/s | Of the fetch limit | Of the arithmetic "
               "limit |\n");
    fmt::print("|---:|---:|---:|---:|---:|\n");
    for (const std::size_t kilobytes : {16, 256, 262'144}) {
        const double limit = fetch_limit(kilobytes << 10U);
        const double rate = tile_sum_rate(kilobytes << 10U);
        fmt::print("| {} | {:.1f} | {:.1f} | {:.0f}% | {:.0f}% |\n", kilobytes, limit / 1e9,
                   sizeof(float) * rate / 1e9, 100 * sizeof(float) * rate / limit,
                   100 * 2 * rate / operations);
    }
    const double rate = screening_rate(study, hours);
    fmt::print("\nThe whole screen: {:.1f} billion flows a second. To compute each would take {:.0f}% of the "
               "arithmetic limit.\n",
               rate / 1e9, 100 * 2 * rate / operations);
    return 0;
} catch (const std::exception& error) {
    std::cerr << "screen_limits: " << error.what() << '\n';
    return 2;
}
