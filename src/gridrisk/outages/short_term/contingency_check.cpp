#include "gridrisk/outages/short_term/contingency_check.hpp"

#include "gridrisk/commitment/hour_lp.hpp"
#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gridrisk::outages {
namespace {

// A small price on moving a unit keeps the LP near the dispatch before the contingency, where few limits
// matter.
constexpr double slack_price = 1e6;
constexpr double moving_price = 1e-3;
/// Prices below this, as a share of `slack_price`, come from moving units.
constexpr double least_weight = 1e-7;
/// A cut asks for this much less, so that rounding never cuts off a dispatch that just meets it.
constexpr double cut_margin_mw = 1e-5;

double cleaned(double weight) {
    return std::abs(weight) < least_weight ? 0 : weight;
}

Offer offer_within(RampRange ramp_range, double output_mw) {
    Offer offer;
    offer.base_mw = ramp_range.low_mw;
    offer.most_overgeneration_mw = std::max(ramp_range.low_mw, 0.0);
    const double stays_mw = std::min(std::max(output_mw, ramp_range.low_mw), ramp_range.high_mw);
    offer.base_cost = moving_price * (stays_mw - ramp_range.low_mw);
    for (const OfferStep step : {OfferStep{-moving_price, stays_mw - ramp_range.low_mw},
                                 OfferStep{moving_price, ramp_range.high_mw - stays_mw}}) {
        if (step.width_mw > 0) {
            offer.steps.push_back(step);
        }
    }
    return offer;
}

} // namespace

/// The Benders subproblem of one contingency.
class ContingencyCheck::Subproblem {
public:
    Subproblem(ContingencyCheck& check, int contingency)
        : check_(check), switched_(check.network_.switched), contingency_(contingency),
          limits_(switched_.limits(contingency != SecurityViolation::intact)),
          load_mw_(check.problem_.hours[check.hour_].load_mw), de_energised_(load_mw_.size(), false) {
        Islands parts = switched_.islands();
        std::vector<GridRows::Range> controls = switched_.controls();
        if (contingency != SecurityViolation::intact) {
            const Outage& outage = check.model_.contingencies()[contingency].outage;
            if (!outage.generators.empty()) {
                lost_unit_ = position(outage.generators.front());
            } else if (!outage.links.empty()) {
                controls[position(outage.links.front())] = {};
            } else {
                open(outage.branches.front(), parts, controls);
            }
        }
        grid_ = std::make_shared<GridRows>(balances_alone(switched_.network(), parts, std::move(controls)));
    }

    std::optional<Finding> solve() {
        if (de_energised_load_mw_ > security_tolerance_mw) {
            return Finding{{check_.hour_, contingency_, SecurityViolation::cuts_off, de_energised_load_mw_},
                           {}};
        }
        CommitmentProblem& problem = check_.subproblem_;
        problem.hours = {{grid_, load_mw_, {}}};
        HourLp lp(problem, 0);
        for (int unit = 0; unit < problem.unit_count(); ++unit) {
            if (survives(unit)) {
                lp.exchange(unit, {},
                            offer_within(check_.state_.ramp_range[unit], check_.state_.output_mw[unit]));
            }
        }
        do {
            if (!lp.solve()) {
                throw std::runtime_error("the check of a contingency met numerical trouble");
            }
        } while (watch_worst_line(lp));
        const double short_mw = lp.cost() / slack_price;
        if (short_mw <= security_tolerance_mw) {
            return std::nullopt;
        }
        const std::vector<double> y =
            column(lp.row_prices(), [](double price) { return cleaned(price / slack_price); });
        return Finding{{check_.hour_, contingency_, most_binding_line(y), short_mw}, cut_from(y)};
    }

private:
    static constexpr int none = -1;

    void open(BranchIndex branch, Islands& parts, std::vector<GridRows::Range>& controls) {
        const std::vector<BusIndex>& cut_off = check_.network_.cut_off[branch];
        opened_ = position(branch);
        factors_ = check_.network_.lodfs[branch];
        if (cut_off.empty()) {
            return;
        }
        for (const BusIndex bus : cut_off) {
            parts.of_bus[bus] = parts.count();
            if (!check_.model_.system().rules.islands_supply_themselves) {
                de_energised_[position(bus)] = true;
                de_energised_load_mw_ += std::max(std::exchange(load_mw_[position(bus)], 0), 0.0);
            }
        }
        parts.first_bus.push_back(cut_off.front());
        for (int index = 0; const Link& link : switched_.network().links) {
            if (de_energised_[position(link.from)] || de_energised_[position(link.to)]) {
                controls[index] = {};
            }
            ++index;
        }
    }

