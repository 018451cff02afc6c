#include "gridrisk/engine/input_guard.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/sweep_axis.hpp"
#include "gridrisk/io/files/workbook.hpp"
#include "gridrisk/study/study.hpp"

#include <algorithm>
#include <functional>

namespace gridrisk {
namespace {

namespace fs = std::filesystem;
using Keys = std::span<const StudyKey>;
using Paths = std::vector<fs::path>;

void add_files_of_key(Paths& files, const Settings& settings, const std::string& key) {
    if (settings.has_value(key) && settings.type(key) == KeyType::file) {
        files.push_back(settings.path(key));
    } else if (settings.has_value(key) && settings.type(key) == KeyType::files) {
        std::ranges::copy(settings.paths(key), std::back_inserter(files));
    }
}

void add_files_of_keys(Paths& files, const Settings& settings, Keys keys) {
    for (const StudyKey& key : keys) {
        for (const std::string& name : settings.given(key.name)) {
            add_files_of_key(files, settings, name);
        }
    }
}

/// Those of a study's text, with the values that it sweeps over. What cannot be read names nothing.
void add_files_of_study(Paths& files, const std::function<TextFile()>& read, const fs::path& folder,
                        Keys keys) {
    Settings settings(keys, folder);
    try {
        settings.read_toml(read());
    } catch (const InputError&) {
        return;
    }
    add_files_of_keys(files, settings, keys);
    const AxisSource source{settings, settings.where("sweep.vary"), folder};
    for (const std::string& text : settings.texts("sweep.vary")) {
        try {
            const SweepAxis axis = read_grid_axis(text, source);
            Settings point = settings;
            for (const AxisValue& value : axis.values) {
                point.set(axis.key + "=" + value.given);
                add_files_of_key(files, point, axis.key);
            }
        } catch (const InputError&) {
            // Such as a range for a Latin hypercube, which has no files.
        }
    }
}

/// The input, the files that a run of it has read, and those that it names itself, which `--set` may have
/// hidden.
Paths files_of(const fs::path& input, const std::vector<std::string>& read, const StudyRequest& request) {
    const fs::path folder = (input.has_filename() ? input : input.parent_path()).parent_path();
    Paths files = column(read, [&](const std::string& name) { return folder / name; });
    files.push_back(input);
    if (InputLog unused; has_extension(input, "toml")) {
        add_files_of_study(
            files, [&] { return request.files->read(input, unused); }, folder, request.keys);
    }
    return files;
}

/// A folder that is named as a case stands for its tables, unless those that count are known from reading it.
bool is_table_of_unread_folder(const fs::path& output, const fs::path& folder, const Paths& files) {
    std::error_code missing;
    const auto is_inside = [&](const fs::path& file) {
        return has_extension(file, "csv") && !fs::relative(file, folder, missing).string().starts_with("..");
    };
    return fs::is_directory(folder, missing) && is_inside(output) && std::ranges::none_of(files, is_inside);
}

void refuse_if_among(const fs::path& output, const Paths& files) {
    const auto is_output = [&](const fs::path& file) {
        std::error_code missing;
        return fs::equivalent(output, split_sheet_path(file).file, missing) ||
               is_table_of_unread_folder(output, file, files);
    };
    if (std::ranges::any_of(files, is_output)) {
        throw InputError({output.string()}, "is an input of this study; name another file with -o");
    }
}

bool is_taken(const fs::path& path) {
    std::error_code missing;
    return fs::exists(path, missing);
}

} // namespace

void refuse_to_replace_input(const fs::path& output, const Study& study, const StudyRequest& request) {
    if (is_taken(output)) {
        Paths files = files_of(request.input, column(study.inputs, &InputChecksum::file), request);
        add_files_of_keys(files, *study.settings, request.keys);
        refuse_if_among(output, files);
    }
}

void refuse_to_replace_input(const fs::path& output, const ResultReader& result,
                             const StudyRequest& request) {
    if (!is_taken(output) || !result.has("/run/input")) {
        return;
    }
    const fs::path recorded = fs::path(result.dataset("/run/input").texts().at(0)).lexically_normal();
    const fs::path input = recorded.has_filename() ? recorded : recorded.parent_path();
    TextFile resolved{result.name(), result.dataset("/study/resolved").texts().at(0), {}};
    // The study may have been moved or copied since, most likely to one of these.
    for (const fs::path& folder :
         {input.parent_path(), fs::path(result.name()).parent_path(), fs::path(), output.parent_path()}) {
        if (folder == input.parent_path() || is_taken(folder / input.filename())) {
            Paths files =
                files_of(folder / input.filename(), result.dataset("/study/inputs/file").texts(), request);
            add_files_of_study(
                files, [&] { return resolved; }, folder, request.keys);
            refuse_if_among(output, files);
        }
    }
}

} // namespace gridrisk
