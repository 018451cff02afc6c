#include "gridrisk/flow/line_screen.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace gridrisk {
namespace {

/// Twice the rounding error of one single-precision operation, relative to its result.
constexpr double rounding = std::numeric_limits<float>::epsilon();
/// Bounds are widened by this much of themselves, which covers their own rounding.
constexpr double safety = 1e-5;
constexpr double least_headroom_mw = 1e-3;
constexpr int no_place = -1;

enum Share { of_nothing, of_frequent, of_rare, of_transactions };

int whole_tiles(std::size_t count) {
    return static_cast<int>((count + tile_size - 1) / tile_size * tile_size);
}

/// By line, the least and the greatest flow of some hours.
struct FlowRange {
    FlowRange(std::span<const double* const> hours, int lines)
        : lowest(hours.front(), hours.front() + lines), highest(lowest) {
        for (const double* flow_mw : hours.subspan(1)) {
            for (int line = 0; line < lines; ++line) {
                lowest[line] = std::min(lowest[line], flow_mw[line]);
                highest[line] = std::max(highest[line], flow_mw[line]);
            }
        }
    }

    std::vector<double> lowest;
    std::vector<double> highest;
};

} // namespace

LineScreen::LineScreen(const Ptdf& ptdf, std::span<const double> limit_mw,
                       std::vector<const double*> hourly_flow_mw)
    : ptdf_(ptdf), hourly_flow_mw_(std::move(hourly_flow_mw)), column_of_site_(ptdf.sites(), no_place) {
    sort_lines(limit_mw);
    weigh_lines(limit_mw);
    hour_columns_ = TiledColumns(static_cast<int>(hourly_flow_mw_.size()), tiles_);
    site_columns_ = TiledColumns(ptdf.sites(), tiles_);
    tiles_at_hand_ = TileSet(tiles_);
    tile_list_.resize(whole_tiles(tiles_));
    near_limit_.resize(tiles_);
    suspects_.resize(places_);
    set_contingency({});
}

void LineScreen::sort_lines(std::span<const double> limit_mw) {
    const int lines = ptdf_.lines();
    std::vector<FlowRange> groups;
    std::vector<double> headroom(limit_mw.begin(), limit_mw.begin() + lines);
    for (std::span<const double* const> left = hourly_flow_mw_; !left.empty();) {
        const auto hours = left.first(std::min<std::size_t>(left.size(), group_size));
        const FlowRange& range = groups.emplace_back(hours, lines);
        for (int line = 0; line < lines; ++line) {
            const double heaviest_mw = std::max(range.highest[line], -range.lowest[line]);
            headroom[line] = std::min(headroom[line], limit_mw[line] - heaviest_mw);
        }
        left = left.subspan(hours.size());
    }
    std::vector<std::pair<double, int>> by_safe_move;
    for (int line = 0; line < lines; ++line) {
        if (std::isfinite(limit_mw[line])) {
            headroom[line] = std::max(headroom[line], least_headroom_mw);
            // Lines that no unit affects still sort by their headroom, which is what contingencies use up.
            by_safe_move.emplace_back(headroom[line] / (ptdf_.spread(line).frequent_radius + 0.01), line);
        }
    }
    std::ranges::sort(by_safe_move);
    places_ = whole_tiles(by_safe_move.size());
    tiles_ = places_ / tile_size;
    per_headroom_.assign(places_, 0);
    place_of_.assign(lines, no_place);
    group_flow_mw_.assign(groups.size() * places_, 0);
    group_limit_mw_.assign(groups.size() * places_, std::numeric_limits<float>::infinity());
    for (const auto& [safe_move, line] : by_safe_move) {
        const int place = place_of_[line] = static_cast<int>(line_at_.size());
        line_at_.push_back(line);
        per_headroom_[place] = static_cast<float>((1 + safety) / headroom[line]);
        for (std::size_t at = place; const FlowRange& range : groups) {
            const double radius_mw = (range.highest[line] - range.lowest[line]) * (0.5 + safety);
            group_flow_mw_[at] = static_cast<float>((range.highest[line] + range.lowest[line]) / 2);
            group_limit_mw_[at] = static_cast<float>(limit_mw[line] * (1 - 8 * rounding) - radius_mw);
            at += places_;
        }
    }
}

