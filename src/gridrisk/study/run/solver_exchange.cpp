#include "gridrisk/study/run/solver_exchange.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/pending_file.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/input/study_files.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/study/run/json_text.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <iostream>

namespace gridrisk {
namespace {

std::string describe(const MixedIntegerProgram& program, const std::string& file, bool as_json) {
    const std::size_t columns = program.relaxation.columns.size();
    const std::size_t rows = program.relaxation.rows.size();
    if (as_json) {
        return json_text(nlohmann::ordered_json{{"mps", file},
                                                {"columns", columns},
                                                {"integer_columns", program.integer_columns.size()},
                                                {"rows", rows}});
    }
    return fmt::format("Wrote {}, to be minimised: {} ({} integer) and {}.\n"
                       "Solve it, then repeat this command with --read-solution FILE for --write-mps.\n",
                       printable(file), counted(columns, "column"), program.integer_columns.size(),
                       counted(rows, "row"));
}

} // namespace

void claim_mps_file(const SolverExchange& exchange, const CommonOptions& common, const Study& study) {
    on_first_rank([&] {
        refuse_to_replace_input(exchange.mps, study, common.input);
        refuse_unless_free(exchange.mps, common.force);
    });
}

ExitStatus export_program(const SolverExchange& exchange, const CommonOptions& common,
                          const std::function<LabelledProgram()>& build) {
    on_first_rank([&] {
        const LabelledProgram labelled = build();
        write_whole_file(exchange.mps, common.force, [&](std::ostream& file) { write_mps(file, labelled); });
        std::cout << describe(labelled.program, exchange.mps.string(), common.json);
    });
    return ExitStatus::done;
}

std::optional<TextFile> load_solution(const SolverExchange& exchange, const CommonOptions& common,
                                      Study& study) {
    if (!exchange.reads()) {
        return std::nullopt;
    }
    TextFile file;
    InputLog log;
    succeed_or_fail_together([&] { file = read_text_file(exchange.solution, log); });
    const std::filesystem::path folder = std::filesystem::absolute(common.input).parent_path();
    study.inputs.push_back({std::filesystem::proximate(exchange.solution, folder).string(), file.sha256});
    add_notices(study, log);
    return file;
}

} // namespace gridrisk
