#include "gridrisk/study/study.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/files/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridrisk {
namespace {

TextFile read_named_file(Study& study, std::string_view key, const std::string& name,
                         const std::filesystem::path& path, InputLog& log) {
    require_file(*study.settings, key, name, path);
    TextFile file = study.files->read(path, log);
    if (std::ranges::count(study.inputs, name, &InputChecksum::file) == 0) {
        study.inputs.push_back({name, file.sha256});
    }
    return file;
}

/// The register is an input of any run whose names were looked for in it.
void note_register(Study& study) {
    constexpr std::string_view key = "health.assets";
    if (uses_asset_ids(study.system.network) && study.files &&
        std::ranges::count(study.inputs, study.settings->text(key), &InputChecksum::file) == 0) {
        InputLog unused;
        read_study_file(study, key, unused);
    }
}

} // namespace

Study load_study_keys(const StudyRequest& request) {
    const std::filesystem::path input =
        request.input.has_filename() ? request.input : request.input.parent_path();
    const SourceLine where{printable(input.string())};
    std::error_code unreadable;
    const bool is_folder = std::filesystem::is_directory(input, unreadable);
    Study study;
    study.name =
        (is_folder ? std::filesystem::canonical(input, unreadable).filename() : input.stem()).string();
    study.files = request.files;
    InputLog log;
    Settings settings = study.files->parsed("keys", log, study.inputs, [&] {
        Settings own(request.keys, input.parent_path());
        if (has_extension(input, "toml")) {
            const TextFile file = study.files->read(input, log);
            study.inputs.push_back({input.filename().string(), file.sha256});
            own.read_toml(file);
        } else if (case_format(input) || is_folder) {
            own.set_file("network.file", input, where);
        } else {
            throw InputError(
                where, fmt::format("cannot tell what this is; expected a study (.toml), {}", network_kinds));
        }
        return own;
    });
    for (const std::string& assignment : request.overrides) {
        settings.set(assignment);
    }
    study.assumptions = settings.texts("study.assumptions");
    study.settings = std::make_shared<const Settings>(std::move(settings));
    add_notices(study, log);
    return study;
}

Study load_study_without_network(const StudyRequest& request) {
    if (!has_extension(request.input, "toml")) {
        throw InputError({printable(request.input.string())},
                         "this command needs a study; expected a .toml file");
    }
    return load_study_keys(request);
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
    note_register(study);
    study.assumptions.insert(study.assumptions.end(), log.assumptions.begin(), log.assumptions.end());
    study.warnings.insert(study.warnings.end(), log.warnings.begin(), log.warnings.end());
}

void adopt_notices(Study& study, const Study& other) {
    for (const InputChecksum& input : other.inputs) {
        if (std::ranges::count(study.inputs, input.file, &InputChecksum::file) == 0) {
            study.inputs.push_back(input);
        }
    }
    for (const auto sentences : {&Study::assumptions, &Study::warnings}) {
        std::ranges::copy_if(other.*sentences, std::back_inserter(study.*sentences),
                             [&](const std::string& each) { return !contains(study.*sentences, each); });
    }
}

void require_file(const Settings& settings, std::string_view key, const std::string& name,
                  const std::filesystem::path& path) {
    const std::filesystem::path file = split_sheet_path(path).file;
    if (std::error_code unreadable; !std::filesystem::exists(file, unreadable)) {
        throw InputError(settings.where(key), fmt::format("{} is {}, but there is no file {}", printable(key),
                                                          in_quotes(name), printable(file.string())));
    }
}

std::size_t study_bytes(const Study& study, bool has_own_factors) {
    constexpr std::size_t bytes_per_element = 400;
    constexpr std::size_t bytes_per_time = 64;
    const Network& network = study.system.network;
    const Profiles& profiles = study.system.profiles;
    const std::size_t elements = network.buses.size() + network.branches.size() + network.generators.size() +
                                 2 * study.contingencies.size();
    const std::size_t flow_columns = profiles.names.size() + (has_own_factors ? network.buses.size() : 0);
    return bytes_per_element * elements + bytes_per_time * profiles.times.size() +
           study.system.commitment.on.size() +
           sizeof(double) * (profiles.factors.size() + network.branches.size() * flow_columns);
}

bool has_extension(const std::filesystem::path& path, std::string_view extension) {
    return folded(path.extension().string()) == extension;
}

std::optional<CaseFormat> case_format(const std::filesystem::path& file) {
    const std::string extension = folded(file.extension().string());
    return extension == "m"     ? std::optional(CaseFormat::matpower_text)
           : extension == "mat" ? std::optional(CaseFormat::matpower_binary)
           : extension == "raw" ? std::optional(CaseFormat::psse_raw)
                                : std::nullopt;
}

void require_costs_of_severity(const Study& study) {
    if (study.system.rules.severity == Severity::cost) {
        require_costs(study);
    }
}

void require_costs(const Study& study) {
    if (!study.has_costs) {
        throw InputError({study.network_file},
                         "there are no generator costs, which this command needs; expected "
                         "mpc.gencost, or a table of costs as costs.file, with a row for each generator");
    }
}

} // namespace gridrisk
