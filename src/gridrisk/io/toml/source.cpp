#include "gridrisk/io/toml/source.hpp"

#include "gridrisk/io/files/input.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

/// No study needs a tab or a line end in a string, so `\t` and `\n` are the start of a name in a path.
bool has_only_escapes(std::string_view text) {
    for (std::size_t at = text.find('\\'); at != std::string_view::npos; at = text.find('\\', at + 2)) {
        const std::string_view next = text.substr(at + 1, 5);
        const bool is_code = next.size() == 5 && next.starts_with('u') &&
                             next.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string_view::npos;
        if (!is_code && !next.starts_with('\\') && !next.starts_with('"')) {
            return false;
        }
    }
    return true;
}

class TomlSource {
public:
    explicit TomlSource(const TextFile& file) : file_(file), rest_(file.text) {}

    std::string prepare() {
        while (!rest_.empty()) {
            if (rest_.starts_with('#')) {
                copy(rest_.find('\n'));
            } else if (rest_.starts_with(R"(""")") || rest_.starts_with("'''")) {
                copy_through(rest_.substr(0, 3), rest_.size());
            } else if (rest_.starts_with('\'')) {
                copy_through("'", rest_.find_first_of("'\n", 1));
            } else if (rest_.starts_with('"') || rest_.starts_with("\u201C") || rest_.starts_with("\u201E")) {
                copy_string();
            } else if (rest_.starts_with("\u00A0")) {
                text_ += ' ';
                rest_.remove_prefix(2);
            } else {
                note_symbol(rest_.front());
                copy(1);
            }
        }
        return std::move(text_);
    }

private:
    void copy(std::size_t size) {
        text_ += rest_.substr(0, size);
        rest_.remove_prefix(std::min(size, rest_.size()));
    }

    /// Up to the closing quotes, or to `limit` if that comes first.
    void copy_through(std::string_view quotes, std::size_t limit) {
        const std::size_t closing =
            rest_.substr(0, std::min(limit, rest_.size()) + 1).find(quotes, quotes.size());
        copy(closing == std::string_view::npos ? limit : closing + quotes.size());
    }

    void copy_string() {
        const bool is_plain = rest_.starts_with('"');
        const auto closing_size = [&](std::string_view at) {
            return at.starts_with('"')                                                   ? 1
                   : !is_plain && (at.starts_with("\u201D") || at.starts_with("\u201C")) ? 3
                                                                                         : 0;
        };
        rest_.remove_prefix(is_plain ? 1 : 3);
        std::size_t end = 0;
        while (end < rest_.size() && rest_[end] != '\n' && closing_size(rest_.substr(end)) == 0) {
            end += rest_.substr(end).starts_with("\\\"") || rest_.substr(end).starts_with("\\\\") ? 2 : 1;
        }
        const std::string_view content = rest_.substr(0, end);
        const bool is_path = !has_only_escapes(content);
        text_ += '"';
        for (const char letter : content) {
            text_.append(is_path && (letter == '\\' || letter == '"') ? 1 : 0, '\\') += letter;
        }
        rest_.remove_prefix(end);
        if (const int size = closing_size(rest_); size > 0) {
            text_ += '"';
            rest_.remove_prefix(size);
        }
    }

    /// Brackets nest, and so do the dotted parts of a key.
    void note_symbol(char symbol) {
        brackets_ += symbol == '[' || symbol == '{'                      ? 1
                     : (symbol == ']' || symbol == '}') && brackets_ > 0 ? -1
                                                                         : 0;
        dots_ = symbol == '.' ? dots_ + 1 : symbol == '\n' || symbol == ',' || symbol == '=' ? 0 : dots_;
        keys_ += symbol == '=' ? 1 : 0;
        if (std::max(brackets_, dots_) > limits::nesting || keys_ > limits::study_keys) {
            throw InputError(
                {file_.name, 1 + static_cast<int>(std::ranges::count(text_, '\n'))},
                keys_ > limits::study_keys
                    ? fmt::format("the study has more than the limit of {} keys", limits::study_keys)
                    : fmt::format("expected keys and values nested at most {} deep", limits::nesting));
        }
    }

    const TextFile& file_;
    std::string_view rest_;
    std::string text_;
    int brackets_ = 0;
    int dots_ = 0;
    std::size_t keys_ = 0;
};

} // namespace

std::string prepare_toml(const TextFile& file) {
    if (file.text.size() > limits::study_bytes) {
        throw InputError({file.name}, fmt::format("the study is larger than the limit of {} MiB",
                                                  limits::study_bytes / limits::mebibyte));
    }
    return TomlSource(file).prepare();
}

} // namespace gridrisk
