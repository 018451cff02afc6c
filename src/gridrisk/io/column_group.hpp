#pragma once

#include "gridrisk/result/result_writer.hpp"

namespace gridrisk {

/// The columns of one table of a result. The first that is written names the rows.
class ColumnGroup {
public:
    /// `table` is the path of their group.
    ColumnGroup(ResultWriter& file, const std::string& table) : file_(file), prefix_(table + "/") {}

    void write(const std::string& name, const std::string& units, const Values& values) {
        file_.write({prefix_ + name, units, rows_}, values);
        if (rows_.empty()) {
            rows_ = prefix_ + name;
        }
    }

    /// The path of the first column.
    const std::string& rows() const { return rows_; }

private:
    ResultWriter& file_;
    std::string prefix_;
    std::string rows_;
};

} // namespace gridrisk
