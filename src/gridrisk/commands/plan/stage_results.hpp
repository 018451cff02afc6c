#pragma once

#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/commands/plan/plan_stages.hpp"

#include <optional>

namespace gridrisk {

struct StageResult {
    std::string name;
    std::string fingerprint;    ///< Of its inputs.
    std::filesystem::path file; ///< That has its groups: an earlier plan, or the stage's own result.
    ExitStatus status = ExitStatus::done;
    bool was_computed = false; ///< By this run.
    double seconds = 0;
};

/// Where the stages of one plan are kept: in that plan's earlier result, and until they are joined in the
/// folder `FILE.stages`. Rank 0 alone asks.
class StageStore {
public:
    explicit StageStore(const std::filesystem::path& plan);

    /// Comes first. Passes over an earlier plan that is damaged, and warns of stages that another build left.
    void inspect();
    /// Fills in `file` and `status`, if a stage with this name and fingerprint is finished.
    bool find(StageResult& stage) const;
    bool is_in_earlier_plan(const StageResult& stage) const { return stage.file == plan_; }
    /// Where a stage that is not found is to write.
    std::filesystem::path file_for(const StageResult& stage) const;

    /// Throws `InputError` if it cannot.
    void make_folder() const;
    /// If it is empty, once this build's stages are taken out because they are joined.
    void remove_folder(bool is_joined) const noexcept;

private:
    std::filesystem::path plan_;
    std::filesystem::path folder_;
    bool has_sound_plan_ = false;
};

/// Copies each stage's groups, and writes the table `/run/stages`.
void join_stages(ResultWriter& file, std::span<const PlanStage> stages, std::span<const StageResult> results);

} // namespace gridrisk
