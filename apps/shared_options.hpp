#pragma once

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/study/command.hpp"

#include <CLI/CLI.hpp>

#include <charconv>
#include <limits>

namespace gridrisk {

/// CLI11 alone would read 010 as eight.
template <class Integer>
CLI::Option* add_count(CLI::App& command, const std::string& name, Integer& count, Integer most,
                       const std::string& help) {
    const auto read = [&count, name, most](const std::string& text) {
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
        if (error != std::errc() || end != text.data() + text.size() || count < 1 || count > most) {
            const bool bounded = most < std::numeric_limits<Integer>::max();
            throw InputError(name + " is " + in_quotes(text) + "; expected a whole number from 1" +
                             (bounded ? " to " + std::to_string(most) : ""));
        }
    };
    return command.add_option_function<std::string>(name, read, help)->type_name("N");
}

CLI::Option* add_output(CLI::App& command, std::filesystem::path& output, bool& force,
                        const std::string& help);

/// The input, and the options of every command that reads a study.
void add_study_options(CLI::App& command, CommonOptions& options);

} // namespace gridrisk
