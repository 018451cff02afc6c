#include "gridrisk/io/psse/command_line.hpp"

#include "gridrisk/core/number.hpp"
#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk::psse {
namespace {

bool is_comment(std::string_view line) {
    const std::string word = in_capitals(line.substr(0, line.find_first_of(" \t")));
    return word == "COM" || word == "COMMENT" || word == "TEXT" || word == "ECHO" || line.starts_with('!') ||
           line.starts_with('#');
}

} // namespace

std::optional<CommandLine> CommandLine::next(PsseScanner& scanner) {
    while (!scanner.at_end()) {
        const std::string_view text = trimmed(scanner.peek_line());
        if (is_comment(text)) {
            scanner.skip_line();
        } else if (PsseRecord record = *scanner.next_line(); record.size() > 0) {
            return CommandLine(std::move(record), text);
        }
    }
    return std::nullopt;
}

bool CommandLine::take(std::initializer_list<std::string_view> keywords) {
    const bool found = !at_end() && !record_.is_quoted(at_) &&
                       std::ranges::find(keywords, in_capitals(record_.text(at_))) != keywords.end();
    at_ += found ? 1 : 0;
    return found;
}

void CommandLine::expect(std::initializer_list<std::string_view> keywords) {
    if (!take(keywords)) {
        throw unexpected(*keywords.begin());
    }
}

void CommandLine::expect_end() const {
    if (!at_end() && (record_.is_quoted(at_) || !record_.text(at_).starts_with('!'))) {
        throw unexpected("the end of the line");
    }
}

std::string_view CommandLine::text(std::string_view expected) {
    if (at_end()) {
        throw unexpected(expected);
    }
    return record_.text(at_++);
}

std::string CommandLine::rest() {
    std::string words;
    while (!at_end()) {
        words.append(words.empty() ? 0 : 1, ' ').append(record_.text(at_++));
    }
    return words;
}

bool CommandLine::at_number() const {
    return parse_number(record_.text(at_)).has_value();
}

double CommandLine::number() {
    if (!at_number()) {
        throw unexpected("a number");
    }
    return *parse_number(record_.text(at_++));
}

BusIndex CommandLine::bus(const ElementFinder& finder) {
    const std::string_view word = text("a bus");
    if (const std::optional<double> number = parse_number(word)) {
        const std::optional<std::int64_t> whole = as_whole_number(*number);
        if (const std::optional<BusIndex> found = whole ? finder.bus(*whole) : std::nullopt) {
            return *found;
        }
        throw error(fmt::format("the case has no bus {}", word));
    }
    const std::vector<BusIndex> found = finder.buses_named(word);
    if (found.size() != 1) {
        throw error(
            fmt::format("the case has {} named {}; expected a bus number, or a name and a base voltage "
                        "that fit one bus",
                        counted(found.size(), "bus", "buses"), in_quotes(word)));
    }
    return found.front();
}

InputError CommandLine::error(std::string_view cause) const {
    return record_.error(
        fmt::format("{}{}: {}", entry_.empty() ? "" : entry_ + ", ", in_quotes(text_), cause));
}

InputError CommandLine::unexpected(std::string_view expected) const {
    return error(fmt::format("found {}; expected {}",
                             at_end() ? "the end of the line" : in_quotes(record_.text(at_)), expected));
}

} // namespace gridrisk::psse
