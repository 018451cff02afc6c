#include "gridrisk/study/run/run_journal.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/notice.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/study/run/run_identity.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t changes_listed = 8;

fs::path journal_path(const fs::path& result, const CommonOptions& options) {
    refuse_unless_free(result, options.force || options.resume);
    return destination_of(result) += ".journal";
}

} // namespace

RunJournal::RunJournal(const fs::path& result, const CommonOptions& options, const std::string& identity)
    : journal_(journal_path(result, options)) {
    if (journal_.is_exclusive()) {
        remove_abandoned_temporaries(result);
    } else if (!options.quiet) {
        print_notice("warning", journal_.path().string() +
                                    ": this file system has no locks, so nothing keeps a second run off it");
    }
    if (std::error_code missing; options.resume && fs::exists(result, missing)) {
        inspect_result(result, identity, options.force);
    }
    if (earlier_answer_) {
        if (!options.quiet) {
            print_notice("resumed", result.string() + " is complete already");
        }
        // A run that was killed just after naming its result leaves the journal.
        if (journal_.identity().starts_with(identity)) {
            journal_.remove();
        }
        return;
    }
    open_journal(options, identity + build_identity());
    stop_notice_.emplace([this] {
        journal_.remove_if_empty();
        return journal_.holds_work() ? saved_work() : "this run had finished no task";
    });
}

RunJournal::~RunJournal() {
    if (stop_notice_ && journal_.holds_work()) {
        print_notice("saved", saved_work());
    }
}

void RunJournal::inspect_result(const fs::path& result, const std::string& identity, bool may_replace) {
    std::string objection = "is not a result that can be compared with this run";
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

void RunJournal::open_journal(const CommonOptions& options, const std::string& identity) {
    const SourceLine where{journal_.path().string()};
    const std::string work =
        journal_.defect().empty() ? counted(journal_.tasks(), "finished task") : "the work";
    if (!journal_.holds_work()) {
        journal_.start_afresh(identity);
    } else if (options.resume) {
        const std::string objection =
            journal_.defect().empty()
                ? listed(identity_changes(without_program(journal_.identity()), without_program(identity)),
                         changes_listed)
                : journal_.defect();
        if (!objection.empty()) {
            throw InputError(where, "cannot be resumed: " + objection +
                                        "; to start afresh, give --force without --resume");
        }
        journal_.resume();
        if (!options.quiet) {
            print_notice("resumed", work + " from " + where.file);
        }
        if (const auto changes = identity_changes(journal_.identity(), identity); !changes.empty()) {
            print_notice(
                "warning",
                where.file +
                    ": another gridrisk began this run, and its finished tasks are taken as they are: " +
                    listed(changes, changes_listed));
        }
    } else if (options.force) {
        print_notice("warning", where.file + ": --force without --resume discards " + work + " in it");
        journal_.start_afresh(identity);
    } else {
        throw InputError(where, "holds " + work +
                                    " of a run that was stopped; go on with --resume, or start afresh with "
                                    "--force");
    }
}

std::string RunJournal::saved_work() const {
    return fmt::format("{} holds {}; go on with the same command and --resume", journal_.path().string(),
                       counted(journal_.tasks(), "finished task"));
}

void RunJournal::discard() {
    stop_notice_.reset();
    journal_.remove();
}

} // namespace gridrisk
