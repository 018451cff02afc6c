#include "gridrisk/engine/run_journal.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/run_identity.hpp"
#include "gridrisk/io/files/pending_file.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t changes_listed = 8;

fs::path journal_path(const fs::path& result, const Request& request) {
    refuse_unless_free(result, request.force || request.resume);
    return destination_of(result) += ".journal";
}

/// Builds may compute a task differently, so none takes up another's.
void warn_of_another_build(const fs::path& saved_work) {
    print_notice("warning", saved_work.string() +
                                ": another build of gridrisk began this run, so it starts afresh. "
                                "That work is left whole, for that build to go on with or for you to delete");
}

} // namespace

RunJournal::RunJournal(const fs::path& result, const Request& request, const std::string& identity)
    : usual_(journal_path(result, request)) {
    if (usual_.is_exclusive()) {
        remove_abandoned_temporaries(result);
    } else if (!request.quiet) {
        print_notice("warning", usual_.path().string() +
                                    ": this file system has no locks, so nothing keeps a second run off it");
    }
    const bool is_of_another_build =
        usual_.has_other_format() || (usual_.tasks() > 0 && !are_of_one_build(usual_.identity(), identity));
    const fs::path beside = destination_of(result) += "." + program_digest() + ".journal";
    if (std::error_code missing; is_of_another_build || fs::exists(beside, missing)) {
        journal_ = &own_.emplace(beside);
    }
    if (std::error_code missing; request.resume && fs::exists(result, missing)) {
        inspect_result(result, identity, request.force);
    }
    if (earlier_answer_) {
        if (!request.quiet) {
            print_notice("resumed", result.string() + " is complete already");
        }
        // A run that was killed just after naming its result leaves the journal.
        if (journal_->identity() == identity) {
            journal_->remove();
        }
        return;
    }
    if (is_of_another_build && !journal_->holds_work()) {
        warn_of_another_build(usual_.path());
    }
    open_journal(request, identity);
    shutdown_hook_.emplace([this] {
        usual_.remove_if_empty();
        journal_->remove_if_empty();
        return journal_->holds_work() ? saved_work() : "this run had finished no task";
    });
}

RunJournal::~RunJournal() {
    if (shutdown_hook_ && journal_->holds_work()) {
        print_notice("saved", saved_work());
    }
}

void RunJournal::inspect_result(const fs::path& result, const std::string& identity, bool may_replace) {
    std::string objection = "is damaged, or not a result that can be compared with this run";
    if (const std::optional<FinishedRun> finished = read_finished_run(result)) {
        const std::vector<std::string> changes = identity_changes(finished->identity, identity);
        if (changes.empty()) {
            earlier_answer_ = finished->answer;
            return;
        }
        objection = "comes from another run: " + listed(changes, changes_listed);
    }
    if (!may_replace) {
        throw InputError({result.string()}, "exists already, and " + objection +
                                                "; replace it with --force, or name another with -o");
    }
}

void RunJournal::open_journal(const Request& request, const std::string& identity) {
    const SourceLine where{journal_->path().string()};
    const std::string work =
        journal_->defect().empty() ? counted(journal_->tasks(), "finished task") : "the work";
    if (!journal_->holds_work()) {
        journal_->start_afresh(identity);
    } else if (request.resume) {
        const std::string objection =
            journal_->defect().empty()
                ? listed(identity_changes(journal_->identity(), identity), changes_listed)
                : journal_->defect();
        if (!objection.empty()) {
            throw InputError(where, "cannot be resumed: " + objection +
                                        "; to start afresh, give --force without --resume");
        }
        journal_->resume();
        if (!request.quiet) {
            print_notice("resumed", work + " from " + where.file);
        }
    } else if (request.force) {
        print_notice("warning", where.file + ": --force without --resume discards " + work + " in it");
        journal_->start_afresh(identity);
    } else {
        throw InputError(where, "holds " + work +
                                    " of a run that was stopped; go on with --resume, or start afresh with "
                                    "--force");
    }
}

std::string RunJournal::saved_work() const {
    return fmt::format("{} holds {}; go on with the same command and --resume", journal_->path().string(),
                       counted(journal_->tasks(), "finished task"));
}

void RunJournal::discard() {
    shutdown_hook_.reset();
    journal_->remove();
}

} // namespace gridrisk
