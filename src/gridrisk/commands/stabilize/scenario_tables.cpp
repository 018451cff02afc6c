#include "gridrisk/commands/stabilize/stabilize_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

using use::drawn;
using use::file_only;
using use::swept;

/// A number that each scenario has, and the whole run too.
struct Figure {
    enum Kind { count, time, amount };

    const char* name;
    const char* units;
    const char* meaning;
    Kind kind;
    std::function<double(const ScenarioOutcome&)> read;
    unsigned uses = 0;

    /// The sum of amounts and the largest of the others, over the scenarios that have one.
    double over(const std::vector<ScenarioOutcome>& outcomes) const {
        double total = std::nan("");
        for (const ScenarioOutcome& outcome : outcomes) {
            const double value = read(outcome);
            total = kind == amount && !std::isnan(total + value) ? total + value : std::fmax(total, value);
        }
        return total;
    }

    template <class Row, class Read>
    Column<Row> column(Read value, ColumnOptions options) const {
        if (kind != count) {
            return {name, units, meaning, value, options};
        }
        options.uses |= use::as_real;
        return {name, units, meaning, [value](const Row& row) { return std::llround(value(row)); }, options};
    }
};

using Scenario = ScenarioOutcome;

const std::vector<Figure> figures{
    {"end_s", "s", "The time at which the emergency's simulation ended.", Figure::time,
     [](const Scenario& row) { return row.aftermath.end_s; }},
    {"steps", "1", "The integrator's steps in it.", Figure::count,
     [](const Scenario& row) { return row.aftermath.steps; }},
    {"branches_lost", "1", "The branches lost to the emergency.", Figure::count,
     [](const Scenario& row) { return row.damage.branches; }, drawn},
    {"units_lost", "1", "The units lost to it.", Figure::count,
     [](const Scenario& row) { return row.damage.units; }, drawn},
    {"loads_lost", "1", "The loads lost whole.", Figure::count,
     [](const Scenario& row) { return row.damage.loads; }},
    {"buses_lost", "1", "The buses that are de-energised.", Figure::count,
     [](const Scenario& row) { return row.damage.buses; }},
    {"load_lost_mw", "MW", "The nominal load that is lost, with what is shed in part.", Figure::amount,
     [](const Scenario& row) { return row.damage.load_mw; }, drawn},
    {"controls", "1", "The controls that could move.", Figure::count,
     [](const Scenario& row) { return row.stabilization ? row.stabilization->controls.size() : 0; }},
    {"variables", "1", "Those that were chosen for the search.", Figure::count,
     [](const Scenario& row) { return row.stabilization ? row.stabilization->chosen.size() : 0; }, drawn},
    {"iterations", "1", "The search's iterations.", Figure::count, &Scenario::iterations},
    {"penalty_before", "1", "The penalty with no action; NaN without an answer.", Figure::amount,
     &Scenario::penalty_before, drawn},
    {"penalty_after", "1", "The penalty with the actions.", Figure::amount, &Scenario::penalty_after, drawn},
    {"load_restored_mw", "MW", "The nominal load that the actions restore.", Figure::amount,
     [](const Scenario& row) { return row.load_moved_mw(1); }},
    {"load_shed_mw", "MW", "The nominal load that they shed.", Figure::amount,
     [](const Scenario& row) { return row.load_moved_mw(-1); }}};

struct Totals {
    const DynamicGrid& grid;
    const std::vector<Scenario>& outcomes;

    std::string failure() const {
        const auto failed = std::ranges::find_if_not(outcomes, &std::string::empty, &Scenario::failure);
        return failed == outcomes.end() ? "" : failed->name + ": " + failed->failure();
    }
};

std::vector<Column<Totals>> total_columns() {
    std::vector<Column<Totals>> columns{
        {"buses", "1", "The buses of the case.",
         [](const Totals& run) { return run.grid.network.buses.size(); }},
        {"machines", "1", "The machines.", [](const Totals& run) { return run.grid.machines.size(); }},
        {"states", "1", "The unknowns of the model at the start.",
         [](const Totals& run) { return Dae(run.grid, run.grid.initial).size(); }}};
    for (const Figure& figure : figures) {
        columns.push_back(figure.column<Totals>(
            [&figure](const Totals& run) { return figure.over(run.outcomes); }, {swept}));
    }
    columns.emplace_back(
        "collapsed", "1", "The scenarios that collapsed.",
        [](const Totals& run) { return std::ranges::count(run.outcomes, false, &Scenario::has_state); },
        swept);
    columns.emplace_back("failure", "text", "Why the exit status is 1; else empty.", &Totals::failure);
    return columns;
}

