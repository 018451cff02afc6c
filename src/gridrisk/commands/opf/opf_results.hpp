#pragma once

#include "gridrisk/commands/flow/ac_contingencies.hpp"
#include "gridrisk/opf/scopf_search.hpp"
#include "gridrisk/result/output.hpp"

namespace gridrisk {

inline constexpr std::size_t opf_rows_shown = 12;

std::string objective_units(const OpfSetup& setup);
std::string price_units(const OpfSetup& setup);

struct NamedLimit : BindingLimit {
    std::string owner; ///< Such as `bus:12` or `branch:3`.
    std::string label;

    std::string_view kind_name() const { return describe(kind).name; }
    std::string_view side() const { return upper ? "max" : "min"; }
    std::string_view unit() const { return unit_name(describe(kind).unit); }
};

std::vector<NamedLimit> name_limits(const Network& network, const OpfSetup& setup,
                                    std::span<const BindingLimit> limits);

inline constexpr const char* limit_owner_meaning =
    "What the limit belongs to, such as `bus:12` or `branch:3`.";
inline constexpr const char* limit_kind_meaning =
    "The kind of limit, such as `voltage` or `flow_from`. A ramp range is `output_move`.";

/// A solution, with its totals and ranges.
struct OpfReport {
    OpfReport(const Network& solved, const OpfSetup& asked, const OpfSolution& found);

    const Network& network;
    const OpfSetup& setup;
    const OpfSolution& solution;
    double generation_mw = 0;
    double load_mw = 0;
    Bounds voltages_pu; ///< Of the energised buses.
    Bounds prices;      ///< NaN without an optimum.

    /// Why there is no optimum; else empty.
    std::string failure() const;
    /// The first few: those that are passed, then the network's, then the units', each by what a change of 1%
    /// is worth.
    std::vector<NamedLimit> most_telling_limits() const;
    std::span<const Imbalance> worst_imbalances() const;
    std::string text(const std::string& study) const;
};

std::vector<const TableSchema*> opf_tables();

/// Without `is_whole` it has only what a sweep keeps.
Output opf_output(const std::string& study, const OpfReport& report, bool is_whole);

/// The power flow after one contingency, with NaN if there is none.
struct StateAfter {
    std::vector<double> output_mw;
    std::vector<double> output_mvar;
    std::vector<double> voltage_pu;
    std::vector<double> angle_degrees;

    static StateAfter of(const AcFlow& flow);
    static auto members(auto& self) {
        return std::tie(self.output_mw, self.output_mvar, self.voltage_pu, self.angle_degrees);
    }
};

std::vector<const TableSchema*> scopf_tables();

/// The intact state of a search that has ended. It has converged only if the search has.
OpfSolution intact_solution(const ScopfSearch& search);

/// What an SCOPF adds to the output of its intact state.
Output scopf_output(const AcContingencies& list, const ScopfSearch& search,
                    const std::vector<StateAfter>& states, bool is_whole);

} // namespace gridrisk
