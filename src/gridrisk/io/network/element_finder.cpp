#include "gridrisk/io/network/element_finder.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/cell_values.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

std::int64_t corridor_key(BusIndex one, BusIndex other) {
    return (std::int64_t{position(std::min(one, other))} << 32U) + position(std::max(one, other));
}

} // namespace

ElementFinder::ElementFinder(const Network& network)
    : network_(network), at_bus_(network.buses.size()), devices_at_bus_(network.buses.size()) {
    for (const BusIndex index : network.buses.indices()) {
        bus_of_number_.emplace(network.buses[index].number, index);
        buses_of_name_[in_capitals(network.buses[index].name)].push_back(index);
    }
    for (const BranchIndex index : network.branches.indices()) {
        const Branch& branch = network.branches[index];
        std::vector<BranchIndex>& corridor = corridors_[corridor_key(branch.from, branch.to)];
        corridor.push_back(index);
        circuits_.push_back(branch.circuit.empty() ? std::to_string(corridor.size())
                                                   : psse_id(branch.circuit));
        at_bus_[branch.from].branches.push_back(index);
        if (branch.to != branch.from) {
            at_bus_[branch.to].branches.push_back(index);
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& unit = network.generators[index];
        std::vector<GeneratorIndex>& plant = at_bus_[unit.bus].generators;
        plant.push_back(index);
        machines_.push_back(unit.machine.empty() ? std::to_string(plant.size()) : psse_id(unit.machine));
    }
    for (const LinkIndex index : network.links.indices()) {
        at_bus_[network.links[index].from].links.push_back(index);
        at_bus_[network.links[index].to].links.push_back(index);
    }
    for (int place = 0; const BusDevice& device : network.bus_devices) {
        devices_at_bus_[device.bus].push_back(place++);
    }
}

std::optional<BusIndex> ElementFinder::bus(std::int64_t number) const {
    const auto found = bus_of_number_.find(number);
    return found == bus_of_number_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<BusIndex> ElementFinder::buses_named(std::string_view name) const {
    constexpr std::size_t name_width = 12; // A name that fills it runs into the voltage.
    constexpr double rounding_kv = 0.051;
    if (const auto whole = buses_of_name_.find(in_capitals(name)); whole != buses_of_name_.end()) {
        return name.empty() ? std::vector<BusIndex>() : whole->second;
    }
    std::vector<BusIndex> found;
    for (const std::size_t cut :
         {std::min(name.rfind(' '), name.size()), std::min(name_width, name.size())}) {
        const auto namesakes = buses_of_name_.find(in_capitals(trimmed(name.substr(0, cut))));
        const std::optional<double> kv = parse_number(trimmed(name.substr(cut)));
        if (found.empty() && kv && namesakes != buses_of_name_.end()) {
            std::ranges::copy_if(namesakes->second, std::back_inserter(found), [&](BusIndex each) {
                return std::abs(network_.buses[each].base_kv - *kv) < rounding_kv;
            });
        }
    }
    return found;
}

const std::vector<BranchIndex>& ElementFinder::between(BusIndex one, BusIndex other) const {
    static const std::vector<BranchIndex> none;
    const auto found = corridors_.find(corridor_key(one, other));
    return found == corridors_.end() ? none : found->second;
}

std::string in_capitals(std::string_view text) {
    std::string capitals(text);
    for (char& letter : capitals) {
        letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
    }
    return capitals;
}

std::string psse_id(std::string_view text) {
    return trimmed(text).empty() ? "1" : in_capitals(trimmed(text));
}

std::vector<BusIndex> ElementFinder::buses(std::string_view text) const {
    const std::optional<double> number = NumberReadings(text).any();
    const std::optional<std::int64_t> whole = number ? as_whole_number(*number) : std::nullopt;
    const std::optional<BusIndex> numbered = whole ? bus(*whole) : std::nullopt;
    return numbered ? std::vector{*numbered} : buses_named(text);
}

BusIndex ElementFinder::one_bus(std::string_view text, const SourceLine& where) const {
    const std::vector<BusIndex> found = buses(text);
    if (found.empty()) {
        throw InputError(where,
                         in_quotes(text) + " names no bus; expected a bus's number or name in the case");
    }
    if (found.size() > 1) {
        const auto numbers =
            column(found, [&](BusIndex each) { return std::to_string(network_.buses[each].number); });
        throw InputError(where, fmt::format("{} names buses {}; expected one of these numbers",
                                            in_quotes(text), listed(numbers, 20)));
    }
    return found.front();
}

BranchIndex branch_between(const BranchEnds& ends, const ElementFinder& finder, const SourceLine& where) {
    std::vector<std::string> circuits;
    std::vector<BranchIndex> found;
    for (const BusIndex one : finder.buses(ends.from_bus)) {
        for (const BusIndex other : finder.buses(ends.to_bus)) {
            for (const BranchIndex branch : finder.between(one, other)) {
                circuits.push_back(finder.id(branch));
                if ((ends.circuit.empty() || folded(circuits.back()) == folded(ends.circuit)) &&
                    !contains(found, branch)) {
                    found.push_back(branch);
                }
            }
        }
    }
    if (found.size() == 1) {
        return found.front();
    }
    const std::string pair = printable(fmt::format("buses {} and {}", ends.from_bus, ends.to_bus));
    if (circuits.empty()) {
        throw InputError(where, "no branch of the case joins " + pair);
    }
    throw InputError(where, fmt::format("{} are joined by {} {}{}", pair,
                                        circuits.size() > 1 ? "circuits" : "circuit", listed(circuits),
                                        ends.circuit.empty()
                                            ? "; expected a column circuit to say which"
                                            : "; expected one of them, not " + in_quotes(ends.circuit)));
}

} // namespace gridrisk
