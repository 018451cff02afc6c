#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

std::vector<StudyKey> ac_risk_keys() {
    using enum KeyType;
    return {
        {"ac.hours", rows, "none", "", "", {}, "all|none"},
        {"ac.riskiest_cells", whole_number, "0", "", "", {0, 1e8}},
        {"ac.violation_price", number, {}, "", "", {.least = 0, .most = 1e12, .excludes_least = true}},
    };
}

Command risk_command() {
    return {
        .name = "risk",
        .summary = "Cost every contingency in every hour, and rank the contingencies",
        .page = "hourly-risk.md",
        .options = {hours_option(),
                    {"--verify", OptionKind::count, "N", "Solve N cells again with a plain LP, and compare"},
                    {"--explain",
                     OptionKind::text,
                     "HOUR,CONTINGENCY",
                     "Show one cell in full, and write no file",
                     {"--output", "--hours", "--verify"}}},
        .examples = {"gridrisk risk configs/demo.toml",
                     "gridrisk risk case.m --hours 1:168 --verify 100 -o week.h5",
                     "gridrisk risk configs/demo.toml --explain 4500,branch:12",
                     "mpirun -n 8 gridrisk risk study.toml --set dispatch.lost_load_price=5000"},
        .keys = ac_risk_keys(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
