#include "gridrisk/commands/risk/risk_explanation.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/dispatch/plain_islands.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/severity_words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace gridrisk {
namespace {

constexpr double negligible = 1e-4; // MW, degrees or $/MWh; below this lies the solvers' rounding.
constexpr std::size_t rows_shown = 15;

/// One part of a repair, with the rules that hold in it.
struct ExplainedPart {
    const PowerSystem& system;
    int hour;
    const Contingency& contingency;
    const CellDetail& detail;
};

struct Entry {
    std::string element;
    std::string label;
    std::vector<double> values; ///< The size of the last one ranks the entries.
};

double flow_over(const Interface& interface, const PerBranch<double>& flow_mw) {
    double total = 0;
    for (const Interface::Term& term : interface.terms) {
        total += term.weight * flow_mw[term.branch];
    }
    return total;
}

/// Each public function but `take` collects the entries of one kind of finding.
class Finder {
public:
    explicit Finder(const ExplainedPart& part)
        : system_(part.system), network_(system_.network), hour_(part.hour), lost_(part.contingency.outage),
          detail_(part.detail), labels_(network_) {
        // What a failed solve leaves in its tables means nothing.
        if (before_.status != DispatchStatus::optimal) {
            detail_.flow_before_redispatch_mw.clear();
        }
        if (before_.status != DispatchStatus::optimal || after_.status != DispatchStatus::optimal) {
            detail_.redispatched = {};
        }
    }

    std::vector<Entry> take() {
        std::ranges::stable_sort(entries_, std::greater(),
                                 [](const Entry& entry) { return std::abs(entry.values.back()); });
        return std::exchange(entries_, {});
    }

    void overloads() {
        for (const BranchIndex branch : flow_mw_.indices()) {
            const double rating = detail_.emergency_rating_mw[branch];
            if (const double excess = std::abs(flow_mw_[branch]) - rating; excess > negligible) {
                add(branch, {before_.flow_mw[branch], flow_mw_[branch], rating, excess});
            }
        }
    }

    void interface_overloads() {
        for (std::size_t at = 0; at < network_.interfaces.size() && !flow_mw_.empty(); ++at) {
            const Interface& interface = network_.interfaces[at];
            const double flow = flow_over(interface, flow_mw_);
            const double limit = std::clamp(flow, interface.min_mw, interface.max_mw);
            if (const double excess = std::abs(flow - limit); excess > negligible) {
                add_interface(at, {flow_over(interface, before_.flow_mw), flow, limit, excess});
            }
        }
    }

    void severity_terms() {
        for (const BranchIndex branch : flow_mw_.indices()) {
            const double rating = detail_.emergency_rating_mw[branch];
            const double term = 10 * std::abs(flow_mw_[branch]) / rating - 9;
            if (system_.rules.severity == Severity::overload && term > 0) {
                add(branch, {flow_mw_[branch], rating, term});
            }
        }
    }

    void de_energised_buses() {
        const Profiles& profiles = system_.profiles;
        for (const BusIndex bus : detail_.de_energised_buses) {
            add(bus, {network_.buses[bus].demand_mw(profiles.factor(hour_, profiles.of_bus[bus]))});
        }
    }

    void moved_units() { moves(before_.output_mw, after_.output_mw); }
    void moved_links() { moves(before_.link_flow_mw, after_.link_flow_mw); }

    void fast_starts() {
        for (const GeneratorIndex unit : after_.output_mw.indices()) {
            if (is_scheduled_off(unit) && after_.output_mw[unit] > negligible) {
                add(unit, {after_.output_mw[unit]});
            }
        }
    }

    /// Of the units that ran through the contingency.
    void ramp_limits() {
        for (const GeneratorIndex g : after_.output_mw.indices()) {
            const Generator& generator = network_.generators[g];
            const double change = after_.output_mw[g] - before_.output_mw[g];
            if (!generator.unit || std::abs(change) <= negligible || is_scheduled_off(g) ||
                std::ranges::count(lost_.generators, g) > 0 || is_de_energised(generator.bus)) {
                continue;
            }
            const double range =
                system_.rules.redispatch_minutes * (change > 0 ? generator.unit->ramp_up_mw_per_minute
                                                               : generator.unit->ramp_down_mw_per_minute);
            if (std::abs(change) > range - negligible) {
                add(g, {std::max(0.0, -change - range), std::copysign(range, change)});
            }
        }
    }

