#pragma once

#include <cstdint>
#include <string_view>

namespace gridrisk {

/// Takes a table cell by cell, the header first. Ending a row throws if the output has failed.
class TableWriter {
public:
    virtual ~TableWriter() = default;

    virtual void add(std::string_view text) = 0;
    virtual void add(double number) = 0;
    virtual void add(float number) = 0;
    virtual void add(std::int64_t number) = 0;
    virtual void end_row() = 0;
};

} // namespace gridrisk
