#include "gridrisk/dispatch/case_values.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

double output_of(std::span<const OfferState> offers, int offer) {
    return offer == Offers::none || offer >= std::ssize(offers) ? 0 : offers[offer].output_mw;
}

/// The duals of the binding rows at the basic offers' true slopes, without the cost perturbation.
std::vector<double> exact_duals(const DispatchModel& model, const Basis& basis) {
    std::vector<double> slopes(basis.size(), 0.0);
    for (int slot = basis.transactions; slot < basis.size(); ++slot) {
        slopes[slot] = model.offers.breakpoint(basis.basics[slot].breakpoint).slope;
    }
    std::vector<double> duals(basis.size());
    basis.inverse.solve_transposed(slopes.data(), duals.data());
    return duals;
}

} // namespace

void unit_outputs(const DispatchModel& model, std::span<const OfferState> offers,
                  std::span<double> output_mw) {
    for (const GeneratorIndex generator : model.system.network.generators.indices()) {
        double sum_mw = 0;
        for (const int offer : model.offers.all_of_generator(generator)) {
            sum_mw += offers[offer].output_mw;
        }
        output_mw[position(generator)] = sum_mw;
    }
}

void link_flows(const DispatchModel& model, std::span<const OfferState> offers, std::span<double> flow_mw) {
    for (const LinkIndex link : model.system.network.links.indices()) {
        flow_mw[position(link)] = output_of(offers, model.offers.of_link(link));
    }
}

void branch_flows(const DispatchModel& model, std::span<const double> row_flow_mw,
                  std::span<double> flow_mw) {
    std::ranges::fill(flow_mw, 0.0);
    for (int line = 0; line < model.ptdf.lines(); ++line) {
        flow_mw[position(model.ptdf.branch_of(line))] = row_flow_mw[line];
    }
}

void bus_lmps(const DispatchModel& model, const RowSet& rows, const Basis& basis, std::span<double> price) {
    std::vector<const double*> factors(basis.size());
    std::ranges::transform(basis.rows, factors.begin(),
                           [&](const BindingRow& binding) { return rows.factors(binding.row); });
    model.ptdf.weigh_at_buses(factors, exact_duals(model, basis).data(), price);
}

OperatingPoint unpriced_point(const DispatchModel& model, const OfferDispatch& dispatch) {
    const Network& network = model.system.network;
    OperatingPoint point;
    point.status = DispatchStatus::optimal;
    point.cost_per_hour = dispatch.cost;
    point.output_mw.resize(network.generators.size());
    point.flow_mw.resize(network.branches.size());
    point.link_flow_mw.resize(network.links.size());
    unit_outputs(model, dispatch.offers, point.output_mw);
    branch_flows(model, dispatch.flow_mw, point.flow_mw);
    link_flows(model, dispatch.offers, point.link_flow_mw);
    for (const BusIndex bus : network.buses.indices()) {
        point.load_cut_mw.push_back(output_of(dispatch.offers, model.offers.of_load(bus)));
    }
    std::ranges::transform(network.branches, std::back_inserter(point.shift_rad), &Branch::shift_rad);
    for (int offer = 0; offer < model.offers.frequent(); ++offer) {
        if (const auto& branch = model.offers.sites().all[offer].shifts) {
            point.shift_rad[*branch] += dispatch.offers[offer].output_mw / shift_steps_per_rad(network);
        }
    }
    return point;
}

OperatingPoint operating_point(const DispatchModel& model, const RowSet& rows, const OfferDispatch& dispatch,
                               const Basis& basis) {
    OperatingPoint point = unpriced_point(model, dispatch);
    point.price.resize(model.system.network.buses.size());
    bus_lmps(model, rows, basis, point.price);
    point.shadow_price.resize(model.system.network.branches.size());
    const std::vector<double> duals = exact_duals(model, basis);
    for (int binding = 0; binding < basis.size(); ++binding) {
        if (const auto [row, side] = basis.rows[binding]; side != 0 && !rows.is_sum(row)) {
            point.shadow_price[model.ptdf.branch_of(row)] = std::abs(duals[binding]);
        }
    }
    return point;
}

std::vector<double> offer_outputs(const DispatchModel& model, const OperatingPoint& point) {
    const Network& network = model.system.network;
    std::vector<double> output_mw(model.offers.count(), 0.0);
    for (const GeneratorIndex generator : network.generators.indices()) {
        if (const auto offers = model.offers.all_of_generator(generator); !offers.empty()) {
            output_mw[offers.front()] = point.output_mw[generator];
        }
    }
    for (int offer = 0; offer < model.offers.count(); ++offer) {
        if (const Site& site = model.offers.sites().all[offer]; model.offers.is_load(offer)) {
            output_mw[offer] = point.load_cut_mw[*site.bus];
        } else if (site.link) {
            output_mw[offer] = point.link_flow_mw[*site.link];
        } else if (site.loop_flow_in) {
            output_mw[offer] = point.flow_mw[*site.loop_flow_in];
        } else if (site.shifts) {
            output_mw[offer] = (point.shift_rad[*site.shifts] - network.branches[*site.shifts].shift_rad) *
                               shift_steps_per_rad(network);
        }
    }
    return output_mw;
}

} // namespace gridrisk
