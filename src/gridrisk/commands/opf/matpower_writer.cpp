// The columns are those of Zimmerman and Murillo-Sanchez, MATPOWER User's Manual, appendix B.

#include "gridrisk/commands/opf/matpower_writer.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <numbers>

namespace gridrisk {
namespace {

using Row = std::vector<double>;

constexpr double degrees_per_radian = 180 / std::numbers::pi;
constexpr double full_turn = 360;

std::string function_name(std::string_view name) {
    std::string result;
    for (const unsigned char letter : name) {
        result += letter < 128 && std::isalnum(letter) != 0 ? static_cast<char>(letter) : '_';
    }
    return result.empty() || std::isalpha(result.front()) == 0 ? "case_" + result : result;
}

Row cost_row(const CostCurve& curve, double start_cost = 0, double shutdown_cost = 0) {
    Row row{curve.points.empty() ? 2.0 : 1.0, start_cost, shutdown_cost};
    if (curve.points.empty()) {
        Row polynomial = curve.polynomial;
        polynomial.resize(std::max<std::size_t>(polynomial.size(), 2));
        row.push_back(static_cast<double>(polynomial.size()));
        row.insert(row.end(), polynomial.rbegin(), polynomial.rend());
        return row;
    }
    row.push_back(static_cast<double>(curve.points.size()));
    for (const CostPoint& point : curve.points) {
        row.insert(row.end(), {point.output_mw, point.cost_per_hour});
    }
    return row;
}

/// MATPOWER's branch has no shunts of its own, and its DC model would take a bus's conductance for load.
void move_branch_shunts_to_buses(Network& network, NetworkModel model) {
    const auto add = [&](BusIndex bus, Complex admittance_pu) {
        network.buses[bus].shunt_mw +=
            model == NetworkModel::ac ? admittance_pu.real() * network.base_mva : 0;
        network.buses[bus].shunt_mvar += admittance_pu.imag() * network.base_mva;
    };
    for (const Branch& branch : network.branches) {
        if (branch.in_service) {
            add(branch.from, branch.from_shunt_pu / (branch.tap * branch.tap));
            add(branch.to, branch.to_shunt_pu);
        }
    }
}

class CaseWriter {
public:
    CaseWriter(const Network& network, const OpfSolution& solution)
        : network_(network), point_(solution.point) {
        for (const BindingLimit& limit : solution.limits) {
            multipliers_[{limit.kind, limit.element, limit.upper}] = limit.multiplier;
        }
    }

    std::string tables() {
        table("bus", "bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin lam_P lam_Q mu_Vmax mu_Vmin",
              rows_of(network_.buses));
        table("gen",
              "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc "
              "ramp_10 ramp_30 ramp_q apf mu_Pmax mu_Pmin mu_Qmax mu_Qmin",
              rows_of(network_.generators));
        table("branch",
              "from to r x b rateA rateB rateC ratio angle status angmin angmax Pf Qf Pt Qt mu_Sf mu_St "
              "mu_angmin mu_angmax",
              rows_of(network_.branches));
        if (const std::vector<Row> costs = cost_rows(); !costs.empty()) {
            table("gencost", "model startup shutdown n values...", costs);
        }
        if (!network_.links.empty()) {
            table("dcline",
                  "from to status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1 mu_Pmin "
                  "mu_Pmax mu_QminF mu_QmaxF mu_QminT mu_QmaxT",
                  rows_of(network_.links));
        }
        names("bus_name", network_.buses, &Bus::name);
        names("gen_name", network_.generators, &Generator::name);
        names("genfuel", network_.generators, &Generator::fuel);
        names("branch_name", network_.branches, &Branch::name);
        return std::move(text_);
    }

private:
    /// Short rows are filled with zeros.
    void table(std::string_view field, std::string_view columns, const std::vector<Row>& rows) {
        std::size_t width = 0;
        for (const Row& row : rows) {
            width = std::max(width, row.size());
        }
        text_ += fmt::format("\n% {}\nmpc.{} = [\n", columns, field);
        for (Row row : rows) {
            row.resize(width);
            text_ += fmt::format("\t{};\n", fmt::join(row, "\t"));
        }
        text_ += "];\n";
    }

    template <class Elements, class Member>
    void names(std::string_view field, const Elements& elements, Member member) {
        if (std::ranges::all_of(elements, &std::string::empty, member)) {
            return;
        }
        text_ += fmt::format("\nmpc.{} = {{\n", field);
        for (const auto& element : elements) {
            text_ += "\t'";
            for (const char letter : printable(element.*member)) {
                text_.append(letter == '\'' ? 2 : 1, letter);
            }
            text_ += "';\n";
        }
        text_ += "};\n";
    }

    template <class Elements>
    std::vector<Row> rows_of(const Elements& elements) const {
        std::vector<Row> rows;
        for (const auto index : elements.indices()) {
            rows.push_back(row_of(index));
        }
        return rows;
    }

    template <class Index>
    double multiplier(LimitKind kind, Index index, bool upper) const {
        const auto found = multipliers_.find({kind, position(index), upper});
        return found == multipliers_.end() ? 0 : found->second;
    }

    template <class Index>
    void add_multipliers(Row& row, Index index, std::initializer_list<LimitKind> kinds,
                         bool upper_first) const {
        for (const LimitKind kind : kinds) {
            row.insert(row.end(),
                       {multiplier(kind, index, upper_first), multiplier(kind, index, !upper_first)});
        }
    }

    double number(BusIndex bus) const { return static_cast<double>(network_.buses[bus].number); }

