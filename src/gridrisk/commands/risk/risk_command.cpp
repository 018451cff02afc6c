#include "gridrisk/commands/risk/risk_command.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/commands/commit/commitment_result.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/study/load/study_years.hpp"
#include "gridrisk/commands/risk/risk_explanation.hpp"
#include "gridrisk/commands/risk/risk_summary.hpp"
#include "gridrisk/commands/risk/risk_years.hpp"
#include "gridrisk/study/study_run.hpp"

#include <fmt/core.h>

#include <cmath>
#include <iostream>

namespace gridrisk {
namespace {

ExitStatus explain_cell(StudyRun& run, const CommitmentSetup& setup, const std::string& cell, bool json) {
    const Study& study = run.study();
    const std::size_t comma = cell.find(',');
    const auto hour = parse_hour(cell.substr(0, comma), study.system.profiles.hours);
    if (comma == std::string::npos || !hour) {
        throw InputError(
            fmt::format("--explain is {}; expected HOUR,OUTAGE such as 1,branch:3, with an hour from "
                        "1 to {}",
                        in_quotes(cell), study.system.profiles.hours));
    }
    const Contingency contingency = find_contingency(study, std::string(trimmed(cell.substr(comma + 1))));
    require_scheduled(study, setup, {*hour, 1});
    run.announce();

    commit_first(run, setup, {*hour, 1});
    const RiskEngine engine(study.system, study.contingencies);
    ExitStatus status = ExitStatus::done;
    on_first_rank([&] {
        const ExplainedCell explained{study.system, *hour, contingency,
                                      engine.explain(*hour, contingency.outage),
                                      engine.explain_lasting(*hour, contingency)};
        std::cout << (json ? explanation_json : explanation_text)(explained);
        status = std::isnan(explained.consequence()) ? ExitStatus::unsound : ExitStatus::done;
    });
    return status;
}

/// Fills in rank 0's totals and base losses.
void assess_hours(StudyRun& run, const std::optional<CommittedHours>& committed, RiskOutcome& outcome) {
    const HourRange hours = outcome.hours;
    const Study& study = run.study();
    const RiskEngine engine(study.system, study.contingencies);
    run.end_phase("factorise");

    const RiskLayout layout{study.system, study.contingencies, hours, engine.block_hours()};
    std::optional<RiskResultWriter> writer;
    on_first_rank([&] {
        writer.emplace(run.result(), layout);
        if (!study.has_costs) {
            writer->add_production_cost(std::nan(""));
        }
        if (committed) {
            write_commitment(run.result(), study.system, *committed);
            writer->add_production_cost(committed->start_cost() + committed->shutdown_cost());
        }
    });
    run.fan_out(
        {layout.block_count(), hours.count, "hours", layout.block_hours},
        [&](std::int64_t block) { return pack_risk_block(layout, engine.assess(layout.block(block))); },
        [&](const TaskResult& block) {
            if (block.failed()) {
                writer->add_failed(block.reason());
            } else {
                writer->add(block.bytes);
            }
        });
    on_first_rank([&] {
        outcome.totals = writer->finish();
        outcome.base_losses = find_base_losses(engine, study.system, hours, outcome.totals.base_load_lost_mw);
        write_base_losses(run.result(), outcome.base_losses);
    });
    run.end_phase("assess");
}

/// The checked cells are rank 0's.
std::vector<CheckedCell> verify_result(StudyRun& run, std::int64_t count) {
    const Study& study = run.study();
    Bytes packed;
    on_first_rank([&] { packed = sample_cells(run.result().reader(), study.system, count).pack(); });
    const CellSample sample = CellSample::unpack(broadcast(std::move(packed)));
    const std::vector<CheckedCell>& cells = sample.cells;

    std::vector<CheckedCell> checked;
    run.fan_out(
        {std::ssize(cells), std::ssize(cells), "cells verified", 1},
        [&](std::int64_t cell) {
            ByteWriter out;
            out.put(solve_again(study.system, study.contingencies, sample, cell));
            return std::move(out).finish();
        },
        [&](const TaskResult& cell) {
            checked.push_back(cell.failed() ? cells[cell.report.task]
                                            : ByteReader(cell.bytes).get<CheckedCell>());
        });
    on_first_rank([&] { write_verification(run.result(), study.contingencies, checked); });
    run.end_phase("verify");
    return checked;
}

RiskOutcome assess_year(StudyRun& run, const CommitmentSetup& setup, const RiskOptions& options) {
    RiskOutcome outcome;
    outcome.hours = parse_hours(options.hours, run.study());
    const std::optional<CommittedHours> committed = commit_first(run, setup, outcome.hours);
    if (!run.study().pair_candidates.empty()) {
        outcome.pair_screen = screen_pairs(run, outcome.hours);
    }
    assess_hours(run, committed, outcome);
    if (committed) {
        outcome.commitment = brief_of(*committed);
    }
    outcome.ac = assess_ac_cells(run, outcome.hours);
    if (options.verify > 0) {
        outcome.verified = verify_result(run, options.verify);
    }
    return outcome;
}

} // namespace

ExitStatus run_risk(const CommonOptions& common, const RiskOptions& options) {
    CommitmentSetup setup;
    StudyRun run(common, "risk", [&](const auto& input, const auto& overrides) {
        return load_study_to_commit(input, overrides, setup);
    });
    require_costs_of_severity(run.study());
    if (options.explain) {
        return explain_cell(run, setup, *options.explain, common.json);
    }
    require_scheduled(run.study(), setup, parse_hours(options.hours, run.study()));
    check_ac_risk(run.study(), parse_hours(options.hours, run.study()));
    run.open_result();
    run.announce();

    if (run.study().years.size() > 1) {
        return run_risk_by_year(run, common, [&] { return assess_year(run, setup, options); });
    }
    RiskOutcome outcome = assess_year(run, setup, options);
    return run.finish([&](const RunRecord& record) {
        outcome.run = record;
        return Answer{summary_text(run.study(), outcome), summary_json(run.study(), outcome),
                      outcome.is_sound() ? ExitStatus::done : ExitStatus::unsound};
    });
}

} // namespace gridrisk