    void moved_shifters() {
        constexpr double degrees_per_radian = 180 / std::numbers::pi;
        for (const BranchIndex branch : after_.shift_rad.indices()) {
            const double before = degrees_per_radian * before_.shift_rad[branch];
            const double after = degrees_per_radian * after_.shift_rad[branch];
            if (std::abs(after - before) > negligible && std::ranges::count(lost_.branches, branch) == 0 &&
                !is_de_energised(network_.branches[branch].from)) {
                add(branch, {before, after, after - before});
            }
        }
    }

    void shed_load() {
        for (const BusIndex bus : after_.load_cut_mw.indices()) {
            const double before = before_.load_cut_mw[bus];
            const double after = after_.load_cut_mw[bus];
            if (std::max(std::abs(before), std::abs(after)) > negligible && !is_de_energised(bus)) {
                add(bus, {before, after});
            }
        }
    }

    void binding_limits() {
        for (const BranchIndex branch : after_.shadow_price.indices()) {
            if (after_.shadow_price[branch] > negligible) {
                add(branch, {after_.flow_mw[branch], after_.shadow_price[branch]});
            }
        }
    }

    void full_interfaces() {
        for (std::size_t at = 0; at < network_.interfaces.size() && !after_.flow_mw.empty(); ++at) {
            const Interface& interface = network_.interfaces[at];
            const double flow = flow_over(interface, after_.flow_mw);
            if (std::min(interface.max_mw - flow, flow - interface.min_mw) < negligible) {
                add_interface(at, {flow});
            }
        }
    }

private:
    template <class Index>
    void moves(const IndexedVector<Index, double>& before_mw, const IndexedVector<Index, double>& after_mw) {
        for (const Index element : after_mw.indices()) {
            if (const double change = after_mw[element] - before_mw[element]; std::abs(change) > negligible) {
                add(element, {before_mw[element], after_mw[element], change});
            }
        }
    }

    bool is_de_energised(BusIndex bus) const {
        return std::ranges::count(detail_.de_energised_buses, bus) > 0;
    }
    bool is_scheduled_off(GeneratorIndex unit) const {
        return system_.rules.commitment == CommitmentMethod::scheduled &&
               !system_.commitment.is_on(hour_, unit);
    }

    using Values = std::initializer_list<double>;
    void add(BranchIndex at, Values values) {
        entries_.push_back({element_name(at), labels_.branches[at], values});
    }
    void add(GeneratorIndex at, Values values) {
        entries_.push_back({element_name(at), labels_.generators[at], values});
    }
    void add(LinkIndex at, Values values) {
        entries_.push_back({element_name(at), labels_.links[at], values});
    }
    void add(BusIndex at, Values values) {
        entries_.push_back(
            {fmt::format("bus:{}", network_.buses[at].number), network_.buses[at].name, values});
    }
    void add_interface(std::size_t at, Values values) {
        entries_.push_back({fmt::format("interface:{}", at + 1), network_.interfaces[at].name, values});
    }

