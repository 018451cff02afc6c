#include "gridrisk/dispatch/security_limits.hpp"

#include "gridrisk/dispatch/post_contingency_flows.hpp"

#include <cmath>
#include <map>

namespace gridrisk {
namespace {

struct Overload {
    double excess_mw = flow_tolerance_mw;
    RowSet::Term opened; ///< The opened line, and its LODF on the row.
};

/// The contingency's own line is the last to be opened.
RowSet::Term lodf_term(const RowSet& rows, int row, const OpenedLines& opened) {
    const int last = opened.count() - 1;
    return {opened.transactions()[last].line, opened.lodf(rows.shares_on(row), last)};
}

} // namespace

SecurityLimits::SecurityLimits(const DispatchModel& model, const Outage& planned,
                               std::span<const Contingency> contingencies)
    : model_(model), modeller_(model, planned) {
    const std::size_t planned_transactions = modeller_.model({}).opened_lines.size();
    for (const Contingency& contingency : contingencies) {
        const Outage& outage = contingency.outage;
        if (outage.branches.size() == 1 && outage.generators.empty() && outage.links.empty()) {
            if (ContingencyModel secured = modeller_.model(outage);
                secured.opened_lines.size() > planned_transactions) {
                contingencies_.push_back(std::move(secured));
            }
        }
    }
}

bool SecurityLimits::tighten(std::span<const StartingHour> hours, HourlyDispatcher& dispatcher) {
    PostContingencyFlows flows(model_, modeller_.islands(), hours, model_.emergency_limit_mw);
    std::map<int, Overload> worst;
    for (const ContingencyModel& outage : contingencies_) {
        const bool determined = flows.set_contingency(outage);
        for (int hour = 0; determined && hour < std::ssize(hours); ++hour) {
            for (const auto [row, flow_mw] : flows.overloads(hour)) {
                const double excess_mw = std::abs(flow_mw) - model_.emergency_limit_mw[row];
                Overload& overload = worst[row];
                if (excess_mw > overload.excess_mw && !added_.contains({row, outage.opened_lines.back()})) {
                    overload = {excess_mw, lodf_term(model_.rows, row, flows.opened())};
                }
            }
        }
    }
    std::erase_if(worst, [](const auto& entry) { return entry.second.excess_mw <= flow_tolerance_mw; });
    for (const auto& [row, overload] : worst) {
        RowSet::Sum sum = model_.rows.as_sum(row);
        sum.terms.push_back(overload.opened);
        dispatcher.add_limit(std::move(sum), model_.emergency_limit_mw[row]);
        added_.emplace(row, overload.opened.row);
    }
    return !worst.empty();
}

} // namespace gridrisk
