#include "gridrisk/maintenance/resource_advice.hpp"

#include "gridrisk/maintenance/required_tasks.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace gridrisk {
namespace {

constexpr std::array factors{1.1, 1.25, 1.5, 2.0};

bool is_of(const Packing::Row& row, const ResourcePoint& resource) {
    return row.kind == resource.kind && row.owner == resource.category && std::isfinite(row.limit);
}

std::vector<ResourcePoint> limited_resources(const Packing& packing) {
    std::vector<ResourcePoint> resources;
    for (int index = 0; index < packing.row_count(); ++index) {
        const Packing::Row& row = packing.row(index);
        if (row.kind != Packing::RowKind::exclusion && std::isfinite(row.limit) &&
            (resources.empty() || !is_of(row, resources.back()))) {
            resources.push_back({row.kind, row.owner});
        }
    }
    return resources;
}

Bytes curve_of(const Packing& packing, Relaxation relaxation, double bound, ResourcePoint point) {
    std::vector<ResourcePoint> curve;
    for (const double factor : factors) {
        for (int row = 0; row < packing.row_count(); ++row) {
            if (is_of(packing.row(row), point)) {
                relaxation.set_limit(row, factor * packing.row(row).limit);
            }
        }
        point.factor = factor;
        point.gain = std::max(relaxation.solve().bound - bound, point.gain);
        curve.push_back(point);
    }
    ByteWriter out;
    out.put_list(curve);
    return std::move(out).finish();
}

Bytes pack(const std::vector<Allocation>& allocations) {
    ByteWriter out;
    out.put(allocations.size());
    for (const Allocation& allocation : allocations) {
        out.put_list(allocation.categories);
        out.put(allocation.objective);
    }
    return std::move(out).finish();
}

std::vector<Allocation> unpack_allocations(const Bytes& bytes) {
    ByteReader in(bytes);
    std::vector<Allocation> allocations(in.get<std::size_t>());
    for (Allocation& allocation : allocations) {
        allocation = {in.get_list<CategoryShare>(), in.get<double>()};
    }
    return allocations;
}

} // namespace

ResourceAdvice advise_on_resources(const SelectionProblem& problem, int reallocation_steps, double dp_share,
                                   const FanOut& fan_out) {
    const Packing packing(problem, Packing::Keep::oversize);
    Relaxation relaxation(packing, place_required(problem, packing));
    const RowPrices prices = relaxation.solve();
    const auto by_period = [&](int first_row) {
        return std::vector(prices.of_row.begin() + first_row,
                           prices.of_row.begin() + first_row + problem.periods);
    };
    ResourceAdvice advice{
        prices.bound, category_shares(packing, prices), {}, by_period(packing.risk_row(0)), {}, {}};
    for (int category = 0; category < problem.category_count(); ++category) {
        advice.gain_per_labour_hour.push_back(by_period(packing.crew_row(category, 0)));
    }

    const std::vector<ResourcePoint> resources = limited_resources(packing);
    const std::vector<Bytes> results =
        fan_out(static_cast<int>(resources.size()) + 1, "resources priced", [&](std::int64_t task) {
            return task == 0 ? pack(reallocate(problem, reallocation_steps, dp_share))
                             : curve_of(packing, relaxation, prices.bound, resources[task - 1]);
        });
    advice.reallocation = unpack_allocations(results.front());
    for (const Bytes& curve : std::span(results).subspan(1)) {
        std::ranges::copy(ByteReader(curve).get_list<ResourcePoint>(), std::back_inserter(advice.curves));
    }
    return advice;
}

} // namespace gridrisk
