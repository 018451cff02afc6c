#pragma once

#include "gridrisk/result/result_reader.hpp"

#include <string>
#include <vector>

namespace gridrisk {

/// The folders of a run's files, whose absolute paths tell of the user and the machine.
class PrivateFolders {
public:
    explicit PrivateFolders(const ResultReader& result);

    /// A text of the result, with each file in those folders called by its name alone.
    std::string removed_from(std::string text) const;

private:
    void add_folder_of(const std::filesystem::path& file);

    std::vector<std::string> folders_; ///< Each ends in a slash. The longest come first.
};

} // namespace gridrisk
