#include "gridrisk/commands/opf/opf_keys.hpp"

namespace gridrisk {

std::vector<StudyKey> opf_keys() {
    using enum KeyType;
    return {
        {"opf.model", word, "ac", "", "", {}, "ac|dc"},
        {"opf.objective", word, "cost", "", "", {}, "cost|losses|area_losses"},
        {"opf.loss_area", whole_number, {}, "", "", {-2e9, 2e9}},
        {"opf.flow_limit", word, "mva", "", "", {}, "mva|current"},
        {"opf.angle_limits", boolean, "true", "", ""},
        {"opf.reserve_mw", number, {}, "", "", {0, 1e9}},

        {"opf.control_taps", boolean, "true", "", ""},
        {"opf.control_shifts", boolean, "true", "", ""},
        {"opf.control_shunts", boolean, "true", "", ""},
        {"opf.control_links", boolean, "true", "", ""},
        {"tap_changers.file", file, {}, "", ""},
        {"switched_shunts.file", file, {}, "", ""},
        {"interchanges.file", file, {}, "", ""},

        {"opf.move_minutes", number, {}, "", "", {0, 1e6}},
        {"opf.max_output_move_mw", number, {}, "", "", {0, 1e9}},
        {"opf.max_voltage_move_pu", number, {}, "", "", {0, 1}},
        {"opf.max_tap_move", number, {}, "", "", {0, 10}},
        {"opf.max_shift_move_degrees", number, {}, "", "", {0, 360}},
        {"opf.max_shunt_move_mvar", number, {}, "", "", {0, 1e9}},
        {"opf.max_link_move_mw", number, {}, "", "", {0, 1e9}},

        {"opf.method", word, "primal_dual", "", "", {}, "primal_dual|barrier|centres"},
        {"opf.start", word, "flat", "", "", {}, "flat|stored"},
        {"opf.factorisation", word, "built_in", "", "", {}, "built_in|mumps"},
        {"opf.max_iterations", whole_number, "500", "", "", {1, 100000}},
        {"opf.tolerance_pu", number, "1e-8", "", "", {1e-12, 1e-3}},
        {"opf.optimality_tolerance", number, "1e-7", "", "", {1e-10, 1e-2}},
    };
}

} // namespace gridrisk
