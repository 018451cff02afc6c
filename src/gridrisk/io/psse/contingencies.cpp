#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/network/contingency_file.hpp"
#include "gridrisk/io/psse/command_line.hpp"
#include "gridrisk/io/psse/raw.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk::psse {
namespace {

struct Action {
    Outage outage;
    std::vector<int> devices{}; ///< Places in `Network::bus_devices`.
};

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

/// Without an id, all of the kind at the bus.
Action read_devices(CommandLine& line, const ElementFinder& finder, BusDevice::Kind kind,
                    std::string_view name) {
    std::string id;
    if (!line.take({"FROM", "AT"})) {
        id = psse_id(line.text("an id, or FROM"));
        line.expect({"FROM", "AT"});
    }
    Action action;
    for (const int place : finder.devices_at(take_bus(line, finder))) {
        if (const BusDevice& device = finder.network().bus_devices[place];
            device.kind == kind && (id.empty() || device.id == id)) {
            action.devices.push_back(place);
        }
    }
    if (action.devices.empty() || (!id.empty() && action.devices.size() > 1)) {
        throw line.error(fmt::format("the case has {} {}{} there",
                                     action.devices.empty() ? "no" : "more than one", name,
                                     id.empty() ? "" : " " + in_quotes(id)));
    }
    return action;
}

/// The branch, or all the windings of the transformer that it is one of.
std::vector<BranchIndex> whole_element(BranchIndex branch, const ElementFinder& finder) {
    const BusIndex end = finder.network().branches[branch].to;
    return is_star_point(finder.network().buses[end]) ? finder.at(end).branches : std::vector{branch};
}

/// Reads `FROM BUS 1 TO BUS 2 CKT 1`, or `1 TO 2`; with a third bus, the windings of a transformer, and with
/// an id such as `&1`, the sections of a line.
std::vector<BranchIndex> read_branches(CommandLine& line, const ElementFinder& finder) {
    line.take({"FROM"});
    const BusIndex first = take_bus(line, finder);
    line.expect({"TO"});
    const BusIndex second = take_bus(line, finder);
    if (line.take({"TO"})) {
        return whole_element(read_winding(line, finder, first, second), finder);
    }
    const std::string circuit = read_circuit(line);
    if (circuit.starts_with('&')) {
        for (const MultiSectionLine& whole : finder.network().multi_section_lines) {
            if (whole.circuit == circuit && std::minmax(whole.from, whole.to) == std::minmax(first, second)) {
                return whole.sections;
            }
        }
    }
    return {only_match(line, finder, finder.between(first, second), circuit, "circuit")};
}

/// Reads the rest of `OPEN BRANCH FROM BUS 1 TO BUS 2 CKT 1`, `REMOVE UNIT 1 FROM BUS 3`, `DISCONNECT BUS 4`
/// and the like. Throws `InputError` if it matches nothing, or is no outage.
Action read_action(CommandLine& line, const ElementFinder& finder) {
    using enum BusDevice::Kind;
    if (line.take({"OPEN", "TRIP", "DISCONNECT", "REMOVE", "BLOCK"})) {
        if (line.take({"BRANCH", "LINE", "TRANSFORMER"})) {
            return {{read_branches(line, finder), {}}};
        }
        if (line.take({"THREEWINDING"})) {
            return {read_one_winding(line, finder)};
        }
        if (line.take({"MACHINE", "UNIT"})) {
            return {read_unit(line, finder)};
        }
        if (line.take({"TWOTERMDC", "VSCDC", "DCLINE"})) {
            return {read_link(line, finder.network())};
        }
        if (line.take({"BUS"})) {
            return {finder.at(line.bus(finder))};
        }
        if (line.take({"LOAD"})) {
            return read_devices(line, finder, load, "load");
        }
        if (line.take({"SHUNT"})) {
            return read_devices(line, finder, fixed_shunt, "fixed shunt");
        }
        if (line.take({"SWSHUNT"}) || (line.take({"SWITCHED"}) && line.take({"SHUNT"}))) {
            return read_devices(line, finder, switched_shunt, "switched shunt");
        }
    }
    throw line.error("this action cannot be studied; expected END, or the outage of a branch, a winding, a "
                     "machine, a load, a shunt, a DC line or a bus");
}

class ContingencyReader {
public:
    ContingencyReader(const TextFile& file, const Network& network, const Subsystems& subsystems)
        : scanner_(file), network_(network), finder_(network), subsystems_(subsystems),
          skipped_(network.branches.size()) {}

