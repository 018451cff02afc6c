#pragma once

#include "gridrisk/io/files/text_file.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace gridrisk::matlab {

/// A position in MATLAB source, and its tokens. A copy remembers the position.
class Scanner {
public:
    /// The file must outlive the scanner.
    explicit Scanner(const TextFile& file) : file_(&file), at_(file.text.c_str()) {}

    /// The next character, or 0 at the end.
    char peek() const { return *at_; }
    const char* position() const { return at_; }
    int line() const { return line_; }
    SourceLine where() const { return {file_->name, line_}; }
    std::string_view rest_of_line() const;

    /// Each steps over its argument if that comes next.
    bool take(char letter);
    bool take(std::string_view symbol);
    /// Steps over blanks, comments and `...`, up to a line end. Returns whether there were any.
    bool skip_blanks();

    /// A name, with the dots between fields; empty if none comes next.
    std::string_view name();
    bool at_string() const { return *at_ == '\'' || *at_ == '"'; }
    std::string string();
    /// Without a sign.
    std::optional<double> number();
    /// Nearly every cell of a table is a number with no operator after it, which needs no further look.
    std::optional<double> lone_cell();

    /// The error for whatever comes next.
    InputError unexpected(std::string_view expected) const;

private:
    void skip_comment();
    const char* end_of_text() const { return file_->text.data() + file_->text.size(); }

    const TextFile* file_;
    const char* at_;
    int line_ = 1;
};

} // namespace gridrisk::matlab