    Row row_of(BusIndex index) const {
        const Bus& bus = network_.buses[index];
        const OpfPoint::BusValues& values = point_.buses[index];
        const BusType type = values.voltage_pu > 0 ? bus.type : BusType::isolated;
        Row row{number(index), position(type) + 1.0, bus.load_mw,
                bus.load_mvar, bus.shunt_mw,         bus.shunt_mvar};
        row.insert(row.end(), {static_cast<double>(bus.area), bus.voltage_pu,
                               bus.angle_rad * degrees_per_radian, bus.base_kv, static_cast<double>(bus.zone),
                               bus.max_voltage_pu, bus.min_voltage_pu, values.price, values.reactive_price});
        add_multipliers(row, index, {LimitKind::voltage}, true);
        return row;
    }

    Row row_of(GeneratorIndex index) const {
        const Generator& unit = network_.generators[index];
        const auto [low, high] = unit.capability.value_or(CapabilityCurve{});
        Row row{number(unit.bus), unit.output_mw, unit.output_mvar, unit.max_mvar, unit.min_mvar};
        row.insert(row.end(),
                   {unit.voltage_setpoint_pu, unit.base_mva > 0 ? unit.base_mva : network_.base_mva,
                    unit.in_service || unit.stranded ? 1.0 : 0.0, unit.max_mw, unit.min_mw, low.output_mw,
                    high.output_mw, low.min_mvar, low.max_mvar, high.min_mvar, high.max_mvar,
                    unit.case_ramp_mw_per_minute, 0, 0, 0, 0});
        add_multipliers(row, index, {LimitKind::active_output, LimitKind::reactive_output}, true);
        return row;
    }

    Row row_of(BranchIndex index) const {
        const Branch& branch = network_.branches[index];
        const auto [from, to] = point_.branches[index].mva;
        const auto degrees = [](double limit) {
            return std::clamp(limit * degrees_per_radian, -full_turn, full_turn);
        };
        Row row{number(branch.from), number(branch.to), branch.resistance_pu, branch.reactance_pu};
        row.insert(
            row.end(),
            {branch.charging_pu, branch.rate_a_mw, branch.rate_b_mw, branch.rate_c_mw,
             branch.tap == 1 ? 0 : branch.tap, branch.shift_rad * degrees_per_radian,
             branch.in_service || branch.stranded ? 1.0 : 0.0, degrees(branch.min_angle_rad),
             degrees(branch.max_angle_rad), from.real(), from.imag(), to.real(), to.imag(),
             multiplier(LimitKind::flow_from, index, true),
             // The DC model's one limit is the to end's where the flow is negative.
             multiplier(LimitKind::flow_to, index, true) + multiplier(LimitKind::flow_from, index, false)});
        add_multipliers(row, index, {LimitKind::angle_difference}, false);
        return row;
    }

    Row row_of(LinkIndex index) const {
        const Link& link = network_.links[index];
        const Link::Terminal& from = link.from_terminal;
        const Link::Terminal& to = link.to_terminal;
        Row row{number(link.from), number(link.to), link.in_service ? 1.0 : 0.0, link.flow_mw};
        row.insert(row.end(),
                   {link.in_service ? delivered_mw(link, link.flow_mw) : 0, from.output_mvar, to.output_mvar,
                    from.voltage_setpoint_pu, to.voltage_setpoint_pu, link.min_mw, link.max_mw, from.min_mvar,
                    from.max_mvar, to.min_mvar, to.max_mvar, link.fixed_loss_mw, link.loss_per_mw});
        add_multipliers(row, index,
                        {LimitKind::link_flow, LimitKind::link_reactive_from, LimitKind::link_reactive_to},
                        false);
        return row;
    }

    std::vector<Row> cost_rows() const {
        const auto is_empty = [](const CostCurve& curve) {
            return curve.points.empty() && curve.polynomial.empty();
        };
        const bool reactive = !std::ranges::all_of(network_.generators, is_empty, &Generator::reactive_cost);
        std::vector<Row> rows;
        if (reactive || !std::ranges::all_of(network_.generators, is_empty, &Generator::cost)) {
            for (const Generator& unit : network_.generators) {
                const std::optional<UnitData>& data = unit.unit;
                const bool has_starts = data && !data->start_costs.empty();
                rows.push_back(cost_row(unit.cost,
                                        has_starts ? data->start_costs.front().cost : unit.case_start_cost,
                                        data ? data->shutdown_cost : unit.case_shutdown_cost));
            }
        }
        if (reactive) {
            for (const Generator& unit : network_.generators) {
                rows.push_back(cost_row(unit.reactive_cost));
            }
        }
        return rows;
    }

    const Network& network_;
    const OpfPoint& point_;
    std::map<std::tuple<LimitKind, int, bool>, double> multipliers_;
    std::string text_;
};

} // namespace

std::string solved_matpower_case(std::string_view name, Network network, const StateRules& rules,
                                 const OpfSolution& solution) {
    store_operating_point(solution.point, rules.model, network);
    for (std::size_t k = 0; k < rules.interchanges.size(); ++k) {
        network.buses[rules.interchanges[k].bus].load_mw -= solution.point.import_mw[k];
    }
    if (rules.model == NetworkModel::dc) {
        for (Link& link : network.links) {
            link.fixed_loss_mw = link.loss_per_mw = 0;
        }
    }
    move_branch_shunts_to_buses(network, rules.model);
    return fmt::format(
               "function mpc = {}\n% The solution of the {} optimal power flow, by gridrisk. The objective "
               "is {}.\n\nmpc.version = '2';\nmpc.baseMVA = {};\n",
               function_name(name), rules.model == NetworkModel::ac ? "AC" : "DC", solution.objective,
               network.base_mva) +
           CaseWriter(network, solution).tables();
}

} // namespace gridrisk
