#include "gridrisk/result/csv_writer.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/delimited_text.hpp"

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <ostream>
#include <utility>

namespace gridrisk {

void CsvWriter::add(std::string_view text) {
    start_field();
    const std::string field =
        (looks_like_formula(text) ? "'" : "") + (for_terminal_ ? printable(text) : std::string(text));
    // Spreadsheets in many countries split at semicolons, and what follows one could be a formula too.
    if (field.find_first_of(",;\"\t\r\n") == std::string::npos) {
        row_ += field;
        return;
    }
    row_ += '"';
    for (const char character : field) {
        row_.append(character == '"' ? 2 : 1, character);
    }
    row_ += '"';
}

template <class Number>
void CsvWriter::add_number(Number number) {
    start_field();
    if (std::isnan(number)) {
        row_ += "NaN";
        return;
    }
    std::array<char, 32> digits{};
    row_.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
}

void CsvWriter::add(double number) {
    add_number(number);
}

void CsvWriter::add(float number) {
    add_number(number);
}

void CsvWriter::add(std::int64_t number) {
    add_number(number);
}

void CsvWriter::end_row() {
    // Readers skip a blank line, so a lone empty field needs its quotes.
    out_ << (row_.empty() ? "\"\"" : row_) << '\n';
    row_.clear();
    row_started_ = false;
    expect_written();
}

void CsvWriter::expect_written() const {
    if (!out_) {
        throw std::runtime_error(name_ + ": cannot write: " + std::strerror(errno));
    }
}

void CsvWriter::start_field() {
    if (std::exchange(row_started_, true)) {
        row_ += ',';
    }
}

} // namespace gridrisk
