#include "gridrisk/study/fleet/health_keys.hpp"

#include "gridrisk/study/fleet/rule_table.hpp"

namespace gridrisk {

std::vector<StudyKey> health_keys() {
    using enum KeyType;
    constexpr KeyRange probability{.least = 0, .most = 1, .excludes_least = true};
    return {
        {"health.rates", numbers, {}, "", "", probability},
        {"health.assets", file, {}, "", ""},
        {"health.events", file, {}, "", ""},
        {"health.date", text, {}, "", ""},
        {"health.date_order", word, "auto", "", "", {}, "auto|day_first|month_first"},
        {"health.step_days", number, "7", "", "", {1, 3660}},
        {"health.horizon_steps", whole_number, "52", "", "", {1, 10000}},
        {"health.confidence", number, "0.95", "", "", {0.5, 0.9999}},
        {"health.sets_outage_rates", boolean, "true", "", ""},

        {"health.modes.*.model", word, "markov", "", "", {}, "markov|weibull"},
        {"health.modes.*.kinds", texts, {}, "", ""},
        {"health.modes.*.repair_hours", number, {}, "", "", {0, 1e6}},
        {"health.modes.*.records", files, {}, "", ""},
        {"health.modes.*.columns", texts, {}, "", ""},
        {"health.modes.*.rules", word, {}, "", "", {}, "c57.104-2019|c57.104-2008|c57.104-1991|clearance"},
        {"health.modes.*.rules_file", file, {}, "", ""},
        {"health.modes.*.change_window_days", number, "30", "", "", {0, 36600}},
        {"health.modes.*.allow_negative", boolean, "false", "", ""},
        {"health.modes.*.unexplained_recovery", word, {}, "", "", {}, "noise|maintenance|real"},
        {"health.modes.*.estimator", word, "likelihood", "", "", {}, "likelihood|mean_sojourn"},
        {"health.modes.*.jumps", boolean, "false", "", ""},
        {"health.modes.*.rates", numbers, {}, "", "", probability},
        {"health.modes.*.lifetimes", file, {}, "", ""},
        {"health.modes.*.shape", number, {}, "", "", {0.05, 100}},
        {"health.modes.*.scale_years", number, {}, "", "", {1e-3, 1e6}},

        {"health.tasks.*.modes", texts, {}, "", ""},
        {"health.tasks.*.state_after", whole_number, {}, "", "", {1, most_states}},
        {"health.tasks.*.age_kept", number, "0", "", "", {0, 1}},
    };
}

} // namespace gridrisk
