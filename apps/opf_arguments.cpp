#include "opf_arguments.hpp"

#include "gridrisk/commands/opf/opf_command.hpp"

namespace gridrisk {

void add_opf(CLI::App& program, CommonOptions& common, Command& chosen) {
    CLI::App& opf = *program.add_subcommand("opf", "Solve the optimal power flow, with nodal prices");
    add_study_options(opf, common);
    add_output(opf, common.output, common.force, "The result (default: NAME-opf.h5, after the input)");
    const CLI::Option* dc =
        opf.add_flag("--dc")->description("The lossless DC model; short for --set opf.model=dc");
    const auto solved_case = std::make_shared<std::string>();
    opf.add_option("--solved-case", *solved_case, "Write the optimum as a MATPOWER case too")
        ->type_name("FILE");
    opf.footer("Examples:\n"
               "  gridrisk opf data/demo/network.m\n"
               "  gridrisk opf case.m --solved-case solved.m --set opf.objective=losses\n"
               "  gridrisk opf case.m --dc --set opf.method=centres");
    opf.callback([&, dc, solved_case] {
        if (dc->count() > 0) {
            common.overrides.emplace_back("opf.model=dc");
        }
        if (!solved_case->empty()) {
            common.own_options.push_back("--solved-case " + *solved_case);
        }
        chosen = {[common, solved_case] { return run_opf(common, *solved_case); }, true};
    });
}

} // namespace gridrisk
