#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace gridrisk {

/// A place in a user's file. Line 0 stands for the file as a whole.
struct SourceLine {
    std::string file;
    int line = 0;
};

/// Bad usage or bad input. The message gives the place, the value found and what was expected.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& cause) : InputError({}, cause) {}
    InputError(const SourceLine& where, const std::string& cause)
        : std::runtime_error(where.file + (where.line > 0 ? ":" + std::to_string(where.line) : "") +
                             (where.file.empty() ? "" : ": ") + cause),
          where_(where), cause_(cause) {}

    const SourceLine& where() const { return where_; }
    const std::string& cause() const { return cause_; }

private:
    SourceLine where_;
    std::string cause_;
};

/// Writes `kind: message` on standard error, made safe for a terminal. It is one line, but for those that
/// go on with a list and are indented by two blanks.
void print_notice(std::string_view kind, std::string_view message);

} // namespace gridrisk
