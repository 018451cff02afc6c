#include "gridrisk/commands/risk/cell_findings.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace gridrisk {
namespace {

constexpr double negligible = 1e-4; // MW, degrees or $/MWh; below this lies the solvers' rounding.
constexpr std::size_t rows_shown = 15;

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
        for (const BusIndex bus : detail_.dark_buses) {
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

    bool is_de_energised(BusIndex bus) const { return std::ranges::count(detail_.dark_buses, bus) > 0; }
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

} // namespace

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

std::vector<const TableSchema*> finding_tables() {
    return column(findings, [](const Finding& kind) -> const TableSchema* { return &kind.table; });
}

} // namespace gridrisk
