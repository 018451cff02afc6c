#include "gridrisk/flow/ptdf.hpp"

#include "gridrisk/numeric/vector_kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace gridrisk {

namespace {

constexpr int unassigned = -1;
/// Each row ends with its two spreads, so that one rank works them out for all.
constexpr int spread_slots = padded(sizeof(PtdfSpread) / sizeof(double));
constexpr int lodf_bounds_slots = padded(sizeof(LodfBounds) / sizeof(double));
constexpr double rating_of_unlimited_mw = 1e6;

/// Gives each bus the slot of its first site, or else one after the sites.
PerBus<int> place_buses(const Network& network, const Sites& sites) {
    PerBus<int> slots(network.buses.size(), unassigned);
    for (int site = sites.count() - 1; site >= 0; --site) {
        if (const auto& bus = sites.all[site].bus) {
            slots[*bus] = site;
        }
    }
    int next = sites.count();
    for (int& slot : slots) {
        slot = slot == unassigned ? next++ : slot;
    }
    return slots;
}

PtdfSpread measure_spread(const double* row, const Sites& sites) {
    double lowest = 0;
    double highest = 0;
    bool first = true;
    PtdfSpread spread;
    for (int site = 0; site < sites.frequent; ++site) {
        if (sites.all[site].bus) {
            lowest = first ? row[site] : std::min(lowest, row[site]);
            highest = first ? row[site] : std::max(highest, row[site]);
            first = false;
        } else {
            // Other controls add nothing to the sum of the moves, so their centre is 0.
            spread.frequent_radius = std::max(spread.frequent_radius, std::abs(row[site]));
        }
    }
    const double centre = spread.centre = (lowest + highest) / 2;
    spread.frequent_radius = std::max(spread.frequent_radius, highest - centre);
    spread.rare_lowest = spread.rare_highest = centre;
    for (int site = sites.frequent; site < sites.count() && sites.all[site].bus; ++site) {
        spread.rare_lowest = std::min(spread.rare_lowest, row[site]);
        spread.rare_highest = std::max(spread.rare_highest, row[site]);
    }
    spread.rare_radius = std::max(spread.rare_highest - centre, centre - spread.rare_lowest);
    spread.largest = std::abs(centre) + std::max(spread.frequent_radius, spread.rare_radius);
    return spread;
}

/// The slots of the sites, the other buses, the low-impedance lines and one that stays 0.
int count_slots(const PerBus<int>& slot_of_bus, const Sites& sites, const DcEquations& equations) {
    const auto other_buses =
        std::ranges::count_if(slot_of_bus, [&](int slot) { return slot >= sites.count(); });
    return sites.count() +
           static_cast<int>(other_buses +
                            std::ranges::count_if(equations.lines(), &DcLine::is_low_impedance)) +
           1;
}

} // namespace

Ptdf::Ptdf(const Network& network, const Islands& islands, const DcEquations& equations, const Sites& sites)
    : rows_(static_cast<int>(equations.lines().size()) + islands.count()), sites_(sites.count()),
      frequent_sites_(sites.frequent), line_of_branch_(network.branches.size(), unassigned),
      slot_of_bus_(place_buses(network, sites)), lines_(equations.lines()),
      slots_(count_slots(slot_of_bus_, sites, equations)),
      by_row_(rows_, padded(slots_) + spread_slots + lodf_bounds_slots),
      by_site_(frequent_sites_, padded(rows_)), spreads_(rows_) {
    const int zero_slot = slots_ - 1;
    int flow_slot = zero_slot;
    readings_.assign(rows_, {zero_slot, zero_slot, 0});
    for (int index = 0; index < lines(); ++index) {
        const DcLine& line = lines_[index];
        const Branch& branch = network.branches[line.branch];
        line_of_branch_[line.branch] = index;
        nominal_rating_mw_.push_back(branch.rate_a_mw > 0 ? std::min(branch.rate_a_mw, rating_of_unlimited_mw)
                                                          : rating_of_unlimited_mw);
        if (line.is_low_impedance) {
            readings_[index] = {--flow_slot, zero_slot, line.gain};
        } else {
            readings_[index] = {slot_of_bus_[branch.from], slot_of_bus_[branch.to], line.gain};
        }
    }
    for (auto index = by_row_.first_own_row(); index < by_row_.end_own_row(); ++index) {
        fill_row(static_cast<int>(index), network, islands, equations, sites);
    }
    by_row_.publish();
    for (int index = 0; index < rows_; ++index) {
        std::memcpy(static_cast<void*>(&spreads_[index]), row(index) + padded(slots_), sizeof(PtdfSpread));
    }
    transpose();
}

void Ptdf::fill_row(int index, const Network& network, const Islands& islands, const DcEquations& equations,
                    const Sites& sites) {
    double* factors = by_row_.row(index);
    if (index < lines()) {
        const std::vector<double> response = equations.sensitivities(lines_[index]);
        for (const BusIndex bus : network.buses.indices()) {
            factors[slot_of_bus_[bus]] = response[equations.unknown_of(bus)];
        }
        for (int line = 0; line < lines(); ++line) {
            if (lines_[line].is_low_impedance) {
                factors[readings_[line].plus] = response[lines_[line].plus];
            }
        }
    } else {
        for (const BusIndex bus : network.buses.indices()) {
            factors[slot_of_bus_[bus]] = islands.of_bus[bus] == index - lines() ? 1 : 0;
        }
    }
    for (int site = 0; site < sites_; ++site) {
        factors[site] = response_to_control(index, network, sites.all[site]);
    }
    const PtdfSpread spread = measure_spread(factors, sites);
    std::memcpy(factors + padded(slots_), &spread, sizeof spread);
    if (index < lines()) {
        const LodfBounds bounds = bound_lodfs(index);
        std::memcpy(factors + padded(slots_) + spread_slots, &bounds, sizeof bounds);
    }
}

