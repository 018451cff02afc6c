#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/commands/opf/opf_result.hpp"
#include "gridrisk/study/run/json_text.hpp"
#include "gridrisk/study/study.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr std::size_t rows_shown = 12;

class Summary {
public:
    Summary(const Study& study, const OpfSetup& setup, const OpfSolution& solution)
        : study_(study), network_(study.system.network), setup_(setup), solution_(solution),
          outcomes_(opf_outcomes(network_, setup, solution)), limits_(most_telling_limits()),
          names_(name_limits(network_, setup, limits_)) {}

    std::string text(const RunRecord& run) const {
        const std::string head = fmt::format("{}: {} optimal power flow\n", printable(study_.name),
                                             setup_.rules.model == NetworkModel::ac ? "AC" : "DC");
        return head + (solution_.converged() ? success() : failure()) + imbalance_table() + limit_table() +
               fmt::format("\nResult: {}\n", printable(run.result.string()));
    }

    std::string json(const RunRecord& run) const {
        nlohmann::ordered_json answer{{"study", study_.name}, {"status", status_name(solution_.status)}};
        for (const Outcome& outcome : outcomes_.numbers) {
            answer[outcome.name] = outcome.value;
        }
        answer["converged"] = solution_.converged();
        answer["iterations"] = solution_.iterations;
        answer["objective_units"] = objective_units(setup_.objective);
        answer["mumps_factorisations"] = solution_.mumps_factorisations;
        answer["binding_limits"] = solution_.converged() ? solution_.limits.size() : 0;
        answer["conflicts"] = answer["mismatches"] = nlohmann::ordered_json::array();
        for (std::size_t k = 0; k < limits_.size() && !solution_.converged(); ++k) {
            answer["conflicts"].push_back({{"element", names_[k].element},
                                           {"kind", describe(limits_[k].kind).name},
                                           {"side", limits_[k].upper ? "max" : "min"},
                                           {"value", limits_[k].value},
                                           {"limit", limits_[k].limit}});
        }
        for (const auto& [bus, shortfall] : worst_imbalances()) {
            answer["mismatches"].push_back({{"bus", network_.buses[bus].number},
                                            {"shortfall_mw", shortfall.real()},
                                            {"shortfall_mvar", shortfall.imag()}});
        }
        answer["assumptions"] = study_.assumptions;
        answer["warnings"] = study_.warnings;
        answer["result"] = run.result.string();
        answer["seconds"] = run.seconds();
        return json_text(answer);
    }

private:
    double number(std::string_view name) const {
        return std::ranges::find(outcomes_.numbers, name, &Outcome::name)->value;
    }

    /// Those that are passed, then the network's, then the units', each by what a change of 1% is worth.
    std::vector<BindingLimit> most_telling_limits() const {
        std::vector<BindingLimit> limits = solution_.limits;
        std::ranges::stable_sort(limits, std::greater<>(), [](const BindingLimit& limit) {
            constexpr double rounding = 1e-4;
            const bool passed = (limit.upper ? 1 : -1) * (limit.value - limit.limit) > rounding;
            return std::tuple(passed, describe(limit.kind).owner != LimitOwner::generator,
                              limit.multiplier * std::abs(limit.limit));
        });
        limits.resize(std::min(limits.size(), rows_shown));
        return limits;
    }

    std::span<const Imbalance> worst_imbalances() const {
        return std::span(solution_.imbalances).first(std::min(solution_.imbalances.size(), rows_shown));
    }

    std::string success() const {
        const bool cost = setup_.objective == OpfObjective::cost;
        return fmt::format(
            "Converged in {}; the largest violation is {:.1e} p.u.\n\n"
            "  {:<12}{} {}\n  Generation  {} MW\n  Load        {} MW\n  Losses      {} MW in the "
            "branches\n  Voltages    {:.4f} to {:.4f} p.u.\n  Prices      {} to {} {}\n",
            counted(solution_.iterations, "iteration"), solution_.max_violation_pu,
            cost ? "Cost" : "Objective", with_commas(solution_.objective, cost ? 2 : 4),
            objective_units(setup_.objective), with_commas(number("generation_mw"), 1),
            with_commas(number("load_mw"), 1), with_commas(number("losses_mw"), 1), number("min_voltage_pu"),
            number("max_voltage_pu"), with_commas(number("min_price"), cost ? 2 : 4),
            with_commas(number("max_price"), cost ? 2 : 4), cost ? "$/MWh" : "MW/MW");
    }

    std::string failure() const {
        return fmt::format("NO SOLUTION: {}.\nAfter {}, the largest violation is {:.3g} p.u.\n",
                           outcomes_.failure, counted(solution_.iterations, "iteration"),
                           solution_.max_violation_pu);
    }

    std::string imbalance_table() const {
        TextTable table({{"Bus"}, {"Short, MW", TextTable::right}, {"Short, Mvar", TextTable::right}});
        for (const auto& [bus, shortfall] : worst_imbalances()) {
            table.add_row({std::to_string(network_.buses[bus].number), with_commas(shortfall.real(), 2),
                           with_commas(shortfall.imag(), 2)});
        }
        return table.section("Buses that do not balance", solution_.imbalances.size());
    }

    std::string limit_table() const {
        const bool converged = solution_.converged();
        TextTable table({{"Element"},
                         {"Name"},
                         {"Limit"},
                         {"Value", TextTable::right},
                         {"Bound", TextTable::right},
                         {"Unit"},
                         {fmt::format("{} per unit", converged ? objective_units(setup_.objective) : "p.u."),
                          TextTable::right}});
        for (std::size_t k = 0; k < limits_.size(); ++k) {
            const BindingLimit& limit = limits_[k];
            const LimitDescription kind = describe(limit.kind);
            const int decimals = kind.unit == LimitUnit::pu ? 4 : 2;
            table.add_row({names_[k].element, names_[k].label,
                           fmt::format("{} {}", limit.upper ? "max" : "min", kind.name),
                           with_commas(limit.value, decimals), with_commas(limit.limit, decimals),
                           std::string(unit_name(kind.unit)),
                           with_commas(limit.multiplier, converged ? 3 : 5)});
        }
        return table.section(converged
                                 ? "Binding limits, and what easing each would save"
                                 : "Limits that conflict, and what easing each would take off the violation",
                             solution_.limits.size());
    }

    const Study& study_;
    const Network& network_;
    const OpfSetup& setup_;
    const OpfSolution& solution_;
    Outcomes outcomes_;
    std::vector<BindingLimit> limits_;
    std::vector<LimitName> names_;
};

} // namespace

Answer opf_answer(const Study& study, const OpfSetup& setup, const OpfSolution& solution,
                  const RunRecord& run) {
    const Summary summary(study, setup, solution);
    return {summary.text(run), summary.json(run),
            solution.converged() ? ExitStatus::done : ExitStatus::unsound};
}

} // namespace gridrisk
