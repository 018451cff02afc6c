#pragma once

#include "gridrisk/flow/ac_violations.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// The study's outages, and then those of `contingencies.shunts`.
struct AcContingencies {
    std::vector<std::string> names;
    std::vector<std::string> labels;
    std::vector<AcOutage> outages;
};

/// Throws `InputError`.
AcContingencies list_ac_contingencies(const Study& study);

/// Such as `bus:101` or `branch:3`.
std::string violated_element(const Network& network, const Violation& violation);

/// Such as `voltage at bus:101: 0.8712 p.u., limit 0.9`.
std::string violation_text(const Network& network, const Violation& violation);

/// The columns `violation`, `element`, `value`, `limit`, `unit` and `excess_pu` of the table that `rows`
/// names.
void write_violations(ResultWriter& file, const std::string& rows, const Network& network,
                      std::span<const Violation> violations);

} // namespace gridrisk
