#include "gridrisk/commands/sweep/sweep_command.hpp"
#include "gridrisk/engine/input_guard.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/toml_values.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/study/study_run.hpp"
#include "gridrisk/commands/sweep/sweep_input.hpp"
#include "gridrisk/commands/sweep/sweep_result.hpp"
#include "gridrisk/commands/sweep/sweep_summary.hpp"
#include "gridrisk/commands/sweep/sweep_waves.hpp"

#include <fmt/core.h>

#include <iostream>
#include <numeric>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

/// The store and the counts are rank 0's.
WorkCounts run_points(StudyRun& run, const SweepPlan& plan, std::span<const PointGroup> groups,
                      OutcomeStore* store, bool quiet) {
    const std::int64_t points =
        std::transform_reduce(groups.begin(), groups.end(), std::int64_t{0}, std::plus(),
                              [](const PointGroup& group) { return std::ssize(group); });
    // Each wave draws its own bar, but may be over before it is due to write a line to a log.
    const bool logs = this_rank() == 0 && progress_style(quiet) == ProgressStyle::log_lines;
    Progress progress(std::cerr, logs ? ProgressStyle::log_lines : ProgressStyle::silent, points, "points");
    const Stopwatch watch;
    const auto run_wave = [&](std::int64_t tasks, std::int64_t done, const TaskFunction& task,
                              const TaskSink& sink) {
        if (done > 0) {
            progress.update(done, watch.seconds());
        }
        run.fan_out({tasks, tasks, fmt::format("tasks, after {} of {} points", done, points)}, task, sink);
    };
    WorkCounts work = run_in_waves(plan, groups, run_wave, [&](std::int64_t point, const Outcomes& outcomes) {
        store->put(point, pack_outcomes(outcomes));
    });
    work["files_parsed"] = plan.common.cache->parse_count();
    run.end_phase("sweep");
    return work;
}

ExitStatus sweep_study(CommonOptions common, const SweepOptions& options) {
    const std::optional<SweepPart> part =
        options.part ? std::optional(parse_part(*options.part)) : std::nullopt;
    if (!common.input.has_filename()) {
        common.input = common.input.parent_path();
    }
    if (part && common.output.empty()) {
        common.output =
            fmt::format("{}-sweep-{}-of-{}.h5", common.input.stem().string(), part->number, part->count);
    }
    if (!options.vary.empty()) {
        common.overrides.push_back("sweep.vary=" + format_toml_value(options.vary));
    }
    SweepPlan plan;
    StudyRun run(common, "sweep", [&](const auto& input, const auto& overrides) {
        return read_sweep({input, overrides, options.hours, std::make_shared<InputCache>()}, plan);
    });
    check_points(plan);
    run.end_phase("check");
    run.open_result();
    run.announce();

    std::unique_ptr<OutcomeStore> store;
    on_first_rank([&] {
        write_sweep_plan(run.result(), plan);
        store = std::make_unique<OutcomeStore>(plan.points);
    });
    const std::vector<PointGroup> groups = plan.groups();
    const WorkCounts work =
        run_points(run, plan, part.value_or(SweepPart()).of(groups), store.get(), common.quiet);
    on_first_rank([&] {
        if (part) {
            write_part(run.result(), *part, *store);
        } else {
            write_sweep_outcomes(run.result(), *store);
        }
    });
    return run.finish([&](const RunRecord& record) {
        return sweep_answer({run.result().reader(), *store, record, part, work});
    });
}

fs::path merged_name(const CommonOptions& common, const ResultReader& part) {
    const fs::path study = part.dataset("/study/name").texts().at(0) + "-sweep.h5";
    return common.output.empty() ? study.filename() : common.output;
}

Answer merge_parts(const CommonOptions& common, const std::vector<fs::path>& parts) {
    const Stopwatch watch;
    const OutcomeStore store = read_parts(parts);
    const ResultReader first(parts.front());
    RunRecord record;
    record.started = std::time(nullptr);
    record.input = first.dataset("/run/input").texts().at(0);
    record.result = merged_name(common, first);
    for (const fs::path& part : parts) {
        if (std::error_code missing; fs::equivalent(record.result, part, missing)) {
            throw InputError({printable(part.string())}, "is a part to merge; name another file with -o");
        }
    }
    refuse_to_replace_input(record.result, first);
    first.verify();

    ResultWriter file(record.result, common.force, "sweep");
    for (const char* group : {"/study", "/network", "/sweep"}) {
        file.copy(first, group);
    }
    write_sweep_outcomes(file, store);
    record.phases = {"merge"};
    record.phase_seconds = {watch.seconds()};
    write_run_record(file, record);
    Answer answer = sweep_answer({file.reader(), store, record, std::nullopt, {}});
    file.commit();
    return answer;
}

} // namespace

ExitStatus run_sweep(CommonOptions common, const SweepOptions& options) {
    if (options.merge.empty()) {
        if (common.input.empty()) {
            throw InputError(
                "sweep needs a study, or --merge with the parts of one (see gridrisk sweep --help)");
        }
        return sweep_study(std::move(common), options);
    }
    Answer answer;
    on_first_rank([&] {
        answer = merge_parts(common, options.merge);
        std::cout << (common.json ? answer.json : answer.text);
    });
    return answer.status;
}

} // namespace gridrisk
