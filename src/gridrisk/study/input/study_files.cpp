#include "gridrisk/study/input/study_files.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/study/load/network_input.hpp"
#include "gridrisk/study/study_keys.hpp"

namespace gridrisk {
namespace {

TextFile read_named_file(Study& study, std::string_view key, const std::string& name,
                         const std::filesystem::path& path, InputLog& log) {
    require_file(*study.settings, key, name, path);
    TextFile file = read_text_file(path, log);
    study.inputs.push_back({name, file.sha256});
    return file;
}

} // namespace

Study load_study_keys(const std::filesystem::path& input, const std::vector<std::string>& overrides) {
    if (folded(input.extension().string()) != "toml") {
        throw InputError({printable(input.string())}, "this command needs a study; expected a .toml file");
    }
    InputLog log;
    const TextFile file = read_text_file(input, log);
    Settings settings(study_keys(), input.parent_path());
    settings.read_toml(file);
    for (const std::string& assignment : overrides) {
        settings.set(assignment);
    }
    Study study;
    study.name = input.stem().string();
    study.inputs.push_back({input.filename().string(), file.sha256});
    study.assumptions = settings.texts("study.assumptions");
    study.resolved_toml = settings.to_toml();
    study.settings = std::make_shared<const Settings>(std::move(settings));
    add_notices(study, log);
    return study;
}

TextFile read_study_file(Study& study, std::string_view key, InputLog& log) {
    return read_named_file(study, key, study.settings->text(key), study.settings->path(key), log);
}

std::vector<TextFile> read_study_files(Study& study, std::string_view key, InputLog& log) {
    std::vector<TextFile> files;
    for (const std::filesystem::path& path : study.settings->paths(key)) {
        files.push_back(read_named_file(study, key, study.settings->texts(key)[files.size()], path, log));
    }
    return files;
}

void add_notices(Study& study, const InputLog& log) {
    study.assumptions.insert(study.assumptions.end(), log.assumptions.begin(), log.assumptions.end());
    study.warnings.insert(study.warnings.end(), log.warnings.begin(), log.warnings.end());
}

} // namespace gridrisk