const ResultTable<Totals> totals{
    {"", Shape::single,
     "The whole run. Penalties and MW are sums over the scenarios, and their other numbers are the largest.",
     "/"},
    total_columns()};

std::vector<Column<Scenario>> scenario_columns() {
    std::vector<Column<Scenario>> columns{
        {"scenario", "text", "Its name.", &Scenario::name, drawn},
        {"emergency", "text", "How its emergency ended: `settled`, `unsettled` or `collapsed`.",
         [](const Scenario& row) { return name_of(row.aftermath.end); }, drawn},
        {"answer", "text",
         "`verified`, `start_beyond_limits`, `limits_broken` or `unstable`; empty if nothing was optimised.",
         [](const Scenario& row) { return row.stabilization ? name_of(row.stabilization->end) : ""; }, drawn},
        {"search", "text",
         "How its search ended, such as `optimal` or `iteration_limit`; empty without an answer.",
         [](const Scenario& row) { return row.has_answer() ? status_name(row.stabilization->search) : ""; }},
        {"failure", "text", "Why it makes the exit status 1; else empty.", &Scenario::failure, drawn}};
    for (const Figure& figure : figures) {
        columns.push_back(figure.column<Scenario>(
            figure.read, {.uses = figure.uses | (figure.kind == Figure::amount ? swept : 0),
                          .outcome = std::string("scenario_") + figure.name}));
    }
    for (const MarginColumn& margin : margin_columns) {
        const auto add = [&](const char* prefix, const char* when, Margins Scenario::*margins) {
            columns.emplace_back(
                prefix + std::string(margin.name), margin.units,
                fmt::format("The {} at the end, {}.", margin.title, when),
                [margins, value = margin.value](const Scenario& row) { return row.*margins.*value; },
                file_only | (margin.value == &Margins::max_loading ? drawn : 0));
        };
        add("before_", "with no action", &Scenario::before);
        add("after_", "with the actions", &Scenario::after);
    }
    return columns;
}

const ResultTable<Scenario> scenarios{{"/stabilize/scenarios", Shape::rows, "Each scenario.", "/scenarios"},
                                      scenario_columns()};

/// An item of one scenario's list.
template <class Item>
struct Listed : Item, NamedElement {
    std::string scenario;
};

template <class Row>
Column<Row> scenario_column(unsigned uses) {
    return {"scenario", "text", "Its scenario.", &Row::scenario, uses};
}

using EventRow = Listed<Event>;

const ResultTable<EventRow> events{
    {"/stabilize/events", Shape::rows, "All that happens in the emergencies.", {}, drawn},
    {scenario_column<EventRow>(0),
     {"time_s", "s", "Its time.", &Event::time_s},
     {"event", "text",
      "`fault`, `clear`, `trip`, `shed`, `island`, `collapse`, or `dark` for a bus that is de-energised.",
      [](const Event& event) { return name_of(event.kind); }},
     {"cause", "text", "Such as `scenario`, `overload` or `under_frequency`.",
      [](const Event& event) { return name_of(event.cause); }},
     {"element", "text", "The element that it befalls.", &NamedElement::element},
     {"label", "text", "What people call that.", &NamedElement::label},
     {"mw", "MW",
      "What a branch carried or a unit's turbine gave; else the nominal load that was lost, or that an "
      "island holds.",
      &Event::mw}}};

struct ActionRow : Listed<ControlAction> {
    int rank;
};

const ResultTable<ActionRow> actions{
    {"/stabilize/actions", Shape::rows,
     "The actions, the most useful first. Power is per unit of the machine's base, and load of its nominal "
     "value.",
     "/scenarios/N/actions"},
    {scenario_column<ActionRow>(drawn | file_only),
     {"rank", "1", "Its place in its scenario, from 1.", &ActionRow::rank, drawn | file_only},
     {"element", "text", "The generator or the load.", &NamedElement::element, drawn},
     {"label", "text", "What people call that.", &NamedElement::label, drawn},
     {"control", "text", "`voltage`, `power` or `load`.",
      [](const ActionRow& row) { return name_of(row.control.kind); }, drawn},
     {"from_pu", "p.u.", "Where the control starts.", [](const ActionRow& row) { return row.control.start; },
      drawn | file_only},
     {"to_pu", "p.u.", "Where it is ramped to.", &ControlAction::target, drawn | file_only},
     {"change_pu", "p.u.", "The difference.",
      [](const ActionRow& row) { return row.target - row.control.start; }},
     {"change_mw", "MW", "The same in MW; NaN for a voltage.", change_mw, drawn},
     {"benefit", "1", "Its share of the objective's fall.", &ControlAction::benefit}}};

