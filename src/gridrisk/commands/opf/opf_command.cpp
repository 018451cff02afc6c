#include "gridrisk/commands/opf/opf_keys.hpp"
#include "gridrisk/commands/opf/security_keys.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solver_exchange.hpp"

namespace gridrisk {

Command opf_command() {
    return {
        .name = "opf",
        .summary = "Solve the optimal power flow, with LMPs",
        .page = "opf.md",
        .options = {{"--dc", OptionKind::flag, "", "The lossless DC model", {}, "opf.model=dc"},
                    {"--solved-case", OptionKind::text, "FILE", "Write the optimum as a MATPOWER case too"}},
        .examples = {"gridrisk opf data/demo/network.m",
                     "gridrisk opf case.m --solved-case solved.m --set opf.objective=losses",
                     "gridrisk opf case.m --dc --set opf.method=centres"},
        .keys =
            [] {
                auto keys = opf_keys();
                for (auto key : security_keys()) {
                    keys.push_back(key);
                }
                return keys;
            }(),
        .prepare = [](const Request&) -> std::unique_ptr<Job> { throw std::logic_error("not ported"); },
    };
}

} // namespace gridrisk
