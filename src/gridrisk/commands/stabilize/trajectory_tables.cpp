#include "gridrisk/commands/stabilize/saved_states.hpp"
#include "gridrisk/commands/stabilize/stabilize_results.hpp"

namespace gridrisk {
namespace {

namespace names = stabilize_names;
using use::drawn;

template <class Row>
std::vector<Column<Row>> after_names(const std::string& kind, std::vector<Column<Row>> columns = {}) {
    columns.insert(columns.begin(),
                   {{kind, "text", "Its name, such as `" + kind + ":3`.", &NamedElement::element},
                    {"label", "text", "What people call it.", &NamedElement::label}});
    return columns;
}

const ResultTable<DynamicGrid> nominal{
    {"/stabilize", Shape::single, "The grid."},
    {{"nominal_frequency_hz", "Hz", "Its nominal frequency.",
      [](const DynamicGrid& grid) { return grid.settings.frequency_hz; }}}};

const ResultTable<Quantity> penalty_kinds{
    {"/stabilize", Shape::list, "The kinds of penalty."},
    {{"penalty_kind", "text", "The name of each column of a ramp's `penalty`.",
      [](Quantity quantity) { return name_of(quantity); }}}};

const ResultTable<NamedElement> buses{{"/stabilize/buses", Shape::rows, "Every bus of the case."},
                                      after_names<NamedElement>("bus")};

const ResultTable<NamedElement> branches{{"/stabilize/branches", Shape::rows, "Every branch of the case."},
                                         after_names<NamedElement>("branch")};

struct LoadRow : NamedElement {
    double nominal_mw;
};

const ResultTable<LoadRow> loads{
    {"/stabilize/loads", Shape::rows, "Every load, named by its bus."},
    after_names<LoadRow>("load", {{"nominal_mw", "MW", "Its load in the case.", &LoadRow::nominal_mw}})};

struct MachineRow : NamedElement, MachineData {
    MachineSource source;
};

constexpr std::array source_names{"typical", "partly typical", "given"};

const ResultTable<MachineRow> machines{
    {"/stabilize/machines", Shape::rows,
     "Every machine, with the data in force. Per-unit values are on its own base."},
    after_names<MachineRow>(
        "generator",
        {{"source", "text", "Whether its data are `given`, `partly typical` or `typical`.",
          [](const MachineRow& row) { return source_names.at(position(row.source)); }, drawn},
         {"model", "text", "`flux_decay` or `classical`.",
          [](const MachineRow& row) {
              return row.model == MachineModel::classical ? "classical" : "flux_decay";
          }},
         {"base_mva", "MVA", "Its base.", &MachineData::base_mva},
         {"inertia_s", "s", "Its inertia constant, H; 0 for an infinite bus.", &MachineData::inertia_s},
         {"damping_pu", "p.u.", "Its damping torque for each unit of speed above nominal.",
          &MachineData::damping_pu},
         {"damper_pu", "p.u.", "The same for speed above its island's mean.", &MachineData::damper_pu},
         {"xd_pu", "p.u.", "Its direct-axis reactance, Xd.", &MachineData::xd_pu},
         {"xq_pu", "p.u.", "Its quadrature-axis reactance, Xq.", &MachineData::xq_pu},
         {"xd_transient_pu", "p.u.", "Its transient reactance, X'd.", &MachineData::xd_transient_pu},
         {"field_time_s", "s", "Its field's time constant, T'do.", &MachineData::field_time_s},
         {"exciter_gain", "1", "Its exciter's gain; 0 holds the field voltage constant.",
          &MachineData::exciter_gain},
         {"exciter_time_s", "s", "Its exciter's time constant.", &MachineData::exciter_time_s},
         {"min_field_pu", "p.u.", "Its least field voltage.", &MachineData::min_field_pu},
         {"max_field_pu", "p.u.", "Its greatest field voltage.", &MachineData::max_field_pu},
         {"turbine_time_s", "s", "Its turbine's time constant.", &MachineData::turbine_time_s},
         {"droop_pu", "p.u.", "Its governor's droop; 0 for no governor.", &MachineData::droop_pu}})};

const ResultTable<DyrRecordNote> dyr_records{
    {"/stabilize/dyr_records",
     Shape::rows,
     "What became of each record of a PSS/E dynamics file.",
     {},
     use::if_any},
    {{"line", "1", "Its line in the file.", &DyrRecordNote::line},
     {"model", "text", "Its model, such as `GENROU`.", &DyrRecordNote::model},
     {"element", "text", "Its generator, if the case has it.", &DyrRecordNote::element},
     {"treatment", "text", "`used`, `reduced` or `ignored`.", &DyrRecordNote::treatment},
     {"note", "text", "What was lost, or why it was ignored.", &DyrRecordNote::note}}};

struct Sample {
    const Trajectory& trajectory;
    const Vector& penalties;
    int at;

