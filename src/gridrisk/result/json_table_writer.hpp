#pragma once

#include "gridrisk/result/table_writer.hpp"

#include <iosfwd>
#include <string>

namespace gridrisk {

/// Streams `{"columns": [...], "rows": [[...], ...]}`. A number that is not finite is `null`.
class JsonTableWriter : public TableWriter {
public:
    /// `name` stands for `out` in errors.
    JsonTableWriter(std::ostream& out, std::string name) : out_(out), name_(std::move(name)) {}

    void add(std::string_view text) override;
    void add(double number) override;
    void add(float number) override;
    void add(std::int64_t number) override;
    void end_row() override;
    void finish();

private:
    void add_value(const std::string& json);
    void write(const std::string& text);

    std::ostream& out_;
    std::string name_;
    std::string row_;
    std::int64_t rows_ = 0; ///< With the header.
};

} // namespace gridrisk
