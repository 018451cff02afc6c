#pragma once

#include "gridrisk/flow/ac_violations.hpp"
#include "gridrisk/result/sheet.hpp"
#include "gridrisk/study/study.hpp"

#include <concepts>

namespace gridrisk {

/// The study's contingencies, and then those of `contingencies.shunts`.
struct AcContingencies {
    std::vector<std::string> names;
    std::vector<std::string> labels;
    std::vector<AcOutage> outages;
};

/// Throws `InputError`.
AcContingencies list_ac_contingencies(const Study& study);

/// `1 contingency` or `3 contingencies`.
std::string counted_contingencies(std::size_t count);

/// Such as `voltage at bus:101: 0.8712 p.u., limit 0.9`, with the element's label if it has one.
std::string violation_text(const Network& network, const Violation& violation);

/// A violation as a table has it.
struct NamedViolation {
    NamedViolation(const Network& network, const Violation& found);

    Violation violation;
    std::string element; ///< Such as `bus:101` or `branch:3`.
};

/// A table's own columns, and then those of the violation from which its rows derive. `uses` are those
/// of what was found: its kind, element, value and unit.
template <std::derived_from<NamedViolation> Row>
std::vector<Column<Row>> with_violation(std::vector<Column<Row>> columns, unsigned uses = 0) {
    columns.insert(
        columns.end(),
        {{"violation", "text",
          "The kind of limit: `overload`, `voltage`, `angle_difference`, `interface`, `active_output` or "
          "`reactive_output`. It is `no_solution` if the power flow has none, and empty if no limit is "
          "broken.",
          [](const Row& row) { return violation_name(row.violation.kind); }, uses},
         {"element", "text", "The element whose limit it is, or the bus with the largest mismatch.",
          &NamedViolation::element, uses},
         {"value", "the row's unit", "The value that was found.",
          [](const Row& row) { return row.violation.value; }, uses},
         {"limit", "the row's unit", "The limit.", [](const Row& row) { return row.violation.limit; }},
         {"unit", "text", "The unit of the value and the limit.",
          [](const Row& row) { return violation_units(row.violation.kind); }, uses},
         {"excess_pu", "p.u.", "How far the value is beyond the limit; in radians for an angle.",
          [](const Row& row) { return row.violation.excess_pu; }}});
    return columns;
}

} // namespace gridrisk
