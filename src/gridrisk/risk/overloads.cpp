#include "gridrisk/dispatch/case_values.hpp"
#include "gridrisk/dispatch/hour_groups.hpp"
#include "gridrisk/dispatch/plain_network.hpp"
#include "gridrisk/dispatch/post_contingency_flows.hpp"
#include "gridrisk/risk/block_assessment.hpp"

#include <algorithm>
#include <limits>

namespace gridrisk {
namespace {

std::vector<double> onsets_mw(const DispatchModel& model) {
    std::vector<double> onset_mw(model.rows.count(), std::numeric_limits<double>::infinity());
    for (int line = 0; line < model.factors.lines(); ++line) {
        onset_mw[line] = overload_onset * model.emergency_limit_mw[line];
    }
    return onset_mw;
}

/// Whether a line takes the place of the worst so far. Of lines that are equally bad, the first counts.
bool is_worse(double severity, double line, double worst, double worst_line) {
    return severity == worst ? line < worst_line : severity > worst;
}

class OverloadAssessment {
public:
    OverloadAssessment(const DispatchModel& model, std::span<const StartingHour> starts,
                       const ModelledOutages& outages, RiskBlock& block)
        : model_(model), starts_(starts), outages_(outages), counts_(block.counts),
          cells_(model.factors, block), onset_mw_(onsets_mw(model)),
          flows_(model, outages.islands, starts, onset_mw_),
          group_flows_(model.factors, onset_mw_, flows_of(starts)) {}

    void assess(int outage) {
        const OutageModel& lost = outages_.models[outage];
        const bool determined = flows_.set_outage(lost);
        if (determined && lost.pinned_offers.empty() && lost.ignored_lines.empty()) {
            group_flows_.set_outage(flows_.opened().circulations());
            for (int first = 0; first < std::ssize(starts_); first += group_size) {
                assess_group(outage, first / group_size);
            }
            return;
        }
        for (int start = 0; start < std::ssize(starts_); ++start) {
            if (!determined || !assess_hour(outage, start)) {
                assess_by_plain_flow(outage, starts_[start].dispatch);
            }
        }
    }

private:
    /// For an outage that only opens lines.
    void assess_group(int outage, int group) {
        const std::span<const Circulation> circulations = flows_.opened().circulations();
        drive_circulations(group);
        Lanes total{};
        Lanes worst{};
        Lanes worst_line{};
        worst_line.fill(-1);
        for (const int line :
             group_flows_.screen().suspects_in_group(group, centre_mw_, radius_mw_.data(), {})) {
            Lanes flow_mw = group_flows_.of(line, group);
            for (std::size_t opened = 0; opened < circulations.size(); ++opened) {
                add_scaled(flow_mw, circulations[opened].on(line), driven_mw_[opened]);
            }
            const double rating_mw = model_.emergency_limit_mw[line];
            for (int lane = 0; lane < group_size; ++lane) {
                const double severity = overload_severity(flow_mw[lane], rating_mw);
                total[lane] += severity;
                worst_line[lane] =
                    is_worse(severity, line, worst[lane], worst_line[lane]) ? line : worst_line[lane];
                worst[lane] = std::max(worst[lane], severity);
            }
        }
        const auto starts = starts_.subspan(static_cast<std::size_t>(group) * group_size);
        for (int lane = 0; lane < std::min<std::ptrdiff_t>(group_size, std::ssize(starts)); ++lane) {
            cells_.enter(starts[lane].dispatch.hour, outage, total[lane], 0,
                         static_cast<int>(worst_line[lane]));
        }
    }

    void drive_circulations(int group) {
        const OpenedLines& opened = flows_.opened();
        driven_mw_.assign(opened.count(), {});
        centre_mw_.clear();
        radius_mw_.clear();
        for (int driven = 0; driven < opened.count(); ++driven) {
            for (int cancelled = 0; cancelled < opened.count(); ++cancelled) {
                add_scaled(driven_mw_[driven], opened.cancelling(driven, cancelled),
                           group_flows_.of(opened.circulations()[cancelled].line, group));
            }
            const auto [lowest, highest] = std::ranges::minmax(driven_mw_[driven]);
            centre_mw_.push_back((highest + lowest) / 2);
            radius_mw_.push_back((highest - lowest) / 2);
        }
    }

    static void add_scaled(Lanes& sum, double weight, const Lanes& values) {
        for (int lane = 0; lane < group_size; ++lane) {
            sum[lane] += weight * values[lane];
        }
    }

    /// False if the outage leaves an island that nothing can balance.
    bool assess_hour(int outage, int start) {
        const std::span<const UnaidedFlows::RowFlow> overloads = flows_.overloads(start);
        if (!flows_.balanced()) {
            return false;
        }
        double total = 0;
        double worst = 0;
        int worst_line = -1;
        for (const auto [line, flow_mw] : overloads) {
            const double severity = overload_severity(flow_mw, model_.emergency_limit_mw[line]);
            total += severity;
            worst_line = is_worse(severity, line, worst, worst_line) ? line : worst_line;
            worst = std::max(worst, severity);
        }
        const OfferDispatch& dispatch = starts_[start].dispatch;
        cells_.enter(dispatch.hour, outage, total, dark_load_mw(outage, dispatch), worst_line);
        return true;
    }

    void assess_by_plain_flow(int outage, const OfferDispatch& dispatch) {
        ++counts_.fallbacks;
        const auto flow_mw = plain::flows_without_redispatch(model_.system, dispatch.hour,
                                                             outages_.contingencies[outage].outage,
                                                             unpriced_point(model_, dispatch));
        if (flow_mw) {
            cells_.enter(dispatch.hour, outage, plain::overload_severity(model_.system, *flow_mw),
                         dark_load_mw(outage, dispatch), -1);
        } else {
            cells_.enter_failure(dispatch.hour, outage, DispatchStatus::infeasible);
        }
    }

    double dark_load_mw(int outage, const OfferDispatch& dispatch) const {
        double lost_mw = 0;
        for (const int offer : outages_.models[outage].pinned_offers) {
            lost_mw += dispatch.state(model_.offers, offer).pinned_loss_mw(model_.offers.is_load(offer));
        }
        return lost_mw;
    }

    const DispatchModel& model_;
    std::span<const StartingHour> starts_;
    const ModelledOutages& outages_;
    SolveCounts& counts_;
    CellWriter cells_;
    std::vector<double> onset_mw_;
    UnaidedFlows flows_;
    GroupFlows group_flows_;
    /// By opened line, in the group at hand.
    std::vector<Lanes> driven_mw_;
    std::vector<double> centre_mw_;
    std::vector<double> radius_mw_;
};

} // namespace

void assess_overloads(const DispatchModel& model, std::span<const StartingHour> starts,
                      const ModelledOutages& outages, RiskBlock& block) {
    OverloadAssessment assessment(model, starts, outages, block);
    for (int outage = 0; outage < std::ssize(outages.models); ++outage) {
        if (!outages.models[outage].already_out) {
            assessment.assess(outage);
        }
    }
    block.counts.screened += std::ssize(starts) * std::ssize(outages.models);
}

} // namespace gridrisk
