#include "gridrisk/commands/opf/matpower_writer.hpp"
#include "gridrisk/commands/opf/opf_input.hpp"
#include "gridrisk/commands/opf/opf_results.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/io/files/pending_file.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <algorithm>
#include <numeric>
#include <ostream>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

/// A solve that fails returns its status, so a task that throws has broken down.
const Bytes& bytes_of(const TaskResult& result) {
    if (result.failed()) {
        throw JobFailed("the OPF broke down: " + result.reason());
    }
    return result.bytes;
}

Workload workload_of(const ScopfSearch& search) {
    if (search.step() == ScopfSearch::Step::master) {
        return {1, 1, "master problems"};
    }
    return {search.tasks(), search.contingencies_in_step(),
            search.step() == ScopfSearch::Step::check ? "contingencies checked" : "contingencies tried alone",
            search.contingencies_per_task()};
}

/// On rank 0.
std::vector<StateAfter> solve_states(Run& run, const ScopfSearch& search) {
    constexpr std::int64_t each = ScopfSearch::checks_per_task;
    std::vector<int> all(search.verdicts().size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<StateAfter> states;
    run.fan_out(
        {(std::ssize(all) + each - 1) / each, std::ssize(all), "states", each},
        [&](std::int64_t task) {
            return pack(column(search.check(ScopfSearch::checks_of(all, task)),
                               [](const CheckedState& state) { return StateAfter::of(state.flow); }));
        },
        [&](const TaskResult& result) {
            std::ranges::move(unpack<std::vector<StateAfter>>(bytes_of(result)), std::back_inserter(states));
        });
    return states;
}

class OpfJob : public Job {
public:
    explicit OpfJob(const Request& request)
        : Job(load_study(request)), input_(read_opf_input(study)),
          solved_case_(request.text("--solved-case").value_or("")),
          may_replace_(request.force || request.resume) {
        if (input_.security) {
            contingencies_ = list_ac_contingencies(study);
        }
        if (!solved_case_.empty() && this_rank() == 0) { // No other rank need see its folder.
            check_solved_case(request);
        }
    }

    void compute(Run& run) override {
        run.holds(2 * study_bytes(study, false));
        if (input_.security) {
            solve_secure(run);
        } else if (run.has_file() || input_.options.factoriser == Factoriser::mumps || !solve_in_task(run)) {
            OpfSolution solution; // On the main thread, as MUMPS may run on no other.
            on_first_rank([&] { solution = solve_opf(network(), input_.setup, input_.options); });
            run.end_phase("solve");
            run.add_on_first_rank([&] { return publish(run, solution); });
        }
    }

private:
    const Network& network() const { return study.system.network; }

    void check_solved_case(const Request& request) const {
        if (solved_case_.extension() != ".m") {
            throw InputError({solved_case_.string()},
                             "cannot be a MATPOWER case; expected a name that ends in .m");
        }
        refuse_to_replace_input(solved_case_, study, request);
        refuse_unless_free(solved_case_, may_replace_);
        if (const fs::path folder = solved_case_.parent_path();
            !folder.empty() && !fs::is_directory(folder)) {
            throw InputError({solved_case_.string()}, "cannot be written: its folder does not exist");
        }
    }

    /// For a sweep, whose points are to run side by side. A task has only the built-in factoriser, so this
    /// adds nothing and returns false if the plain run might have turned to MUMPS. It does that where a step
    /// is inaccurate, and a solve that stalls may have left such a step uncounted.
    bool solve_in_task(Run& run) const {
        bool is_solved = false;
        const auto solve = [&](std::int64_t) {
            InteriorOptions options = input_.options;
            options.factoriser = Factoriser::built_in;
            OpfProgram program;
            const NetworkState state = add_base_state(program, network(), input_.setup);
            const InteriorResult result = program.solve(options);
            if (result.inaccurate_steps > 0 || result.status == InteriorStatus::stalled) {
                return Bytes();
            }
            const OpfSolution solution = read_solution(program, network(), input_.setup, state, result);
            return pack(opf_output(study.name, {network(), input_.setup, solution}, false));
        };
        run.fan_out({1, 1, "OPFs"}, solve, [&](const TaskResult& result) {
            is_solved = !bytes_of(result).empty();
            if (is_solved) {
                run.add(unpack<Output>(result.bytes));
            }
        });
        return unpack<bool>(broadcast(pack(is_solved)));
    }

    /// Every rank has a copy of the search, and gives it the results of each batch.
    void solve_secure(Run& run) const {
        ScopfSearch search(
            {network(), input_.setup, input_.options, *input_.security, contingencies_.outages});
        while (search.step() != ScopfSearch::Step::done) {
            Bytes results;
            run.fan_out(
                workload_of(search), [&](std::int64_t task) { return search.run(task); },
                [&](const TaskResult& result) {
                    std::ranges::copy(bytes_of(result), std::back_inserter(results));
                });
            search.advance(broadcast(std::move(results)));
        }
        std::vector<StateAfter> states;
        if (run.has_file() && study.settings->boolean("security.write_states") &&
            search.master().base.converged()) {
            states = solve_states(run, search);
        }
        run.end_phase("solve");
        run.add_on_first_rank([&] {
            Output intact = publish(run, intact_solution(search));
            Output added = scopf_output(contingencies_, search, states, run.has_file());
            if (!added.failure.empty()) { // It says more than that the OPF did not converge.
                intact.failure.clear();
            }
            run.add(std::move(intact));
            return added;
        });
    }

    Output publish(const Run& run, const OpfSolution& solution) const {
        if (!solved_case_.empty() && solution.converged()) {
            write_whole_file(solved_case_, may_replace_, [&](std::ostream& file) {
                file << solved_matpower_case(solved_case_.stem().string(), network(), input_.setup.rules,
                                             solution);
            });
        }
        return opf_output(study.name, {network(), input_.setup, solution}, run.has_file());
    }

    OpfInput input_;
    AcContingencies contingencies_;
    fs::path solved_case_;
    bool may_replace_;
};

} // namespace

Command opf_command() {
    std::vector<const TableSchema*> tables = opf_tables();
    std::ranges::copy(scopf_tables(), std::back_inserter(tables));
    return {
        .name = "opf",
        .summary = "Solve the optimal power flow, with LMPs",
        .page = "opf.md",
        .options = {{"--dc", OptionKind::flag, "", "The lossless DC model", {}, "opf.model=dc"},
                    {"--solved-case", OptionKind::text, "FILE", "Write the optimum as a MATPOWER case too"}},
        .examples = {"gridrisk opf data/demo/network.m",
                     "gridrisk opf case.m --solved-case solved.m --set opf.objective=losses",
                     "gridrisk opf case.m --dc --set opf.method=centres"},
        .keys = opf_keys(),
        .tables = tables,
        .main_tables = {"/opf/buses"},
        .prepare = make_job<OpfJob>,
    };
}

} // namespace gridrisk
