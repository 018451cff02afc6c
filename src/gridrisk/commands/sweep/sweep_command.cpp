#include "gridrisk/commands/sweep/sweep_result.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/engine/run_record.hpp"
#include "gridrisk/io/toml/values.hpp"
#include "gridrisk/parallel/mpi_session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>

namespace gridrisk {

namespace {

namespace fs = std::filesystem;

Study load_sweep_keys(Request request) {
    request.files->serves_sweep = true;
    if (const std::vector<std::string> axes = request.texts("--vary"); !axes.empty()) {
        request.overrides.push_back("sweep.vary=" + format_toml_value(axes));
    }
    return load_study_keys(request);
}

/// Its study has the keys as they were given, the files and warnings of every point, and the first point's
/// network and assumptions.
class SweepJob : public Job {
public:
    explicit SweepJob(const Request& request)
        : Job(load_sweep_keys(request)), points_(*study.settings, request), hours_(request.text("--hours")),
          files_(request.files) {
        if (const std::optional<std::string> part = request.text("--part")) {
            part_ = parse_part(*part);
            result_name = fmt::format("{}-sweep-{}-of-{}.h5", study.name, part_->number, part_->count);
        }
        const std::vector<std::int64_t> first_points = points_.with_new_files(*study.settings);
        for (const std::int64_t point : first_points) {
            take_notices(std::move(points_.checked_job(point)->study), point == 0);
        }
        // Every rank has now read every file, and they share the checks of the other points.
        const int ranks = request.role == JobRole::own_run ? rank_count() : 1;
        for (std::int64_t point = points_.count * this_rank() / ranks;
             point < points_.count * (this_rank() + 1) / ranks; ++point) {
            if (!std::ranges::binary_search(first_points, point)) {
                points_.checked_job(point);
            }
        }
    }

    void compute(Run& run) override {
        std::optional<OutcomeStore> store;
        on_first_rank([&] {
            write_points(run.file(), points_, hours_);
            store.emplace(points_.count);
        });

        const std::vector<std::int64_t> points = points_.of_part(part_.value_or(SweepPart()));
        // Each wave draws its own bar, but may be over before it is due to write a line to a log.
        const bool logs = progress_style(!run.shows_progress()) == ProgressStyle::log_lines;
        Progress progress(std::cerr, logs ? ProgressStyle::log_lines : ProgressStyle::silent,
                          std::ssize(points), "points");
        const Stopwatch watch;
        std::int64_t done = 0;
        run.side_by_side(std::ssize(points), "points", [&](Run& own, std::int64_t index) {
            const Outcomes outcomes = outcomes_at(points[index], own);
            on_first_rank([&] { store->put(points[index], pack(outcomes)); });
            progress.update(++done, watch.seconds());
        });
        run.work()["files_parsed"] = files_->parse_count();
        run.end_phase("sweep");

        run.add_on_first_rank([&] {
            if (part_) {
                write_part(run.file(), *part_, *store);
            } else {
                write_outcomes(run.file(), *store);
            }
            return sweep_summary(run.file().reader(), study.name, *store, part_, run.work());
        });
    }

private:
    void take_notices(Study of_point, bool is_first) {
        if (is_first) {
            of_point.settings = study.settings;
            study = std::move(of_point);
        } else {
            of_point.assumptions.clear();
            adopt_notices(study, of_point);
        }
    }

    /// What shows only in the solving fails its own point, and the others go on.
    Outcomes outcomes_at(std::int64_t point, Run& run) const {
        run.write_nothing();
        try {
            std::unique_ptr<Job> job;
            succeed_or_fail_together([&] { job = points_.job(point); });
            job->compute(run);
            return run.output().outcomes();
        } catch (const InputError& error) {
            return {.failure = error.what()};
        } catch (const JobFailed& error) {
            return {.failure = error.what()};
        }
    }

    SweepPoints points_;
    std::optional<std::string> hours_;
    std::optional<SweepPart> part_;
    std::shared_ptr<const InputCache> files_;
};

/// Its result is the first part's, with the outcomes of all, so it writes that file itself.
class MergeJob : public Job {
public:
    explicit MergeJob(const Request& request) : Job({}), request_(request) {
        has_result = false;
        study.settings = std::make_shared<const Settings>(request.keys, "");
    }