    const PowerSystem& system_;
    const Network& network_;
    int hour_;
    const Outage& lost_;
    CellDetail detail_;
    const OperatingPoint& before_ = detail_.intact;
    const OperatingPoint& after_ = detail_.redispatched;
    const PerBranch<double>& flow_mw_ = detail_.flow_before_redispatch_mw;
    ElementLabels labels_;
    std::vector<Entry> entries_;
};

struct Quantity {
    std::string key;
    std::string heading;
    std::string units;
    std::string meaning;
};

/// A list of elements with the same quantities, for the text and the JSON alike.
struct Finding {
    std::string title;
    void (Finder::*find)();
    std::vector<TextTable::Column> headings;
    ResultTable<Entry> table;
};

Finding finding(const std::string& key, const std::string& title, void (Finder::*find)(),
                const std::vector<Quantity>& quantities) {
    std::vector<TextTable::Column> headings{{"element"}, {"label"}};
    std::vector<Column<Entry>> columns{
        {"element", "text", "Such as `branch:3` or `bus:101`.", &Entry::element},
        {"label", "text", "Its label.", &Entry::label}};
    for (std::size_t place = 0; const Quantity& quantity : quantities) {
        headings.push_back({quantity.heading, TextTable::right});
        columns.emplace_back(quantity.key, quantity.units, quantity.meaning,
                             [at = place++](const Entry& entry) { return entry.values[at]; });
    }
    return {title, find, headings, {{"", Shape::rows, title + ", with `--explain`.", "/" + key}, columns}};
}

const Quantity intact_flow{"intact_flow_mw", "intact MW", "MW", "Its flow before the contingency."};
const Quantity flow{"flow_mw", "flow MW", "MW", "Its flow after the contingency."};
const Quantity rating{"rating_mw", "rating MW", "MW", "Its rating after a contingency."};
const Quantity excess{"excess_mw", "over by MW", "MW", "How far the flow is beyond that."};
const Quantity intact{"intact_mw", "intact MW", "MW", "Before the contingency."};
const Quantity after{"after_mw", "after MW", "MW", "After the redispatch."};
const Quantity change{"change_mw", "change MW", "MW", "The difference."};

const std::vector findings{
    finding("overloads", "Overloads before redispatch", &Finder::overloads,
            {intact_flow, flow, rating, excess}),
    finding("interface_overloads", "Interfaces over their limit before redispatch",
            &Finder::interface_overloads,
            {intact_flow, flow, {"limit_mw", "limit MW", "MW", "The limit that it passes."}, excess}),
    finding("severity_terms", "Branches that add to the overload severity", &Finder::severity_terms,
            {flow, rating, {"severity", "severity", "1", "What it adds."}}),
    finding("dark_buses", "Buses that are de-energised", &Finder::de_energised_buses,
            {{"load_mw", "load MW", "MW", "Its load."}}),
    finding("redispatch", "Units that move", &Finder::moved_units, {intact, after, change}),
    finding("fast_starts", "Units that start", &Finder::fast_starts, {after}),
    finding("ramp_limits", "Units at the end of their ramp", &Finder::ramp_limits,
            {{"run_back_mw", "run back MW", "MW", "How far it is run back beyond its ramp."},
             {"ramp_mw", "ramp MW", "MW", "Its ramp in the time allowed; below 0 downwards."}}),
    finding("links", "Links that move", &Finder::moved_links, {intact, after, change}),
    finding("shifters", "Phase shifters that move", &Finder::moved_shifters,
            {{"intact_degrees", "intact degrees", "degrees", intact.meaning},
             {"after_degrees", "after degrees", "degrees", after.meaning},
             {"change_degrees", "change degrees", "degrees", change.meaning}}),
    finding("load_shed", "Load shed", &Finder::shed_load, {intact, after}),
    finding(
        "binding_limits", "Limits that bind after redispatch", &Finder::binding_limits,
        {flow, {"shadow_price", "shadow price $/MWh", "$/MWh", "What one more MW of rating would save."}}),
    finding("interfaces_at_limit", "Interfaces at their limit after redispatch", &Finder::full_interfaces,
            {flow})};

std::string section(const Finding& kind, std::span<const Entry> entries) {
    TextTable table(kind.headings);
    for (const Entry& entry : entries.first(std::min(entries.size(), rows_shown))) {
        std::vector<std::string> cells{entry.element, entry.label};
        for (const double value : entry.values) {
            cells.push_back(with_commas(value, 2));
        }
        table.add_row(cells);
    }
    return table.section(kind.title, entries.size());
}

/// What overloads, what moves and what binds, in the order of events. In `--json` the lists go under `place`.
Output findings_of(const ExplainedPart& part, const std::string& place) {
    Finder finder(part);
    Output output;
    for (const Finding& kind : findings) {
        std::invoke(kind.find, finder);
        const std::vector<Entry> entries = finder.take();
        output.sheets.push_back(kind.table.of(entries).in_json(place + kind.table.json));
        output.text += section(kind, entries);
        if (kind.find == &Finder::overloads && entries.empty() &&
            part.detail.intact.status == DispatchStatus::optimal) {
            output.text += "\nNo branch overloads.\n";
        }
    }
    return output;
}

const char* status_name(DispatchStatus status) {
    if (status == DispatchStatus::optimal) {
        return "optimal";
    }
    return status == DispatchStatus::infeasible ? "infeasible" : "unsolved";
}

double cost_of(const OperatingPoint& point) {
    return point.status == DispatchStatus::optimal ? point.cost_per_hour : std::nan("");
}

std::string value_line(const char* name, double value, const char* otherwise, const char* unit = "$/h") {
    return std::isnan(value) ? fmt::format("  {:<18}{:>16}\n", name, otherwise)
                             : fmt::format("  {:<18}{:>16} {}\n", name, with_commas(value, 2), unit);
}

std::string consequence_line(double consequence, Severity severity) {
    const char* unit = severity == Severity::load_lost ? "MW of load lost" : "overload severity";
    return value_line("Consequence", consequence, "none", severity == Severity::cost ? "$/h" : unit);
}

/// Why a consequence is not the difference of the two costs.
std::string remark(const CellDetail& detail, Severity severity) {
    constexpr double half_a_cent = 0.005;
    if (severity == Severity::overload) {
        return "\nThe severity is that of the flows before any redispatch.\n";
    }
    if (const double saving = cost_of(detail.intact) - cost_of(detail.redispatched); saving > half_a_cent) {
        return fmt::format(
            "\nThe hour costs {} $/h less after the contingency, and a saving counts as no consequence.\n"
            "It comes from a looser rating, or from losing a unit that was committed for other hours or for "
            "reserve.\n",
            with_commas(saving, 2));
    }
    return "";
}

std::vector<std::string> planned_outages(const ExplainedCell& cell) {
    std::vector<std::string> names;
    for (const auto& [hours, outage] : cell.system.calendar) {
        if (hours.first <= cell.hour && cell.hour < hours.end()) {
            names.push_back(outage_name(outage));
        }
    }
    return names;
}

std::string in_brackets(const std::string& text) {
    return text.empty() ? "" : " (" + printable(text) + ")";
}

std::string costs_text(const ExplainedPart& part) {
    const CellDetail& detail = part.detail;
    const Severity severity = part.system.rules.severity;
    return value_line("Intact cost", cost_of(detail.intact), status_name(detail.intact.status)) +
           value_line("Post-contingency", cost_of(detail.redispatched),
                      status_name(detail.redispatched.status)) +
           consequence_line(detail.consequence, severity) + remark(detail, severity);
}

std::string calendar_text(const ExplainedCell& cell) {
    const std::vector<std::string> planned = planned_outages(cell);
    return planned.empty() ? "" : fmt::format("\nOut by the calendar: {}.\n", listed(planned, rows_shown));
}

double share_of(const ExplainedCell& cell) {
    return emergency_share(cell.system.rules, cell.contingency.repair_hours);
}

const ResultTable<ExplainedCell> cell_table{
    {"", Shape::single, "The cell that `--explain` shows.", "/"},
    {{"hour", "1", "The hour, from 1.", [](const ExplainedCell& cell) { return cell.hour + 1; }},
     {"time", "text", "Its time.",
      [](const ExplainedCell& cell) { return cell.system.profiles.time(cell.hour); }},
     {"contingency", "text", "The elements that are lost.",
      [](const ExplainedCell& cell) { return cell.contingency.name; }},
     {"label", "text", "Their label.", [](const ExplainedCell& cell) { return cell.contingency.label; }},
     {"severity", "text", "What the consequence measures.",
      [](const ExplainedCell& cell) { return severity_words(cell.system.rules.severity).name; }},
     {"repair_hours", "h", "The time to repair.",
      [](const ExplainedCell& cell) { return cell.contingency.repair_hours; }},
     {"emergency_share", "1", "The share of that time that falls in the emergency hours.", share_of},
     {"consequence", "$/h", "The mean over the repair.", &ExplainedCell::consequence}}};

const auto planned_table =
    json_texts("planned_outages", "With `--explain`, what the calendar has out in that hour.");

ResultTable<CellDetail> part_table(const std::string& json, const std::string& meaning,
                                   const char* consequence) {
    return {{"", Shape::single, meaning, json},
            {{"status", "text", "`optimal`, `infeasible` or `unsolved`.",
              [](const CellDetail& part) {
                  const bool has_dispatch = part.intact.status == DispatchStatus::optimal;
                  return status_name(has_dispatch ? part.redispatched.status : part.intact.status);
              }},
             {"base_cost", "$/h", "The least cost of the intact hour.",
              [](const CellDetail& part) { return cost_of(part.intact); }},
             {"outage_cost", "$/h", "The least cost after the contingency.",
              [](const CellDetail& part) { return cost_of(part.redispatched); }},
             {consequence, "$/h", "The consequence in this part of the repair.", &CellDetail::consequence}}};
}

const auto first_table = part_table(
    "/", "With `--explain`, the emergency hours. The lists of findings beside them are theirs too.",
    "first_consequence");
const auto lasting_table = part_table(
    "/lasting",
    "With `--explain`, the rest of the repair, with its own lists of findings; null if it is the same.",
    "consequence");
const TableSchema lasting_findings{
    TableHead{"", Shape::rows, "Each list of findings again, for the rest of the repair.", "/lasting/NAME"},
    {{"NAME", "as there", "Each column of the list of that name."}}};

std::string both_parts_text(const ExplainedCell& cell, const std::string& first, const std::string& lasting) {
    const DispatchRules& rules = cell.system.rules;
    const double repair_hours = cell.contingency.repair_hours;
    return consequence_line(cell.consequence(), rules.severity) +
           fmt::format(
               "\nThat is the mean over a repair of {:g} hours: {:.3g}% of the first part below, and {:.3g}% "
               "of the second.\n",
               repair_hours, 100 * share_of(cell), 100 * (1 - share_of(cell))) +
           calendar_text(cell) + fmt::format("\nTHE FIRST {:g} HOURS\n\n{}", rules.emergency_hours, first) +
           fmt::format("\nTHE OTHER {:g} HOURS, at rate A, with {}islands that supply themselves\n\n{}",
                       repair_hours - rules.emergency_hours,
                       lasting_rules(rules).counts_no_load_cost ? "every unit free to run and " : "",
                       lasting);
}

} // namespace

