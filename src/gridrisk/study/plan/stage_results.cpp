#include "gridrisk/study/plan/stage_results.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/study/run/run_record.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view file_prefix = "stage-";
constexpr std::size_t digits_in_name = 16;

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

StageStore::StageStore(const fs::path& plan) : plan_(plan), folder_(destination_of(plan) += ".stages") {}

bool StageStore::find(StageResult& stage) const {
    if (const std::optional<ExitStatus> status = status_in_plan(plan_, stage.fingerprint)) {
        stage.file = plan_;
        stage.status = *status;
    } else if (const std::optional<FinishedRun> finished = read_finished_run(file_for(stage))) {
        stage.file = file_for(stage);
        stage.status = finished->answer.status;
    }
    return !stage.file.empty();
}

fs::path StageStore::file_for(const StageResult& stage) const {
    return folder_ / (std::string(file_prefix) + stage.name + "-" +
                      stage.fingerprint.substr(0, digits_in_name) + ".h5");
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
    file.write({"/run/stages/fingerprint", "text", rows}, column(results, &StageResult::fingerprint));
    file.write({"/run/stages/exit_status", "1", rows}, column(results, [](const StageResult& stage) {
                   return static_cast<std::int32_t>(stage.status);
               }));
    file.write({"/run/stages/computed", "1", rows},
               column(results, [](const StageResult& stage) { return stage.was_computed ? 1 : 0; }));
    file.write({"/run/stages/seconds", "s", rows}, column(results, &StageResult::seconds));
}

} // namespace gridrisk
