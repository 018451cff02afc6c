#pragma once

#include "gridrisk/io/files/text_file.hpp"

#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace gridrisk {

enum class KeyType {
    file,         ///< A path.
    word,         ///< One of the key's words.
    number,       ///< Within the key's range.
    whole_number, ///< Within the key's range.
    rows,         ///< One of the key's words, or a list of numbers from 1 and names.
    texts,        ///< A list of strings.
    boolean,      ///< `true` or `false`.
    numbers,      ///< A list, each within the key's range.
    text,         ///< Any string.
    files,        ///< A list of paths.
};

struct KeyRange {
    double least = -std::numeric_limits<double>::infinity();
    double most = std::numeric_limits<double>::infinity();
    bool excludes_least = false;
};

struct StudyKey {
    /// `section.key`; or `section.*.key` for a family, in which the user names each member.
    std::string_view name;
    KeyType type = KeyType::number;
    std::string_view preset = {};  ///< The default, as `--set` would give it; empty if there is none.
    std::string_view units = {};   ///< Of a number; empty for one that has none.
    std::string_view meaning = {}; ///< In whole sentences, which `describe` and the manual show.
    KeyRange range = {};
    std::string_view words = {}; ///< Separated by `|`.
};

using KeyValue = std::variant<std::monostate, bool, double, std::string, std::vector<std::int64_t>,
                              std::vector<double>, std::vector<std::string>>;

/// The value in force for each key of a study: its default, then the file's, then the overrides'.
/// Bad values throw `InputError`. Asking for a key that is not in the table is a bug: `std::logic_error`.
class Settings {
public:
    /// Paths are relative to `folder`. The keys must outlive the settings.
    Settings(std::span<const StudyKey> keys, std::filesystem::path folder);

    void read_toml(const TextFile& file);
    /// Takes `key=value`. Strings need no quotes, and paths are relative to the working directory.
    void set(std::string_view assignment, const SourceLine& where = {"--set"});
    /// Takes a path that is relative to the working directory.
    void set_file(std::string_view key, const std::filesystem::path& path, const SourceLine& where);

    KeyType type(std::string_view key) const { return find(key).key->type; }
    const KeyValue& value(std::string_view key) const { return find(key).value; }
    bool has_value(std::string_view key) const { return find(key).value.index() != 0; }
    bool is_default(std::string_view key) const { return find(key).origin.file.empty(); }
    /// Where the value was given, for an error that shows only once the files are read.
    const SourceLine& where(std::string_view key) const { return find(key).origin; }

    double number(std::string_view key) const { return std::get<double>(find(key).value); }
    int whole_number(std::string_view key) const { return static_cast<int>(number(key)); }
    bool boolean(std::string_view key) const { return std::get<bool>(find(key).value); }
    const std::vector<double>& numbers(std::string_view key) const {
        return std::get<std::vector<double>>(find(key).value);
    }
    /// A word, a text, or a path as the study names it.
    const std::string& text(std::string_view key) const { return std::get<std::string>(find(key).value); }
    /// A path to open.
    std::filesystem::path path(std::string_view key) const;
    /// The paths to open, in the order of `texts(key)`.
    std::vector<std::filesystem::path> paths(std::string_view key) const;
    /// What a key of rows lists, with each number as a text. None if the key has a word instead.
    std::optional<std::vector<std::string>> items(std::string_view key) const;
    const std::vector<std::string>& texts(std::string_view key) const {
        return std::get<std::vector<std::string>>(find(key).value);
    }

    /// The names given to the `*` of a section's families, in order of first use. Ask for a member's value by
    /// its full name, such as `fuels.Coal.price_factor`; one that was not given has the family's default.
    std::vector<std::string> members(std::string_view section) const;

    /// The full names of the keys that were given a value, of this key or of this family.
    std::vector<std::string> given(std::string_view key) const;

    /// A line with the name, a tab and the value for each key that has one, but for those that start with one
    /// of `ignored`.
    std::string listing(std::span<const std::string> ignored = {}) const;

    /// A study file that, saved beside the input, gives the same settings.
    std::string to_toml() const;

private:
    struct Entry {
        const StudyKey* key = nullptr;
        KeyValue value;
        SourceLine origin;
        std::vector<std::filesystem::path> from_working_directory; ///< Paths as the command line gave them.
        std::string member; ///< What stands for the key's `*`; empty in the entry that holds its default.
    };

    const Entry& find(std::string_view key) const;
    Entry& entry_for_user(std::string_view key, const SourceLine& where);

    std::string name_in_study(const std::filesystem::path& from_working_directory) const;
    std::filesystem::path path_in_study(std::string name) const;

    std::filesystem::path folder_;
    std::vector<Entry> entries_;
};

} // namespace gridrisk
