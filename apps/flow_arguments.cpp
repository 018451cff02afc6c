#include "flow_arguments.hpp"

#include "gridrisk/commands/flow/flow_command.hpp"

namespace gridrisk {

void add_flow(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& flow = *program.add_subcommand("flow", "Solve the power flow, intact or after each outage");
    add_study_options(flow, common);
    add_output(flow, common.output, common.force, "The result (default: NAME-flow.h5, after the input)");
    const auto keys = std::make_shared<std::vector<std::string>>();
    const auto add_key_flag = [&](const std::string& name, const std::string& key, const std::string& help) {
        flow.add_flag_callback(
            name, [keys, key] { keys->push_back(key); }, help + "; short for --set " + key);
    };
    add_key_flag("--dc", "flow.model=dc", "The lossless DC model");
    add_key_flag("--reactive-limits", "flow.reactive_limits=true", "Hold units within their Mvar limits");
    add_key_flag("--outages", "flow.outages=true", "A power flow after each outage too");
    flow.footer("Examples:\n"
                "  gridrisk flow data/demo/network.m\n"
                "  gridrisk flow case.m --reactive-limits --outages --set flow.slack=capacity\n"
                "  gridrisk flow case.m --dc -o dc.h5");
    flow.callback([&, keys] {
        common.overrides.insert(common.overrides.end(), keys->begin(), keys->end());
        chosen = {[common] { return run_flow(common); }, true};
    });
}

} // namespace gridrisk
