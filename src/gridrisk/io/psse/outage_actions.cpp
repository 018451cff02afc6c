#include "gridrisk/io/psse/outage_actions.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/psse_raw.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk::psse {
namespace {

BusIndex take_bus(CommandLine& line, const ElementFinder& finder) {
    line.take({"BUS"});
    return line.bus(finder);
}

/// CIRCUT is how some public lists spell it.
std::string read_circuit(CommandLine& line) {
    return line.take({"CIRCUIT", "CKT", "CIRCUT"}) ? psse_id(line.text("the circuit's id")) : "1";
}

/// The one of `candidates` with the id. `kind` names them in a message.
template <class Index>
Index only_match(const CommandLine& line, const ElementFinder& finder, const std::vector<Index>& candidates,
                 const std::string& id, std::string_view kind) {
    const std::vector<Index> found = finder.with_id(candidates, id);
    if (candidates.empty()) {
        throw line.error(fmt::format("the case has no {} there", kind));
    }
    if (found.size() != 1) {
        const auto quoted_id = [&](Index each) { return in_quotes(finder.id(each)); };
        throw line.error(fmt::format("the case has {} {} {} there; its ids are {}",
                                     found.empty() ? "no" : "more than one", kind, in_quotes(id),
                                     listed(column(candidates, quoted_id), 10)));
    }
    return found.front();
}

/// The winding at `first`, of the transformer between the three buses.
BranchIndex read_winding(CommandLine& line, const ElementFinder& finder, BusIndex first, BusIndex second) {
    const BusIndex third = take_bus(line, finder);
    const Network& network = finder.network();
    std::vector<BranchIndex> windings;
    for (const BranchIndex branch : finder.at(first).branches) {
        const BusIndex star = network.branches[branch].to;
        if (is_star_point(network.buses[star]) && !finder.between(second, star).empty() &&
            !finder.between(third, star).empty()) {
            windings.push_back(branch);
        }
    }
    return only_match(line, finder, windings, read_circuit(line), "three-winding transformer");
}

Outage read_one_winding(CommandLine& line, const ElementFinder& finder) {
    line.expect({"AT"});
    const BusIndex first = take_bus(line, finder);
    line.expect({"TO"});
    const BusIndex second = take_bus(line, finder);
    line.expect({"TO"});
    return {{read_winding(line, finder, first, second)}, {}};
}

Outage read_unit(CommandLine& line, const ElementFinder& finder) {
    const std::string id = psse_id(line.text("the machine's id"));
    line.expect({"FROM", "AT"});
    return {{}, {only_match(line, finder, finder.at(take_bus(line, finder)).generators, id, "machine")}};
}

Outage read_link(CommandLine& line, const Network& network) {
    const std::string name = in_capitals(line.text("the DC line's name"));
    Outage outage;
    for (const LinkIndex index : network.links.indices()) {
        if (in_capitals(network.links[index].name) == name) {
            outage.links.push_back(index);
        }
    }
    if (outage.links.size() != 1) {
        throw line.error(
            fmt::format("the study has {} of that name; expected one, and links.mode other than \"off\"",
                        counted(outage.links.size(), "DC line")));
    }
    return outage;
}

} // namespace

std::vector<BranchIndex> whole_element(BranchIndex branch, const ElementFinder& finder) {
    const BusIndex end = finder.network().branches[branch].to;
    return is_star_point(finder.network().buses[end]) ? finder.at(end).branches : std::vector{branch};
}

std::vector<BranchIndex> read_branches(CommandLine& line, const ElementFinder& finder) {
    line.take({"FROM"});
    const BusIndex first = take_bus(line, finder);
    line.expect({"TO"});
    const BusIndex second = take_bus(line, finder);
    if (line.take({"TO"})) {
        return whole_element(read_winding(line, finder, first, second), finder);
    }
    return {only_match(line, finder, finder.between(first, second), read_circuit(line), "circuit")};
}

Outage read_action(CommandLine& line, const ElementFinder& finder) {
    if (line.take({"OPEN", "TRIP", "DISCONNECT", "REMOVE", "BLOCK"})) {
        if (line.take({"BRANCH", "LINE", "TRANSFORMER"})) {
            return {read_branches(line, finder), {}};
        }
        if (line.take({"THREEWINDING"})) {
            return read_one_winding(line, finder);
        }
        if (line.take({"MACHINE", "UNIT"})) {
            return read_unit(line, finder);
        }
        if (line.take({"TWOTERMDC", "VSCDC", "DCLINE"})) {
            return read_link(line, finder.network());
        }
        if (line.take({"BUS"})) {
            return finder.at(line.bus(finder));
        }
    }
    throw line.error("this action cannot be studied; expected END, or the outage of a branch, a winding, a "
                     "machine, a DC line or a bus");
}

} // namespace gridrisk::psse