struct ControlRow : Listed<Control> {
    double slope;
    bool is_chosen;
};

const ResultTable<ControlRow> controls{
    {"/stabilize/controls", Shape::rows, "Each control that could move."},
    {scenario_column<ControlRow>(0),
     {"element", "text", "The generator or the load.", &NamedElement::element},
     {"control", "text", "`voltage`, `power` or `load`.",
      [](const Control& control) { return name_of(control.kind); }},
     {"least_pu", "p.u.", "Its lower bound.", &Control::least},
     {"most_pu", "p.u.", "Its upper bound.", &Control::most},
     {"gradient", "1/p.u.", "The objective's derivative by it, with no action.", &ControlRow::slope},
     {"scaled_gradient", "1", "The objective's fall, to first order, from moving it as far as it goes.",
      [](const ControlRow& row) { return row.promise(row.slope); }},
     {"chosen", "1", "Whether the search could move it.", &ControlRow::is_chosen}}};

struct IterationRow : MarginIteration {
    std::string scenario;
};

const ResultTable<IterationRow> iterations{
    {"/stabilize/iterations", Shape::rows, "Each iterate of the searches."},
    {scenario_column<IterationRow>(drawn),
     {"iteration", "1", "Its number, from 0.", &IterationRow::iteration, drawn},
     {"penalty", "1", "Its penalty.", &IterationRow::penalty, drawn},
     {"objective", "1", "Its objective, which adds the penalties on overloads and on load not served.",
      &IterationRow::objective},
     {"limit_share", "1", "How near its ramp comes to the path limits. Above 1 it breaks one.",
      &IterationRow::excursion},
     {"step", "1", "The share of the solver's step that was taken.", &IterationRow::step},
     {"barrier", "1", "The barrier parameter.", &IterationRow::barrier},
     {"trials", "1", "The ramps that were simulated to find it.", &IterationRow::trials},
     {"trials_stopped", "1", "Those of them that were hopeless or failed.", &IterationRow::stopped}}};

struct PenaltyRow {
    std::string scenario;
    std::string kind;
    double before;
    double after;
};

const std::vector<Column<PenaltyRow>> penalty_columns{
    scenario_column<PenaltyRow>(0),
    {"kind", "text", "`angle`, `voltage`, `frequency`, `line`, `load`, `overload` or `unserved`.",
     &PenaltyRow::kind},
    {"before", "1", "The penalty with no action.", &PenaltyRow::before},
    {"after", "1", "The penalty with the actions.", &PenaltyRow::after}};

const ResultTable<PenaltyRow> penalties{
    {"/stabilize/penalties", Shape::rows, "Each kind of penalty.", {}, drawn}, penalty_columns};

// What `--json` has within each of `scenarios`.

const ResultTable<PenaltyRow> named_penalty{
    {"", Shape::single, "The penalty of each kind, if there is an answer.", "/scenarios/N/penalties/NAME"},
    {penalty_columns[2], penalty_columns[3]}};

ResultTable<Margins> margin_table(const std::string& key, const std::string& meaning) {
    std::vector<Column<Margins>> columns;
    columns.reserve(margin_columns.size());
    for (const MarginColumn& margin : margin_columns) {
        columns.emplace_back(margin.name, margin.units, fmt::format("The {}.", margin.title), margin.value);
    }
    return {{"", Shape::single, meaning, "/scenarios/N/" + key}, columns};
}

const auto margins_before = margin_table(
    "before",
    "The margins at the end of the emergency or, if there is an answer, of the horizon with no action.");
const auto margins_after =
    margin_table("after", "The margins at the end of the horizon with the actions, if there is an answer.");

/// The counts are kept as floats so that they can be NaN, and are printed as whole numbers.
Sheet margin_sheet(const ResultTable<Margins>& table, const Margins& margins) {
    Sheet sheet = table.of_one(margins);
    for (std::size_t at = 0; const MarginColumn& margin : margin_columns) {
        SheetColumn& each = sheet.columns[at++];
        if (margin.decimals == 0 && each.units == "1" && !std::isnan(margins.*margin.value)) {
            each.type = ValueType::int64;
        }
    }
    return sheet;
}

