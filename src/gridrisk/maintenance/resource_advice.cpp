// To reallocate: in each step, and for money and crew separately, the category with the highest multiplier
// takes from each of the others a share of what that one has: stride x (highest - its own) / highest. The
// paper stops at the first step that loses. Here such a step is taken back and the stride halved.

#include "gridrisk/maintenance/resource_advice.hpp"

#include "gridrisk/maintenance/required_tasks.hpp"
#include "gridrisk/maintenance/selection_methods.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace gridrisk {
namespace {

constexpr double first_stride = 0.25;
/// Multipliers within this share of the highest count as equal to it.
constexpr double tolerance = 0.02;

std::optional<Allocation> evaluate(const SelectionProblem& problem, double dp_share) {
    const Packing packing(problem, Packing::Keep::oversize);
    const std::optional<Choice> required = try_to_place_required(packing);
    if (!required) {
        return std::nullopt;
    }
    Relaxation relaxation(packing, *required);
    const RowPrices prices = relaxation.solve();
    return Allocation{category_shares(packing, prices),
                      packing.value_of(select_by_rlp_dph(packing, relaxation, *required, dp_share))};
}

/// `amounts` has one for each category. Returns whether any moved.
bool move_to_best(const std::vector<double*>& amounts, const std::vector<CategoryShare>& shares,
                  double CategoryShare::*multiplier, double stride) {
    const auto best = std::ranges::max_element(shares, {}, multiplier);
    const double highest = (*best).*multiplier;
    double& receiver = *amounts[best - shares.begin()];
    bool moved = false;
    for (std::size_t category = 0; category < shares.size(); ++category) {
        const double shortfall = highest - shares[category].*multiplier;
        if (double& giver = *amounts[category];
            shortfall > tolerance * highest && std::isfinite(giver) && std::isfinite(receiver)) {
            const double amount = std::floor(stride * shortfall / highest * giver);
            giver -= amount;
            receiver += amount;
            moved = moved || amount > 0;
        }
    }
    return moved;
}

bool take_step(std::vector<TaskCategory>& categories, const std::vector<CategoryShare>& shares,
               double stride) {
    std::vector<double*> amounts(categories.size());
    std::ranges::transform(categories, amounts.begin(), [](TaskCategory& each) { return &each.budget; });
    bool moved = move_to_best(amounts, shares, &CategoryShare::gain_per_dollar, stride);
    for (std::size_t period = 0; period < categories.front().labour_hours.size(); ++period) {
        std::ranges::transform(categories, amounts.begin(),
                               [&](TaskCategory& each) { return &each.labour_hours[period]; });
        moved = move_to_best(amounts, shares, &CategoryShare::gain_per_labour_hour, stride) || moved;
    }
    return moved;
}

} // namespace

std::vector<CategoryShare> category_shares(const Packing& packing, const RowPrices& prices) {
    std::vector<CategoryShare> shares(packing.categories());
    for (int category = 0; CategoryShare & share : shares) {
        share.budget = packing.row(Packing::budget_row(category)).limit;
        share.gain_per_dollar = prices.of_row[Packing::budget_row(category)];
        for (int period = 0; period < packing.periods(); ++period) {
            share.labour_hours += packing.row(packing.crew_row(category, period)).limit;
            share.gain_per_labour_hour += prices.of_row[packing.crew_row(category, period)];
        }
        share.labour_hours /= packing.periods();
        ++category;
    }
    return shares;
}

std::vector<Allocation> reallocate(SelectionProblem problem, int steps, double dp_share) {
    const std::optional<Allocation> first =
        steps > 0 && problem.category_count() > 1 ? evaluate(problem, dp_share) : std::nullopt;
    if (!first) {
        return {};
    }
    std::vector<Allocation> accepted{*first};
    double stride = first_stride;
    for (int step = 0; step < steps; ++step) {
        const std::vector<TaskCategory> before = problem.categories;
        if (!take_step(problem.categories, accepted.back().categories, stride)) {
            return step == 0 ? std::vector<Allocation>{} : accepted;
        }
        if (const auto tried = evaluate(problem, dp_share);
            tried && tried->objective > accepted.back().objective) {
            accepted.push_back(*tried);
        } else {
            problem.categories = before;
            stride /= 2;
        }
    }
    return accepted;
}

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
