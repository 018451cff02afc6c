#include "gridrisk/study/load/unused_notes.hpp"

#include <algorithm>
#include <array>

namespace gridrisk {

void drop_unused_notes(Study& study) {
    constexpr std::array topics{"(dispatch.",  "reliability.", "forecast.",  "profile",
                                "outage data", "commitment",   "fast-start", " cost"};
    const auto is_unused = [&](const std::string& note) {
        return std::ranges::any_of(topics,
                                   [&](const char* topic) { return note.find(topic) != std::string::npos; });
    };
    std::erase_if(study.assumptions, is_unused);
    std::erase_if(study.warnings, [](const std::string& note) {
        return note.find("no generator costs") != std::string::npos ||
               note.find("a non-convex cost") != std::string::npos;
    });
}

} // namespace gridrisk