    bool survives(int unit) const {
        return unit != lost_unit_ && !de_energised_[check_.problem_.units[unit].bus];
    }

    bool carries_flow(int line) const {
        const auto& branches = switched_.network().branches;
        return line != opened_ &&
               (line >= branches.count() || !de_energised_[position(branches[BranchIndex{line}].from)]);
    }

    bool watch_worst_line(HourLp& lp) {
        const std::vector<double> injection = lp.injection();
        const std::vector<double> flows = switched_.flows(injection);
        int worst = none;
        double worst_excess = limit_tolerance_mw;
        for (int line = 0; line < switched_.line_count(); ++line) {
            const double flow = flows[line] + (factors_.empty() ? 0 : factors_[line] * flows[opened_]);
            const double excess = std::max(flow - limits_[line].upper, limits_[line].lower - flow);
            if (excess > worst_excess && carries_flow(line) && std::ranges::count(watched_, line) == 0) {
                worst = line;
                worst_excess = excess;
            }
        }
        if (worst == none) {
            return false;
        }
        BranchResponse response = switched_.lines()[worst];
        if (!factors_.empty()) {
            add_flow(response, factors_[worst], switched_.lines()[opened_]);
        }
        add_limit(*grid_, response, limits_[worst]);
        watched_.push_back(worst);
        lp.watch(grid_->row_count() - 1, grid_->activity(grid_->row_count() - 1, injection));
        return true;
    }

    int most_binding_line(std::span<const double> y) const {
        const auto of_lines = y.subspan(grid_->balances);
        const auto most_binding =
            std::ranges::max_element(of_lines, {}, [](double price) { return std::abs(price); });
        return most_binding == of_lines.end() || *most_binding == 0
                   ? SecurityViolation::no_line
                   : watched_[most_binding - of_lines.begin()];
    }

    BendersCut cut_from(std::span<const double> y) const {
        BendersCut cut{contingency_, {}, std::vector<double>(grid_->sites()), -cut_margin_mw};
        std::vector<double>& price = cut.bus_price;
        for (int row = 0; row < grid_->row_count(); ++row) {
            if (y[row] != 0) {
                cut.constant_mw += y[row] * (y[row] > 0 ? grid_->rows[row].lower : grid_->rows[row].upper);
                for (int site = 0; site < grid_->sites(); ++site) {
                    price[site] += y[row] * grid_->row(row)[site];
                }
            }
        }
        for (int site = grid_->buses; const auto& [lower, upper] : grid_->controls) {
            cut.constant_mw -= std::max(price[site] * lower, price[site] * upper);
            ++site;
        }
        price.resize(grid_->buses);
        for (int bus = 0; bus < grid_->buses; ++bus) {
            price[bus] = de_energised_[bus] ? 0 : price[bus];
        }
        for (int unit = 0; unit < check_.problem_.unit_count(); ++unit) {
            cut.weights.push_back(survives(unit) ? price[check_.problem_.units[unit].bus] : 0);
        }
        return cut;
    }

    ContingencyCheck& check_;
    const SwitchedNetwork& switched_;
    int contingency_;
    const std::vector<GridRows::Range>& limits_;
    std::vector<double> load_mw_; ///< Without the load that is de-energised.
    std::vector<bool> de_energised_;
    double de_energised_load_mw_ = 0;
    int lost_unit_ = none;
    int opened_ = none;
    std::span<const double> factors_;
    std::shared_ptr<GridRows> grid_; ///< It grows by each line that is watched.
    std::vector<int> watched_;
};

double BendersCut::required_mw(std::span<const double> load_mw) const {
    return std::inner_product(load_mw.begin(), load_mw.end(), bus_price.begin(), constant_mw);
}

bool BendersCut::is_like(const BendersCut& other) const {
    const auto close = [](double first, double second) {
        return std::abs(first - second) < least_weight / 4;
    };
    return contingency == other.contingency && std::ranges::equal(bus_price, other.bus_price, close) &&
           std::abs(constant_mw - other.constant_mw) < cut_margin_mw;
}

BendersCut capacity_cut(const CommitmentProblem& problem, int contingency, int unit) {
    BendersCut cut{contingency, std::vector(problem.units.size(), 1.0),
                   std::vector(problem.hours.front().load_mw.size(), 1.0), -cut_margin_mw};
    cut.weights[unit] = 0;
    return cut;
}

