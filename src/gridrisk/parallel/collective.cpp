#include "gridrisk/parallel/collective.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/parallel/mpi_handles.hpp"
#include "gridrisk/parallel/mpi_session.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <numeric>

namespace gridrisk {
namespace {

enum Outcome : int { fine, bad_input, failed };

} // namespace

void succeed_or_fail_together(const std::function<void()>& step) {
    if (rank_count() == 1) {
        step();
        return;
    }
    Outcome outcome = fine;
    SourceLine where;
    std::string cause;
    try {
        step();
    } catch (const InputError& error) {
        outcome = bad_input;
        where = error.where();
        cause = error.cause();
    } catch (const std::exception& error) {
        outcome = failed;
        cause = error.what();
    }

    const std::vector<int> outcomes = gather_from_all(outcome);
    const auto first = std::ranges::find_if(outcomes, [](int other) { return other != fine; });
    if (first == outcomes.end()) {
        return;
    }
    const auto failed_rank = static_cast<int>(first - outcomes.begin());
    cause = to_text(broadcast(to_bytes(cause), failed_rank));
    if (failed_rank != 0) {
        cause += " (on rank " + std::to_string(failed_rank) + ")";
    }
    if (*first == bad_input) {
        where.file = to_text(broadcast(to_bytes(where.file), failed_rank));
        where.line = gather_from_all(where.line)[failed_rank];
        throw InputError(where, cause);
    }
    throw std::runtime_error(cause);
}

void on_first_rank(const std::function<void()>& step) {
    succeed_or_fail_together([&] {
        if (this_rank() == 0) {
            step();
        }
    });
}

Bytes broadcast(Bytes bytes, int from) {
    if (rank_count() == 1) {
        return bytes;
    }
    std::uint64_t size = bytes.size();
    check_mpi(MPI_Bcast(&size, 1, MPI_UINT64_T, from, MPI_COMM_WORLD));
    bytes.resize(size);
    for_each_piece(bytes, [&](std::byte* piece, int length) {
        check_mpi(MPI_Bcast(piece, length, MPI_BYTE, from, MPI_COMM_WORLD));
    });
    return bytes;
}

std::vector<int> gather_from_all(int mine) {
    std::vector<int> all(rank_count(), mine);
    if (rank_count() > 1) {
        check_mpi(MPI_Allgather(&mine, 1, MPI_INT, all.data(), 1, MPI_INT, MPI_COMM_WORLD));
    }
    return all;
}

std::vector<Bytes> gather_on_first_rank(const Bytes& mine) {
    if (rank_count() == 1) {
        return {mine};
    }
    constexpr int most = std::numeric_limits<int>::max();
    const std::vector<int> sizes =
        gather_from_all(static_cast<int>(std::min<std::size_t>(mine.size(), most)));
    if (std::accumulate(sizes.begin(), sizes.end(), std::int64_t{0}) >= most) {
        throw std::length_error("the ranks have more to gather than MPI can count");
    }
    std::vector<int> starts(sizes.size() + 1, 0);
    std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
    Bytes joined(this_rank() == 0 ? starts.back() : 0);
    check_mpi(MPI_Gatherv(mine.data(), sizes[this_rank()], MPI_BYTE, joined.data(), sizes.data(),
                          starts.data(), MPI_BYTE, 0, MPI_COMM_WORLD));
    std::vector<Bytes> all;
    for (int rank = 0; this_rank() == 0 && rank < rank_count(); ++rank) {
        all.emplace_back(joined.begin() + starts[rank], joined.begin() + starts[rank + 1]);
    }
    return all;
}

std::vector<std::string> host_names() {
    std::array<char, 256> mine{};
    if (gethostname(mine.data(), mine.size() - 1) != 0) {
        mine.fill('\0');
    }
    std::vector<std::string> names;
    for (const Bytes& name : gather_on_first_rank(to_bytes(mine.data()))) {
        names.push_back(to_text(name));
    }
    return names;
}

} // namespace gridrisk
