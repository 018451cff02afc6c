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
    for (int line = 0; line < model.ptdf.lines(); ++line) {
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
                       const ModelledContingencies& modelled, RiskBlock& block)
        : model_(model), starts_(starts), modelled_(modelled), counts_(block.counts),
          cells_(model.ptdf, block), onset_mw_(onsets_mw(model)),
          flows_(model, modelled.islands, starts, onset_mw_),
          group_flows_(model.ptdf, onset_mw_, flows_of(starts)) {}

    void assess(int contingency) {
        const ContingencyModel& lost = modelled_.models[contingency];
        const bool determined = flows_.set_contingency(lost);
        if (determined && lost.pinned_offers.empty() && lost.ignored_lines.empty()) {
            group_flows_.set_contingency(flows_.opened().transactions());
            for (int first = 0; first < std::ssize(starts_); first += group_size) {
                assess_group(contingency, first / group_size);
            }
            return;
        }
        for (int start = 0; start < std::ssize(starts_); ++start) {
            if (!determined || !assess_hour(contingency, start)) {
                assess_by_plain_flow(contingency, starts_[start].dispatch);
            }
        }
    }

private:
    /// For a contingency that only opens lines.
    void assess_group(int contingency, int group) {
        const std::span<const CancellingTransaction> transactions = flows_.opened().transactions();
        size_transactions(group);
        Lanes total{};
        Lanes worst{};
        Lanes worst_line{};
        worst_line.fill(-1);
        for (const int line :
             group_flows_.screen().suspects_in_group(group, centre_mw_, radius_mw_.data(), {})) {
            Lanes flow_mw = group_flows_.of(line, group);
            for (std::size_t opened = 0; opened < transactions.size(); ++opened) {
                add_scaled(flow_mw, transactions[opened].on(line), transaction_mw_[opened]);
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
            cells_.enter(starts[lane].dispatch.hour, contingency, total[lane], 0,
                         static_cast<int>(worst_line[lane]));
        }
    }

    void size_transactions(int group) {
        const OpenedLines& opened = flows_.opened();
        transaction_mw_.assign(opened.count(), {});
        centre_mw_.clear();
        radius_mw_.clear();
        for (int driven = 0; driven < opened.count(); ++driven) {
            for (int cancelled = 0; cancelled < opened.count(); ++cancelled) {
                add_scaled(transaction_mw_[driven], opened.cancelling(driven, cancelled),
                           group_flows_.of(opened.transactions()[cancelled].line, group));
            }
            const auto [lowest, highest] = std::ranges::minmax(transaction_mw_[driven]);
            centre_mw_.push_back((highest + lowest) / 2);
            radius_mw_.push_back((highest - lowest) / 2);
        }
    }

    static void add_scaled(Lanes& sum, double weight, const Lanes& values) {
        for (int lane = 0; lane < group_size; ++lane) {
            sum[lane] += weight * values[lane];
        }
    }

    /// False if the contingency leaves an island that nothing can balance.
    bool assess_hour(int contingency, int start) {
        const std::span<const PostContingencyFlows::RowFlow> overloads = flows_.overloads(start);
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
        cells_.enter(dispatch.hour, contingency, total, de_energised_load_mw(contingency, dispatch),
                     worst_line);
        return true;
    }

    void assess_by_plain_flow(int contingency, const OfferDispatch& dispatch) {
        ++counts_.fallbacks;
        const auto flow_mw = plain::flows_without_redispatch(model_.system, dispatch.hour,
                                                             modelled_.contingencies[contingency].outage,
                                                             unpriced_point(model_, dispatch));
        if (flow_mw) {
            cells_.enter(dispatch.hour, contingency, plain::overload_severity(model_.system, *flow_mw),
                         de_energised_load_mw(contingency, dispatch), -1);
        } else {
            cells_.enter_failure(dispatch.hour, contingency, DispatchStatus::infeasible);
        }
    }

    double de_energised_load_mw(int contingency, const OfferDispatch& dispatch) const {
        double lost_mw = 0;
        for (const int offer : modelled_.models[contingency].pinned_offers) {
            lost_mw += dispatch.state(model_.offers, offer).pinned_loss_mw(model_.offers.is_load(offer));
        }
        return lost_mw;
    }

    const DispatchModel& model_;
    std::span<const StartingHour> starts_;
    const ModelledContingencies& modelled_;
    SolveCounts& counts_;
    CellWriter cells_;
    std::vector<double> onset_mw_;
    PostContingencyFlows flows_;
    GroupFlows group_flows_;
    /// By opened line, in the group at hand.
    std::vector<Lanes> transaction_mw_;
    std::vector<double> centre_mw_;
    std::vector<double> radius_mw_;
};

} // namespace

void assess_overloads(const DispatchModel& model, std::span<const StartingHour> starts,
                      const ModelledContingencies& modelled, RiskBlock& block) {
    OverloadAssessment assessment(model, starts, modelled, block);
    for (int contingency = 0; contingency < std::ssize(modelled.models); ++contingency) {
        if (!modelled.models[contingency].already_out) {
            assessment.assess(contingency);
        }
    }
    block.counts.screened += std::ssize(starts) * std::ssize(modelled.models);
}

} // namespace gridrisk
