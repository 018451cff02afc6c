#include "gridrisk/gridrisk.hpp"

#include "child_process.hpp"
#include "gridrisk/core/text.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <system_error>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

constexpr int bad_input_status = 2;

/// Found from where this library is, so that an installation can be moved.
fs::path find_program() {
    if (const char* named = std::getenv("GRIDRISK"); named != nullptr && *named != '\0') {
        return named;
    }
    if (Dl_info library; dladdr(reinterpret_cast<void*>(&find_program), &library) != 0) {
        std::error_code missing;
        const fs::path folder = fs::canonical(library.dli_fname, missing).parent_path();
        for (const fs::path& program : {folder / GRIDRISK_PROGRAM_FOLDER / "gridrisk", folder / "gridrisk"}) {
            if (fs::is_regular_file(program, missing)) {
                return program;
            }
        }
    }
    return "gridrisk";
}

/// The engine's own message, without the lines around it that a launcher adds.
std::string error_in(const std::string& messages) {
    constexpr std::string_view mark = "\nerror: ";
    const std::string lines = "\n" + messages;
    const std::size_t at = lines.rfind(mark);
    return at == std::string::npos
               ? messages
               : lines.substr(at + mark.size(), lines.find('\n', at + 1) - at - mark.size());
}

} // namespace

StudyFile::StudyFile(const fs::path& path) {
    if (std::error_code missing; !fs::exists(path, missing)) {
        throw Error(printable(path.string()) + ": there is no such file");
    }
    path_ = fs::absolute(path);
}

StudyFile& StudyFile::set(const std::string& key, const std::string& value) {
    settings_.push_back("--set=" + key + "=" + value);
    return *this;
}

StudyFile& StudyFile::launch_with(std::vector<std::string> launcher) {
    launcher_ = std::move(launcher);
    return *this;
}

RunSummary StudyFile::check() const {
    return call("check", {});
}

RunSummary StudyFile::run(const std::string& command, const fs::path& result,
                          const std::vector<std::string>& options) const {
    std::vector<std::string> words = options;
    words.push_back("--output=" + result.string());
    return call(command, words);
}

RunSummary StudyFile::call(const std::string& command, const std::vector<std::string>& options) const {
    std::vector<std::string> words = launcher_;
    words.insert(words.end(), {find_program().string(), command, path_.string(), "--json"});
    words.insert(words.end(), settings_.begin(), settings_.end());
    words.insert(words.end(), options.begin(), options.end());

    EndedProcess ended;
    try {
        ended = run_child(words);
    } catch (const std::system_error& error) {
        throw Error("cannot run " + printable(words.front()) + ": " + error.code().message());
    }
    if (ended.status == bad_input_status) {
        throw Error(error_in(ended.err));
    }
    const auto status = static_cast<RunStatus>(ended.status);
    if (status != RunStatus::done && status != RunStatus::unsound && status != RunStatus::stopped) {
        throw Error(printable(words.front()) + " ended with status " + std::to_string(ended.status) + ": " +
                    ended.err);
    }
    return {status, std::move(ended.out), std::move(ended.err)};
}

} // namespace gridrisk