LodfBounds Ptdf::bound_lodfs(int line) const {
    LodfBounds spread;
    const std::optional<CancellingTransaction> driven = transaction(line);
    if (!driven) {
        return spread;
    }
    // A heap with the least on top, and one place more than is listed: that of the largest of the others.
    std::array<std::pair<double, int>, std::tuple_size_v<decltype(spread.nearest)> + 1> heaviest{};
    double largest = 1;
    for (int other = 0; other < lines(); ++other) {
        const double size = std::abs(driven->read(readings_[other]));
        if (other != line) {
            largest = std::max(largest, size);
            if (size > heaviest.front().first * nominal_rating_mw_[other]) {
                std::ranges::pop_heap(heaviest, std::greater());
                heaviest.back() = {size / nominal_rating_mw_[other], other};
                std::ranges::push_heap(heaviest, std::greater());
            }
        }
    }
    spread.largest = static_cast<float>(largest);
    spread.others_per_rating = static_cast<float>(heaviest.front().first);
    std::transform(heaviest.begin() + 1, heaviest.end(), spread.nearest.begin(), [&](const auto& near) {
        return LodfBounds::Near{near.second,
                                static_cast<float>(near.first * nominal_rating_mw_[near.second])};
    });
    return spread;
}

LodfBounds Ptdf::lodf_bounds(int line) const {
    LodfBounds spread;
    std::memcpy(static_cast<void*>(&spread), row(line) + padded(slots_) + spread_slots, sizeof spread);
    return spread;
}

double Ptdf::response_to_control(int index, const Network& network, const Site& site) const {
    const auto to_transfer = [&](const auto& ends) {
        return at_bus(index, ends.to) - at_bus(index, ends.from);
    };
    if (site.bus) {
        return at_bus(index, *site.bus);
    }
    if (site.link) {
        return to_transfer(network.links[*site.link]);
    }
    if (site.loop_flow_in) {
        return index == line_of(*site.loop_flow_in) ? 1 : to_transfer(network.branches[*site.loop_flow_in]);
    }
    if (site.shifts) {
        const int line = line_of(*site.shifts);
        const CancellingTransaction shifted{line, 1, row(index), readings_.data()};
        const double own_mw = index == line && !lines_[line].is_low_impedance ? lines_[line].gain : 0;
        return (shifted.read(readings_[line]) - own_mw) * network.base_mva / shift_steps_per_rad(network);
    }
    return 0;
}

void Ptdf::transpose() {
    constexpr int rows_at_once = 16;
    for (int first = 0; first < rows_; first += rows_at_once) {
        for (auto site = by_site_.first_own_row(); site < by_site_.end_own_row(); ++site) {
            for (int index = first; index < std::min(first + rows_at_once, rows_); ++index) {
                by_site_.row(site)[index] = row(index)[site];
            }
        }
    }
    by_site_.publish();
}

void Ptdf::weigh_at_buses(std::span<const double* const> rows, const double* weights,
                          std::span<double> sums) const {
    AlignedVector<double> by_slot(padded(slots_));
    vector_kernels().combine(by_slot.data(), nullptr, rows.data(), 0, weights, static_cast<int>(rows.size()),
                             slots_);
    std::ranges::transform(slot_of_bus_, sums.begin(), [&](int slot) { return by_slot[slot]; });
}

void Ptdf::add_flows(std::span<const int> sites, std::span<const double> moves_mw, const double* before_mw,
                     double* flow_mw) const {
    // More streams than this at once would defeat the processor's prefetching.
    constexpr int batch = 8;
    std::array<const double*, batch> columns{};
    std::array<double, batch> weights{};
    int terms = 0;
    const auto flush = [&] {
        vector_kernels().combine(flow_mw, before_mw, columns.data(), 0, weights.data(), terms, rows_);
        before_mw = flow_mw;
        terms = 0;
    };
    for (std::size_t move = 0; move < sites.size(); ++move) {
        if (sites[move] < frequent_sites_) {
            columns[terms] = column(sites[move]);
            weights[terms] = moves_mw[move];
            if (++terms == batch) {
                flush();
            }
        }
    }
    if (terms > 0 || before_mw != flow_mw) {
        flush();
    }
    for (std::size_t move = 0; move < sites.size(); ++move) {
        if (sites[move] >= frequent_sites_ && moves_mw[move] != 0) {
            for (int index = 0; index < rows_; ++index) {
                flow_mw[index] += row(index)[sites[move]] * moves_mw[move];
            }
        }
    }
}

int RowSet::add(Sum sum) {
    Stored added{std::move(sum), AlignedVector<double>(padded(ptdf_->slots()), 0.0), {}};
    for (const Term& term : added.sum.terms) {
        vector_kernels().add_outer(added.factors.data(), 0, &term.weight, 1, ptdf_->row(term.row),
                                   ptdf_->slots());
        const PtdfSpread& part = ptdf_->spread(term.row);
        added.spread.centre += term.weight * part.centre;
        added.spread.frequent_radius += std::abs(term.weight) * part.frequent_radius;
        added.spread.rare_radius += std::abs(term.weight) * part.rare_radius;
    }
    for (int site = ptdf_->frequent_sites(); site < ptdf_->sites(); ++site) {
        added.spread.rare_lowest = std::min(added.spread.rare_lowest, added.factors[site]);
        added.spread.rare_highest = std::max(added.spread.rare_highest, added.factors[site]);
    }
    sums_.push_back(std::make_shared<const Stored>(std::move(added)));
    return count() - 1;
}

} // namespace gridrisk
