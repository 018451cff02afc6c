#include "gridrisk/io/text_encoding.hpp"

#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <iconv.h>
#include <memory>
#include <set>
#include <uchardet.h>

namespace gridrisk {
namespace {

using namespace std::string_view_literals;

constexpr char32_t replacement = 0xFFFD;

bool is_high(char byte) {
    return static_cast<unsigned char>(byte) >= 0x80;
}

bool is_in_word(char byte) {
    return is_high(byte) || (byte >= 'A' && byte <= 'z');
}

/// The first few hundred different words that are not ASCII. The numbers around them would only mislead.
std::set<std::string_view> foreign_words(std::string_view bytes) {
    constexpr std::size_t enough = 500;
    constexpr std::size_t longest = 200;
    std::set<std::string_view> words;
    for (const auto* at = bytes.begin(); at != bytes.end() && words.size() < enough;) {
        const auto* const start = std::find_if(at, bytes.end(), is_in_word);
        at = std::find_if_not(start, bytes.end(), is_in_word);
        if (std::any_of(start, at, is_high)) {
            words.insert(std::string_view(start, at).substr(0, longest));
        }
    }
    return words;
}

struct CodePage {
    std::string_view detected; ///< uchardet's name. It cannot tell Windows' pages from their near relations.
    std::string_view name;
    bool is_latin = false;
};

constexpr std::array<CodePage, 20> code_pages{{{"WINDOWS-1250", "Windows-1250", true},
                                               {"ISO-8859-2", "Windows-1250", true},
                                               {"ISO-8859-9", "Windows-1254", true},
                                               {"ISO-8859-13", "Windows-1257", true},
                                               {"WINDOWS-1257", "Windows-1257", true},
                                               {"WINDOWS-1251", "Windows-1251"},
                                               {"MAC-CYRILLIC", "Windows-1251"},
                                               {"KOI8-R", "KOI8-R"},
                                               {"IBM866", "CP866"},
                                               {"WINDOWS-1253", "Windows-1253"},
                                               {"ISO-8859-7", "Windows-1253"},
                                               {"WINDOWS-1255", "Windows-1255"},
                                               {"ISO-8859-8", "Windows-1255"},
                                               {"WINDOWS-1256", "Windows-1256"},
                                               {"TIS-620", "Windows-874"},
                                               {"SHIFT_JIS", "CP932"},
                                               {"GB18030", "GB18030"},
                                               {"UHC", "CP949"},
                                               {"EUC-KR", "CP949"},
                                               {"BIG5", "CP950"}}};

const CodePage* detect(const std::string& sample) {
    const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
    uchardet_handle_data(detector.get(), sample.data(), sample.size());
    uchardet_data_end(detector.get());
    const auto* const page = std::ranges::find(
        code_pages, std::string_view(uchardet_get_charset(detector.get())), &CodePage::detected);
    return page == code_pages.end() ? nullptr : page;
}

/// In Windows-1252 these bytes are symbols or nothing, and in Windows-1250 letters.
bool has_central_european_letter(std::string_view word) {
    const std::size_t symbol = word.find_first_of("\xA3\xA5\xAF\xB3\xB9\xBC\xBE\xBF", 1);
    return (symbol != std::string_view::npos && symbol + 1 < word.size()) ||
           word.find_first_of("\x8D\x8F\x9D") != std::string_view::npos;
}

} // namespace

const char* wide_encoding(std::string_view bytes) {
    constexpr std::array<std::pair<std::string_view, const char*>, 4> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                             {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                             {"\xFF\xFE"sv, "UTF-16LE"},
                                                                             {"\xFE\xFF"sv, "UTF-16BE"}}};
    for (const auto& [mark, encoding] : marks) {
        if (bytes.starts_with(mark)) {
            return encoding;
        }
    }
    const std::string_view sample = bytes.substr(0, 512);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t at = 0; at < sample.size(); ++at) {
        zeros[at % 2] += sample[at] == '\0' ? 1 : 0;
    }
    if (std::max(zeros[0], zeros[1]) <= sample.size() / 4 ||
        std::min(zeros[0], zeros[1]) > sample.size() / 32) {
        return nullptr;
    }
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// A few accented letters fit many pages, so the detector is believed only on many words or another alphabet.
std::string likely_code_page(std::string_view bytes) {
    constexpr std::size_t enough_latin_words = 12;
    const std::set<std::string_view> words = foreign_words(bytes);
    std::string sample;
    for (const std::string_view word : words) {
        sample.append(word).append(1, ' ');
    }
    const auto high = static_cast<std::size_t>(std::ranges::count_if(sample, is_high));
    const bool is_other_alphabet = high >= 3 * words.size() && 2 * high >= sample.size() - words.size();
    const CodePage* page = detect(sample);
    if (page != nullptr &&
        (page->is_latin ? !is_other_alphabet && words.size() >= enough_latin_words : is_other_alphabet)) {
        return std::string(page->name);
    }
    const char* const guess = is_other_alphabet                                         ? "Windows-1251"
                              : std::ranges::any_of(words, has_central_european_letter) ? "Windows-1250"
                                                                                        : "Windows-1252";
    // Katakana and Japanese punctuation start with bytes that the pages of one byte hardly use.
    const bool is_japanese =
        sample.find_first_of("\x81\x83") != std::string::npos && to_utf8(sample, "CP932").complete;
    return is_japanese ? "CP932" : guess;
}

Conversion to_utf8(std::string bytes, const std::string& encoding) {
    iconv_t handle = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(handle) == -1) {
        return {};
    }
    const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
    Conversion result{{}, true};
    std::array<char, 4096> piece{};
    char* from = bytes.data();
    std::size_t from_left = bytes.size();
    // The last round, with no input, flushes a letter that was waiting for an accent.
    for (bool flushed = false; result.complete && !flushed;) {
        flushed = from_left == 0;
        char* to = piece.data();
        std::size_t to_left = piece.size();
        result.complete = iconv(handle, flushed ? nullptr : &from, &from_left, &to, &to_left) !=
                              static_cast<std::size_t>(-1) ||
                          errno == E2BIG;
        result.text.append(piece.data(), to);
    }
    return result;
}

std::u32string code_points(std::string_view utf8) {
    std::u32string codes;
    while (!utf8.empty()) {
        const auto lead = static_cast<unsigned char>(utf8.front());
        const std::size_t length = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        if (valid_utf8_length(utf8.substr(0, length)) < length) {
            codes += replacement;
            utf8.remove_prefix(1);
            continue;
        }
        char32_t code = length == 1 ? lead : lead & (0x7FU >> length);
        for (const char byte : utf8.substr(1, length - 1)) {
            code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
        }
        codes += code;
        utf8.remove_prefix(length);
    }
    return codes;
}

void append_utf8(std::string& text, char32_t code) {
    constexpr std::array<unsigned, 4> leads{0x00, 0xC0, 0xE0, 0xF0};
    if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
        code = replacement;
    }
    unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(leads[more] | code >> (6 * more));
    while (more-- > 0) {
        text += static_cast<char>(0x80U | (code >> (6 * more) & 0x3FU));
    }
}

} // namespace gridrisk
