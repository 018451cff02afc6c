#include "gridrisk/study/plan/stage_results.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/version.hpp"
#include "gridrisk/io/sha256.hpp"
#include "gridrisk/study/run/run_identity.hpp"
#include "gridrisk/study/run/run_record.hpp"

#include <algorithm>
#include <set>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view file_prefix = "stage-";
constexpr std::size_t digits_in_name = 16;

std::string program_digest() {
    return sha256(std::string(program_version()) + '\n' + build_identity()).substr(0, digits_in_name);
}

/// A later build may correct a result, so a finished plan is up to date only for the build that made it.
std::string stored_fingerprint(const StageResult& stage) {
    return sha256(stage.fingerprint + program_digest());
}

std::string file_stem(const StageResult& stage) {
    return std::string(file_prefix) + stage.name + "-" + stage.fingerprint.substr(0, digits_in_name) + "-";
}

std::string own_file_name(const StageResult& stage) {
    return file_stem(stage) + program_digest() + ".h5";
}

std::optional<ExitStatus> status_in_plan(const fs::path& plan, const std::string& fingerprint) {
    try {
        const ResultReader earlier(plan);
        const std::vector<std::string> known = earlier.dataset("/run/stages/fingerprint").texts();
        const std::size_t row = std::ranges::find(known, fingerprint) - known.begin();
        if (row < known.size()) {
            return static_cast<ExitStatus>(earlier.dataset("/run/stages/exit_status").integers().at(row));
        }
    } catch (const InputError&) {
        // There is no such file, or it is no plan.
    }
    return std::nullopt;
}

} // namespace

StageStore::StageStore(const fs::path& plan, bool resumes)
    : plan_(plan), folder_(destination_of(plan) += ".stages"), resumes_(resumes) {}

bool StageStore::find(StageResult& stage) const {
    if (const std::optional<ExitStatus> status = status_in_plan(plan_, stored_fingerprint(stage))) {
        stage.file = plan_;
        stage.status = *status;
    } else if (const std::optional<FinishedRun> finished = read_finished_run(file_for(stage))) {
        stage.file = file_for(stage);
        stage.status = finished->answer.status;
    }
    return !stage.file.empty();
}

bool StageStore::is_of_another_build(const StageResult& stage) const {
    return !is_in_earlier_plan(stage) && stage.file.filename() != own_file_name(stage);
}

fs::path StageStore::file_for(const StageResult& stage) const {
    const std::string own = own_file_name(stage);
    std::set<std::string> begun;
    std::error_code missing;
    for (fs::directory_iterator entry(folder_, missing); resumes_ && entry != fs::directory_iterator();
         entry.increment(missing)) {
        // The name of a journal starts with that of its result.
        const std::string name = entry->path().filename().string().substr(0, own.size());
        if (name.starts_with(file_stem(stage)) && name.ends_with(".h5")) {
            begun.insert(name);
        }
    }
    return folder_ / (begun.empty() || begun.contains(own) ? own : *begun.begin());
}

void StageStore::make_folder() const {
    if (std::error_code refused; !fs::create_directory(folder_, refused) && refused) {
        throw InputError({plan_.string()}, "cannot write the result: " + refused.message());
    }
}

void StageStore::remove_folder(bool is_joined) const noexcept {
    std::error_code ignored;
    for (fs::directory_iterator entry(folder_, ignored); is_joined && entry != fs::directory_iterator();
         entry.increment(ignored)) {
        if (entry->path().filename().string().starts_with(file_prefix)) {
            fs::remove_all(entry->path(), ignored);
        }
    }
    if (fs::is_directory(fs::symlink_status(folder_, ignored))) {
        fs::remove(folder_, ignored);
    }
}

void join_stages(ResultWriter& file, std::span<const PlanStage> stages,
                 std::span<const StageResult> results) {
    for (std::size_t index = 0; index < stages.size(); ++index) {
        const ResultReader source(results[index].file);
        for (const std::string_view group : stages[index].groups) {
            if (source.has(std::string(group))) {
                file.copy(source, std::string(group));
            }
        }
    }
    const std::string rows = "/run/stages/stage";
    file.write({rows, "text"}, column(results, &StageResult::name));
    file.write({"/run/stages/fingerprint", "text", rows}, column(results, stored_fingerprint));
    file.write({"/run/stages/exit_status", "1", rows}, column(results, [](const StageResult& stage) {
                   return static_cast<std::int32_t>(stage.status);
               }));
    file.write({"/run/stages/computed", "1", rows},
               column(results, [](const StageResult& stage) { return stage.was_computed ? 1 : 0; }));
    file.write({"/run/stages/seconds", "s", rows}, column(results, &StageResult::seconds));
}

} // namespace gridrisk
