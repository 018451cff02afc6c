#include "gridrisk/study/study_keys.hpp"

namespace gridrisk {

std::vector<StudyKey> study_keys() {
    using enum KeyType;
    constexpr KeyRange rate{0, 1e6};
    constexpr KeyRange positive{.least = 0, .most = 1e15, .excludes_least = true};
    // A section's keys stay together. The outage rates, but a switch's, are the medians of RTS-GMLC (Barrows
    // et al., 2020).
    return {
        {"study.assumptions", texts, "[]", "", ""},

        {"network.file", file, {}, "", ""},
        {"network.coordinates", file, {}, "", ""},

        {"costs.file", file, {}, "", ""},

        {"profiles.file", file, {}, "", ""},
        {"profiles.assign", file, {}, "", ""},
        {"profiles.unit", word, {}, "", "", {}, "factor|mw"},

        {"forecast.peak_mw", number, {}, "", "", positive},
        {"forecast.energy_mwh", number, {}, "", "", positive},
        {"forecast.weekly_shape", file, {}, "", ""},
        {"forecast.daily_shape", file, {}, "", ""},
        {"forecast.hourly_shape", file, {}, "", ""},

        {"units.file", file, {}, "", ""},

        {"reserve.spinning_mw", number, {}, "", "", {0, 1e9}},
        {"reserve.spinning_share_of_load", number, {}, "", "", {0, 1}},
        {"reserve.minutes", number, "10", "", "", {.least = 0, .most = 60, .excludes_least = true}},

        {"links.mode", word, {}, "", "", {}, "off|fixed|controlled"},

        {"commitment.method", word, {}, "", "", {}, "none|case|fast|milp|file"},
        {"commitment.file", file, {}, "", ""},
        {"commitment.window_hours", whole_number, "96", "", "", {1, 1e6}},
        {"commitment.look_ahead_hours", whole_number, "24", "", "", {1, 1e6}},
        {"commitment.moves_per_day", whole_number, "20", "", "", {0, 1e6}},
        {"commitment.gap", number, "0.005", "", "", {0, 1}},
        {"commitment.nodes", whole_number, "20", "", "", {0, 1e9}},
        {"commitment.exact_unit_hours", whole_number, "1000", "", "", {0, 1e9}},
        {"commitment.last_resorts", word, {}, "", "", {}, "avoided|priced"},
        {"commitment.reserve_shortfall_price", number, "1000", "", "", {0, 1e9}},

        {"dispatch.cost_segments", whole_number, {}, "", "", {1, 1000}},
        {"dispatch.lost_load_price",
         number,
         "10000",
         "",
         "",
         {.least = 0, .most = 1e9, .excludes_least = true}},
        {"dispatch.spill_price", number, "500", "", "", {0, 1e9}},

        {"rules.emergency_hours", number, {}, "", "", {0, 1e6}},
        {"rules.rating_after_outage", word, "c", "", "", {}, "a|b|c"},
        {"rules.redispatch_minutes", number, {}, "", "", {0, 1e6}},
        {"rules.fast_starts", boolean, {}, "", ""},
        {"rules.islands_supply_themselves", boolean, "false", "", ""},
        {"rules.preventive", boolean, "false", "", ""},
        {"rules.severity", word, "cost", "", "", {}, "cost|load_lost|overload"},

        {"monitored.branches", rows, "all", "", "", {}, "all|none"},
        {"monitored.areas", numbers, "[]", "", ""},
        {"monitored.min_kv", number, {}, "", "", {0}},
        {"monitored.max_kv", number, {}, "", "", {0}},

        {"interfaces.file", file, {}, "", ""},
        {"phase_shifters.file", file, {}, "", ""},
        {"calendar.file", file, {}, "", ""},

        {"contingencies.branches", rows, "all", "", "", {}, "all|none"},
        {"contingencies.generators", rows, "all", "", "", {}, "all|none"},
        {"contingencies.links", rows, "all", "", "", {}, "all|none"},
        {"contingencies.shunts", rows, "none", "", "", {}, "all|none"},
        {"contingencies.areas", numbers, "[]", "", ""},
        {"contingencies.min_kv", number, {}, "", "", {0}},
        {"contingencies.max_kv", number, {}, "", "", {0}},
        {"contingencies.file", file, {}, "", ""},
        {"contingencies.subsystems", file, {}, "", ""},
        {"contingencies.skip_unusable", boolean, "false", "", ""},
        {"contingencies.joint", texts, "[]", "", ""},
        {"contingencies.breakers", file, {}, "", ""},
        {"contingencies.pairs", word, "none", "", "", {}, "none|riskiest|all"},
        {"contingencies.pairs_kept", whole_number, "100", "", "", {1, 1e6}},
        {"contingencies.pair_screen_hours", whole_number, "48", "", "", {1, 1e6}},

        {"reliability.file", file, {}, "", ""},
        {"reliability.line_failures_per_year", number, "0.38", "", "", rate},
        {"reliability.line_repair_hours", number, "11", "", "", rate},
        {"reliability.transformer_failures_per_year", number, "0.02", "", "", rate},
        {"reliability.transformer_repair_hours", number, "768", "", "", rate},
        {"reliability.switch_failures_per_year", number, "0.005", "", "", rate},
        {"reliability.switch_repair_hours", number, "72", "", "", rate},
        {"reliability.generator_failures_per_year", number, "9", "", "", rate},
        {"reliability.generator_repair_hours", number, "31", "", "", rate},
        {"reliability.link_failures_per_year", number, "0.22", "", "", rate},
        {"reliability.link_repair_hours", number, "10", "", "", rate},
        {"reliability.common_cause_share", number, "0.1", "", "", {0, 1}},

        {"years.profiles", files, "[]", "", ""},
        {"years.count", whole_number, {}, "", "", {1, 1000}},
        {"years.only", whole_number, {}, "", "", {1, 1000}},
        {"load.scale", number, "1", "", "", {0, largest_load_factor}},
        {"load.growth_per_year", number, "0", "", "", {-0.5, 0.5}},
        {"fuels.*.price_factor", number, "1", "", "", {0, 1000}},
    };
}

} // namespace gridrisk
