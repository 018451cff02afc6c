#pragma once

#include "gridrisk/health/condition_rules.hpp"
#include "gridrisk/io/tables/date_column.hpp"

#include <map>

namespace gridrisk {

/// How the files of one failure mode are written.
struct RecordFormat {
    /// By the folded name of a column: its header, where that is not one of the usual. An empty header says
    /// that the files do not have this column.
    std::map<std::string, std::string> headers = {};
    std::string headers_key = {}; ///< For messages.
    bool allow_negative = false;
    DateStyle dates = {};
};

/// The names of the columns that records under these rules may have.
std::vector<std::string> record_column_names(const ConditionRules& rules);

/// A file of condition records, with its columns found whatever a laboratory or a monitor calls them.
class RecordTable {
public:
    /// Throws `InputError`.
    RecordTable(TextFile file, const ConditionRules& rules, const RecordFormat& format, InputLog& log);

    const Table& table() const { return table_; }
    /// `column_count()` if the file lacks it.
    int column(const std::string& name) const;
    /// By row; none where it is missing.
    std::vector<std::optional<Seconds>> dates(const std::string& name, InputLog& log) const;

    /// Whose sample each row is. None for a row that is set aside, as its oil is not from a transformer's
    /// main tank. Empty for a row that names no asset.
    std::vector<std::optional<std::string>> owners(InputLog& log) const;
    /// If not, the file is of the asset that it is named after.
    bool names_assets() const;

private:
    /// Empty if it is missing.
    std::string_view text(int row, const std::string& name) const;
    std::string key(const std::string& name) const;
    std::vector<std::string> asset_names(InputLog& log) const;
    [[noreturn]] void refuse_asset_column(int at) const;
    void tell_namesakes_apart(std::vector<std::string>& names, InputLog& log) const;

    const ConditionRules& rules_;
    const RecordFormat& format_;
    Table table_;
};

} // namespace gridrisk
