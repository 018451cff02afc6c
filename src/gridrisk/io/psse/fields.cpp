#include "gridrisk/io/psse/fields.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

/// Of the blank that the text starts with, which may be a no-break space; 0 if there is none.
std::size_t blank_size(std::string_view text) {
    return text.starts_with(' ') || text.starts_with('\t') ? 1 : text.starts_with("\u00A0") ? 2 : 0;
}

bool ends_field(std::string_view rest) {
    return rest.empty() || rest.front() == ',' || rest.front() == '/' || blank_size(rest) > 0;
}

void skip_blanks(std::string_view& text) {
    while (const std::size_t size = blank_size(text)) {
        text.remove_prefix(size);
    }
}

std::string_view take_word(std::string_view& text) {
    const char* const start = text.data();
    while (!ends_field(text)) {
        text.remove_prefix(1);
    }
    return {start, text.data()};
}

/// Fortran may write the exponent with a D.
std::optional<double> parse_fortran_number(std::string_view text) {
    if (const std::optional<double> value = parse_number(text)) {
        return value;
    }
    std::string plain = in_capitals(text);
    std::ranges::replace(plain, 'D', 'E');
    return parse_number(plain);
}

} // namespace

void PsseRecord::add_line(std::string_view line) {
    constexpr std::size_t usual_fields = 32;
    fields_.reserve(usual_fields);
    for (skip_blanks(line); !line.empty() && line.front() != '/'; skip_blanks(line)) {
        if (fields_.size() == limits::record_fields) {
            throw error(
                fmt::format("the record has more than the limit of {} fields", limits::record_fields));
        }
        if (line.front() == '\'' || line.front() == '"') {
            fields_.push_back(take_quoted(line));
        } else {
            fields_.push_back({take_word(line)});
        }
        skip_blanks(line);
        line.remove_prefix(line.starts_with(',') ? 1 : 0);
    }
    if (!line.empty()) {
        comment_ = line.substr(1);
    }
    while (!fields_.empty() && !has(size() - 1)) {
        fields_.pop_back();
    }
}

/// A quote with more text right behind it, as in 'O'NEIL', is part of the name.
PsseRecord::Field PsseRecord::take_quoted(std::string_view& rest) const {
    std::size_t closing = 0;
    do {
        closing = rest.find(rest.front(), closing + 1);
        if (closing == std::string_view::npos) {
            throw error(fmt::format("found {}; expected a closing quote", in_quotes(rest)));
        }
    } while (!ends_field(rest.substr(closing + 1)));
    const Field field{trimmed(rest.substr(1, closing - 1)), true};
    rest.remove_prefix(closing + 1);
    return field;
}

std::string PsseRecord::id(int at) const {
    return psse_id(text(at));
}

double PsseRecord::number(PsseColumn column, std::optional<double> preset) const {
    const int at = column.position;
    const std::optional<double> value = !has(at)        ? preset
                                        : is_quoted(at) ? std::nullopt
                                                        : parse_fortran_number(text(at));
    if (!value) {
        throw bad_field(column, "a finite number");
    }
    return *value;
}

std::int64_t PsseRecord::whole(PsseColumn column, std::optional<std::int64_t> preset) const {
    std::optional<std::int64_t> value = preset;
    if (const int at = column.position; has(at)) {
        const std::optional<double> given = is_quoted(at) ? std::nullopt : parse_number(text(at));
        value = given ? as_whole_number(*given) : std::nullopt;
    }
    if (!value) {
        throw bad_field(column, "a whole number");
    }
    return *value;
}

int PsseRecord::code(PsseColumn column, int preset, int least, int most) const {
    const std::int64_t value = whole(column, preset);
    if (value < least || value > most) {
        throw bad_field(column, fmt::format("{} {} {}", least, most == least + 1 ? "or" : "to", most));
    }
    return static_cast<int>(value);
}

InputError PsseRecord::bad_field(PsseColumn column, std::string_view expected) const {
    const int at = column.position;
    const std::string found =
        !has(at) ? "left out" : (is_quoted(at) ? "the text " : "") + in_quotes(text(at));
    return error(fmt::format("{} (field {}) is {}; expected {}", column.name, at + 1, found, expected));
}

PsseScanner::PsseScanner(const TextFile& file) : file_(&file), rest_(file.text) {
    skip_headings();
}

void PsseScanner::skip_headings() {
    while (trimmed(peek_line()).starts_with("@!")) {
        rest_.remove_prefix(std::min(peek_line().size() + 1, rest_.size()));
        ++line_;
    }
}

void PsseScanner::skip_line() {
    rest_.remove_prefix(std::min(peek_line().size() + 1, rest_.size()));
    ++line_;
    skip_headings();
}

std::optional<PsseRecord> PsseScanner::next_line() {
    if (at_end()) {
        return std::nullopt;
    }
    PsseRecord record(file_->name, line_);
    record.add_line(peek_line());
    skip_line();
    return record;
}

std::optional<PsseRecord> PsseScanner::next_record() {
    std::optional<PsseRecord> record = next_line();
    while (record && record->size() == 0) {
        record = next_line();
    }
    return record;
}

std::optional<PsseRecord> PsseScanner::next_until_slash() {
    std::optional<PsseRecord> record = next_record();
    while (record && !record->comment() && !at_end()) {
        record->add_line(peek_line());
        skip_line();
    }
    return record;
}

} // namespace gridrisk
