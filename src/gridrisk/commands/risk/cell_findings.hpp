#pragma once

#include "gridrisk/risk/risk_engine.hpp"

namespace gridrisk {

/// A list of elements with the same quantities, for the text and the JSON alike. The last quantity ranks
/// them.
struct Finding {
    struct Quantity {
        const char* key;
        const char* heading;
    };
    struct Entry {
        std::string element;
        std::string label;
        std::vector<double> values;
    };

    const char* key;
    const char* title;
    std::vector<Quantity> quantities;
    std::vector<Entry> entries = {};
};

/// One part of a repair, with the rules that hold in it.
struct ExplainedPart {
    const PowerSystem& system;
    int hour;
    const Contingency& contingency;
    const CellDetail& detail;
};

/// Every kind of finding, empty or not, in the order of events. The first is the overloaded branches.
std::vector<Finding> findings_of(const ExplainedPart& cell);

} // namespace gridrisk
