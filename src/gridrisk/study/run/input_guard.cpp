#include "gridrisk/study/run/input_guard.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/io/workbook.hpp"

#include <algorithm>

namespace gridrisk {

namespace fs = std::filesystem;

void refuse_to_replace_input(const fs::path& output, const Study& study, const fs::path& input) {
    const fs::path folder = (input.has_filename() ? input : input.parent_path()).parent_path();
    const auto is_output = [&](const fs::path& file) {
        std::error_code missing;
        return fs::equivalent(output, file, missing);
    };
    if (is_output(input) || std::ranges::any_of(study.inputs, [&](const InputChecksum& named) {
            return is_output(split_sheet_path(folder / named.file).file);
        })) {
        throw InputError({output.string()}, "is an input of this study; name another file with -o");
    }
}

} // namespace gridrisk
