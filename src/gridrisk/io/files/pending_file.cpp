#include "gridrisk/io/files/pending_file.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <memory>
#include <mutex>
#include <tuple>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

std::atomic<const char*> unfinished = nullptr;

void remove_unfinished() {
    if (const char* path = unfinished.load()) {
        unlink(path);
    }
}

void remove_unfinished_and_die(int signal) {
    remove_unfinished();
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

void watch_for_sudden_ends() {
    std::at_quick_exit(remove_unfinished);
    for (const int signal : {SIGHUP, SIGINT, SIGPIPE, SIGTERM}) {
        if (const auto before = std::signal(signal, remove_unfinished_and_die); before != SIG_DFL) {
            std::signal(signal, before);
        }
    }
}

/// Returns false, with `errno` set, if the file exists or cannot be made.
bool create_new(const fs::path& path, mode_t mode) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    return descriptor >= 0 && close(descriptor) == 0;
}

/// For a complete result that could not get its own name.
fs::path kept_name(fs::path temporary) {
    return temporary.replace_extension("kept");
}

} // namespace

void refuse_unless_free(const fs::path& target, bool may_replace) {
    std::error_code ignored;
    const fs::file_status status = fs::status(target, ignored);
    if (!target.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
        throw InputError({target.string()}, "is a folder or a device; expected a file name for the result");
    }
    if (fs::exists(fs::symlink_status(target, ignored)) && !may_replace) {
        throw InputError({target.string()},
                         "exists already; replace it with --force, or name another with -o");
    }
}

bool sync_to_disk(const fs::path& path) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    const bool synced = fdatasync(descriptor) == 0;
    return close(descriptor) == 0 && synced;
}

void take_over_access(const fs::path& old_file, const fs::path& new_file) {
    // A file system that has no modes, or a group that is not the user's, is no reason to lose a result.
    if (struct stat old{}; stat(old_file.c_str(), &old) == 0) {
        std::ignore = chown(new_file.c_str(), static_cast<uid_t>(-1), old.st_gid);
        chmod(new_file.c_str(), old.st_mode & ACCESSPERMS);
    }
}

fs::path destination_of(const fs::path& target) {
    std::error_code missing;
    const fs::path linked = fs::is_symlink(target, missing) ? fs::canonical(target, missing) : target;
    return missing ? target : linked;
}

void remove_abandoned_temporaries(const fs::path& target) {
    const fs::path destination = destination_of(target);
    std::error_code ignored;
    for (const fs::path& file : fs::directory_iterator(fs::absolute(destination).parent_path(), ignored)) {
        const std::string number = file.stem().extension().string();
        if (file.extension() == ".tmp" && file.stem().stem() == destination.filename() && number.size() > 1 &&
            number.find_first_not_of("0123456789", 1) == std::string::npos) {
            fs::remove(file, ignored);
        }
    }
}

PendingFile::PendingFile(fs::path target, bool may_replace)
    : target_(std::move(target)), may_replace_(may_replace) {
    refuse_unless_free(target_, may_replace_);
    destination_ = destination_of(target_);
    static std::once_flag once;
    std::call_once(once, watch_for_sudden_ends);

    // What replaces a private file is never open to others meanwhile.
    struct stat old {};
    const mode_t mode =
        stat(destination_.c_str(), &old) == 0 ? (old.st_mode & 0666U) | S_IRUSR | S_IWUSR : 0666;
    for (int number = getpid();; ++number) {
        temporary_ = fmt::format("{}.{}.tmp", destination_.string(), number);
        if (std::error_code unreadable; fs::exists(kept_name(temporary_), unreadable)) {
            continue;
        }
        if (create_new(temporary_, mode)) {
            break;
        }
        if (errno != EEXIST) {
            throw InputError({target_.string()},
                             fmt::format("cannot write the result: {}", std::strerror(errno)));
        }
    }
    unfinished = temporary_.c_str();
}

PendingFile::~PendingFile() {
    unfinished = nullptr;
    if (!keep_) {
        unlink(temporary_.c_str());
    }
}

void PendingFile::commit() {
    std::error_code error;
    const bool is_taken = fs::exists(fs::symlink_status(destination_, error));
    if (is_taken && may_replace_) {
        // The old result goes only when a power cut can no longer take the new one.
        if (!sync_to_disk(temporary_)) {
            throw std::runtime_error(
                fmt::format("{}: cannot write the result: {}", target_.string(), std::strerror(errno)));
        }
        take_over_access(destination_, temporary_);
    }
    unfinished = nullptr;
    keep_ = true;
    std::string cause = "appeared during the run, and is left as it is";
    if (!is_taken || may_replace_) {
        fs::rename(temporary_, destination_, error);
        if (!error) {
            return;
        }
        cause = error.message();
    }
    // Under its temporary name, the next run would take it for abandoned.
    const fs::path kept = kept_name(temporary_);
    fs::rename(temporary_, kept, error);
    throw InputError({target_.string()}, fmt::format("{}; this run's complete result is in {}", cause,
                                                     (error ? temporary_ : kept).string()));
}

void write_whole_file(const fs::path& target, bool may_replace,
                      const std::function<void(std::ostream&)>& write) {
    // A result may be pending too, and is watched again afterwards.
    const std::unique_ptr<const char, void (*)(const char*)> result(
        unfinished.load(), [](const char* path) { unfinished = path; });
    PendingFile pending(target, may_replace);
    std::ofstream file(pending.temporary(), std::ios::binary);
    write(file);
    file.close();
    if (!file) {
        throw std::system_error(errno, std::generic_category(),
                                printable(target.string()) + ": cannot write");
    }
    pending.commit();
}

} // namespace gridrisk