    /// Lists are often joined end to end, so an END outside a block stops nothing.
    ListedOutages read() {
        while (std::optional<CommandLine> line = CommandLine::next(scanner_)) {
            if (line->take({"CONTINGENCY"})) {
                read_block(*line);
            } else if (line->take({"SKIP"})) {
                read_skipped(*line);
            } else if (const bool single = line->take({"SINGLE"}); single || line->take({"DOUBLE"})) {
                read_automatic(*line, single);
            } else if (!line->take({"END", "BUSNUMBERS", "BUSNAMES"})) {
                unusable_.emplace_back(line->unexpected("CONTINGENCY, SINGLE, DOUBLE, SKIP or END").what());
            }
        }
        // SKIP holds for the whole file, but not for the contingencies that are written out.
        for (const std::size_t at : automatic_) {
            ListedOutage& entry = list_[at];
            if (std::ranges::any_of(entry.outage.branches,
                                    [&](BranchIndex branch) { return skipped_[branch]; })) {
                entry.line = 0;
            }
        }
        std::erase_if(list_, [](const ListedOutage& entry) { return entry.line == 0; });
        return {std::move(list_), std::move(unusable_)};
    }

private:
    /// Notes why not, so that one run lists every such entry.
    template <class Read>
    bool succeeds(Read read) {
        try {
            read();
        } catch (const InputError& error) {
            unusable_.emplace_back(error.what());
            return false;
        }
        return true;
    }

    /// Nothing at the block's END.
    std::optional<CommandLine> next_within(const CommandLine& opening) {
        CommandLine line = opening.next_within(scanner_);
        if (line.take({"CONTINGENCY"})) {
            throw opening.error(fmt::format(
                "the next contingency starts within this block, on line {}; expected END", line.line()));
        }
        return line.take({"END"}) ? std::nullopt : std::optional(line);
    }

    void read_block(CommandLine& opening) {
        const std::string label = opening.rest();
        Action all;
        bool is_usable = true;
        while (std::optional<CommandLine> line = next_within(opening)) {
            line->belong_to("contingency " + in_quotes(label));
            Action one;
            is_usable = is_usable && succeeds([&] {
                            one = read_action(*line, finder_);
                            line->expect_end();
                        });
            count(*line, one.outage.size() + one.devices.size());
            append_elements(all.outage, one.outage);
            all.devices.insert(all.devices.end(), one.devices.begin(), one.devices.end());
        }
        if (is_usable && all.outage.size() == 0 && all.devices.empty()) {
            unusable_.emplace_back(
                opening.error("the contingency takes nothing out; expected at least one element").what());
        } else if (is_usable) {
            add(opening, label, std::move(all));
        }
    }

    void read_skipped(const CommandLine& opening) {
        while (std::optional<CommandLine> line = next_within(opening)) {
            succeeds([&] {
                line->take({"BRANCH", "LINE"});
                const std::vector<BranchIndex> branches = read_branches(*line, finder_);
                line->expect_end();
                for (const BranchIndex branch : branches) {
                    skipped_[branch] = true;
                }
            });
        }
    }

    PerBus<bool> read_subsystem(CommandLine& line) const {
        line.expect({"IN", "FROM"});
        if (!line.take({"SUBSYSTEM", "SYSTEM"})) {
            return read_bus_selection(line, finder_);
        }
        const std::string name = in_capitals(line.text("the subsystem's name"));
        line.expect_end();
        const auto found = subsystems_.find(name);
        if (found == subsystems_.end()) {
            throw line.error(fmt::format("there is no subsystem {}; expected it in the .sub file that "
                                         "contingencies.subsystems names",
                                         in_quotes(name)));
        }
        return found->second;
    }

    void read_automatic(CommandLine& line, bool single) {
        std::vector<Outage> outages;
        const auto select = [&] {
            outages = read_selection(line);
            if (outages.size() < (single ? 1 : 2)) {
                throw line.error("this matches nothing that is in service");
            }
        };
        if (!succeeds(select)) {
            return;
        }
        const auto add_automatic = [&](Outage outage) {
            count(line, outage.size());
            automatic_.push_back(list_.size());
            add(line, {}, {std::move(outage)});
        };
        if (!single) {
            require_room(line, outages.size() * (outages.size() - 1));
        }
        for (std::size_t first = 0; first < outages.size(); ++first) {
            if (single) {
                add_automatic(outages[first]);
            }
            for (std::size_t second = first + 1; !single && second < outages.size(); ++second) {
                Outage pair = outages[first];
                append_elements(pair, outages[second]);
                add_automatic(std::move(pair));
            }
        }
    }

