#include "gridrisk/io/matlab/scanner.hpp"

#include "gridrisk/core/text.hpp"

#include <charconv>
#include <cstring>
#include <fmt/core.h>

namespace gridrisk::matlab {
namespace {

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

bool is_ellipsis(const char* at) {
    return at[0] == '.' && at[1] == '.' && at[2] == '.';
}

} // namespace

std::string_view Scanner::rest_of_line() const {
    return {at_, std::strcspn(at_, "\n")};
}

bool Scanner::take(char letter) {
    if (*at_ != letter) {
        return false;
    }
    line_ += letter == '\n' ? 1 : 0;
    ++at_;
    return true;
}

bool Scanner::take(std::string_view symbol) {
    const bool found = std::string_view(at_, end_of_text()).starts_with(symbol);
    at_ += found ? symbol.size() : 0;
    return found;
}

bool Scanner::skip_blanks() {
    const char* const start = at_;
    while (true) {
        if (*at_ == ' ' || *at_ == '\t') {
            ++at_;
        } else if (*at_ == '%' || *at_ == '#') {
            skip_comment();
        } else if (is_ellipsis(at_)) {
            at_ += rest_of_line().size();
            take('\n');
        } else if (at_[0] == '\xC2' && at_[1] == '\xA0') { // A no-break space, as pasted from a page.
            at_ += 2;
        } else {
            return at_ != start;
        }
    }
}

/// A block comment runs from `%{` to `%}`, each alone on its line, and may hold others.
void Scanner::skip_comment() {
    const char* line_start = at_;
    while (line_start != file_->text.data() && line_start[-1] != '\n') {
        --line_start;
    }
    at_ = line_start;
    const int first_line = line_;
    int open_blocks = 0;
    do {
        const std::string_view text = rest_of_line();
        const std::string_view mark = trimmed(text);
        open_blocks += mark == "%{" || mark == "#{" ? 1 : 0;
        open_blocks -= open_blocks > 0 && (mark == "%}" || mark == "#}") ? 1 : 0;
        at_ += text.size();
    } while (open_blocks > 0 && take('\n'));
    if (open_blocks > 0) {
        throw InputError({file_->name, first_line}, "this block comment is never closed; expected %}");
    }
}

std::string_view Scanner::name() {
    const char* const start = at_;
    if (is_letter(*at_)) {
        while (is_letter(*at_) || is_digit(*at_) || *at_ == '_' || (*at_ == '.' && is_letter(at_[1]))) {
            ++at_;
        }
    }
    return {start, at_};
}

std::string Scanner::string() {
    const char quote = *at_++;
    std::string text;
    while (!take(quote) || *at_ == quote) {
        if (*at_ == '\n' || *at_ == '\0') {
            throw unexpected("a closing quote");
        }
        text += *at_++;
    }
    return text;
}

std::optional<double> Scanner::number() {
    if (!is_digit(*at_) && (*at_ != '.' || !is_digit(at_[1]))) {
        return std::nullopt;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(at_, end_of_text(), value);
    if (error != std::errc{} || is_letter(*end) || (*end == '.' && is_digit(end[1]))) {
        throw unexpected("a number");
    }
    // A last point may belong to what follows: `2...`, `1./x`.
    const bool shares_point = (is_ellipsis(end - 1) && !is_ellipsis(end)) ||
                              (end[-1] == '.' && (*end == '/' || *end == '^' || *end == '*'));
    at_ = shares_point ? end - 1 : end;
    return value;
}

std::optional<double> Scanner::lone_cell() {
    const auto starts_number = [](const char* at) {
        return is_digit(*at) || (*at == '-' && is_digit(at[1]));
    };
    if (!starts_number(at_)) {
        return std::nullopt;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(at_, end_of_text(), value);
    const char* next = end;
    while (*next == ' ' || *next == '\t') {
        ++next;
    }
    const bool is_alone =
        *next == ';' || *next == ',' || *next == '\n' || (next != end && starts_number(next));
    if (error != std::errc{} || !is_alone) {
        return std::nullopt;
    }
    at_ = end;
    return value;
}

InputError Scanner::unexpected(std::string_view expected) const {
    const std::string_view token(at_, std::strcspn(at_, " \t\n"));
    const std::string found = *at_ == '\0'   ? "the end of the file"
                              : *at_ == '\n' ? "the end of the line"
                                             : in_quotes(token);
    return {where(), fmt::format("found {}; expected {}", found, expected)};
}

} // namespace gridrisk::matlab
