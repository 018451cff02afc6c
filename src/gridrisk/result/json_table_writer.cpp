#include "gridrisk/result/json_table_writer.hpp"

#include <cerrno>
#include <cmath>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <ostream>
#include <system_error>

namespace gridrisk {

void JsonTableWriter::add(std::string_view text) {
    add_value(
        nlohmann::json(text).dump(-1, ' ', /*ensure_ascii=*/true, nlohmann::json::error_handler_t::replace));
}

void JsonTableWriter::add(double number) {
    add_value(std::isfinite(number) ? fmt::format("{}", number) : "null");
}

void JsonTableWriter::add(float number) {
    add_value(std::isfinite(number) ? fmt::format("{}", number) : "null");
}

void JsonTableWriter::add(std::int64_t number) {
    add_value(std::to_string(number));
}

void JsonTableWriter::end_row() {
    write(rows_ == 0 ? "{\"columns\": [" + row_ + "], \"rows\": ["
                     : (rows_ == 1 ? "\n[" : ",\n[") + row_ + "]");
    row_.clear();
    ++rows_;
}

void JsonTableWriter::finish() {
    write("\n]}\n");
}

void JsonTableWriter::add_value(const std::string& json) {
    row_ += (row_.empty() ? "" : ", ") + json;
}

void JsonTableWriter::write(const std::string& text) {
    if (!(out_ << text)) {
        throw std::system_error(errno, std::generic_category(), name_ + ": cannot write");
    }
}

} // namespace gridrisk
