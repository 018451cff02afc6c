#include "gridrisk/engine/command.hpp"

#include "gridrisk/study/study_keys.hpp"

#include <algorithm>

namespace gridrisk {

std::vector<std::string> Request::texts(std::string_view option) const {
    const auto given = options.find(option);
    return given == options.end() ? std::vector<std::string>() : given->second;
}

std::optional<std::string> Request::text(std::string_view option) const {
    const std::vector<std::string> given = texts(option);
    return given.empty() ? std::nullopt : std::optional(given.back());
}

std::int64_t Request::count(std::string_view option) const {
    return std::stoll(text(option).value_or("0"));
}

const Command& Request::command(std::string_view name) const {
    return *std::ranges::find(commands, name, &Command::name);
}

bool Command::applies_to(const Study& study) const {
    return applies != nullptr ? applies(study) : std::ranges::any_of(keys, [&](const StudyKey& key) {
        return !study.settings->given(key.name).empty();
    });
}

bool Command::has_option(std::string_view option) const {
    return std::ranges::count(options, option, &Option::name) > 0;
}

Option hours_option() {
    return {"--hours", OptionKind::text, "FIRST:LAST",
            "Only these hours, from 1 and inclusive; or TIME..TIME"};
}

std::vector<std::string> with_network_keys(std::vector<std::string> ignored) {
    for (const StudyKey& key : study_keys()) {
        ignored.emplace_back(key.name.substr(0, key.name.find('.') + 1));
    }
    ignored.emplace_back("ac.");
    return ignored;
}

bool fits_declared_path(std::string_view path, std::string_view declared) {
    const auto take_part = [](std::string_view& rest) {
        const std::string_view part = rest.substr(0, rest.find('/', 1));
        rest.remove_prefix(part.size());
        return part;
    };
    while (!path.empty() && !declared.empty()) {
        const std::string_view found = take_part(path);
        if (const std::string_view part = take_part(declared);
            part != found && part != "/N" && part != "/NAME") {
            return false;
        }
    }
    return path.empty() && declared.empty();
}

} // namespace gridrisk
