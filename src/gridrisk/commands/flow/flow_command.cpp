#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

std::vector<StudyKey> flow_keys() {
    using enum KeyType;
    return {
        {"flow.model", word, "ac", "", "", {}, "ac|dc"},
        {"flow.reactive_limits", boolean, "false", "", ""},
        {"flow.slack", word, "reference", "", "", {}, "reference|capacity"},
        {"flow.outages", boolean, "false", "", ""},
        {"flow.tolerance_pu", number, "1e-8", "", "", {1e-14, 1e-3}},
        {"flow.max_iterations", whole_number, "30", "", "", {1, 1000}},
    };
}

Command flow_command() {
    return {
        .name = "flow",
        .summary = "Solve the power flow, intact or after each contingency",
        .page = "power-flow.md",
        .options = {{"--dc", OptionKind::flag, "", "The lossless DC model", {}, "flow.model=dc"},
                    {"--reactive-limits",
                     OptionKind::flag,
                     "",
                     "Hold units within their Mvar limits",
                     {},
                     "flow.reactive_limits=true"},
                    {"--outages",
                     OptionKind::flag,
                     "",
                     "A power flow after each contingency too",
                     {},
                     "flow.outages=true"}},
        .examples = {"gridrisk flow data/demo/network.m",
                     "gridrisk flow case.m --reactive-limits --outages --set flow.slack=capacity",
                     "gridrisk flow case.m --dc -o dc.h5"},
        .keys = flow_keys(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
