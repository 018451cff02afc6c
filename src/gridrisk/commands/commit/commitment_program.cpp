#include "gridrisk/commands/commit/commitment_program.hpp"

#include "gridrisk/commitment/formulation.hpp"
#include "gridrisk/commitment/system_problem.hpp"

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

} // namespace

LabelledProgram commitment_program(const Study& study, const CommitmentSetup& setup, HourRange hours) {
    return WholeCommitment(study, setup, hours).take_program();
}

void follow_solution(const TextFile& solution, const Study& study, CommitmentSetup& setup, HourRange hours) {
    setup.given = {hours, WholeCommitment(study, setup, hours).read(solution)};
    setup.solver = CommitmentSolver::file;
}

} // namespace gridrisk
