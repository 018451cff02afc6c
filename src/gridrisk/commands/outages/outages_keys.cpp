#include "gridrisk/commands/outages/outages_keys.hpp"

namespace gridrisk {

std::vector<StudyKey> outages_keys() {
    using enum KeyType;
    return {
        {"outages.modes", file, {}, "", ""},
        {"outages.tasks", file, {}, "", ""},
        {"outages.block_hours", whole_number, "168", "", "", {1, 8784}},
        {"outages.blocks", whole_number, {}, "", "", {1, 1000}},

        {"outages.lead_time_hours", number, {}, "", "", {.least = 0, .most = 8784, .excludes_least = true}},
        {"outages.other_failures", word, "branches", "", "", {}, "none|branches|all"},
        {"outages.least_scenario_probability",
         number,
         "0.001",
         "",
         "",
         {.least = 0, .most = 1, .excludes_least = true}},
        {"outages.scenario_method", word, "commitment", "", "", {}, "commitment|hourly"},
        {"outages.costs", file, {}, "", ""},

        {"outages.labour_price", number, "100", "", "", {0, 1e9}},
        {"outages.labour_hours", number, {}, "", "", {0, 1e9}},
        {"outages.most_tasks", whole_number, {}, "", "", {0, 1e6}},
        {"outages.resources", file, {}, "", ""},
        {"outages.interval_blocks", whole_number, {}, "", "", {1, 1e6}},
        {"outages.midterm_gap", number, "0", "", "", {0, 1}},
        {"outages.midterm_nodes", whole_number, "1000", "", "", {0, 1e9}},

        {"outages.short_term", boolean, "true", "", ""},
        {"outages.short_term_gap", number, "0.005", "", "", {0, 1}},
        {"outages.moves_per_day", whole_number, "200", "", "", {0, 1e6}},
        {"outages.candidates", whole_number, "6", "", "", {1, 1000}},
        {"outages.working_hours", numbers, "[0, 24]", "", "", {0, 24}},
        {"outages.working_days", numbers, "[1, 2, 3, 4, 5, 6, 7]", "", "", {1, 7}},
    };
}

} // namespace gridrisk