double ExplainedCell::consequence() const {
    return lasting && !std::isnan(first.consequence)
               ? over_repair(share_of(*this), first.consequence, lasting->consequence)
               : first.consequence;
}

Output explanation(const ExplainedCell& cell) {
    const PowerSystem& system = cell.system;
    const ExplainedPart first{system, cell.hour, cell.contingency, cell.first};
    Output output = findings_of(first, "");
    output.sheets.insert(output.sheets.begin(), {cell_table.of_one(cell), first_table.of_one(cell.first),
                                                 planned_table.of(planned_outages(cell))});
    output.sheets.push_back(cell.lasting ? lasting_table.of_one(*cell.lasting) : lasting_table.none());
    if (cell.lasting) {
        const PowerSystem later = lasting_system(system);
        const ExplainedPart lasting{later, cell.hour, cell.contingency, *cell.lasting};
        Output found = findings_of(lasting, lasting_table.json);
        std::ranges::move(found.sheets, std::back_inserter(output.sheets));
        output.text =
            both_parts_text(cell, costs_text(first) + output.text, costs_text(lasting) + found.text);
    } else {
        output.text = costs_text(first) + calendar_text(cell) + output.text;
    }
    if (plain::is_all_planned(system, cell.hour, cell.contingency.outage)) {
        output.text =
            value_line("Intact cost", cost_of(cell.first.intact), status_name(cell.first.intact.status)) +
            consequence_line(cell.first.consequence, system.rules.severity) +
            "\nThe calendar has all of this out already, so its loss is no event.\n";
    }
    output.text = fmt::format("Hour {}{}, loss of {}{}\n\n{}", cell.hour + 1,
                              in_brackets(system.profiles.time(cell.hour)), cell.contingency.name,
                              in_brackets(cell.contingency.label), output.text);
    output.failure = std::isnan(cell.consequence()) ? "the cell has no value" : "";
    return output;
}

std::vector<const TableSchema*> explanation_tables() {
    std::vector<const TableSchema*> tables =
        column(findings, [](const Finding& kind) -> const TableSchema* { return &kind.table; });
    tables.insert(tables.begin(), {&cell_table, &first_table, &planned_table, &lasting_table});
    tables.push_back(&lasting_findings);
    return tables;
}

} // namespace gridrisk
