#pragma once

#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run_record.hpp"
#include "gridrisk/parallel/journal.hpp"
#include "gridrisk/parallel/stop_request.hpp"

#include <optional>

namespace gridrisk {

/// Rank 0's claim on a result's name: decides what becomes of the journal and the result that earlier runs
/// left there, and tells the user what is saved if this run does not finish.
class RunJournal {
public:
    /// Throws `InputError` rather than mix two studies, or lose work without `--force`.
    RunJournal(const std::filesystem::path& result, const Request& request, const std::string& identity);
    RunJournal(const RunJournal&) = delete;
    RunJournal& operator=(const RunJournal&) = delete;
    ~RunJournal();

    /// Set if `--resume` found this very run complete, which leaves nothing to do.
    const std::optional<Answer>& earlier_answer() const { return earlier_answer_; }
    Journal& journal() { return *journal_; }

    /// For when the result has its name.
    void discard();

private:
    void inspect_result(const std::filesystem::path& result, const std::string& identity, bool may_replace);
    void open_journal(const Request& request, const std::string& identity);
    std::string saved_work() const;

    Journal usual_;              ///< `FILE.journal`, whose lock is the claim.
    std::optional<Journal> own_; ///< Beside it, if it has another build's work.
    Journal* journal_ = &usual_;
    std::optional<Answer> earlier_answer_;
    std::optional<ShutdownHook> shutdown_hook_; ///< Set while there is a run to resume.
};

} // namespace gridrisk
