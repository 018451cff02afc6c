#include "gridrisk/commands/stabilize/stabilize_input.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace gridrisk {
namespace {

constexpr double bolted_fault_pu = 1e-4;
constexpr double shortest_fault_s = 1e-6;

class EventReader {
public:
    EventReader(const Table& table, const Network& network, double duration_s)
        : table_(table), network_(network), duration_s_(duration_s), finder_(network) {}

    void read(int row, std::vector<Disturbance>& disturbances) const {
        const NamedRow cells(table_, row);
        const std::array<std::string, 2> actions{"fault", "trip"};
        const bool is_fault = cells.choice("action", actions) == 0;
        const double time_s = cells.number("time_s", 0, Table::largest_amount);
        require_before_end(cells, "time_s", time_s);
        for (const GridElement element : read_elements(cells.text("element"), table_.where(row))) {
            if (is_fault) {
                add_fault(cells, time_s, element, disturbances);
            } else {
                add_trip(cells, time_s, element, disturbances);
            }
        }
    }

private:
    void require_before_end(const NamedRow& cells, std::string_view column, double time_s) const {
        if (time_s >= duration_s_) {
            throw cells.bad_cell(
                column,
                fmt::format("the event to be over before emergency.duration_s, which is {}", duration_s_));
        }
    }

    void add_fault(const NamedRow& cells, double time_s, GridElement element,
                   std::vector<Disturbance>& disturbances) const {
        if (element.kind != GridElement::Kind::bus) {
            throw cells.bad_cell("element", "bus:N, since a fault is at a bus");
        }
        const double cleared_s = time_s + cells.number("duration_s", shortest_fault_s, Table::largest_amount);
        require_before_end(cells, "duration_s", cleared_s);
        double reactance_pu = bolted_fault_pu;
        cells.read_if_given("reactance_pu", reactance_pu, 1e-6, 1e3);
        disturbances.push_back({time_s, EventKind::fault, element, reactance_pu});
        disturbances.push_back({cleared_s, EventKind::clear, element, reactance_pu});
    }

    static void add_trip(const NamedRow& cells, double time_s, GridElement element,
                         std::vector<Disturbance>& disturbances) {
        for (const char* column : {"duration_s", "reactance_pu"}) {
            if (!cells.is_blank(column)) {
                throw cells.bad_cell(column, "a blank, since only a fault has one");
            }
        }
        disturbances.push_back({time_s, EventKind::trip, element});
    }

    /// In the order written.
    std::vector<GridElement> read_elements(std::string_view cell, const SourceLine& where) const {
        // With no colon it has only labels and ids, and a label may hold a + itself.
        const std::string names = cell.find(':') == std::string_view::npos
                                      ? parse_contingency(cell, network_, where).name
                                      : std::string(cell);
        std::vector<GridElement> elements;
        for (std::size_t start = 0; start <= names.size();) {
            const std::size_t end = std::min(names.find('+', start), names.size());
            add_elements(trimmed(std::string_view(names).substr(start, end - start)), where, elements);
            start = end + 1;
        }
        return elements;
    }

    void add_elements(std::string_view name, const SourceLine& where,
                      std::vector<GridElement>& elements) const {
        const std::size_t colon = name.find(':');
        const std::string kind = colon == std::string_view::npos ? "" : folded(name.substr(0, colon));
        if (kind == "bus" || kind == "load") {
            const BusIndex index = finder_.one_bus(trimmed(name.substr(colon + 1)), where);
            const Bus& bus = network_.buses[index];
            if (!bus.in_service()) {
                throw InputError(where, in_quotes(name) + " names no bus in service");
            }
            if (kind == "load" && bus.load_mw == 0 && bus.load_mvar == 0) {
                throw InputError(where, in_quotes(name) + " names a bus with no load");
            }
            elements.push_back(kind == "bus" ? GridElement::bus(index) : GridElement::load(index));
            return;
        }
        const Outage outage = parse_contingency(name, network_, where).outage;
        require_in_service(outage, network_, where);
        if (!outage.links.empty()) {
            throw InputError(where, in_quotes(name) +
                                        " is an HVDC link; expected a branch, a generator, bus:N or load:N");
        }
        for (const BranchIndex branch : outage.branches) {
            elements.push_back(GridElement::branch(branch));
        }
        for (const GeneratorIndex generator : outage.generators) {
            elements.push_back(GridElement::generator(generator));
        }
    }

    const Table& table_;
    const Network& network_;
    double duration_s_;
    ElementFinder finder_;
};

} // namespace

std::vector<EmergencyScenario> read_event_table(TextFile file, const Network& network, double duration_s,
                                                InputLog& log) {
    const Table table(std::move(file), {"time_s", {"action", {"event"}}, "element"}, log,
                      {"scenario", "duration_s", "reactance_pu", "note"});
    table.require_rows("fault or trip");
    const bool has_names = table.has_column("scenario");
    const EventReader reader(table, network, duration_s);
    std::vector<EmergencyScenario> scenarios;
    std::map<std::string, std::size_t> by_name;
    table.for_each_row([&](int row) {
        const std::string name = has_names ? NamedRow(table, row).name("scenario") : "emergency";
        const auto [place, is_new] = by_name.try_emplace(folded(name), scenarios.size());
        if (is_new) {
            scenarios.push_back({name, {}});
        }
        reader.read(row, scenarios[place->second].disturbances);
    });
    for (EmergencyScenario& scenario : scenarios) {
        std::ranges::stable_sort(scenario.disturbances, {}, &Disturbance::time_s);
    }
    return scenarios;
}

} // namespace gridrisk
