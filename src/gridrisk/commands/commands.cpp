#include "gridrisk/commands/commands.hpp"

#include "gridrisk/study/study_keys.hpp"

#include <utility>

/// Declares and calls `NAME_command`, which the command's folder defines.
#define COMMAND(name)                                                                                        \
    [] {                                                                                                     \
        extern Command name##_command();                                                                     \
        return name##_command();                                                                             \
    }()

namespace gridrisk {

std::span<const Command> commands() {
    static const std::vector<Command> list{
        // clang-format off
        COMMAND(init),
        COMMAND(plan),
        COMMAND(check),
        COMMAND(risk),
        COMMAND(flow),
        COMMAND(opf),
        COMMAND(health),
        COMMAND(loading),
        COMMAND(commit),
        COMMAND(schedule),
        COMMAND(outages),
        COMMAND(simulate),
        COMMAND(stabilize),
        COMMAND(sweep),
        COMMAND(report),
        COMMAND(export),
        COMMAND(describe),
        // clang-format on
    };
    return list;
}

Request request_for(std::filesystem::path input, std::vector<std::string> overrides) {
    static const std::vector<StudyKey> keys = [] {
        std::vector<StudyKey> all = study_keys();
        for (const Command& command : commands()) {
            all.insert(all.end(), command.keys.begin(), command.keys.end());
        }
        return all;
    }();
    return {{std::move(input), std::move(overrides), keys}, commands()};
}

} // namespace gridrisk
