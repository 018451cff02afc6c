#pragma once

#include "gridrisk/study/risk/risk_explanation.hpp"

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

/// Every kind of finding, empty or not, in the order of events. The first is the overloaded branches.
std::vector<Finding> findings_of(const ExplainedCell& cell);

} // namespace gridrisk
