#pragma once

#include "gridrisk/result/table_writer.hpp"

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

namespace gridrisk {

/// Writes RFC 4180 fields, with a line feed after each row. Numbers take the fewest digits that read back as
/// the same value.
class CsvWriter : public TableWriter {
public:
    /// `name` stands for `out` in errors. For a terminal, control characters in text are made harmless.
    CsvWriter(std::ostream& out, std::string name, bool for_terminal = false)
        : out_(out), name_(std::move(name)), for_terminal_(for_terminal) {}

    /// Text that a spreadsheet would run as a formula gets an apostrophe in front.
    void add(std::string_view text) override;
    void add(double number) override;
    void add(float number) override;
    void add(std::int64_t number) override;
    void end_row() override;

    /// Throws if the stream has failed. Each row ends with this.
    void expect_written() const;

private:
    void start_field();
    template <class Number>
    void add_number(Number number);

    std::ostream& out_;
    std::string name_;
    bool for_terminal_;
    std::string row_;
    bool row_started_ = false;
};

} // namespace gridrisk
