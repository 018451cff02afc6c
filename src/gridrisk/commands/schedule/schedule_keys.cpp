#include "gridrisk/commands/schedule/schedule_keys.hpp"

#include "gridrisk/commands/schedule/task_table.hpp"

namespace gridrisk {

std::vector<StudyKey> schedule_keys() {
    using enum KeyType;
    constexpr KeyRange amount{0, 1e12};
    return {
        {"maintenance.tasks", file, {}, "", ""},
        {"maintenance.benefits", file, {}, "", ""},
        {"maintenance.problem", word, "owner", "", "", {}, "owner|operator"},
        {"maintenance.periods", whole_number, {}, "", "", {1, most_periods}},
        {"maintenance.period_hours", whole_number, "168", "", "", {1, 8784}},
        {"maintenance.max_outage_risk", number, {}, "", "", amount},
        {"maintenance.budget_factor", number, "1", "", "", {0, 1e3}},
        {"maintenance.discount_rate", number, "0.07", "", "", {0, 1}},
        {"maintenance.sampled_hours", whole_number, "12", "", "", {1, 8784}},

        {"maintenance.forced", texts, "[]", "", ""},
        {"maintenance.blocked", file, {}, "", ""},
        {"maintenance.windows", file, {}, "", ""},
        {"maintenance.apart", file, {}, "", ""},
        {"maintenance.limits", file, {}, "", ""},
        {"maintenance.first_period", whole_number, "1", "", "", {1, most_periods}},
        {"maintenance.done", file, {}, "", ""},

        {"maintenance.method", word, "search", "", "", {}, "search|rlp_dph|milp"},
        {"maintenance.dp_share", number, "1", "", "", {0, 1}},
        {"maintenance.gap", number, "0.0001", "", "", {0, 1}},
        {"maintenance.nodes", whole_number, "100", "", "", {0, 1e9}},
        {"maintenance.moves", whole_number, "1000000", "", "", {0, 1e9}},
        {"maintenance.chains", whole_number, "4", "", "", {1, 4096}},
        {"maintenance.rounds", whole_number, "3", "", "", {0, 1e4}},
        {"maintenance.reallocation_steps", whole_number, "6", "", "", {0, 1e3}},

        {"maintenance.category.*.budget", number, {}, "", "", amount},
        {"maintenance.category.*.labour_hours", number, {}, "", "", amount},
        {"maintenance.category.*.spent", number, {}, "", "", amount},
    };
}

} // namespace gridrisk
