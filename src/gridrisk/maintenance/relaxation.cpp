// With a price y >= 0 on each row, the assets no longer depend on each other, and no plan gains more than
//
//     L(y) = y . limits + the sum over the assets of max(0, the best of value - y . uses).
//
// The relaxation's optimum is the least L. The bound is always computed as L, so it holds whatever the
// solver's tolerances. Few options matter, so the program starts with some likely ones and takes in each
// asset's best at the last prices, until none is missing.

#include "gridrisk/maintenance/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gridrisk {
namespace {

constexpr double infinity = LinearProgram::infinity;
constexpr double price_tolerance = 1e-7;

/// Of the rough search for prices, in whose last steps the likely options are noted.
constexpr int rough_steps = 120;
constexpr int noted_steps = 25;

std::vector<LinearProgram::Row> rows_of(const Packing& packing) {
    std::vector<LinearProgram::Row> rows;
    rows.reserve(packing.row_count() + packing.assets());
    for (int row = 0; row < packing.row_count(); ++row) {
        rows.push_back({-infinity, packing.row(row).limit});
    }
    for (int asset = 0; asset < packing.assets(); ++asset) {
        rows.push_back({packing.is_required(asset) ? 1 : -infinity, 1});
    }
    return rows;
}

/// A share of the mean value per unit of the options that use each row.
std::vector<double> first_guess(const Packing& packing) {
    constexpr double share = 0.3;
    std::vector<double> value(packing.row_count());
    std::vector<double> amount(packing.row_count());
    for (int option = 0; option < packing.option_count(); ++option) {
        for (const Packing::Use& use : packing.uses(option)) {
            value[use.row] +=
                std::abs(packing.value(option)) / static_cast<double>(packing.uses(option).size());
            amount[use.row] += use.amount;
        }
    }
    std::ranges::transform(value, amount, value.begin(),
                           [](double sum, double used) { return used > 0 ? share * sum / used : 0; });
    return value;
}

} // namespace

Relaxation::Relaxation(const Packing& packing, const Choice& feasible)
    : packing_(packing), program_(rows_of(packing)), has_column_(packing.option_count()),
      is_settled_(packing.assets()) {
    for (int row = 0; row < packing.row_count(); ++row) {
        limit_.push_back(packing.row(row).limit);
    }
    std::vector<int> options = likely_options();
    std::ranges::copy_if(feasible, std::back_inserter(options),
                         [](int option) { return option != not_chosen; });
    add(options);
}

std::vector<int> Relaxation::price_assets(RowPrices& prices) const {
    std::vector<int> best_options;
    prices.of_asset.assign(packing_.assets(), 0);
    for (int asset = 0; asset < packing_.assets(); ++asset) {
        if (is_settled_[asset]) {
            continue;
        }
        int best = not_chosen;
        double best_net = packing_.is_required(asset) ? -infinity : 0;
        for (const int option : packing_.options_of(asset)) {
            if (is_open(option) && packing_.value(option) > best_net) {
                if (const double net = packing_.net_value(option, prices.of_row); net > best_net) {
                    best = option;
                    best_net = net;
                }
            }
        }
        if (best != not_chosen) {
            prices.of_asset[asset] = best_net;
            best_options.push_back(best);
        }
    }
    return best_options;
}

// Each price rises or falls by a shrinking share, as its row is over or under its limit.
std::vector<int> Relaxation::likely_options() const {
    RowPrices prices{first_guess(packing_), {}};
    std::vector<int> likely;
    for (int step = 0; step < rough_steps; ++step) {
        std::vector<double> used(limit_.size());
        for (const int option : price_assets(prices)) {
            for (const auto& [row, amount] : packing_.uses(option)) {
                used[row] += amount;
            }
            if (step >= rough_steps - noted_steps) {
                likely.push_back(option);
            }
        }
        const double share =
            0.4 * (rough_steps - step) * (rough_steps - step) / (rough_steps * rough_steps) + 0.005;
        for (std::size_t row = 0; row < used.size(); ++row) {
            prices.of_row[row] *=
                1 + share * (used[row] >= 2 * limit_[row] ? 1 : used[row] / limit_[row] - 1);
        }
    }
    return likely;
}

void Relaxation::add(const std::vector<int>& options) {
    std::vector<LinearProgram::Column> columns;
    std::vector<LinearProgram::Entry> entries;
    for (const int option : options) {
        if (has_column_[option]) {
            continue;
        }
        const auto column = static_cast<int>(columns.size());
        columns.push_back({0, infinity, -packing_.value(option)});
        for (const auto& [row, amount] : packing_.uses(option)) {
            entries.push_back({row, column, amount});
        }
        entries.push_back({packing_.row_count() + packing_.option(option).asset, column, 1});
        has_column_[option] = true;
        option_of_column_.push_back(option);
    }
    if (!columns.empty()) {
        program_.add_columns(columns, entries);
    }
}

RowPrices Relaxation::solve() {
    RowPrices prices{std::vector<double>(limit_.size()), {}};
    std::vector<double> duals(limit_.size() + packing_.assets());
    for (;;) {
        if (!option_of_column_.empty()) {
            if (program_.solve() != LpStatus::optimal) {
                throw std::runtime_error("Clp could not solve the relaxation of the task selection");
            }
            std::ranges::transform(program_.row_duals(), duals.begin(), std::negate());
        }
        for (std::size_t row = 0; row < limit_.size(); ++row) {
            prices.of_row[row] = std::isfinite(limit_[row]) && duals[row] > 0 ? duals[row] : 0;
        }
        std::vector<int> missing = price_assets(prices);
        std::erase_if(missing, [&](int option) {
            const int asset = packing_.option(option).asset;
            return has_column_[option] || prices.of_asset[asset] - duals[limit_.size() + asset] <=
                                              price_tolerance * std::abs(packing_.value(option));
        });
        if (missing.empty()) {
            break;
        }
        add(missing);
    }
    for (std::size_t row = 0; row < limit_.size(); ++row) {
        prices.bound += prices.of_row[row] > 0 ? prices.of_row[row] * limit_[row] : 0;
    }
    for (const double price : prices.of_asset) {
        prices.bound += price;
    }
    return prices;
}

void Relaxation::settle(int option) {
    const int asset = packing_.option(option).asset;
    is_settled_[asset] = true;
    program_.set_row_bounds(packing_.row_count() + asset, {-infinity, 0});
    for (const auto& [row, amount] : packing_.uses(option)) {
        set_limit(row, std::max(limit_[row] - amount, 0.0));
    }
}

void Relaxation::close_before(int period) {
    for (int column = 0; column < std::ssize(option_of_column_); ++column) {
        const int option = option_of_column_[column];
        if (is_open(option) && packing_.option(option).start < period) {
            program_.set_column_bounds(column, 0, 0);
        }
    }
    first_period_ = period;
}

void Relaxation::set_limit(int row, double limit) {
    limit_[row] = limit;
    program_.set_row_bounds(row, {-infinity, limit});
}

} // namespace gridrisk
