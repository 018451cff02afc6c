#include "gridrisk/grid/lasting_contingencies.hpp"

#include <algorithm>
#include <cmath>

namespace gridrisk {

bool has_lasting_part(const DispatchRules& rules) {
    return std::isfinite(rules.emergency_hours) && rules.severity != Severity::overload;
}

double emergency_share(const DispatchRules& rules, double repair_hours) {
    return has_lasting_part(rules) && repair_hours > rules.emergency_hours
               ? rules.emergency_hours / repair_hours
               : 1;
}

DispatchRules lasting_rules(DispatchRules rules) {
    if (rules.commitment == CommitmentMethod::scheduled) {
        rules.commitment = CommitmentMethod::none;
        rules.counts_no_load_cost = true;
    }
    rules.emergency_hours = no_limit;
    rules.rating_after_outage = Rating::a;
    rules.redispatch_minutes = no_limit;
    rules.fast_starts = false;
    rules.islands_supply_themselves = true;
    rules.preventive = false;
    return rules;
}

PowerSystem lasting_system(const PowerSystem& system) {
    return {system.network, system.profiles, lasting_rules(system.rules), {}, system.calendar};
}

bool changes_intact_hours(const DispatchRules& first) {
    return first.commitment == CommitmentMethod::scheduled || first.preventive ||
           std::isfinite(first.redispatch_minutes);
}

bool only_splits_last_differently(const PowerSystem& system) {
    const DispatchRules& rules = system.rules;
    const auto has_emergency_rating = [&](const Branch& branch) {
        const double rating_mw = rules.rating_after_outage == Rating::c   ? branch.rate_c_mw
                                 : rules.rating_after_outage == Rating::b ? branch.rate_b_mw
                                                                          : 0;
        return branch.in_service && branch.monitored && rating_mw > 0 && rating_mw != branch.rate_a_mw;
    };
    return !changes_intact_hours(rules) &&
           std::ranges::none_of(system.network.branches, has_emergency_rating);
}

} // namespace gridrisk
