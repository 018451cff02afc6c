#include "support/sandbox.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>
#include <system_error>

namespace gridrisk::testing {
namespace {

namespace fs = std::filesystem;

// Only a hang takes this long. The sanitizers slow the program about tenfold.
#ifdef __SANITIZE_ADDRESS__
constexpr const char* patience_seconds = "1000";
#else
constexpr const char* patience_seconds = "100";
#endif

void expect_zero(int code, const char* what) {
    if (code != 0) {
        throw std::system_error(code, std::generic_category(), what);
    }
}

std::string contents(const fs::path& file) {
    std::ostringstream text;
    text << std::ifstream(file, std::ios::binary).rdbuf();
    return text.str();
}

Words clean_environment() {
    constexpr std::array dropped{"OMPI_", "OPAL_", "ORTE_", "PMIX_", "PMI_", "HWLOC_", "OMP_", "SLURM_"};
    Words kept{"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"};
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view setting = *entry;
        if (std::ranges::none_of(dropped, [&](const char* prefix) { return setting.starts_with(prefix); })) {
            kept.emplace_back(setting);
        }
    }
    return kept;
}

std::vector<char*> pointers_to(Words& words) {
    std::vector<char*> pointers(words.size() + 1, nullptr);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

class Redirections {
public:
    Redirections() { expect_zero(posix_spawn_file_actions_init(&actions_), "preparing a process"); }
    Redirections(const Redirections&) = delete;
    Redirections& operator=(const Redirections&) = delete;
    ~Redirections() { posix_spawn_file_actions_destroy(&actions_); }

    void open(int descriptor, const fs::path& file, int flags) {
        expect_zero(posix_spawn_file_actions_addopen(&actions_, descriptor, file.c_str(), flags, 0600),
                    "redirecting a process");
    }
    const posix_spawn_file_actions_t* get() const { return &actions_; }

private:
    posix_spawn_file_actions_t actions_{};
};

} // namespace

Words Finished::err_lines(const std::string& prefix) const {
    Words lines = split(err, '\n');
    std::erase_if(lines, [&](const std::string& line) { return !line.starts_with(prefix); });
    return lines;
}

Words split(const std::string& text, char separator) {
    Words parts;
    std::istringstream in(text);
    for (std::string part; std::getline(in, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

Words operator+(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::string gridrisk_path() {
    return GRIDRISK_EXECUTABLE;
}

Words mpirun(int ranks) {
    return split("mpirun --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo "
                 "--mca odls_base_sigkill_timeout 0 -n " +
                     std::to_string(ranks),
                 ' ');
}

Sandbox::Sandbox() {
    std::string pattern = (fs::temp_directory_path() / "gridrisk-test-XXXXXX").string();
    expect_zero(mkdtemp(pattern.data()) == nullptr ? errno : 0, "making a temporary folder");
    root_ = pattern;
    fs::create_directory(path());
}

Sandbox::~Sandbox() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
}

void Sandbox::write(const std::string& name, const std::string& text) const {
    fs::create_directories(path(name).parent_path());
    std::ofstream(path(name), std::ios::binary) << text;
}

std::string Sandbox::read(const std::string& name) const {
    return contents(path(name));
}

Words Sandbox::files() const {
    Words names;
    for (const auto& entry : fs::directory_iterator(path())) {
        names.push_back(entry.path().filename().string());
    }
    std::ranges::sort(names);
    return names;
}

Finished Sandbox::run(const Words& command) const {
    Redirections streams;
    streams.open(STDIN_FILENO, "/dev/null", O_RDONLY);
    streams.open(STDOUT_FILENO, root_ / "out", O_WRONLY | O_CREAT | O_TRUNC);
    streams.open(STDERR_FILENO, root_ / "err", O_WRONLY | O_CREAT | O_TRUNC);

    // Its own TMPDIR keeps two mpiruns from racing to make and remove one session folder.
    Words arguments = Words{"env",     "--chdir",        path().string(), "TMPDIR=" + root_.string(),
                            "timeout", "--kill-after=5", patience_seconds} +
                      command;
    Words environment = clean_environment();
    pid_t child = 0;
    expect_zero(posix_spawnp(&child, "env", streams.get(), nullptr, pointers_to(arguments).data(),
                             pointers_to(environment).data()),
                "starting a process");
    int status = 0;
    expect_zero(waitpid(child, &status, 0) < 0 ? errno : 0, "waiting for a process");
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents(root_ / "out"),
            contents(root_ / "err")};
}

} // namespace gridrisk::testing
