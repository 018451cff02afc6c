#include "gridrisk/commands/loading/loading_keys.hpp"

namespace gridrisk {

std::vector<StudyKey> loading_keys() {
    using enum KeyType;
    constexpr KeyRange hot{0, 200};
    constexpr KeyRange limit{40, 200};
    constexpr KeyRange dp{50, 3000};
    // The plan, its transformer and the paper are those of Bajracharya et al. (2009). The limits are IEC
    // 60076-7's for normal cyclic loading.
    return {
        {"loading.benefit_per_degree", number, "", "", "", {0, 100}},
        {"loading.horizon_years", whole_number, "20", "", "", {1, 100}},
        {"loading.planning_years", whole_number, "1", "", "", {1, 200}},
        {"loading.min_hot_spot_c", number, "80", "", "", hot},
        {"loading.max_hot_spot_c", number, "95", "", "", hot},
        {"loading.reference_hot_spot_c", number, "87.5", "", "", hot},
        {"loading.fixed_hot_spot_c", number, "", "", "", hot},

        {"loading.ambient_c", number, "30", "", "", {-70, 70}},
        {"loading.top_oil_rise_k", number, "36", "", "", {1, 100}},
        {"loading.hot_spot_rise_k", number, "28.6", "", "", {1, 100}},
        {"loading.loss_ratio", number, "4.87", "", "", {0.1, 1000}},
        {"loading.oil_exponent", number, "1", "", "", {0.1, 1.5}},
        {"loading.winding_exponent", number, "2", "", "", {0.1, 2.5}},

        {"loading.new_dp", number, "1000", "", "", dp},
        {"loading.end_dp", number, "200", "", "", dp},
        {"loading.initial_dp", number, "", "", "", dp},
        {"loading.alert_dp", number, "300", "", "", {0, 3000}},
        {"loading.longest_life_years", number, "80", "", "", {1, 1e9}},
        {"loading.scission_factor_per_hour", number, "1.07e8", "", "", {1, 1e20}},
        {"loading.activation_kj_per_mol", number, "111", "", "", {10, 300}},
        {"loading.paper_failures_per_year", number, "0", "", "", {0, 100}},
        {"loading.paper_failure_exponent", number, "1", "", "", {1, 10}},

        {"loading.failure_cost", number, "1", "", "", {0, 1e4}},
        {"loading.stresses", file, {}, "", ""},
        {"loading.actions", file, {}, "", ""},
        {"loading.measurements", file, {}, "", ""},
        {"loading.max_sequences", whole_number, "5000", "", "", {1, 1e7}},

        {"loading.transformers", file, {}, "", ""},
        {"loading.flows", file, {}, "", ""},
        {"loading.ambient_series", file, {}, "", ""},
        {"loading.utc_offset_hours", number, "", "", "", {-12, 14}},
        {"loading.power_factor", number, "1", "", "", {0.5, 1}},
        {"loading.hot_spot_limit_c", number, "120", "", "", limit},
        {"loading.top_oil_limit_c", number, "105", "", "", limit},
        {"loading.current_limit_pu", number, "", "", "", {0.1, 5}},
    };
}

} // namespace gridrisk