void LineScreen::weigh_lines(std::span<const double> limit_mw) {
    limit_mw_.assign(places_, std::numeric_limits<float>::infinity());
    frequent_radius_.assign(places_, 0);
    rare_radius_.assign(places_, 0);
    shares_.assign(of_transactions, AlignedVector<float>(whole_tiles(tiles_), 0));
    rating_per_headroom_.assign(tiles_, 0);
    for (int place = 0; const int line : line_at_) {
        const PtdfSpread& spread = ptdf_.spread(line);
        limit_mw_[place] = static_cast<float>(limit_mw[line] * (1 - 8 * rounding));
        frequent_radius_[place] = static_cast<float>(spread.frequent_radius * (1 + safety));
        rare_radius_[place] = static_cast<float>(spread.rare_radius * (1 + safety));
        largest_factor_ = std::max(largest_factor_, spread.largest);

        const int tile = place / tile_size;
        const auto raise = [&](float& bound, float mw) {
            bound = std::max(bound, mw * per_headroom_[place]);
        };
        raise(shares_[of_frequent][tile], frequent_radius_[place]);
        raise(shares_[of_rare][tile], rare_radius_[place]);
        raise(rating_per_headroom_[tile], static_cast<float>(ptdf_.nominal_rating_mw(line)));
        if (per_headroom_[place++] * least_headroom_mw > 1 - safety) {
            shares_[of_nothing][tile] = 1;
        }
    }
}

template <class ValueOf>
void LineScreen::pack(int tile, float* values, ValueOf value_of) const {
    const int* lines = line_at_.data() + tile * tile_size;
    const int count = std::min(tile_size, static_cast<int>(line_at_.size()) - tile * tile_size);
    for (int at = 0; at < count; ++at) {
        values[at] = static_cast<float>(value_of(lines[at]));
    }
    std::fill(values + count, values + tile_size, 0.0F);
}

void LineScreen::set_contingency(std::span<const CancellingTransaction> transactions) {
    transactions_ = transactions;
    const int count = static_cast<int>(transactions.size());
    if (transaction_columns_.count() < count || terms_.empty()) {
        transaction_columns_ = TiledColumns(count, tiles_);
        shares_.resize(of_transactions + count, AlignedVector<float>(whole_tiles(tiles_), 0));
        share_rows_.resize(shares_.size());
        std::ranges::transform(shares_, share_rows_.begin(), [](const auto& share) { return share.data(); });
        share_weights_.resize(shares_.size());
        terms_.resize(count + ptdf_.sites());
        weights_.resize(terms_.size());
        radii_.resize(terms_.size());
    }
    largest_transaction_ = 0;
    for (int opened = 0; opened < count; ++opened) {
        const LodfBounds spread = ptdf_.lodf_bounds(transactions[opened].line);
        float* share = shares_[of_transactions + opened].data();
        std::ranges::transform(rating_per_headroom_, share,
                               [&](float ratio) { return ratio * spread.others_per_rating; });
        for (const auto [line, size] : spread.nearest) {
            if (const int place = place_of_[line]; place != no_place) {
                share[place / tile_size] = std::max(share[place / tile_size], size * per_headroom_[place]);
            }
        }
        transaction_columns_.forget(opened);
        largest_transaction_ = std::max<double>(largest_transaction_, spread.largest);
    }
}

std::span<const int> LineScreen::suspects(int hour, const Redispatch& redispatch) {
    TileCheck check{.start = hour_columns_[hour], .limit = limit_mw_.data()};
    find_unsafe_tiles(check, redispatch.transaction_mw, nullptr, measure(redispatch, nullptr));
    hour_columns_.provide(hour, tiles_at_hand_, [&](int tile, float* values) {
        pack(tile, values, [flow_mw = hourly_flow_mw_[hour]](int line) { return flow_mw[line]; });
    });
    keep_near_limits(check);
    sum_moves(check, redispatch, nullptr);
    return lines_near_limits();
}

std::span<const int> LineScreen::suspects_in_group(int group, const Redispatch& centre,
                                                   const double* radius_mw) {
    TileCheck check = check_of_group(group, radius_mw);
    find_unsafe_tiles(check, centre.transaction_mw, radius_mw, measure(centre, radius_mw));
    keep_near_limits(check);
    sum_moves(check, centre, radius_mw);
    return lines_near_limits();
}

std::span<const int> LineScreen::suspects_in_group(int group, std::span<const double> transaction_mw,
                                                   const double* radius_mw, MoveSizes sizes) {
    TileCheck check = check_of_group(group, radius_mw);
    find_unsafe_tiles(check, transaction_mw, radius_mw, sizes);
    keep_near_limits(check);
    return lines_near_limits();
}

TileCheck LineScreen::check_of_group(int group, const double* radius_mw) {
    const std::size_t first = static_cast<std::size_t>(group) * places_;
    return {.start = {group_flow_mw_.data() + first, tile_size},
            .limit = group_limit_mw_.data() + first,
            .radii = radius_mw != nullptr ? radii_.data() : nullptr};
}