    std::vector<Outage> read_selection(CommandLine& line) const {
        if (line.take({"MACHINE", "UNIT"})) {
            return units_in(read_subsystem(line));
        }
        if (line.take({"BUS"})) {
            return buses_in(read_subsystem(line));
        }
        const bool ties = line.take({"TIE"});
        if (!ties && !line.take({"BRANCH", "LINE"})) {
            throw line.unexpected("BRANCH, LINE, TIE, BUS, MACHINE or UNIT");
        }
        return branches_of(read_subsystem(line), ties);
    }

    std::vector<Outage> units_in(const PerBus<bool>& members) const {
        std::vector<Outage> outages;
        for (const GeneratorIndex index : network_.generators.indices()) {
            if (const Generator& unit = network_.generators[index]; unit.in_service && members[unit.bus]) {
                outages.push_back({{}, {index}});
            }
        }
        return outages;
    }

    std::vector<Outage> buses_in(const PerBus<bool>& members) const {
        std::vector<Outage> outages;
        for (const BusIndex index : network_.buses.indices()) {
            if (const Bus& bus = network_.buses[index];
                members[index] && bus.in_service() && !is_star_point(bus) && finder_.at(index).size() > 0) {
                outages.push_back(finder_.at(index));
            }
        }
        return outages;
    }

    /// A tie has ends both within the subsystem and outside it.
    std::vector<Outage> branches_of(const PerBus<bool>& members, bool ties) const {
        std::vector<Outage> outages;
        for (const BranchIndex index : network_.branches.indices()) {
            std::vector<BranchIndex> parts = whole_element(index, finder_);
            std::erase_if(parts, [&](BranchIndex part) { return !network_.branches[part].in_service; });
            bool inside = false;
            bool outside = false;
            for (const BranchIndex part : parts) {
                for (const BusIndex end : {network_.branches[part].from, network_.branches[part].to}) {
                    if (!is_star_point(network_.buses[end])) {
                        (members[end] ? inside : outside) = true;
                    }
                }
            }
            if (inside && outside == ties && parts.front() == index) {
                outages.push_back({std::move(parts), {}});
            }
        }
        return outages;
    }

    void require_room(const CommandLine& line, std::size_t elements) const {
        if (elements > limits::listed_elements - elements_) {
            throw line.error(
                fmt::format("the list has more than the limit of {} elements", limits::listed_elements));
        }
    }

    void count(const CommandLine& line, std::size_t elements) {
        require_room(line, elements);
        elements_ += elements;
    }

    bool is_one_element(const std::vector<BranchIndex>& branches) const {
        const auto far_end = [&](BranchIndex branch) { return network_.branches[branch].to; };
        return (is_star_point(network_.buses[far_end(branches.front())]) &&
                std::ranges::count(branches, far_end(branches.front()), far_end) == std::ssize(branches)) ||
               std::ranges::any_of(network_.multi_section_lines, [&](const MultiSectionLine& line) {
                   return std::ranges::is_permutation(line.sections, branches);
               });
    }

    void add(const CommandLine& line, std::string label, Action action) {
        sort_elements(action.outage);
        const std::vector<BranchIndex>& branches = action.outage.branches;
        const bool is_one =
            branches.size() > 1 && branches.size() == action.outage.size() && is_one_element(branches);
        list_.push_back(
            {std::move(label), std::move(action.outage), line.line(), is_one, 0, std::move(action.devices)});
    }

    PsseScanner scanner_;
    const Network& network_;
    ElementFinder finder_;
    const Subsystems& subsystems_;
    PerBranch<bool> skipped_;
    std::vector<ListedOutage> list_;
    std::vector<std::string> unusable_;
    std::vector<std::size_t> automatic_; ///< Positions in the list.
    std::size_t elements_ = 0;
};

} // namespace

} // namespace gridrisk::psse

gridrisk::ListedOutages gridrisk::read_psse_contingencies(const TextFile& file, const Network& network,
                                                          const Subsystems& subsystems) {
    return psse::ContingencyReader(file, network, subsystems).read();
}
