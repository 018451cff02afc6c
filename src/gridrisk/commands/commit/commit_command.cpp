#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/commitment/formulation.hpp"
#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/solution_file.hpp"
#include "gridrisk/engine/solver_exchange.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/load/study_years.hpp"

#include <fmt/core.h>

#include <numeric>

namespace gridrisk {
namespace {

/// About 2 GB of memory, and a file of the same size.
constexpr double most_entries = 5e7;

WatchedRows all_rows(const CommitmentProblem& problem) {
    WatchedRows rows;
    double entries = 0;
    for (const ProblemHour& hour : problem.hours) {
        std::vector<int>& watched = rows.emplace_back(hour.grid->row_count());
        std::iota(watched.begin(), watched.end(), 0);
        entries += static_cast<double>(watched.size()) * (hour.grid->sites() + 3.0 * problem.unit_count());
    }
    if (entries > most_entries) {
        throw InputError(fmt::format(
            "{} hours are too many for one program; expected --hours with at most {}", problem.hour_count(),
            static_cast<int>(problem.hour_count() * most_entries / entries)));
    }
    return rows;
}

/// The commitment of some hours as one integer program, with every limit of the network, for another solver.
class WholeCommitment {
public:
    WholeCommitment(const Study& study, const CommitmentSetup& setup, HourRange hours)
        : problem_(SystemProblems(study.system, setup, hours).make(hours)),
          model_(problem_, all_rows(problem_), {{0, hours.count}}),
          labelled_{study.name, std::move(model_.program())} {
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            for (int hour = 0; hour < hours.count; ++hour) {
                if (const LinearSum& on = model_.unit(unit).on(hour); !on.is_constant()) {
                    labelled_.column_labels[on.terms.front().column] =
                        fmt::format("on_generator_{}_hour_{}", unit + 1, hours.first + hour + 1);
                }
            }
        }
    }

    LabelledProgram take_program() { return std::move(labelled_); }

    std::vector<OnOff> read(const TextFile& solution) const {
        return model_.read_commitment(read_solution_file(solution, labelled_).value);
    }

private:
    CommitmentProblem problem_;
    Formulation model_;
    LabelledProgram labelled_;
};

bool has_schedule(const Study& study) {
    return study.system.rules.commitment == CommitmentMethod::scheduled;
}

class CommitJob : public Job {
public:
    explicit CommitJob(const Request& request, CommitmentSetup setup = {})
        : Job(load_study_to_commit(request, setup)), setup_(std::move(setup)),
          hours_(hours_to_commit(request)), exchange_(request, *this) {}

    void compute(Run& run) override {
        if (exchange_.writes()) {
            exchange_.write(run, [&] { return WholeCommitment(study, setup_, hours_).take_program(); });
            return;
        }
        if (const std::optional<TextFile>& solution = exchange_.solution()) {
            succeed_or_fail_together([&] {
                setup_.given = {hours_, WholeCommitment(study, setup_, hours_).read(*solution)};
            });
            setup_.solver = CommitmentSolver::file;
        }
        const auto committed = commit_first(run, study, setup_, hours_);
        run.add_on_first_rank([&] {
            if (run.has_file()) {
                write_committed_dispatch(run.file(), *committed);
            }
            return commit_output(study, setup_, *committed);
        });
    }

private:
    HourRange hours_to_commit(const Request& request) const {
        require_costs(study);
        if (!has_schedule(study)) {
            throw InputError({study.network_file},
                             "there is nothing to commit, as commitment.method is " +
                                 in_quotes(study.settings->text("commitment.method")) +
                                 R"(; expected "fast" or "milp", with unit data (units.file), or "file")");
        }
        if (study.years.size() > 1) {
            throw InputError("the study has several years, and commit takes one; expected years.only");
        }
        const HourRange hours = parse_hours(request.text("--hours"), study);
        require_scheduled(study, setup_, hours_to_check(request, setup_, hours));
        return hours;
    }

    CommitmentSetup setup_;
    HourRange hours_;
    SolverExchange exchange_;
};

} // namespace

Command commit_command() {
    std::vector<const TableSchema*> tables = commit_tables();
    tables.push_back(SolverExchange::table());
    return {
        .name = "commit",
        .summary = "Decide which units run in each hour",
        .page = "commitment.md",
        .input = {"INPUT", OptionKind::text, "",
                  "A study (.toml), an RTS-GMLC folder or a PGLib-UC instance (.json)"},
        .options = {hours_option(), SolverExchange::options()[0], SolverExchange::options()[1]},
        .examples = {"gridrisk commit RTS-GMLC --hours 4465:4800",
                     "gridrisk commit instance.json --set commitment.method=milp --set commitment.gap=0.002",
                     "gridrisk commit study.toml --set commitment.file=schedule.csv"},
        .tables = tables,
        .main_tables = {"/commitment/on"},
        .prepare = make_job<CommitJob>,
        .applies =
            [](const Study& study) {
                return has_schedule(study) && study.has_costs && study.years.size() == 1;
            },
    };
}

} // namespace gridrisk
