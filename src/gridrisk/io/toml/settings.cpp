#include "gridrisk/io/toml/settings.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/toml/values.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

std::string_view section_of(std::string_view key) {
    return key.substr(0, key.rfind('.'));
}

std::string_view last_part(std::string_view key) {
    return key.substr(key.rfind('.') + 1);
}

/// What `name` has in place of the family's `*`; empty if it is no member.
std::string_view member_of(std::string_view family, std::string_view name) {
    const std::size_t star = family.find('*');
    if (star == std::string_view::npos || name.size() < family.size() ||
        !name.starts_with(family.substr(0, star)) || !name.ends_with(family.substr(star + 1))) {
        return {};
    }
    return name.substr(star, name.size() - family.size() + 1);
}

std::string with_member(std::string_view family, std::string_view member) {
    std::string name(family);
    const std::size_t star = name.find('*');
    return star == std::string::npos ? name : name.replace(star, 1, member);
}

/// A key whose own name is right, but which stands in the wrong section, beats a near spelling.
std::string suggest_key(std::string_view key, const std::vector<std::string>& known) {
    std::vector<std::string> namesakes;
    std::ranges::copy_if(known, std::back_inserter(namesakes), [&](const std::string& candidate) {
        return folded(last_part(candidate)) == folded(last_part(key));
    });
    constexpr std::size_t most_namesakes = 4;
    const std::string nearest = nearest_word(key, known);
    if (namesakes.empty() || namesakes.size() > most_namesakes ||
        std::ranges::count(namesakes, nearest) > 0) {
        namesakes = {nearest};
    }
    std::string choices;
    for (const std::string& choice : namesakes) {
        choices += (choices.empty() ? "" : " or ") + in_quotes(choice);
    }
    return namesakes.front().empty() ? "; docs/studies.md lists the keys" : "; did you mean " + choices + "?";
}

} // namespace

Settings::Settings(std::span<const StudyKey> keys, std::filesystem::path folder)
    : folder_(std::move(folder)) {
    for (const StudyKey& key : keys) {
        entries_.push_back(
            {&key, key.preset.empty() ? KeyValue() : parse_toml_value(key, key.preset, {}), {}, {}, {}});
    }
}

const Settings::Entry& Settings::find(std::string_view key) const {
    const Entry* family = nullptr;
    for (const Entry& entry : entries_) {
        const std::string_view member = member_of(entry.key->name, key);
        if (member.empty() ? entry.key->name == key : entry.member == member) {
            return entry;
        }
        family = !member.empty() && entry.member.empty() ? &entry : family;
    }
    if (family == nullptr) {
        throw std::logic_error(fmt::format("{} is not in the table of study keys", key));
    }
    return *family;
}

Settings::Entry& Settings::entry_for_user(std::string_view key, const SourceLine& where) {
    std::vector<std::string> known;
    const Entry* family = nullptr;
    for (Entry& entry : entries_) {
        const std::string_view member = member_of(entry.key->name, key);
        if (member.empty() ? entry.key->name == key : entry.member == member) {
            return entry;
        }
        if (entry.member.empty()) {
            family = member.empty() ? family : &entry;
            known.push_back(with_member(entry.key->name, "NAME"));
        }
    }
    if (family == nullptr) {
        throw InputError(where, fmt::format("unknown key {}{}", in_quotes(key), suggest_key(key, known)));
    }
    Entry entry = *family;
    entry.member = member_of(entry.key->name, key);
    return entries_.emplace_back(std::move(entry));
}

void Settings::read_toml(const TextFile& file) {
    const auto find_key = [this](const std::string& name, const SourceLine& where) -> const StudyKey& {
        return *entry_for_user(name, where).key;
    };
    for (GivenValue& given : read_toml_values(file, find_key)) {
        Entry& entry = entry_for_user(given.key, given.where);
        entry = {entry.key, std::move(given.value), given.where, {}, entry.member};
    }
}

void Settings::set(std::string_view assignment, const SourceLine& where) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
        throw InputError(where, fmt::format("found {}; expected key=value", in_quotes(assignment)));
    }
    const std::string_view key = trimmed(assignment.substr(0, equals));
    Entry& entry = entry_for_user(key, where);
    StudyKey named = *entry.key;
    named.name = key;
    entry.value = parse_toml_value(named, trimmed(assignment.substr(equals + 1)), where);
    entry.origin = where;
    entry.from_working_directory.clear();
    if (named.type == KeyType::file && has_value(key)) {
        set_file(key, text(key), where);
    } else if (named.type == KeyType::files) {
        for (std::string& name : std::get<std::vector<std::string>>(entry.value)) {
            name = name_in_study(entry.from_working_directory.emplace_back(name));
        }
    }
}

