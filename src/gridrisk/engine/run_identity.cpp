#include "gridrisk/engine/run_identity.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/core/version.hpp"
#include "gridrisk/io/files/sha256.hpp"

#include <fmt/core.h>
#include <link.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <sstream>

namespace gridrisk {
namespace {

constexpr std::string_view file_kind = "file ";
constexpr const char* version_name = "program version";
constexpr const char* build_name = "program build";

std::string entry(std::string_view name, std::string_view value) {
    return printable(name) + '\t' + printable(value) + '\n';
}

/// The linker's hash of the executable, from one segment of ELF notes; empty if it is not there.
std::string build_id_among(std::span<const unsigned char> notes) {
    const auto padded = [](std::size_t size) { return (size + 3) / 4 * 4; };
    for (ElfW(Nhdr) note; notes.size() >= sizeof note;) {
        std::memcpy(&note, notes.data(), sizeof note);
        const std::size_t start = sizeof note + padded(note.n_namesz);
        if (note.n_type == NT_GNU_BUILD_ID) {
            std::string id;
            for (const unsigned char byte : notes.subspan(start, note.n_descsz)) {
                id += fmt::format("{:02x}", byte);
            }
            return id;
        }
        notes = notes.subspan(std::min(notes.size(), start + padded(note.n_descsz)));
    }
    return {};
}

std::string program_entries() {
    std::string id;
    const auto look_in_first = [](dl_phdr_info* object, std::size_t, void* found) {
        for (const auto& segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
            if (segment.p_type == PT_NOTE) {
                // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers.
                const auto* start = reinterpret_cast<unsigned char*>(object->dlpi_addr + segment.p_vaddr);
                *static_cast<std::string*>(found) += build_id_among({start, segment.p_memsz});
            }
        }
        return 1;
    };
    dl_iterate_phdr(look_in_first, &id);
    return entry(version_name, program_version()) + entry(build_name, id);
}

/// Values by name. A name that comes again, as a repeated option does, has its values joined in order.
std::map<std::string, std::string> parse_identity(const std::string& identity) {
    std::map<std::string, std::string> values;
    std::istringstream lines(identity);
    for (std::string name, value; std::getline(lines, name, '\t') && std::getline(lines, value);) {
        std::string& joined = values[name];
        joined += (joined.empty() ? "" : " and ") + value;
    }
    return values;
}

std::string describe_change(const std::string& name, const std::string& before, const std::string& now) {
    if (name.starts_with(file_kind)) {
        return name + (before.empty() ? " is new" : now.empty() ? " is no longer read" : " has changed");
    }
    const auto shown = [](const std::string& value) {
        constexpr std::size_t longest_in_full = 60;
        return value.empty() ? "not given" : value.size() > longest_in_full ? in_quotes(value) : value;
    };
    return fmt::format("{} was {} and is now {}", name, shown(before), shown(now));
}

} // namespace

std::string run_identity(const std::string& command, const Request& request, const Study& study) {
    std::string identity = program_entries() + entry("command", command);
    for (const auto& [name, values] : request.options) {
        for (const std::string& value : values) {
            identity += entry("option " + name, value);
        }
    }
    std::istringstream keys(study.settings->listing());
    for (std::string line; std::getline(keys, line);) {
        identity += "study key " + line + '\n';
    }
    for (const InputChecksum& input : study.inputs) {
        identity += entry(std::string(file_kind) + input.file, input.sha256);
    }
    return identity;
}

std::string program_digest() {
    constexpr std::size_t digits = 16;
    return sha256(program_entries()).substr(0, digits);
}

bool are_of_one_build(const std::string& first, const std::string& second) {
    auto first_values = parse_identity(first);
    auto second_values = parse_identity(second);
    return first_values[version_name] == second_values[version_name] &&
           first_values[build_name] == second_values[build_name];
}

std::vector<std::string> identity_changes(const std::string& before, const std::string& now) {
    auto old_values = parse_identity(before);
    auto new_values = parse_identity(now);
    for (const auto& [name, value] : old_values) {
        new_values.try_emplace(name);
    }
    std::vector<std::string> changes;
    for (const auto& [name, value] : new_values) {
        if (old_values[name] != value) {
            changes.push_back(describe_change(name, old_values[name], value));
        }
    }
    return changes;
}

} // namespace gridrisk
