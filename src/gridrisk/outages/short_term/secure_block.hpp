#pragma once

#include "gridrisk/commitment/schedule.hpp"
#include "gridrisk/outages/short_term/contingency_check.hpp"

#include <map>

namespace gridrisk::outages {

/// In rising order.
using Branches = std::vector<BranchIndex>;

Branches joined(Branches first, const Branches& second);

/// What one solve of a block passes on to the next.
struct BlockLessons {
    struct Cuts {
        Branches branches; ///< That are out in their network, like the links.
        std::vector<LinkIndex> links;
        std::vector<BendersCut> cuts;

        static auto members(auto& self) { return std::tie(self.branches, self.links, self.cuts); }
    };

    /// Contingencies that cannot be met in an hour even with no maintenance, and so need not be.
    std::vector<SecurityViolation> exempt;
    std::vector<Cuts> networks;

    static auto members(auto& self) { return std::tie(self.exempt, self.networks); }
};

/// A block's commitment problem, in which each hour has the rows of the network that maintenance leaves it,
/// and every cut that has been found for that network.
class SecureBlock {
public:
    /// With no maintenance. The model must outlive it.
    SecureBlock(const PlanningModel& model, HourRange hours, const BlockLessons& lessons = {});

    const PlanningModel& model() const { return model_; }
    const CommitmentProblem& problem() const { return problem_; }
    int hour_count() const { return problem_.hour_count(); }
    BlockLessons lessons() const;

    /// The branches that maintenance has out in the hour, beside the calendar's. A row of the hour keeps its
    /// number for as long as these and the exemptions are the same.
    void set_out(int hour, const Branches& branches);
    const Branches& out(int hour) const { return hours_[hour].out; }
    /// The hour with one balance and its capacity rows, which hold whatever is out.
    ProblemHour without_network(int hour) const;

    /// The contingencies that are not exempt and not met, the worst first.
    std::vector<Finding> inspect(int hour, const HourState& state);
    /// Adds the cuts of the worst findings to every hour of that hour's network. Returns whether any was new.
    bool learn(std::span<const Finding> findings);
    /// The violation that is left whatever the commitment and the dispatch.
    std::optional<SecurityViolation> unavoidable(int hour, int contingency) const;

    void exempt(const SecurityViolation& violation);
    bool is_exempt(int hour, int contingency) const {
        return hours_[hour].exempt[contingency - SecurityViolation::intact];
    }
    /// The intact limit that these injections break most, if any.
    std::optional<SecurityViolation> overload(int hour, std::span<const double> injection) const;

    /// $/MWh by bus: the rise of the cost with the load, given the prices of some of the hour's rows.
    std::vector<double> nodal_prices(int hour, std::span<const int> rows,
                                     std::span<const double> prices) const;

private:
    using Cut = std::shared_ptr<const BendersCut>;
    using Key = std::pair<Branches, std::vector<LinkIndex>>;

    struct Topology {
        std::optional<CheckedNetwork> network; ///< Made when an hour first has it.
        std::vector<Cut> cuts;
        std::map<int, std::vector<double>> last_secure; ///< By hour: the state that last passed.
    };
    struct Hour {
        Key calendar;
        Branches out;
        Topology* topology = nullptr;
        std::vector<bool> exempt;
        std::vector<Cut> cuts; ///< Of its feasibility cuts.
    };

    void add_row(int hour, const Cut& cut, bool is_capacity);
    void add_capacity_rows(int hour);

    const PlanningModel& model_;
    CommitmentProblem problem_;
    std::map<Key, Topology> topologies_;
    std::vector<Hour> hours_;
    std::vector<SecurityViolation> exempt_;
    std::map<int, Cut> capacity_cuts_; ///< By contingency.
};

HourState state_of(const CommitmentProblem& problem, const Schedule& schedule, int hour);

} // namespace gridrisk::outages
