#include "gridrisk/commands/opf/opf_command.hpp"

#include "gridrisk/commands/opf/matpower_writer.hpp"
#include "gridrisk/io/pending_file.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/input/input_cache.hpp"
#include "gridrisk/commands/opf/opf_result.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/commands/opf/secure_opf.hpp"
#include "gridrisk/study/study_run.hpp"

#include <fstream>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

void check_case_path(const fs::path& path, const CommonOptions& options, const Study& study) {
    if (path.extension() != ".m") {
        throw InputError({path.string()}, "cannot be a MATPOWER case; expected a name that ends in .m");
    }
    refuse_to_replace_input(path, study, options.input);
    refuse_unless_free(path, options.force || options.resume);
    if (const fs::path folder = path.parent_path(); !folder.empty() && !fs::is_directory(folder)) {
        throw InputError({path.string()}, "cannot be written: its folder does not exist");
    }
}

/// The file appears whole or not at all.
void write_case(const fs::path& path, const std::string& text) {
    const fs::path destination = destination_of(path);
    const fs::path temporary = fs::path(destination) += ".unfinished";
    std::ofstream file(temporary, std::ios::binary);
    file << text;
    file.close();
    std::error_code error;
    if (file) {
        take_over_access(destination, temporary);
        fs::rename(temporary, destination, error);
    }
    if (!file || error) {
        fs::remove(temporary, error);
        throw InputError({path.string()}, "cannot be written");
    }
}

} // namespace

ExitStatus run_opf(const CommonOptions& options, const fs::path& solved_case) {
    OpfRequest request;
    std::optional<SecureOpf> secure;
    StudyRun run(options, "opf", [&](const auto& input, const auto& overrides) {
        Study study = load_study(input, overrides);
        request = read_opf_request(study);
        if (asks_for_security(study)) {
            secure.emplace(study, request);
        }
        return study;
    });
    const Network& network = run.study().system.network;
    if (!solved_case.empty()) {
        on_first_rank([&] { check_case_path(solved_case, options, run.study()); });
    }
    run.open_result();
    run.announce();
    OpfSolution solution;
    if (secure) {
        solution = secure->solve(run);
    } else {
        on_first_rank([&] { solution = solve_opf(network, request.setup, request.options); });
    }
    run.end_phase("solve");
    on_first_rank([&] {
        write_opf(run.result(), network, request.setup, solution);
        if (!solved_case.empty() && solution.converged()) {
            write_case(solved_case, solved_matpower_case(solved_case.stem().string(), network,
                                                         request.setup.rules, solution));
        }
    });
    return run.finish([&](const RunRecord& record) {
        const Answer answer = opf_answer(run.study(), request.setup, solution, record);
        return secure ? secure->amended(answer) : answer;
    });
}

Sweepable sweepable_opf() {
    return with_security(sweepable_as_one_task("opf", [](const PointInput& point) {
        Study study = load_cached_study(point.input, point.overrides, point.cache.get());
        OpfRequest request = read_opf_request(study);
        note_point(point, study);
        request.options.factoriser = Factoriser::built_in;
        return [request, network = std::move(study.system.network)] {
            return opf_outcomes(network, request.setup, solve_opf(network, request.setup, request.options));
        };
    }));
}

} // namespace gridrisk
