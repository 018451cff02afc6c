#include "gridrisk/commands/plan/stage_results.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/io/sha256.hpp"
#include "gridrisk/engine/run_identity.hpp"
#include "gridrisk/engine/run_journal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view file_prefix = "stage-";
constexpr std::size_t digits_in_name = 16;

/// A later build may correct a result, so a finished plan is up to date only for the build that made it.
std::string stored_fingerprint(const StageResult& stage) {
    return sha256(stage.fingerprint + program_digest());
}

/// Those of a stage's journal and temporary file start with that of its result.
bool is_own_name(const std::string& name) {
    return name.find("-" + program_digest() + ".h5") != std::string::npos;
}

std::vector<fs::path> stage_files(const fs::path& folder, bool of_this_build) {
    std::vector<fs::path> files;
    std::error_code missing;
    for (fs::directory_iterator entry(folder, missing); entry != fs::directory_iterator();
         entry.increment(missing)) {
        const std::string name = entry->path().filename().string();
        if (name.starts_with(file_prefix) && is_own_name(name) == of_this_build) {
            files.push_back(entry->path());
        }
    }
    return files;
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
        // It is no plan.
    }
    return std::nullopt;
}

} // namespace

StageStore::StageStore(const fs::path& plan) : plan_(plan), folder_(destination_of(plan) += ".stages") {}

void StageStore::inspect() {
    try {
        ResultReader(plan_).verify();
        has_sound_plan_ = true;
    } catch (const InputError&) {
        // There is no such file, or none that can be trusted.
    }
    if (!stage_files(folder_, /*of_this_build=*/false).empty() &&
        stage_files(folder_, /*of_this_build=*/true).empty()) {
        warn_of_another_build(folder_);
    }
}

bool StageStore::find(StageResult& stage) const {
    if (const auto status =
            has_sound_plan_ ? status_in_plan(plan_, stored_fingerprint(stage)) : std::nullopt) {
        stage.file = plan_;
        stage.status = *status;
    } else if (const auto finished = read_finished_run(file_for(stage), /*verifies=*/!stage.was_computed)) {
        stage.file = file_for(stage);
        stage.status = finished->answer.status;
    }
    return !stage.file.empty();
}

fs::path StageStore::file_for(const StageResult& stage) const {
    return folder_ / fmt::format("{}{}-{}-{}.h5", file_prefix, stage.name,
                                 stage.fingerprint.substr(0, digits_in_name), program_digest());
}

void StageStore::make_folder() const {
    if (std::error_code refused; !fs::create_directory(folder_, refused) && refused) {
        throw InputError({plan_.string()}, "cannot write the result: " + refused.message());
    }
}

void StageStore::remove_folder(bool is_joined) const noexcept {
    std::error_code ignored;
    if (is_joined) {
        for (const fs::path& file : stage_files(folder_, /*of_this_build=*/true)) {
            fs::remove_all(file, ignored);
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
