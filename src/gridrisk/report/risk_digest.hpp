#pragma once

#include "gridrisk/result/result_reader.hpp"

namespace gridrisk {

/// What the hours of one outage come to.
struct OutageDigest {
    double peak = 0;          ///< Its greatest consequence.
    std::size_t peak_row = 0; ///< The first row with that.
    int costly_hours = 0;
    double peak_load_lost_mw = 0;
    double share_with_load_lost = 0; ///< Of its summed consequence.
    /// The value of `/risk/binding_branch` that goes with the most consequence, and that one's share.
    std::int64_t binding_branch = 0;
    double binding_share = 0;
};

/// The tables of hours by outages, cut down to what a page can hold.
struct RiskDigest {
    std::vector<OutageDigest> outages;

    std::vector<std::size_t> mapped; ///< The riskiest outages, in order.
    std::size_t hours_per_cell = 1;
    /// For each of `mapped`, the greatest consequence in each stretch of hours; NaN if any of them failed.
    std::vector<std::vector<double>> heat;
};

/// Reads the tables under `group`, such as `/risk`, a band at a time.
RiskDigest digest_risk(const ResultReader& result, const std::string& group);

} // namespace gridrisk
