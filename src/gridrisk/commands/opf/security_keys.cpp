#include "gridrisk/commands/opf/security_keys.hpp"

namespace gridrisk {

std::vector<StudyKey> security_keys() {
    using enum KeyType;
    return {
        {"security.mode", word, "none", "", "", {}, "none|preventive|corrective"},
        {"security.minutes", number, "10", "", "", {.least = 0, .most = 1e6, .excludes_least = true}},
        {"security.ramp_share_per_minute", number, "0.01", "", "", {0, 1}},
        {"security.tolerance_pu", number, "1e-6", "", "", {1e-6, 0.1}},
        {"security.joining_per_round", whole_number, "8", "", "", {1, 1e4}},
        {"security.max_rounds", whole_number, "50", "", "", {1, 1e4}},
        {"security.write_states", boolean, "false", "", ""},
    };
}

} // namespace gridrisk
