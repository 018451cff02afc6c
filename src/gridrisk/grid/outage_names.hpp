#pragma once

#include "gridrisk/core/error.hpp"
#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/network.hpp"

#include <string_view>

namespace gridrisk {

/// A branch as a register names it.
struct BranchEnds {
    std::string from_bus; ///< Its number or its name.
    std::string to_bus;
    std::string circuit;
};

/// `branch:3`, `generator:7`, `link:1`: rows of the case, from 1.
std::string element_name(BranchIndex branch);
std::string element_name(GeneratorIndex generator);
std::string element_name(LinkIndex link);

/// The elements' names joined by `+`, branches first: one name for an outage, in whatever order it was
/// written.
std::string outage_name(const Outage& outage);

/// The contingency written as `branch:3` or `branch:3+generator:7`. Its name keeps the order written, and its
/// elements are sorted. They may be out of service. Throws `InputError`.
Contingency parse_contingency(std::string_view text, const Network& network, const SourceLine& where);

/// Throws `InputError` if an element is out of service already.
void require_in_service(const Outage& outage, const Network& network, const SourceLine& where);

} // namespace gridrisk