CheckedNetwork::CheckedNetwork(SwitchedNetwork network)
    : switched(std::move(network)), rows(std::make_shared<const GridRows>(switched.rows())) {
    const Bridges bridges(switched.network());
    for (const BranchIndex branch : switched.network().branches.indices()) {
        const bool is_closed = switched.network().branches[branch].in_service;
        cut_off.push_back(is_closed ? bridges.separate(branch).de_energised_buses : std::vector<BusIndex>());
        lodfs.push_back(is_closed && cut_off.back().empty() ? switched.lodfs(branch) : std::vector<double>());
    }
}

HourState freest_state(const CommitmentProblem& problem, int hour) {
    HourState state;
    for (const Unit& unit : problem.units) {
        const auto [min_mw, max_mw, status] = unit.hours[hour];
        state.ramp_range.push_back(
            status == UnitStatus::off
                ? RampRange{}
                : RampRange{status == UnitStatus::on ? min_mw : std::min(min_mw, 0.0), max_mw});
        state.output_mw.push_back((state.ramp_range.back().low_mw + state.ramp_range.back().high_mw) / 2);
    }
    return state;
}

ContingencyCheck::ContingencyCheck(const PlanningModel& model, const CheckedNetwork& network,
                                   const CommitmentProblem& problem, int hour, const HourState& state)
    : model_(model), network_(network), problem_(problem), hour_(hour), state_(state),
      headroom_mw_(network.switched.islands().count()), headroom_flows_(headroom_mw_.size()) {
    if (!state.injection.empty()) {
        flows_ = network.switched.flows(state.injection);
    }
}

template <class Change>
bool ContingencyCheck::is_within_limits(Change change_of_line) const {
    const std::vector<GridRows::Range>& limits = network_.switched.limits(true);
    for (std::size_t line = 0; line < flows_.size(); ++line) {
        const double flow = flows_[line] + change_of_line(line);
        if (flow > limits[line].upper + limit_tolerance_mw ||
            flow < limits[line].lower - limit_tolerance_mw) {
            return false;
        }
    }
    return true;
}

/// The island's other units make up the loss in proportion to their headroom.
bool ContingencyCheck::is_met_by_sharing(int unit) {
    const double lost_mw = state_.output_mw[unit];
    if (lost_mw <= 0) {
        return lost_mw == 0 && is_within_limits([](std::size_t) { return 0.0; });
    }
    const SwitchedNetwork& switched = network_.switched;
    const auto island_of = [&](int each) {
        return switched.islands().of_bus[BusIndex{problem_.units[each].bus}];
    };
    const auto headroom_of = [&](int each) {
        return state_.ramp_range[each].high_mw - state_.output_mw[each];
    };
    const int island = island_of(unit);
    std::vector<double>& full_flows = headroom_flows_[island];
    if (full_flows.empty()) {
        std::vector<double> added(state_.injection.size());
        for (int each = 0; each < problem_.unit_count(); ++each) {
            added[problem_.units[each].bus] += island_of(each) == island ? headroom_of(each) : 0;
        }
        headroom_mw_[island] = std::accumulate(added.begin(), added.end(), 0.0);
        full_flows = switched.flows(added);
    }
    const double others_mw = headroom_mw_[island] - headroom_of(unit);
    if (others_mw < lost_mw) {
        return false;
    }
    const double share = lost_mw / others_mw;
    const double withdrawn_mw = lost_mw + share * headroom_of(unit);
    return is_within_limits([&](std::size_t line) {
        const BranchResponse& response = switched.lines()[line];
        return share * (full_flows[line] - response.offset_mw) -
               withdrawn_mw * response.per_site[problem_.units[unit].bus];
    });
}

bool ContingencyCheck::is_met_without_lp(const Outage& outage) {
    if (state_.injection.empty() || !outage.links.empty()) {
        return false;
    }
    if (!outage.generators.empty()) {
        return is_met_by_sharing(position(outage.generators.front()));
    }
    const std::vector<double>& factors = network_.lodfs[outage.branches.front()];
    const double flow = flows_[position(outage.branches.front())];
    return !factors.empty() && is_within_limits([&](std::size_t line) { return factors[line] * flow; });
}

std::optional<Finding> ContingencyCheck::test(int contingency) {
    if (contingency != SecurityViolation::intact) {
        const Outage& outage = model_.contingencies()[contingency].outage;
        const bool is_out_already = !outage.branches.empty() &&
                                    !network_.switched.network().branches[outage.branches.front()].in_service;
        if (is_out_already || is_met_without_lp(outage)) {
            return std::nullopt;
        }
    }
    if (subproblem_.units.empty()) {
        subproblem_.penalties = {slack_price, slack_price, 0};
        for (const Unit& unit : problem_.units) {
            subproblem_.units.emplace_back().bus = unit.bus;
        }
    }
    return Subproblem(*this, contingency).solve();
}

} // namespace gridrisk::outages
