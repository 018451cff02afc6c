#include "child_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace gridrisk {
namespace {

constexpr int signal_status = 128;

/// A file in memory. Unlike a pipe it never fills, so the child cannot block on it.
class CapturedStream {
public:
    CapturedStream() {
        if (descriptor_ < 0) {
            throw std::system_error(errno, std::generic_category());
        }
    }
    CapturedStream(const CapturedStream&) = delete;
    CapturedStream& operator=(const CapturedStream&) = delete;
    ~CapturedStream() { close(descriptor_); }

    int descriptor() const { return descriptor_; }

    std::string text() const {
        std::string all;
        std::array<char, 4096> piece{};
        for (ssize_t count = 0;
             (count = pread(descriptor_, piece.data(), piece.size(), static_cast<off_t>(all.size()))) > 0;) {
            all.append(piece.data(), count);
        }
        return all;
    }

private:
    int descriptor_ = memfd_create("gridrisk", MFD_CLOEXEC);
};

} // namespace

EndedProcess run_child(std::vector<std::string> words) {
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t index = 0; index < words.size(); ++index) {
        arguments[index] = words[index].data();
    }
    const CapturedStream out;
    const CapturedStream err;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, out.descriptor(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, err.descriptor(), STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    pid_t child = 0;
    const int refusal = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (refusal != 0) {
        throw std::system_error(refusal, std::generic_category());
    }

    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            throw std::system_error(errno, std::generic_category());
        }
    }
    return {WIFEXITED(status) ? WEXITSTATUS(status) : signal_status + WTERMSIG(status), out.text(),
            err.text()};
}

} // namespace gridrisk
