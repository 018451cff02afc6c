#include "gridrisk/parallel/rank_journal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <system_error>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view turn_prefix = "turn-";
constexpr std::string_view rank_prefix = "rank-";

/// In order of their names. A folder that cannot be read has none.
std::vector<fs::path> entries(const fs::path& folder, std::string_view prefix) {
    std::vector<fs::path> found;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        if (entry->path().filename().string().starts_with(prefix)) {
            found.push_back(entry->path());
        }
    }
    std::ranges::sort(found);
    return found;
}

} // namespace

RankFolder::RankFolder(const fs::path& journal) : path_(fs::absolute(journal) += ".ranks") {}

std::vector<fs::path> RankFolder::files() const {
    std::vector<fs::path> found;
    for (const fs::path& turn : entries(path_, turn_prefix)) {
        std::ranges::move(entries(turn, rank_prefix), std::back_inserter(found));
    }
    return found;
}

const fs::path& RankFolder::turn() {
    if (turn_.empty()) {
        std::random_device chance;
        const fs::path name = path_ / fmt::format("{}{:08x}{:08x}", turn_prefix, chance(), chance());
        if (std::error_code refused; fs::create_directories(name, refused)) {
            turn_ = name;
        }
    }
    return turn_;
}

void RankFolder::remove() const noexcept {
    std::error_code ignored;
    for (const fs::path& file : files()) {
        fs::remove(file, ignored);
    }
    for (const fs::path& turn : entries(path_, turn_prefix)) {
        fs::remove(turn, ignored);
    }
    if (fs::is_directory(fs::symlink_status(path_, ignored))) {
        fs::remove(path_, ignored);
    }
}

RankJournal::RankJournal(const fs::path& turn, int rank, RecordStamp stamp)
    : path_(turn.empty() ? turn : turn / fmt::format("{}{}", rank_prefix, rank)), stamp_(stamp) {}

bool RankJournal::save(const TaskResult& result) {
    if (path_.empty()) {
        return false;
    }
    try {
        if (!file_) {
            end_ = file_.emplace(path_, RawFile::Access::write_or_create).size();
        }
        end_ = write_record(*file_, end_, stamp_, result);
        return true;
    } catch (const std::system_error&) {
        // Part of a record would hide those of later batches.
        if (std::error_code ignored; file_) {
            fs::resize_file(path_, end_, ignored);
        }
        path_.clear();
        return false;
    }
}

} // namespace gridrisk
