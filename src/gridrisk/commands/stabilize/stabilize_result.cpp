#include "gridrisk/commands/stabilize/stabilize_result.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/io/result_matrix.hpp"
#include "gridrisk/study/run/table_columns.hpp"

namespace gridrisk {
namespace {

namespace names = stabilize_names;

constexpr const char* penalty_kinds = "/stabilize/penalty_kind";

/// An item of one scenario's list, with its place there from 1.
template <class Item>
struct Placed : Item {
    const ScenarioOutcome* outcome;
    std::int32_t place;

    const std::string& scenario() const { return outcome->name; }
};

template <class List>
auto rows_of(const std::vector<ScenarioOutcome>& outcomes, List list) {
    std::vector<Placed<typename std::invoke_result_t<List, const ScenarioOutcome&>::value_type>> rows;
    for (const ScenarioOutcome& outcome : outcomes) {
        for (std::int32_t place = 0; const auto& item : list(outcome)) {
            rows.push_back({item, &outcome, ++place});
        }
    }
    return rows;
}

void write_machines(ResultWriter& file, const StabilizeStudy& study, const GridLabels& labels) {
    const auto data = [&](const Machine& machine) { return study.fleet.machines[machine.generator]; };
    TableColumns table(file, "/stabilize/machines", study.grid.machines);
    table
        .text("generator",
              [&](const Machine& each) { return labels.name(GridElement::generator(each.generator)); })
        .text("label",
              [&](const Machine& each) { return labels.label(GridElement::generator(each.generator)); })
        .text("source",
              [&](const Machine& each) {
                  return std::array{"typical", "partly typical", "given"}.at(
                      position(study.fleet.sources[each.generator]));
              })
        .text("model", [&](const Machine& each) {
            return data(each).model == MachineModel::classical ? "classical" : "flux_decay";
        });
    const auto add = [&](const char* name, const char* units, double MachineData::*value) {
        table.add(name, units, [&](const Machine& each) { return data(each).*value; });
    };
    add("base_mva", "MVA", &MachineData::base_mva);
    add("inertia_s", "s", &MachineData::inertia_s);
    add("damping_pu", "p.u.", &MachineData::damping_pu);
    add("damper_pu", "p.u.", &MachineData::damper_pu);
    add("xd_pu", "p.u.", &MachineData::xd_pu);
    add("xq_pu", "p.u.", &MachineData::xq_pu);
    add("xd_transient_pu", "p.u.", &MachineData::xd_transient_pu);
    add("field_time_s", "s", &MachineData::field_time_s);
    add("exciter_gain", "1", &MachineData::exciter_gain);
    add("exciter_time_s", "s", &MachineData::exciter_time_s);
    add("min_field_pu", "p.u.", &MachineData::min_field_pu);
    add("max_field_pu", "p.u.", &MachineData::max_field_pu);
    add("turbine_time_s", "s", &MachineData::turbine_time_s);
    add("droop_pu", "p.u.", &MachineData::droop_pu);
}

void write_trajectory(ResultWriter& file, const std::string& group, const Trajectory& trajectory) {
    const std::string rows = group + "/time_s";
    file.write({rows, "s"}, trajectory.time_s);
    const auto write = [&](const char* name, const char* units, const char* columns, const Vector& values) {
        if (!values.empty()) {
            write_matrix(file, {group + name, units, rows, columns}, values,
                         values.size() / trajectory.time_s.size());
        }
    };
    write("/voltage_pu", "p.u.", names::buses, trajectory.voltage_pu);
    write("/frequency_hz", "Hz", names::machines, trajectory.frequency_hz);
    write("/angle_deg", "degrees", names::machines, trajectory.angle_deg);
    write("/loading", "1", names::branches, trajectory.loading);
    write("/load_mw", "MW", names::loads, trajectory.load_mw);
}

void write_replay(ResultWriter& file, const std::string& group, const RampReplay& replay) {
    if (!replay.penalties.empty()) {
        write_trajectory(file, group, replay.trajectory);
        write_matrix(file, {group + "/penalty", "1", group + "/time_s", penalty_kinds}, replay.penalties,
                     all_quantities.size());
    }
}

void write_scenarios(ResultWriter& file, const std::vector<ScenarioOutcome>& outcomes) {
    using Row = ScenarioOutcome;
    TableColumns table(file, "/stabilize/scenarios", outcomes);
    table.text("scenario", &Row::name)
        .text("emergency", [](const Row& row) { return name_of(row.aftermath.end); })
        .text("answer",
              [](const Row& row) { return row.stabilization ? name_of(row.stabilization->end) : ""; })
        .text("search",
              [](const Row& row) { return row.has_answer() ? status_name(row.stabilization->search) : ""; })
        .text("failure", &Row::failure);
    for (std::size_t at = 0; const Outcome& number : outcomes.front().numbers()) {
        table.add(number.name, number.units, [&](const Row& row) { return row.numbers()[at].value; });
        ++at;
    }
    for (const MarginColumn& margin : margin_columns) {
        const std::string name = margin.name;
        table.add("before_" + name, margin.units, [&](const Row& row) { return row.before.*margin.value; });
        table.add("after_" + name, margin.units, [&](const Row& row) { return row.after.*margin.value; });
    }
}

void write_events(ResultWriter& file, const GridLabels& labels,
                  const std::vector<ScenarioOutcome>& outcomes) {
    using Row = Placed<Event>;
    const auto rows = rows_of(outcomes, [](const ScenarioOutcome& each) { return each.aftermath.events; });
    TableColumns(file, "/stabilize/events", rows)
        .text("scenario", &Row::scenario)
        .add("time_s", "s", &Row::time_s)
        .text("event", [](const Row& row) { return name_of(row.kind); })
        .text("cause", [](const Row& row) { return name_of(row.cause); })
        .text("element", [&](const Row& row) { return labels.name(row.element); })
        .text("label", [&](const Row& row) { return labels.label(row.element); })
        .add("mw", "MW", &Row::mw);
}

void write_actions(ResultWriter& file, const GridLabels& labels,
                   const std::vector<ScenarioOutcome>& outcomes) {
    using Row = Placed<ActionRow>;
    const auto rows = rows_of(outcomes, [&](const ScenarioOutcome& each) { return labels.actions(each); });
    TableColumns(file, "/stabilize/actions", rows)
        .text("scenario", &Row::scenario)
        .add("rank", "1", &Row::place)
        .text("element", &Row::element)
        .text("label", &Row::label)
        .text("control", &Row::control)
        .add("from_pu", "p.u.", &Row::from_pu)
        .add("to_pu", "p.u.", &Row::to_pu)
        .add("change_pu", "p.u.", &Row::change_pu)
        .add("change_mw", "MW", &Row::change_mw)
        .add("benefit", "1", &Row::benefit);
}

void write_controls(ResultWriter& file, const GridLabels& labels,
                    const std::vector<ScenarioOutcome>& outcomes) {
    using Row = Placed<Control>;
    const auto rows = rows_of(outcomes, [](const ScenarioOutcome& each) {
        return each.has_answer() ? each.stabilization->controls : std::vector<Control>();
    });
    const auto slope = [](const Row& row) { return row.outcome->stabilization->slopes[row.place - 1]; };
    TableColumns(file, "/stabilize/controls", rows)
        .text("scenario", &Row::scenario)
        .text("element", [&](const Row& row) { return labels.name(row.element); })
        .text("control", [](const Row& row) { return name_of(row.kind); })
        .add("least_pu", "p.u.", &Row::least)
        .add("most_pu", "p.u.", &Row::most)
        .add("gradient", "1/p.u.", slope)
        .add("scaled_gradient", "1", [&](const Row& row) { return row.promise(slope(row)); })
        .add("chosen", "1", [](const Row& row) {
            return std::ranges::binary_search(row.outcome->stabilization->chosen, row.place - 1) ? 1 : 0;
        });
}

void write_iterations(ResultWriter& file, const std::vector<ScenarioOutcome>& outcomes) {
    using Row = Placed<MarginIteration>;
    const auto rows = rows_of(outcomes, [](const ScenarioOutcome& each) {
        return each.has_answer() ? each.stabilization->history : std::vector<MarginIteration>();
    });
    TableColumns(file, "/stabilize/iterations", rows)
        .text("scenario", &Row::scenario)
        .add("iteration", "1", &Row::iteration)
        .add("penalty", "1", &Row::penalty)
        .add("objective", "1", &Row::objective)
        .add("limit_share", "1", &Row::excursion)
        .add("step", "1", &Row::step)
        .add("barrier", "1", &Row::barrier)
        .add("trials", "1", &Row::trials)
        .add("trials_stopped", "1", &Row::stopped);
}

void write_penalties(ResultWriter& file, const std::vector<ScenarioOutcome>& outcomes) {
    struct Kind {
        Quantity quantity;
    };
    using Row = Placed<Kind>;
    const auto rows = rows_of(outcomes, [](const ScenarioOutcome& each) {
        return each.has_answer() ? column(all_quantities, [](Quantity quantity) { return Kind{quantity}; })
                                 : std::vector<Kind>();
    });
    TableColumns(file, "/stabilize/penalties", rows)
        .text("scenario", &Row::scenario)
        .text("kind", [](const Row& row) { return name_of(row.quantity); })
        .add("before", "1",
             [](const Row& row) { return row.outcome->stabilization->before.score.penalties[row.quantity]; })
        .add("after", "1",
             [](const Row& row) { return row.outcome->stabilization->after.score.penalties[row.quantity]; });
}

} // namespace

void write_dynamic_grid(ResultWriter& file, const StabilizeStudy& study) {
    const Network& network = study.grid.network;
    const GridLabels labels(network);
    const auto write_elements = [&](const char* table, const char* name, GridElement::Kind kind, int count) {
        std::vector<GridElement> elements(count);
        std::ranges::generate(elements, [&, index = 0]() mutable { return GridElement{kind, index++}; });
        TableColumns(file, table, elements)
            .text(name, [&](GridElement each) { return labels.name(each); })
            .text("label", [&](GridElement each) { return labels.label(each); });
    };
    write_elements("/stabilize/buses", "bus", GridElement::Kind::bus, network.buses.count());
    write_elements("/stabilize/branches", "branch", GridElement::Kind::branch, network.branches.count());
    TableColumns(file, "/stabilize/loads", study.grid.loads)
        .text("load", [&](const Load& load) { return labels.name(GridElement::load(load.bus)); })
        .text("label", [&](const Load& load) { return labels.label(GridElement::load(load.bus)); })
        .add("nominal_mw", "MW", [&](const Load& load) { return network.buses[load.bus].load_mw; });
    write_machines(file, study, labels);
    if (!study.fleet.records.empty()) {
        TableColumns(file, "/stabilize/dyr_records", study.fleet.records)
            .add("line", "1", &DyrRecordNote::line)
            .text("model", &DyrRecordNote::model)
            .text("element", &DyrRecordNote::element)
            .text("treatment", &DyrRecordNote::treatment)
            .text("note", &DyrRecordNote::note);
    }
    file.write({penalty_kinds, "text"},
               column(all_quantities, [](Quantity quantity) { return std::string(name_of(quantity)); }));
    file.write_single({"/stabilize/nominal_frequency_hz", "Hz"}, Vector{study.grid.settings.frequency_hz});
}

void write_emergency(ResultWriter& file, const DynamicGrid& grid, std::size_t scenario,
                     const EmergencyRun& run) {
    if (!run.trajectory.time_s.empty()) {
        write_trajectory(file, names::scenario_group(scenario) + "/emergency", run.trajectory);
    }
    if (run.aftermath.end != EmergencyEnd::collapsed) {
        write_grid_state(file, scenario, grid, run.aftermath.state);
    }
}

void write_replays(ResultWriter& file, std::size_t scenario, const Stabilization& found) {
    write_replay(file, names::scenario_group(scenario) + "/before", found.before);
    write_replay(file, names::scenario_group(scenario) + "/after", found.after);
}

void write_stabilize_tables(ResultWriter& file, const DynamicGrid& grid,
                            const std::vector<ScenarioOutcome>& outcomes) {
    const GridLabels labels(grid.network);
    write_scenarios(file, outcomes);
    write_events(file, labels, outcomes);
    if (std::ranges::any_of(outcomes, &ScenarioOutcome::has_answer)) {
        write_actions(file, labels, outcomes);
        write_controls(file, labels, outcomes);
        write_iterations(file, outcomes);
        write_penalties(file, outcomes);
    }
}

} // namespace gridrisk
