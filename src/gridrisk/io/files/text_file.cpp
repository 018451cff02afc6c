#include "gridrisk/io/files/text_file.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/files/sha256.hpp"
#include "gridrisk/io/files/text_encoding.hpp"
#include "gridrisk/io/files/workbook.hpp"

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

void convert_to_utf8(TextFile& file, std::size_t first_foreign, InputLog& log) {
    const SourceLine where{file.name, line_after(std::string_view(file.text).substr(0, first_foreign))};
    const std::string encoding = detect_encoding(file.text);
    if (encoding.empty()) {
        throw InputError(where,
                         "the text is not UTF-8, and its encoding is not known; save the file as UTF-8");
    }
    Conversion conversion = convert_text(std::move(file.text), encoding);
    if (!conversion.error.empty()) {
        throw InputError({file.name, line_after(conversion.text)},
                         fmt::format("the text cannot be read as {}: {}; save the file as UTF-8", encoding,
                                     conversion.error));
    }
    file.text = std::move(conversion.text);
    if (!encoding.starts_with("UTF")) {
        log.warn(where, fmt::format(
                            "the text is not UTF-8 and was read as {}; if names look wrong, save it as UTF-8",
                            encoding));
    }
}

void refuse_binary(std::string_view text, const std::string& name) {
    if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) {
        throw InputError({name, line_after(text.substr(0, zero))},
                         "found a zero byte; expected a text file, and UTF-16 with its byte order mark");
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
        file.text = workbook_sheet_text(file.name, bytes, sheet, log);
        return file;
    }
    if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError({file.name},
                         "this is an old (.xls) or an encrypted workbook; save it as .xlsx or CSV");
    }
    file.text = std::move(bytes);
    if (const std::size_t valid = valid_utf8_length(file.text); valid < file.text.size()) {
        convert_to_utf8(file, valid, log);
    }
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
