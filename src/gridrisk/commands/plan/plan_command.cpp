#include "gridrisk/commands/plan/plan_command.hpp"

#include "gridrisk/core/contains.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/notice.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/parallel/stop_request.hpp"
#include "gridrisk/commands/plan/plan_summary.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/study/study_run.hpp"

#include <fmt/core.h>

#include <iostream>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

void add_missing(std::vector<std::string>& sentences, const std::vector<std::string>& more) {
    std::ranges::copy_if(more, std::back_inserter(sentences),
                         [&](const std::string& each) { return !contains(sentences, each); });
}

class Planner {
public:
    explicit Planner(const CommonOptions& common)
        : common_(common), whole_(load([&] { return load_study(common.input, common.overrides); })),
          result_(common.output.empty() ? fs::path(whole_.name + "-plan.h5") : common.output),
          store_(result_) {}
    Planner(const Planner&) = delete;
    Planner& operator=(const Planner&) = delete;
    ~Planner() {
        if (this_rank() == 0) {
            store_.remove_folder(is_joined_);
        }
    }

    ExitStatus run() {
        on_first_rank([&] {
            refuse_unless_free(result_, true);
            refuse_to_replace_input(result_, whole_, common_.input);
            store_.inspect();
        });
        stages_ = choose_stages(*whole_.settings);
        for (const PlanStage& stage :
             stages_) { // A fault in a late stage's tables should not wait for the others.
            if (stage.fed_by.empty()) {
                load([&] { return stage.load(common_.input, common_.overrides); });
            }
        }
        for (const PlanStage& stage : stages_) {
            results_.push_back(obtain(stage));
        }
        return join();
    }

private:
    template <class Load>
    static Study load(Load step) {
        postpone_stop();
        Study study;
        succeed_or_fail_together([&] { study = step(); });
        return study;
    }

    StageResult obtain(const PlanStage& stage) {
        CommonOptions options = common_;
        std::string of_feeder;
        if (!stage.fed_by.empty()) {
            const StageResult& feeder = *std::ranges::find(results_, stage.fed_by, &StageResult::name);
            options.overrides.push_back(fmt::format("{}={}", stage.feed_key, feeder.file.string()));
            of_feeder = feeder.fingerprint;
        }
        // Read again, as a file may have changed while the earlier stages ran.
        const Study study = load([&] { return stage.load(options.input, options.overrides); });
        take_notes(stage, study);

        StageResult result{
            std::string(stage.name), stage_fingerprint(stage, study, options.input, of_feeder), {}};
        if (!look_up(result)) {
            options.output = store_.file_for(result);
            options.prints_answer = false;
            result.seconds = compute(stage, options);
            result.was_computed = true;
            look_up(result);
        }
        return result;
    }

    /// Every rank learns the file, and rank 0 the status too.
    bool look_up(StageResult& result) const {
        on_first_rank([&] {
            store_.find(result);
            if (std::error_code missing;
                !store_.is_in_earlier_plan(result) && !common_.force && fs::exists(result_, missing)) {
                throw InputError(
                    {result_.string()},
                    fmt::format("exists already, and its {} is out of date, damaged or missing; replace it "
                                "with --force, "
                                "which keeps the stages that have not changed, or name another with -o",
                                result.name));
            }
        });
        result.file = to_text(broadcast(to_bytes(result.file.native())));
        return !result.file.empty();
    }

    double compute(const PlanStage& stage, const CommonOptions& options) const {
        on_first_rank([&] {
            store_.make_folder();
            if (!common_.quiet) {
                print_notice("stage", stage.name);
            }
        });
        const Stopwatch watch;
        stage.run(options);
        return watch.seconds();
    }

    void take_notes(const PlanStage& stage, const Study& study) {
        add_missing(whole_.assumptions, study.assumptions);
        add_missing(whole_.warnings, study.warnings);
        for (const InputChecksum& input : study.inputs) {
            const bool is_fed = !stage.feed_key.empty() && input.file == study.settings->text(stage.feed_key);
            if (!is_fed && std::ranges::count(whole_.inputs, input.file, &InputChecksum::file) == 0) {
                whole_.inputs.push_back(input);
            }
        }
    }

    ExitStatus join() {
        CommonOptions options = common_;
        // An earlier plan with all these stages stays as it is, unless it is to be replaced.
        const bool is_kept = !common_.force && store_.is_in_earlier_plan(results_.front());
        options.output = result_;
        options.resume = false;
        if (is_kept) {
            return repeat_earlier_plan();
        }
        StudyRun run(options, "plan", [&](const auto&, const auto&) { return whole_; });
        run.open_result();
        run.announce();
        on_first_rank([&] { join_stages(run.result(), stages_, results_); });
        run.end_phase("join");
        const ExitStatus status = run.finish([&](const RunRecord&) { return answer(run.result().reader()); });
        is_joined_ = true;
        return status;
    }

    ExitStatus repeat_earlier_plan() const {
        Answer earlier;
        on_first_rank([&] {
            earlier = answer(ResultReader(result_));
            std::cout << (common_.json ? earlier.json : earlier.text);
        });
        return earlier.status;
    }

    Answer answer(const ResultReader& joined) const {
        return plan_answer({whole_, joined, result_, results_, since_start_.seconds()});
    }

    Stopwatch since_start_;
    const CommonOptions& common_;
    Study whole_; ///< With the inputs, assumptions and warnings of all stages so far.
    fs::path result_;
    StageStore store_;
    std::vector<PlanStage> stages_;
    std::vector<StageResult> results_;
    bool is_joined_ = false;
};

} // namespace

ExitStatus run_plan(const CommonOptions& common) {
    return Planner(common).run();
}

} // namespace gridrisk
