#include "gridrisk/commands/plan/plan_summary.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/progress.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/engine/run_identity.hpp"
#include "gridrisk/engine/run_record.hpp"
#include "gridrisk/io/files/sha256.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace gridrisk {

namespace {

namespace fs = std::filesystem;

/// The stage that every plan has.
constexpr std::string_view main_stage = "risk";

const ResultTable<StageRecord> stages_table{
    {"/run/stages", Shape::rows, "The stages of a plan.", "/stages"},
    {{"stage", "text", "Its command.", &StageRecord::name},
     {"fingerprint", "text", "A hash of the build, the keys and the files that it depends on.",
      &StageRecord::fingerprint, use::file_only},
     {"computed", "1", "Whether this run computed it, and did not take it from the earlier result.",
      &StageRecord::was_computed},
     {"exit_status", "1", "That of its command.", &StageRecord::exit_status},
     {"seconds", "s", "From its start to its end. Stages run side by side.", &StageRecord::seconds,
      use::file_only}}};

/// What a stage has to say of the tables that feed it. It is kept for a later run that skips the stage.
struct LateNotice {
    std::string stage;
    bool is_warning = false;
    std::string sentence;
};

const ResultTable<LateNotice> notices_table{
    {"/run/stage_notices", Shape::rows, "The assumptions and warnings that stages added as they ran."},
    {{"stage", "text", "The stage.", &LateNotice::stage},
     {"is_warning", "1", "Whether it is a warning.", &LateNotice::is_warning},
     {"sentence", "text", "What it says.", &LateNotice::sentence}}};

struct Stage {
    const Command* command;
    std::string fed_by;
    std::unique_ptr<Job> job;
    StageRecord record = {};
    std::vector<LateNotice> notices = {};
    Output output = {};
};

std::vector<const Command*> commands_in_order(const Request& request, const Settings& settings) {
    std::vector<const Command*> commands;
    std::vector<std::string> optional;
    for (const Command& command : request.commands) {
        if (command.stage && command.name != main_stage) {
            optional.push_back(command.name);
        }
        if (command.stage && !contains(settings.texts("plan.skip"), command.name)) {
            commands.push_back(&command);
        }
    }
    for (const std::string& name : settings.texts("plan.skip")) {
        if (!contains(optional, name)) {
            throw InputError(settings.where("plan.skip"), fmt::format("plan.skip has {}; expected any of {}",
                                                                      in_quotes(name), listed(optional)));
        }
    }
    std::ranges::sort(commands, {}, [](const Command* command) { return command->stage->order; });
    return commands;
}

/// Changes whenever the stage's result may: with the build, a key or a file that it reads, or its feeder.
std::string fingerprint_of(const Stage& stage, const Request& request, const std::string& of_feeder) {
    std::vector<std::string> ignored = stage.command->stage->ignores;
    ignored.emplace_back("study.");
    for (const Command& command : request.commands) {
        for (const StudyKey& key : command.stage ? std::span<const StudyKey>() : command.keys) {
            ignored.emplace_back(key.name.substr(0, key.name.find('*')));
        }
    }
    const Study& study = stage.job->study;
    std::string all = fmt::format("{}\n{}\n{}\n{}", program_digest(), stage.command->name, of_feeder,
                                  study.settings->listing(ignored));
    // The study's own file counts through its keys.
    for (const InputChecksum& file :
         std::span(study.inputs).subspan(has_extension(request.input, "toml") ? 1 : 0)) {
        all += file.sha256 + '\n';
    }
    return sha256(all);
}

/// The groups at the top of a result that a command writes.
std::set<std::string> groups_of(const Command& command) {
    std::set<std::string> groups;
    for (const TableSchema* table : command.tables) {
        groups.insert(table->path.substr(0, table->path.find('/', 1)));
    }
    groups.erase("");
    if (command.name == main_stage) {
        groups.insert("/year");
    }
    return groups;
}

/// Nothing if there is no such plan, or none that can be trusted.
std::optional<ResultReader> open_sound_plan(const fs::path& path) {
    try {
        ResultReader plan(path);
        plan.verify();
        return plan.has(notices_table.path) ? std::optional(std::move(plan)) : std::nullopt;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// If the earlier plan has this stage unchanged, takes over what that says of it.
bool take_over(Stage& stage, const ResultReader& earlier) {
    const auto dataset = [&](const TableSchema& table, const char* name) {
        return earlier.dataset(table.dataset(name).path);
    };
    const std::vector<std::string> known = dataset(stages_table, "fingerprint").texts();
    const std::size_t row = std::ranges::find(known, stage.record.fingerprint) - known.begin();
    if (row == known.size()) {
        return false;
    }
    stage.record.exit_status = static_cast<int>(dataset(stages_table, "exit_status").integers().at(row));
    const std::vector<std::int64_t> is_warning = dataset(notices_table, "is_warning").integers();
    const std::vector<std::string> sentences = dataset(notices_table, "sentence").texts();
    for (std::size_t notice = 0; const std::string& name : dataset(notices_table, "stage").texts()) {
        if (name == stage.record.name) {
            stage.notices.push_back({name, is_warning.at(notice) != 0, sentences.at(notice)});
        }
        ++notice;
    }
    return true;
}

void compute_stage(Stage& stage, Run& run) {
    const Study& study = stage.job->study;
    const std::size_t assumptions = study.assumptions.size();
    const std::size_t warnings = study.warnings.size();
    const Stopwatch watch;
    stage.job->compute(run);
    stage.output = std::exchange(run.output(), {});
    stage.record.exit_status = stage.output.failure.empty() ? 0 : 1;
    stage.record.seconds = watch.seconds();
    for (const bool is_warning : {false, true}) {
        const std::vector<std::string>& all = is_warning ? study.warnings : study.assumptions;
        for (std::size_t late = is_warning ? warnings : assumptions; late < all.size(); ++late) {
            stage.notices.push_back({stage.record.name, is_warning, all[late]});
        }
    }
    stage.job.reset();
}

Study load_for_all_stages(const Request& request) {
    Study study = *load_shared_study(request);
    require_costs(study);
    return study;
}

/// Each stage is its command's own job. They run side by side, but for one that reads another's tables.
class PlanJob : public Job {
public:
    explicit PlanJob(const Request& request)
        : Job(load_for_all_stages(request)),
          result_(request.output.empty() ? fs::path(study.name + "-plan.h5") : request.output) {
        for (const Command* command : commands_in_order(request, *study.settings)) {
            Request own{request, request.commands};
            own.role = request.role == JobRole::own_run ? JobRole::stage : request.role;
            own.fed_by = command->stage->fed_by != nullptr ? command->stage->fed_by(*study.settings) : "";
            const auto feeder =
                std::ranges::find(stages_, own.fed_by, [](const Stage& each) { return each.record.name; });
            if (own.fed_by.empty() ? command->name == main_stage || command->applies_to(study)
                                   : feeder != stages_.end()) {
                Stage stage{command, own.fed_by, command->prepare(own)};
                stage.record = {
                    command->name,
                    fingerprint_of(stage, request, own.fed_by.empty() ? "" : feeder->record.fingerprint)};
                adopt_notices(study, stage.job->study);
                stages_.push_back(std::move(stage));
            }
        }
    }

    std::optional<Output> repeat(const fs::path& result) override {
        const std::optional<ResultReader> earlier = open_sound_plan(result);
        for (Stage& stage : stages_) {
            if (!earlier || !take_over(stage, *earlier)) {
                throw InputError(
                    {result.string()},
                    fmt::format(
                        "exists already, and its {} is out of date, damaged or missing; replace it with "
                        "--force, which keeps the stages that have not changed, or name another with -o",
                        stage.record.name));
            }
        }
        return summary(*earlier);
    }

    void compute(Run& run) override {
        const std::vector<int> is_kept = keep_unchanged_stages(run);
        std::vector<std::vector<Stage*>> chains;
        for (std::size_t place = 0; Stage & stage : stages_) {
            stage.record.was_computed = is_kept[place++] == 0;
            if (stage.record.was_computed) {
                const auto chain = std::ranges::find(
                    chains, stage.fed_by, [](const auto& each) { return each.back()->record.name; });
                (chain != chains.end() ? *chain : chains.emplace_back()).push_back(&stage);
            }
        }
        run.side_by_side(std::ssize(chains), "stages", [&](Run& own, std::int64_t chain) {
            if (chains[chain].size() > 1 && !own.has_file()) {
                own.need_file();
                on_first_rank([&] { write_network(own.file(), study.system.network); });
            }
            for (Stage* stage : chains[chain]) {
                if (run.has_file() && run.shows_progress()) {
                    print_notice("stage", stage->record.name);
                }
                compute_stage(*stage, own);
            }
        });
        run.add_on_first_rank(
            [&] { return run.has_file() ? summary(run.file().reader()) : joined_outcomes(); });
    }

private:
    /// Copies them from the result that this one replaces. Every rank learns which they are.
    std::vector<int> keep_unchanged_stages(Run& run) {
        std::vector<int> is_kept(stages_.size());
        on_first_rank([&] {
            const std::optional<ResultReader> earlier =
                run.has_file() ? open_sound_plan(result_) : std::nullopt;
            for (std::size_t place = 0; earlier && place < stages_.size(); ++place) {
                is_kept[place] = take_over(stages_[place], *earlier) ? 1 : 0;
                for (const std::string& group : groups_of(*stages_[place].command)) {
                    if (is_kept[place] != 0 && earlier->has(group)) {
                        run.file().copy(*earlier, group);
                    }
                }
            }
        });
        return unpack<std::vector<int>>(broadcast(pack(is_kept)));
    }

    Output summary(const ResultReader& result) {
        const std::vector<StageRecord> records = column(stages_, &Stage::record);
        std::vector<LateNotice> notices;
        for (const Stage& stage : stages_) {
            notices.insert(notices.end(), stage.notices.begin(), stage.notices.end());
        }
        for (const LateNotice& notice : notices) {
            if (auto& known = notice.is_warning ? study.warnings : study.assumptions;
                !contains(known, notice.sentence)) {
                known.push_back(notice.sentence);
            }
        }
        Output output = plan_summary(study.name, result, records);
        output.sheets.push_back(stages_table.of(records));
        output.sheets.push_back(notices_table.of(notices));
        output.failure =
            std::ranges::any_of(records, &StageRecord::exit_status) ? "a stage failed in part" : "";
        return output;
    }

    /// For a sweep. The name of an outcome that an earlier stage has taken gets the stage's in front.
    Output joined_outcomes() {
        Output all;
        std::set<std::pair<bool, std::string>> taken;
        for (Stage& stage : stages_) {
            for (Sheet& sheet : stage.output.sheets) {
                for (SheetColumn& each : sheet.columns) {
                    const std::string name =
                        each.options.outcome.empty() ? each.json_name() : each.options.outcome;
                    if (each.has(use::swept) && !taken.emplace(sheet.shape == Shape::single, name).second) {
                        each.options.outcome = stage.record.name + "_" + name;
                    }
                }
                all.sheets.push_back(std::move(sheet));
            }
            if (all.failure.empty() && !stage.output.failure.empty()) {
                all.failure = stage.record.name + ": " + stage.output.failure;
            }
        }
        return all;
    }

    fs::path result_;
    std::vector<Stage> stages_;
};

} // namespace

Command plan_command() {
    std::vector<const TableSchema*> tables = plan_summary_tables();
    tables.insert(tables.end(), {&stages_table, &notices_table});
    return {
        .name = "plan",
        .summary = "Run health, risk, ageing, task selection and outage hours in one",
        .page = "commands.md",
        .notes = "A stage runs if the study has data for it, and is skipped if the result has it unchanged.",
        .examples = {"gridrisk plan configs/demo.toml",
                     "gridrisk plan configs/demo.toml --force --set maintenance.budget_factor=1.2"},
        .keys = {{"plan.skip", KeyType::texts, "[]", "",
                  "The stages to leave out: any of `health`, `loading`, `schedule` and `outages`."}},
        .tables = tables,
        .prepare = make_job<PlanJob>,
    };
}

} // namespace gridrisk