/// Returns the largest size that the term's weight can have.
double LineScreen::add_term(TileCheck& check, TiledColumn column, double mw, const double* radius_mw) {
    const int term = check.terms++;
    const double radius = radius_mw != nullptr ? radius_mw[term] : 0;
    terms_[term] = column;
    weights_[term] = static_cast<float>(mw);
    radii_[term] = static_cast<float>(radius);
    return std::abs(mw) + radius;
}

MoveSizes LineScreen::measure(const Redispatch& redispatch, const double* radius_mw) const {
    MoveSizes sizes;
    for (std::size_t move = 0; move < redispatch.sites.size(); ++move) {
        const double size_mw =
            std::abs(redispatch.moves_mw[move]) +
            (radius_mw != nullptr ? radius_mw[redispatch.transaction_mw.size() + move] : 0);
        const bool is_rare = redispatch.sites[move] >= ptdf_.frequent_sites();
        sizes.frequent_mw += is_rare ? 0 : size_mw;
        sizes.rare_mw += is_rare ? size_mw : 0;
    }
    return sizes;
}

/// Lists the tiles that are not safe for the whole block, and sets `check` up for their transactions and for
/// a bound on the flows of the moves.
void LineScreen::find_unsafe_tiles(TileCheck& check, std::span<const double> transaction_mw,
                                   const double* radius_mw, MoveSizes sizes) {
    const int count = static_cast<int>(transaction_mw.size());
    double circulating_mw = 0;
    for (int opened = 0; opened < count; ++opened) {
        const double size_mw =
            add_term(check, transaction_columns_[opened], transaction_mw[opened], radius_mw);
        share_weights_[of_transactions + opened] = static_cast<float>(size_mw);
        circulating_mw += size_mw;
    }
    share_weights_[of_nothing] = 1;
    share_weights_[of_frequent] = check.first_size = static_cast<float>(sizes.frequent_mw);
    share_weights_[of_rare] = check.second_size = static_cast<float>(sizes.rare_mw);
    tile_count_ = kernels_.find_reaching_one(tile_list_.data(), share_rows_.data(), share_weights_.data(),
                                             of_transactions + count, tiles_);
    note_tiles_at_hand();
    for (int opened = 0; opened < count; ++opened) {
        transaction_columns_.provide(opened, tiles_at_hand_, [&](int tile, float* values) {
            pack(tile, values,
                 [transaction = transactions_[opened]](int line) { return transaction.on(line); });
        });
    }
    check.columns = terms_.data();
    check.weights = weights_.data();
    check.first_reach = frequent_radius_.data();
    check.second_reach = rare_radius_.data();
    check.error_per_term =
        static_cast<float>(rounding * ((sizes.frequent_mw + sizes.rare_mw) * largest_factor_ +
                                       circulating_mw * largest_transaction_));
}

void LineScreen::keep_near_limits(const TileCheck& check) {
    tile_count_ =
        kernels_.check_tiles(tile_list_.data(), near_limit_.data(), check, static_cast<int>(tile_count_));
}

/// Replaces the bound on the moves' flows by the flows themselves.
void LineScreen::sum_moves(TileCheck& check, const Redispatch& redispatch, const double* radius_mw) {
    if (tile_count_ == 0 || redispatch.sites.empty()) {
        return;
    }
    note_tiles_at_hand();
    for (std::size_t move = 0; move < redispatch.sites.size(); ++move) {
        const int site = redispatch.sites[move];
        int& column = column_of_site_[site];
        column = column == no_place ? sites_used_++ : column;
        site_columns_.provide(column, tiles_at_hand_, [this, site](int tile, float* values) {
            if (site < ptdf_.frequent_sites()) {
                pack(tile, values, [by_row = ptdf_.column(site)](int line) { return by_row[line]; });
            } else {
                pack(tile, values, [this, site](int line) { return ptdf_.row(line)[site]; });
            }
        });
        add_term(check, site_columns_[column], redispatch.moves_mw[move], radius_mw);
    }
    check.first_reach = check.second_reach = nullptr;
    keep_near_limits(check);
}

std::span<const int> LineScreen::lines_near_limits() {
    std::size_t found = 0;
    for (std::size_t index = 0; index < tile_count_; ++index) {
        const int* lines = line_at_.data() + tile_list_[index] * tile_size;
        for (std::uint32_t bits = near_limit_[index]; bits != 0; bits &= bits - 1) {
            suspects_[found++] = lines[std::countr_zero(bits)];
        }
    }
    return {suspects_.data(), found};
}

} // namespace gridrisk
