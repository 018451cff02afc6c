#include "gridrisk/dynamics/events.hpp"

#include "gridrisk/grid/outage_names.hpp"

#include <array>

namespace gridrisk {

std::string_view name_of(EventKind kind) {
    constexpr std::array names{"fault", "clear", "trip", "shed", "dark", "island", "collapse"};
    return names.at(position(kind));
}

std::string_view name_of(EventCause cause) {
    constexpr std::array names{"scenario",        "overload",       "under_voltage", "over_voltage",
                               "under_frequency", "over_frequency", "out_of_step",   "separation",
                               "load_lost",       "no_solution"};
    return names.at(position(cause));
}

std::string name_of(GridElement element, const Network& network) {
    using enum GridElement::Kind;
    switch (element.kind) {
    case bus:
    case load:
        return (element.kind == bus ? "bus:" : "load:") +
               std::to_string(network.buses[BusIndex{element.index}].number);
    case branch:
        return element_name(BranchIndex{element.index});
    case generator:
        return element_name(GeneratorIndex{element.index});
    case none:
        break;
    }
    return "";
}

} // namespace gridrisk
