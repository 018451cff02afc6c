#include "gridrisk/commands/flow/state_columns.hpp"
#include "gridrisk/commands/opf/opf_results.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gridrisk {
namespace {

using use::as_real;
using use::drawn;
using use::file_only;
using use::if_any;
using use::json_only;
using use::swept;

constexpr double degrees_per_radian = 180 / std::numbers::pi;

const ResultTable<OpfReport> totals{
    {"/opf", Shape::single,
     "The solution as a whole. With `security.mode`, this and the other tables describe the intact state in "
     "the last master problem.",
     "/"},
    {{"status", "text",
      "How the search ended: `optimal`, `infeasible`, `iteration_limit`, `stalled`, `unbounded` or "
      "`evaluation_failed`.",
      [](const OpfReport& row) { return status_name(row.solution.status); }, drawn},
     {"converged", "1", "Whether it found an optimum.",
      [](const OpfReport& row) { return row.solution.converged(); }, as_real | swept | drawn},
     {"objective", "$/h", "The operating cost, or the losses in MW. It is NaN without an optimum.",
      [](const OpfReport& row) { return row.solution.converged() ? row.solution.objective : std::nan(""); },
      swept | drawn},
     {"iterations", "1", "The interior-point iterations.",
      [](const OpfReport& row) { return row.solution.iterations; }, as_real | swept | drawn},
     {"max_violation_pu", "p.u.", "The most by which a balance or a limit is missed.",
      [](const OpfReport& row) { return row.solution.max_violation_pu; }, swept},
     {"generation_mw", "MW", "The output of all units.", &OpfReport::generation_mw, swept},
     {"load_mw", "MW", "The load of the buses in service.", &OpfReport::load_mw, swept},
     {"losses_mw", "MW", "The losses in the branches.",
      [](const OpfReport& row) { return row.solution.point.losses_mw; }, swept | drawn},
     {"min_voltage_pu", "p.u.", "The lowest voltage of an energised bus.",
      [](const OpfReport& row) { return row.voltages_pu.lower; }, swept},
     {"max_voltage_pu", "p.u.", "The highest voltage.",
      [](const OpfReport& row) { return row.voltages_pu.upper; }, swept},
     {"min_price", "$/MWh", "The lowest LMP; NaN without an optimum.",
      [](const OpfReport& row) { return row.prices.lower; }, swept | drawn},
     {"max_price", "$/MWh", "The highest LMP; NaN without an optimum.",
      [](const OpfReport& row) { return row.prices.upper; }, swept | drawn},
     {"objective_units", "text", "`$/h` or `MW`.",
      [](const OpfReport& row) { return objective_units(row.setup); }, json_only},
     {"mumps_factorisations", "1", "The matrices that MUMPS factorised.",
      [](const OpfReport& row) { return row.solution.mumps_factorisations; }, json_only},
     {"binding_limits", "1", "The limits that bind at the optimum.",
      [](const OpfReport& row) { return row.solution.converged() ? row.solution.limits.size() : 0; },
      json_only}}};

struct BusRow : BusVoltage {
    double shunt_mvar;
    double price;
    double reactive_price;
};

const ResultTable<BusRow> buses{
    {"/opf/buses", Shape::rows, "Every bus."},
    after_voltage<BusRow>(
        {{"shunt_mvar", "Mvar", "Its shunt's output at 1 p.u.", &BusRow::shunt_mvar},
         {"price", "$/MWh",
          "Its LMP: the objective's rise for each MW more of load, which in an SCOPF is there in every "
          "state. It is in MW/MW if the objective is losses, and NaN without an optimum.",
          &BusRow::price, drawn},
         {"reactive_price", "$/Mvarh", "The same for each Mvar more of load.", &BusRow::reactive_price}})};

struct BranchRow : EndFlows {
    double loading;
    double tap;
    double shift_degrees;
};

const ResultTable<BranchRow> branches{
    {"/opf/branches", Shape::rows, "Every branch."},
    after_end_flows<BranchRow>(
        {{"loading", "1", "What its fuller end carries, as a share of its rating; 0 if it is unrated.",
          &BranchRow::loading, drawn},
         {"tap", "p.u.", "Its turns ratio.", &BranchRow::tap},
         {"shift_degrees", "degrees", "Its phase shift.", &BranchRow::shift_degrees}},
        drawn)};

const auto generators = output_table("/opf/generators");

struct LinkRow : OpfPoint::LinkValues {
    std::string element;
};

const ResultTable<LinkRow> links{
    {"/opf/links", Shape::rows, "Every HVDC link.", {}, if_any},
    {{"element", "text", "Its row in the case, such as `link:1`.", &LinkRow::element},
     {"flow_mw", "MW", "The power into it at its from end.", &LinkRow::flow_mw},
     {"from_output_mvar", "Mvar", "The reactive power that its from terminal gives to its bus.",
      &LinkRow::from_mvar},
     {"to_output_mvar", "Mvar", "The same for its to terminal.", &LinkRow::to_mvar}}};

struct Trade {
    std::string name;
    double import_mw;
};

const ResultTable<Trade> interchanges{
    {"/opf/interchanges", Shape::rows, "Each row of `interchanges.file`.", {}, if_any},
    {{"name", "text", "Its name.", &Trade::name},
     {"import_mw", "MW", "Its import; negative for an export.", &Trade::import_mw}}};

ResultTable<NamedLimit> limit_table(TableHead head, const std::string& units, const std::string& what) {
    return {std::move(head),
            {{"element", "text", limit_owner_meaning, &NamedLimit::owner, drawn},
             {"label", "text", "What people call that.", &NamedLimit::label, drawn | file_only},
             {"kind", "text", limit_kind_meaning, &NamedLimit::kind_name, drawn},
             {"side", "text", "`min` or `max`.", &NamedLimit::side, drawn},
             {"unit", "text", "The unit of the value and the limit.", &NamedLimit::unit, drawn | file_only},
             {"value", "the row's unit", "The value that was found.", &NamedLimit::value},
             {"limit", "the row's unit", "The limit.", &NamedLimit::limit, drawn},
             {"multiplier", units + " per the row's unit",
              "The fall of " + what + " for each unit that the limit is eased.", &NamedLimit::multiplier,
              drawn | file_only}}};
}

const auto binding_limits =
    limit_table({"/opf/limits", Shape::rows, "The limits that bind at the optimum."}, "$/h", "the objective");

const auto conflicts = limit_table(
    {"/opf/conflicts", Shape::rows,
     "If the OPF is infeasible, the limits that conflict. `--json` has the twelve that tell most.",
     "/conflicts"},
    "p.u.", "the summed violation");

const auto mismatches = shortfall_table(
    {"/opf/mismatches", Shape::rows,
     "Without an optimum, the buses that do not balance, the worst first. `--json` has the first twelve.",
     "/mismatches", drawn});

const ResultTable<InteriorIteration> iterations{
    {"/opf/log", Shape::rows, "Each iterate of the interior-point method."},
    {{"iteration", "1", "Its number, from 0.", &InteriorIteration::iteration, drawn},
     {"objective", "$/h", "Its objective; in MW if that is losses.", &InteriorIteration::objective},
     {"violation_pu", "p.u.", "The most by which it misses a balance or a limit.",
      &InteriorIteration::violation, drawn},
     {"dual_error", "1", "The largest entry of the Lagrangian's gradient, scaled.",
      &InteriorIteration::dual_error, drawn},
     {"complementarity", "1", "The mean product of a bound's distance and its multiplier, scaled.",
      &InteriorIteration::complementarity},
     {"barrier", "1", "The barrier parameter.", &InteriorIteration::barrier, drawn},
     {"primal_step", "1", "The share of the Newton step that the variables took.",
      &InteriorIteration::primal_step},
     {"dual_step", "1", "The share that the multipliers took.", &InteriorIteration::dual_step},
     {"regularisation", "1", "What was added to the Hessian's diagonal.", &InteriorIteration::regularisation},
     {"restoring", "1", "Whether the step sought feasibility alone.", &InteriorIteration::restoring}}};

BusRow bus_row(const OpfReport& report, BusIndex bus) {
    const OpfPoint::BusValues& values = report.solution.point.buses[bus];
    const bool has_prices = report.solution.converged() && values.voltage_pu > 0;
    return {{report.network.buses[bus].number, values.voltage_pu, values.angle_rad * degrees_per_radian},
            values.shunt_mvar,
            has_prices ? values.price : std::nan(""),
            has_prices ? values.reactive_price : std::nan("")};
}

BranchRow branch_row(const OpfReport& report, BranchIndex index) {
    const Branch& branch = report.network.branches[index];
    const OpfPoint& point = report.solution.point;
    const bool of_current = report.setup.rules.flow_limit == FlowLimit::current || branch.rating_is_current;
    const auto carried = [&](Complex mva, BusIndex bus) {
        const double voltage = point.buses[bus].voltage_pu;
        return std::abs(mva) / (of_current && voltage > 0 ? voltage : 1);
    };
    const auto& [mva, tap, shift_rad] = point.branches[index];
    const double rating = rating_mva(branch, report.setup.rules.rating);
    return {{element_name(index), mva.from, mva.to},
            rating == 0 ? 0 : std::max(carried(mva.from, branch.from), carried(mva.to, branch.to)) / rating,
            tap,
            shift_rad * degrees_per_radian};
}

void add_state(std::vector<Sheet>& sheets, const OpfReport& report) {
    const Network& network = report.network;
    const OpfPoint& point = report.solution.point;
    sheets.push_back(buses.of(network.buses.indices(), [&](BusIndex bus) { return bus_row(report, bus); })
                         .in_units(price_units(report.setup), {"price"})
                         .in_units(report.setup.objective == OpfObjective::cost ? "$/Mvarh" : "MW/Mvar",
                                   {"reactive_price"}));
    sheets.push_back(branches.of(network.branches.indices(),
                                 [&](BranchIndex branch) { return branch_row(report, branch); }));
    sheets.push_back(generators.of(network.generators.indices(), [&](GeneratorIndex unit) {
        return UnitOutput{unit, point.generation_mva[unit]};
    }));
    sheets.push_back(links.of(network.links.indices(), [&](LinkIndex link) {
        return LinkRow{point.links[link], element_name(link)};
    }));
    sheets.push_back(interchanges.of(point.import_mw, [&, row = 0](double mw) mutable {
        return Trade{report.setup.rules.interchanges[row++].name, mw};
    }));
}

/// The limits that bind or conflict, and the way there.
void add_diagnosis(std::vector<Sheet>& sheets, const OpfReport& report) {
    const OpfSolution& solution = report.solution;
    const std::string units = objective_units(report.setup);
    const std::vector<NamedLimit> named = name_limits(report.network, report.setup, solution.limits);
    sheets.push_back(solution.status == InteriorStatus::infeasible
                         ? conflicts.of(named).in_json("")
                         : binding_limits.of(named).in_units(units + " per the row's unit", {"multiplier"}));
    sheets.push_back(
        (solution.converged() ? conflicts.none() : conflicts.of(report.most_telling_limits())).in_file(""));

    const auto shortfall = [&](const Imbalance& each) {
        return Shortfall{report.network.buses[each.bus].number, each.shortfall_mva};
    };
    if (!solution.converged()) {
        sheets.push_back(mismatches.of(solution.imbalances, shortfall).in_json(""));
    }
    sheets.push_back(mismatches.of(report.worst_imbalances(), shortfall).in_file(""));
    sheets.push_back(iterations.of(solution.log).in_units(units, {"objective"}));
}

} // namespace

std::vector<const TableSchema*> opf_tables() {
    return {&totals,       &buses,          &generators, &branches,   &links,
            &interchanges, &binding_limits, &conflicts,  &mismatches, &iterations};
}

Output opf_output(const std::string& study, const OpfReport& report, bool is_whole) {
    Output output{.failure = report.failure()};
    output.sheets.push_back(totals.of_one(report)
                                .in_units(objective_units(report.setup), {"objective"})
                                .in_units(price_units(report.setup), {"min_price", "max_price"}));
    if (is_whole) {
        add_state(output.sheets, report);
        add_diagnosis(output.sheets, report);
        output.text = report.text(study);
    }
    return output;
}

} // namespace gridrisk