std::string Settings::name_in_study(const std::filesystem::path& from_working_directory) const {
    const std::filesystem::path& path = from_working_directory;
    if (path.parent_path() == folder_) {
        return path.filename().string();
    }
    std::error_code unreadable; // Shows when the file is opened.
    return path.is_relative()
               ? std::filesystem::proximate(std::filesystem::absolute(path), folder_ / ".", unreadable)
                     .string()
               : path.string();
}

void Settings::set_file(std::string_view key, const std::filesystem::path& path, const SourceLine& where) {
    Entry& entry = entry_for_user(key, where);
    entry = {entry.key, name_in_study(path), where, {path}, entry.member};
}

std::filesystem::path Settings::path_in_study(std::string name) const {
    if (std::error_code unreadable; !std::filesystem::exists(folder_ / name, unreadable)) {
        std::ranges::replace(name, '\\', '/'); // A study written on Windows.
    }
    return folder_ / name;
}

std::filesystem::path Settings::path(std::string_view key) const {
    const std::vector<std::filesystem::path>& given = find(key).from_working_directory;
    return given.empty() ? path_in_study(text(key)) : given.front();
}

std::vector<std::filesystem::path> Settings::paths(std::string_view key) const {
    std::vector<std::filesystem::path> paths = find(key).from_working_directory;
    if (paths.empty()) {
        for (const std::string& name : texts(key)) {
            paths.push_back(path_in_study(name));
        }
    }
    return paths;
}

std::vector<std::string> Settings::members(std::string_view section) const {
    std::vector<std::string> names;
    for (const Entry& entry : entries_) {
        if (!entry.member.empty() && section_of(section_of(entry.key->name)) == section &&
            std::ranges::find(names, entry.member) == names.end()) {
            names.push_back(entry.member);
        }
    }
    return names;
}

std::vector<std::string> Settings::given(std::string_view key) const {
    std::vector<std::string> names;
    for (const Entry& entry : entries_) {
        if (entry.key->name == key && !entry.origin.file.empty() && entry.value.index() != 0) {
            names.push_back(with_member(key, entry.member));
        }
    }
    return names;
}

std::optional<std::vector<std::string>> Settings::items(std::string_view key) const {
    if (const auto* numbers = std::get_if<std::vector<std::int64_t>>(&value(key))) {
        return column(*numbers, [](std::int64_t number) { return std::to_string(number); });
    }
    return std::holds_alternative<std::string>(value(key)) ? std::nullopt : std::optional(texts(key));
}

std::string Settings::listing(std::span<const std::string> ignored) const {
    std::string lines;
    for (const Entry& entry : entries_) {
        const std::string name = with_member(entry.key->name, entry.member.empty() ? "*" : entry.member);
        if (entry.value.index() != 0 && std::ranges::none_of(ignored, [&](const std::string& start) {
                return name.starts_with(start);
            })) {
            lines += printable(name) + '\t' + printable(format_toml_value(entry.value)) + '\n';
        }
    }
    return lines;
}

std::string Settings::to_toml() const {
    std::vector<std::pair<std::string, std::string>> sections; // Heading and lines, in order of first use.
    for (const Entry& entry : entries_) {
        const bool is_family_default = entry.member.empty() && entry.key->name.find('*') != std::string::npos;
        if (entry.value.index() == 0 || is_family_default) {
            continue;
        }
        const std::string heading = with_member(section_of(entry.key->name), format_toml_value(entry.member));
        auto section = std::ranges::find(sections, heading, &std::pair<std::string, std::string>::first);
        if (section == sections.end()) {
            section = sections.insert(section, {heading, {}});
        }
        section->second +=
            fmt::format("{} = {}\n", last_part(entry.key->name), format_toml_value(entry.value));
    }
    std::string toml;
    for (const auto& [heading, lines] : sections) {
        toml += fmt::format("{}[{}]\n{}", toml.empty() ? "" : "\n", heading, lines);
    }
    return toml;
}

} // namespace gridrisk
