#pragma once

#include "gridrisk/grid/contingency.hpp"
#include "gridrisk/grid/failure_process.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/input_cache.hpp"

#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace gridrisk {

/// Where a study comes from.
struct StudyRequest {
    std::filesystem::path input = {};
    std::vector<std::string> overrides = {}; ///< Each is `key=value`.
    std::span<const StudyKey> keys = {};     ///< All that a study may have.
    std::shared_ptr<InputCache> files = std::make_shared<InputCache>();
};

struct StudyYear {
    int number = 1;
    std::string profiles;   ///< The file of its weather, as the study names it; or empty.
    double load_factor = 1; ///< On every bus's Pd.
    int hours = 0;
};

/// A study with every file read and every default filled in.
struct Study {
    std::string name;
    PowerSystem system;
    std::vector<Contingency> contingencies;
    std::vector<StudyYear> years;                      ///< `system` is the first of these.
    std::map<std::string, double> listed_repair_hours; ///< Of the outages that have their own, by name.
    std::vector<FailureProcess> failures;              ///< The independent causes of the contingencies.
    /// The single branches, with their probabilities, whose pairs are still to be screened.
    std::vector<Contingency> pair_candidates;

    std::string network_file; ///< For messages.
    bool has_costs = true;    ///< If not, every cost curve is empty or a stand-in.

    std::shared_ptr<const Settings> settings; ///< For the keys that only one command reads.
    std::shared_ptr<InputCache> files;        ///< While the study is being read.
    std::vector<InputChecksum> inputs;
    std::vector<std::string> assumptions;  ///< Defaults that stand in for data that the user did not give.
    std::vector<std::string> warnings;     ///< Data that was changed or is not modelled.
    std::vector<std::string> not_modelled; ///< Parts of a published data set that are left out by design.
};

/// The keys of a study file, or of a bare network file or folder, with the overrides. It reads none of the
/// files that they name. Throws `InputError`.
Study load_study_keys(const StudyRequest& request);

/// The same for a command that reads no network, and so refuses an input that is not a study file.
Study load_study_without_network(const StudyRequest& request);

/// Reads the file that a key names, and adds it to the study's inputs. Throws `InputError`.
TextFile read_study_file(Study& study, std::string_view key, InputLog& log);

/// The same for a key that lists files.
std::vector<TextFile> read_study_files(Study& study, std::string_view key, InputLog& log);

/// Throws `InputError` unless there is a file at `path`, which `key` gives as `name`.
void require_file(const Settings& settings, std::string_view key, const std::string& name,
                  const std::filesystem::path& path);

/// Adds what some readers had to say to the study's assumptions and warnings.
void add_notices(Study& study, const InputLog& log);

/// Adds the inputs, assumptions and warnings of `other` that `study` lacks.
void adopt_notices(Study& study, const Study& other);

/// For a command that needs generator costs: throws `InputError` if the network has none.
void require_costs(const Study& study);

/// The same, unless `rules.severity` measures risk in something other than money.
void require_costs_of_severity(const Study& study);

/// An estimate of the memory that a study and its engine hold, with or without PTDFs of their own.
std::size_t study_bytes(const Study& study, bool has_own_factors);

/// The extension, in any letter case and without its dot.
bool has_extension(const std::filesystem::path& path, std::string_view extension);

enum class CaseFormat { matpower_text, matpower_binary, psse_raw };

/// By the extension.
std::optional<CaseFormat> case_format(const std::filesystem::path& file);

inline constexpr std::string_view network_kinds =
    "a MATPOWER case (.m, .mat), a PSS/E case (.raw) or an RTS-GMLC folder";

} // namespace gridrisk
