#include "gridrisk/study/load/branch_ratings.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// Some programs write a rating of 1 for one that is not known. No real branch at this voltage is so small,
/// but for one of a network equivalent, whose impedance lets hardly more pass.
constexpr double least_transmission_kv = 100;
constexpr double least_real_transfer_mva = 10;

bool drop_placeholders(Branch& branch, const Network& network) {
    if (std::max(network.buses[branch.from].base_kv, network.buses[branch.to].base_kv) <
            least_transmission_kv ||
        network.base_mva < least_real_transfer_mva * std::hypot(branch.resistance_pu, branch.reactance_pu)) {
        return false;
    }
    bool had_any = false;
    for (double* rating_mw : {&branch.rate_a_mw, &branch.rate_b_mw, &branch.rate_c_mw}) {
        if (*rating_mw == 1) {
            *rating_mw = 0;
            had_any = true;
        }
    }
    return had_any;
}

/// Returns whether the rating was below rate A.
bool raise_to_rate_a(double& rating_mw, const Branch& branch) {
    const bool is_below = rating_mw > 0 && rating_mw < branch.rate_a_mw;
    rating_mw = is_below ? branch.rate_a_mw : rating_mw;
    return is_below;
}

} // namespace

void settle_ratings(Network& network, Rating after_outage, InputLog& log) {
    const auto warn_where = [&](const std::string& text, auto settle) {
        std::vector<std::string> names;
        for (const BranchIndex index : network.branches.indices()) {
            if (Branch& branch = network.branches[index]; settle(branch) && branch.in_service) {
                names.push_back(element_name(index));
            }
        }
        if (!names.empty()) {
            log.warnings.push_back(fmt::format(
                "{} {}: {}", counted(names.size(), "branch has", "branches have"), text, listed(names)));
        }
    };
    const auto stand_in = [&](char letter, double Branch::*rating_mw) {
        warn_where(fmt::format("no rate A, so rate {} holds all the time", letter), [&](Branch& branch) {
            const bool stands_in = branch.rate_a_mw == 0 && branch.*rating_mw > 0;
            branch.rate_a_mw = stands_in ? branch.*rating_mw : branch.rate_a_mw;
            return stands_in;
        });
    };
    warn_where("a rating of 1 MVA, which is taken for a placeholder and counts as missing",
               [&](Branch& branch) { return drop_placeholders(branch, network); });
    if (after_outage == Rating::b) {
        stand_in('B', &Branch::rate_b_mw);
    }
    stand_in('C', &Branch::rate_c_mw);
    warn_where("no rate A or rate C, and so no limit",
               [](const Branch& branch) { return branch.rate_a_mw == 0; });
    warn_where("rate C below rate A, which holds in its place",
               [](Branch& branch) { return raise_to_rate_a(branch.rate_c_mw, branch); });
    warn_where("rate B below rate A, which holds in its place", [&](Branch& branch) {
        return after_outage == Rating::b && raise_to_rate_a(branch.rate_b_mw, branch);
    });
}

} // namespace gridrisk