const ResultTable<PathRange> path{
    {"", Shape::single, "The extremes along the ramp, if there is an answer.", "/scenarios/N/path"},
    {{"max_angle_deg", "degrees", "The widest rotor angle.", &PathRange::max_angle_deg},
     {"min_voltage_pu", "p.u.", "The lowest voltage.", &PathRange::min_voltage_pu},
     {"max_voltage_pu", "p.u.", "The highest voltage.", &PathRange::max_voltage_pu},
     {"min_frequency_hz", "Hz", "The lowest frequency.", &PathRange::min_frequency_hz},
     {"max_frequency_hz", "Hz", "The highest frequency.", &PathRange::max_frequency_hz}}};

const ResultTable<std::string> cautions{
    {"", Shape::list, "What to know before acting on the result.", "/scenarios/N/cautions"},
    {{"cautions", "text", "One of them.", std::identity()}}};

/// Gathers the rows of the scenarios, one after another.
class Details {
public:
    Details(const StabilizeStudy& study, std::vector<Sheet>& sheets)
        : study_(study), labels_(study.grid.network), sheets_(sheets) {}

    void add(const Scenario& outcome) {
        for (const Event& event : outcome.aftermath.events) {
            events_.push_back({event, labels_(event.element), outcome.name});
        }
        add_to_json("before", margin_sheet(margins_before, outcome.before));
        if (outcome.has_answer()) {
            add_answer(outcome);
        }
        add_to_json("cautions", cautions.of(outcome.cautions(study_.emergency.relays)));
        ++place_;
    }

    void finish() {
        sheets_.push_back(events.of(events_));
        if (!penalties_.empty()) {
            sheets_.insert(sheets_.end(), {actions.of(actions_).in_json(""), controls.of(controls_),
                                           iterations.of(iterations_), penalties.of(penalties_)});
        }
    }

private:
    void add_to_json(const std::string& key, Sheet sheet) {
        sheets_.push_back(std::move(sheet).in_file("").in_json(fmt::format("/scenarios/{}/{}", place_, key)));
    }

    void add_answer(const Scenario& outcome) {
        const Stabilization& found = *outcome.stabilization;
        add_to_json("after", margin_sheet(margins_after, outcome.after));
        for (const Quantity kind : all_quantities) {
            penalties_.push_back({outcome.name, name_of(kind), found.before.score.penalties[kind],
                                  found.after.score.penalties[kind]});
            add_to_json("penalties/" + penalties_.back().kind, named_penalty.of_one(penalties_.back()));
        }
        add_to_json("path", path.of_one({found.after.score.path, study_.grid.settings.frequency_hz}));
        for (int rank = 0; const ControlAction& action : found.actions) {
            actions_.push_back({{action, labels_(action.control.element), outcome.name}, ++rank});
        }
        add_to_json("actions", actions.of(std::span(actions_).last(found.actions.size())));
        for (int at = 0; const Control& control : found.controls) {
            controls_.push_back({{control, labels_(control.element), outcome.name},
                                 found.slopes[at],
                                 std::ranges::binary_search(found.chosen, at)});
            ++at;
        }
        for (const MarginIteration& iteration : found.history) {
            iterations_.push_back({iteration, outcome.name});
        }
    }

    const StabilizeStudy& study_;
    GridLabels labels_;
    std::vector<Sheet>& sheets_;
    int place_ = 0;
    std::vector<EventRow> events_;
    std::vector<ActionRow> actions_;
    std::vector<ControlRow> controls_;
    std::vector<IterationRow> iterations_;
    std::vector<PenaltyRow> penalties_;
};

} // namespace

std::vector<const TableSchema*> scenario_tables() {
    return {&totals,   &scenarios,      &actions,       &events,        &penalties, &iterations,
            &controls, &margins_before, &margins_after, &named_penalty, &path,      &cautions};
}

Output scenario_output(const StabilizeStudy& study, const std::vector<ScenarioOutcome>& outcomes,
                       bool is_whole) {
    const Totals run{study.grid, outcomes};
    Output output{{totals.of_one(run), scenarios.of(outcomes)}, {}, run.failure()};
    if (is_whole) {
        Details details(study, output.sheets);
        for (const Scenario& outcome : outcomes) {
            details.add(outcome);
        }
        details.finish();
    }
    return output;
}

} // namespace gridrisk
