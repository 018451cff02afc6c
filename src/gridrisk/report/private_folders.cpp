#include "gridrisk/report/private_folders.hpp"

#include "gridrisk/core/ranges.hpp"

#include <algorithm>
#include <functional>

namespace gridrisk {

PrivateFolders::PrivateFolders(const ResultReader& result) {
    add_folder_of(std::filesystem::absolute(result.name()));
    for (const char* path : {"/run/input", "/run/output", "/study/inputs/file"}) {
        if (result.has(path)) {
            for (const std::string& file : result.dataset(path).texts()) {
                add_folder_of(file);
            }
        }
    }
    // The keys also name files that this command did not read.
    const std::string keys =
        result.has("/study/resolved") ? result.dataset("/study/resolved").texts().at(0) : "";
    for (std::size_t at = keys.find("\"/"); at != std::string::npos; at = keys.find("\"/", at + 1)) {
        add_folder_of(keys.substr(at + 1, keys.find('"', at + 1) - at - 1));
    }
    std::ranges::sort(folders_, std::greater(), &std::string::size);
}

void PrivateFolders::add_folder_of(const std::filesystem::path& file) {
    for (const std::filesystem::path& form : {file, file.lexically_normal()}) {
        const std::string folder =
            (form.has_filename() ? form : form.parent_path()).parent_path().string() + "/";
        if (file.is_absolute() && folder != "//" && !contains(folders_, folder)) {
            folders_.push_back(folder);
        }
    }
}

std::string PrivateFolders::removed_from(std::string text) const {
    for (const std::string& folder : folders_) {
        for (std::size_t at = text.find(folder); at != std::string::npos; at = text.find(folder, at)) {
            text.erase(at, folder.size());
        }
    }
    return text;
}

} // namespace gridrisk
