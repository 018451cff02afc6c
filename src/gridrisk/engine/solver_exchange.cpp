#include "gridrisk/engine/solver_exchange.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/io/files/pending_file.hpp"
#include "gridrisk/parallel/mpi_session.hpp"

#include <fmt/format.h>

namespace gridrisk {

namespace {

struct WrittenProgram {
    std::string file;
    std::size_t columns;
    std::size_t integer_columns;
    std::size_t rows;
};

const ResultTable<WrittenProgram> written{
    {"", Shape::single, "With `--write-mps`, in place of a result.", "/"},
    {{"mps", "text", "The file.", &WrittenProgram::file},
     {"columns", "1", "The program's variables.", &WrittenProgram::columns},
     {"integer_columns", "1", "Those that must be whole numbers.", &WrittenProgram::integer_columns},
     {"rows", "1", "Its constraints.", &WrittenProgram::rows}}};

} // namespace

std::vector<Option> SolverExchange::options() {
    return {{"--write-mps",
             OptionKind::text,
             "FILE",
             "Write the integer program for another solver, and stop",
             {"--output"}},
            {"--read-solution",
             OptionKind::text,
             "FILE",
             "Check and use that solver's solution",
             {"--write-mps"}}};
}

const TableSchema* SolverExchange::table() {
    return &written;
}

SolverExchange::SolverExchange(const Request& request, Job& job)
    : mps_(request.text("--write-mps").value_or("")), may_replace_(request.force) {
    job.has_result = job.has_result && !writes();
    if (writes() && this_rank() == 0) {
        refuse_to_replace_input(mps_, job.study, request);
        refuse_unless_free(mps_, may_replace_);
    }
    if (const std::optional<std::string> file = request.text("--read-solution")) {
        InputLog log;
        solution_ = request.files->read(*file, log);
        const std::filesystem::path folder = std::filesystem::absolute(request.input).parent_path();
        job.study.inputs.push_back({std::filesystem::proximate(*file, folder).string(), solution_->sha256});
        add_notices(job.study, log);
    }
}

void SolverExchange::write(Run& run, const std::function<LabelledProgram()>& build) const {
    run.add_on_first_rank([&] {
        const LabelledProgram labelled = build();
        write_whole_file(mps_, may_replace_, [&](std::ostream& file) { write_mps(file, labelled); });
        const MixedIntegerProgram& program = labelled.program;
        const WrittenProgram size{mps_.string(), program.relaxation.columns.size(),
                                  program.integer_columns.size(), program.relaxation.rows.size()};
        return Output{
            {written.of_one(size)},
            fmt::format("Wrote {}, to be minimised: {} ({} integer) and {}.\n"
                        "Solve it, then repeat this command with --read-solution FILE for --write-mps.\n",
                        printable(size.file), counted(size.columns, "column"), size.integer_columns,
                        counted(size.rows, "row"))};
    });
}

} // namespace gridrisk