    void compute(Run& run) override {
        run.add_on_first_rank([&] { return merge(); });
    }

private:
    Output merge() {
        RunRecord record;
        const std::vector<std::string> names = request_.texts("--merge");
        const std::vector<fs::path> parts(names.begin(), names.end());
        const OutcomeStore store = read_parts(parts);
        const ResultReader first(parts.front());
        study.name = first.dataset("/study/name").texts().at(0);
        study.assumptions = first.dataset("/study/assumptions").texts();
        study.warnings = first.dataset("/study/warnings").texts();
        record.input = first.dataset("/run/input").texts().at(0);
        record.result =
            request_.output.empty() ? fs::path(study.name + "-sweep.h5").filename() : request_.output;
        for (const fs::path& part : parts) {
            if (std::error_code missing; fs::equivalent(record.result, part, missing)) {
                throw InputError({printable(part.string())}, "is a part to merge; name another file with -o");
            }
        }
        refuse_to_replace_input(record.result, first, request_);
        first.verify();

        ResultWriter file(record.result, request_.force, "sweep");
        for (const char* group : {"/study", "/network", "/sweep"}) {
            file.copy(first, group);
        }
        write_outcomes(file, store);
        record.end_phase("merge");
        const Output summary = sweep_summary(file.reader(), study.name, store, std::nullopt, {});
        const Answer answer = answer_of(summary, study, record);
        write_run_record(file, record, answer);
        file.commit();
        return {{}, request_.json ? answer.json : answer.text, summary.failure};
    }

    Request request_;
};

std::unique_ptr<Job> prepare(const Request& request) {
    if (request.text("--merge")) {
        return make_job<MergeJob>(request);
    }
    if (request.input.empty()) {
        throw InputError("sweep needs a study, or --merge with the parts of one (see gridrisk sweep --help)");
    }
    return make_job<SweepJob>(request);
}

std::vector<StudyKey> sweep_keys() {
    using enum KeyType;
    return {
        {"sweep.command", text, "risk", "", "The command to run at each point: any that writes a result."},
        {"sweep.vary", texts, "[]", "", "The axes, each written `KEY = A, B, C` or `KEY = FROM:TO:COUNT`."},
        {"sweep.samples",
         whole_number,
         "0",
         "",
         "The number of points of a Latin hypercube, or 0 for the full grid.",
         {0, most_points}},
        {"sweep.seed", whole_number, "1", "", "The seed of the hypercube's draws.", {0, 2e9}},
        {"sweep.memory_mb",
         number,
         "256",
         "MB",
         "About how much memory the points, years or stages that run side by side may hold in each rank.",
         {0, 1e7}},
    };
}

} // namespace

Command sweep_command() {
    std::vector<const TableSchema*> tables = result_tables_of_sweep();
    std::ranges::copy(summary_tables_of_sweep(), std::back_inserter(tables));
    tables.push_back(part_table());
    return {
        .name = "sweep",
        .summary = "Run a command over lists or ranges of study keys",
        .page = "sweeps.md",
        .options = {{"--vary", OptionKind::repeated, "KEY=VALUES",
                     "A, B, C or FROM:TO:COUNT[:log]; repeatable. Replaces sweep.vary"},
                    hours_option(),
                    {"--part", OptionKind::text, "I/N", "Run only the I-th of N parts, from 1"},
                    {"--merge",
                     OptionKind::list,
                     "FILE",
                     "Join all the parts of a sweep, instead of running one",
                     {"INPUT", "--set", "--vary", "--hours", "--part"}}},
        .examples =
            {"gridrisk sweep configs/demo.toml --vary dispatch.lost_load_price=5000,10000,20000",
             "gridrisk sweep configs/demo.toml --set sweep.command=simulate --vary load.scale=1:1.1:3",
             "gridrisk sweep configs/demo.toml --set sweep.samples=20 --vary fuels.ng.price_factor=0.5:2",
             "gridrisk sweep study.toml --part 3/8", "gridrisk sweep --merge study-sweep-*-of-8.h5"},
        .keys = sweep_keys(),
        .tables = tables,
        .main_tables = {"/sweep/points"},
        .views = sweep_views,
        .prepare = prepare,
        .applies = [](const Study& study) { return !study.settings->texts("sweep.vary").empty(); },
    };
}

} // namespace gridrisk
