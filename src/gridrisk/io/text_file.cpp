#include "gridrisk/io/text_file.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/input_limits.hpp"
#include "gridrisk/io/sha256.hpp"
#include "gridrisk/io/text_encoding.hpp"
#include "gridrisk/io/workbook.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <fmt/core.h>
#include <memory>
#include <system_error>

namespace gridrisk {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::string read_bytes(const std::filesystem::path& path, const SourceLine& where) {
    const auto failure = [&] {
        return InputError(where, "cannot read the file: " + std::generic_category().message(errno));
    };
    const auto too_large = [&] { return InputError(where, "the file is larger than the limit of 1 GiB"); };
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
    if (!file) {
        throw failure();
    }
    std::error_code no_size; // A pipe has none.
    const std::size_t size = std::filesystem::file_size(path, no_size);
    if (!no_size && size > limits::file_bytes) {
        throw too_large();
    }
    std::string bytes(no_size ? BUFSIZ : size + 1, '\0');
    std::size_t filled = 0;
    while ((filled += std::fread(&bytes[filled], 1, bytes.size() - filled, file.get())) == bytes.size()) {
        if (filled > limits::file_bytes) {
            throw too_large();
        }
        bytes.resize(std::min(2 * filled, limits::file_bytes + 1));
    }
    if (std::ferror(file.get()) != 0) {
        throw failure();
    }
    bytes.resize(filled);
    return bytes;
}

int line_after(std::string_view text) {
    return 1 + static_cast<int>(std::max(std::ranges::count(text, '\n'), std::ranges::count(text, '\r')));
}

std::string converted(std::string bytes, const std::string& encoding, const std::string& name) {
    Conversion conversion = to_utf8(std::move(bytes), encoding);
    if (!conversion.complete) {
        throw InputError({name, line_after(conversion.text)},
                         fmt::format("the text is neither UTF-8 nor {}; save the file as UTF-8", encoding));
    }
    return std::move(conversion.text);
}

/// The warning shows the first line that the guess bears on.
void decode_code_page(TextFile& file, std::size_t first_foreign, InputLog& log) {
    const std::string_view before = std::string_view(file.text).substr(0, first_foreign);
    const SourceLine where{file.name, line_after(before)};
    const std::size_t word = before.find_last_of("\n\t ,;'\"") + 1;
    const std::string page = likely_code_page(file.text);
    const std::string example =
        to_utf8(file.text.substr(word, file.text.find_first_of("\n\t,;'\"", first_foreign) - word), page)
            .text;
    file.text = converted(std::move(file.text), page, file.name);
    log.warn(where, fmt::format(
                        "the text is not UTF-8 and was read as {}, which gives {}; if names look wrong, save "
                        "it as UTF-8",
                        page, in_quotes(example)));
}

/// Calls `visit` with each stretch of valid UTF-8. One stray byte lies between each and the next.
template <class Visit>
void for_each_valid_stretch(std::string_view text, Visit visit) {
    for (std::size_t at = 0; at <= text.size();) {
        const std::size_t length = valid_utf8_length(text.substr(at));
        visit(text.substr(at, length));
        at += length + 1;
    }
}

/// In a code page, bytes spell a character of UTF-8 only now and then, by chance.
bool is_damaged_utf8(std::string_view text) {
    constexpr std::ptrdiff_t characters_for_each_stray = 3;
    constexpr unsigned char least_lead_byte = 0xC0;
    std::ptrdiff_t characters = 0;
    std::ptrdiff_t strays = -1;
    for_each_valid_stretch(text, [&](std::string_view stretch) {
        characters +=
            std::ranges::count_if(stretch, [](unsigned char byte) { return byte >= least_lead_byte; });
        ++strays;
    });
    return characters >= characters_for_each_stray * strays;
}

void replace_stray_bytes(TextFile& file, std::size_t first_stray, InputLog& log) {
    constexpr std::string_view replacement = "\uFFFD";
    log.warn({file.name, line_after(std::string_view(file.text).substr(0, first_stray))},
             fmt::format("the text is UTF-8 but for stray bytes, the first on this line; each was read as {}",
                         replacement));
    std::string mended;
    for_each_valid_stretch(file.text,
                           [&](std::string_view stretch) { mended.append(stretch).append(replacement); });
    mended.resize(mended.size() - replacement.size());
    file.text = std::move(mended);
}

void refuse_binary(std::string_view text, const std::string& name) {
    if (text.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError({name}, "this is an old (.xls) or an encrypted workbook; save it as .xlsx or CSV");
    }
    if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) {
        throw InputError({name, line_after(text.substr(0, zero))}, "found a zero byte; expected a text file");
    }
}

/// It looks back from as far on as a line may reach, so an ordinary file costs next to nothing.
void refuse_long_lines(std::string_view text, const std::string& name) {
    for (std::size_t start = 0; text.size() - start > limits::line_bytes;) {
        const std::size_t end = text.substr(start, limits::line_bytes + 1).rfind('\n');
        if (end == std::string_view::npos) {
            throw InputError({name, line_after(text.substr(0, start))},
                             fmt::format("the line is longer than the limit of {} MiB",
                                         limits::line_bytes / limits::mebibyte));
        }
        start += end + 1;
    }
}

/// `\r\r\n` is one ending: Python's csv module writes it on Windows.
void unify_line_endings(std::string& text) {
    std::size_t kept = text.find('\r');
    if (kept == std::string::npos) {
        return;
    }
    for (std::size_t at = kept; at < text.size(); ++at) {
        if (text[at] != '\r') {
            text[kept++] = text[at];
        } else if (text[at + 1] != '\n' && text.compare(at + 1, 2, "\r\n") != 0) {
            text[kept++] = '\n';
        }
    }
    text.resize(kept);
}

TextFile decode(std::string name, std::string bytes, std::string_view sheet, InputLog& log) {
    TextFile file{std::move(name), {}, sha256(bytes)};
    if (is_zip_archive(bytes)) {
        file.text = workbook_sheet_text(file.name, bytes, sheet);
        return file;
    }
    const char* wide = wide_encoding(bytes);
    file.text = wide != nullptr ? converted(std::move(bytes), wide, file.name) : std::move(bytes);
    refuse_binary(file.text, file.name);
    if (!sheet.empty()) {
        throw InputError({file.name}, "this is text, which has no sheets; expected an .xlsx workbook");
    }
    std::size_t marks = 0;
    while (file.text.compare(marks, utf8_mark.size(), utf8_mark) == 0) {
        marks += utf8_mark.size();
    }
    file.text.erase(0, marks);
    unify_line_endings(file.text);
    refuse_long_lines(file.text, file.name);
    if (file.text.ends_with('\x1A')) { // The end-of-file mark of DOS.
        file.text.pop_back();
    }
    if (const std::size_t valid = valid_utf8_length(file.text); valid < file.text.size()) {
        if (is_damaged_utf8(file.text)) {
            replace_stray_bytes(file, valid, log);
        } else {
            decode_code_page(file, valid, log);
        }
    }
    return file;
}

} // namespace

TextFile decode_text(std::string name, std::string bytes, InputLog& log) {
    return decode(std::move(name), std::move(bytes), {}, log);
}

TextFile read_text_file(const std::filesystem::path& path, InputLog& log) {
    const SourceLine where{printable(path.string())};
    const auto [file, sheet] = split_sheet_path(path);
    return decode(where.file, read_bytes(file, where), sheet, log);
}

} // namespace gridrisk