    /// Nothing for a matrix with no columns.
    std::optional<std::span<const double>> row_of(const Vector& matrix) const {
        const std::size_t width = matrix.size() / trajectory.time_s.size();
        return width == 0 ? std::nullopt : std::optional(std::span(matrix).subspan(at * width, width));
    }
};

Column<Sample> matrix(std::string name, std::string units, std::string meaning, Vector Trajectory::*values,
                      const char* across) {
    return {std::move(name),
            std::move(units),
            std::move(meaning),
            [values](const Sample& sample) { return sample.row_of(sample.trajectory.*values); },
            {.across = across}};
}

ResultTable<Sample> sample_table(const std::string& name, const std::string& of_what) {
    std::vector<Column<Sample>> columns{
        {"time_s", "s", "Its time from the start.",
         [](const Sample& sample) { return sample.trajectory.time_s[sample.at]; }, drawn},
        matrix("voltage_pu", "p.u.", "Each bus's voltage.", &Trajectory::voltage_pu, names::buses),
        matrix("frequency_hz", "Hz", "Each machine's frequency.", &Trajectory::frequency_hz, names::machines),
        matrix("angle_deg", "degrees", "Each rotor's angle from its island's centre of inertia.",
               &Trajectory::angle_deg, names::machines),
        matrix("loading", "1", "Each branch's apparent power as a share of its rating; 0 if it has none.",
               &Trajectory::loading, names::branches),
        matrix("load_mw", "MW", "Each load's active power.", &Trajectory::load_mw, names::loads)};
    if (name != "emergency") {
        columns.emplace_back(
            "penalty", "1", "Each kind of penalty, weighted.",
            [](const Sample& sample) { return sample.row_of(sample.penalties); },
            ColumnOptions{.uses = drawn, .across = "/stabilize/penalty_kind"});
    }
    return {{"/stabilize/scenario/N/" + name, Shape::rows,
             "The samples of " + of_what + ", N being the row in `scenarios`. What is off is NaN."},
            columns};
}

const auto emergency = sample_table("emergency", "the emergency");
const auto before = sample_table("before", "the horizon with no action");
const auto after = sample_table("after", "the horizon with the actions");

void add_samples(Output& output, const ResultTable<Sample>& table, std::size_t scenario,
                 const Trajectory& trajectory, const Vector& penalties) {
    if (const auto count = static_cast<int>(trajectory.time_s.size()); count > 0) {
        output.sheets.push_back(
            table.of(IndexRange<int>(count),
                     [&](int at) {
                         return Sample{trajectory, penalties, at};
                     })
                .in_file(of_scenario(table.path, scenario)));
    }
}

} // namespace

std::vector<const TableSchema*> trajectory_tables() {
    return {&nominal,  &penalty_kinds, &buses,     &branches, &loads,
            &machines, &dyr_records,   &emergency, &before,   &after};
}

Output grid_output(const StabilizeStudy& study) {
    const Network& network = study.grid.network;
    const GridLabels labels(network);
    return {
        {nominal.of_one(study.grid), penalty_kinds.of(all_quantities),
         buses.of(network.buses.indices(), [&](BusIndex bus) { return labels(GridElement::bus(bus)); }),
         branches.of(network.branches.indices(),
                     [&](BranchIndex branch) { return labels(GridElement::branch(branch)); }),
         loads.of(study.grid.loads,
                  [&](const Load& load) {
                      return LoadRow{labels(GridElement::load(load.bus)), network.buses[load.bus].load_mw};
                  }),
         machines.of(study.grid.machines,
                     [&](const Machine& machine) {
                         const GeneratorIndex unit = machine.generator;
                         return MachineRow{labels(GridElement::generator(unit)), study.fleet.machines[unit],
                                           study.fleet.sources[unit]};
                     }),
         dyr_records.of(study.fleet.records)}};
}

Output emergency_output(const DynamicGrid& grid, std::size_t scenario, const EmergencyRun& run) {
    Output output;
    if (run.aftermath.end != EmergencyEnd::collapsed) {
        output.sheets = state_sheets(scenario, grid, run.aftermath.state);
    }
    add_samples(output, emergency, scenario, run.trajectory, {});
    return output;
}

Output replay_output(std::size_t scenario, const Stabilization& found) {
    Output output;
    for (const auto& [table, replay] : {std::tie(before, found.before), std::tie(after, found.after)}) {
        if (!replay.penalties.empty()) {
            add_samples(output, table, scenario, replay.trajectory, replay.penalties);
        }
    }
    return output;
}

} // namespace gridrisk
