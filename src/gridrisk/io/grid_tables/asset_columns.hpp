#pragma once

#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/tables/table.hpp"

namespace gridrisk {

// The columns that registers, records and task tables share, with the headers that people give them.

ColumnSpec asset_column();
ColumnSpec in_service_column();
ColumnSpec kind_column();
/// All but `asset` and `in_service` that both a study's register and a user's own list may have.
ColumnSpecs register_columns();

/// Whether the text holds one of the parts, whatever its case and spacing. A part of up to three letters must
/// be a word of its own.
bool mentions(std::string_view text, std::initializer_list<std::string_view> parts);

/// The columns that none of `read` stands for, and whose header mentions one of `parts`.
std::vector<int> lookalikes(const Table& table, const ColumnSpecs& read,
                            std::initializer_list<std::string_view> parts);
/// Throws `InputError` if the table lacks the column `name`, and a lookalike of dates or numbers may be it.
void refuse_lookalike(const Table& table, const ColumnSpecs& read, std::string_view name,
                      std::initializer_list<std::string_view> parts);

/// What a column `status` says of each asset. One with no word for service or retirement is about something
/// else, such as condition, and says nothing.
class ServiceStatus {
public:
    explicit ServiceStatus(const Table& table);

    /// Retired, or a spare, or not yet built. Throws `InputError` for a word that says neither.
    bool is_out_of_service(int row) const;

private:
    const Table& table_;
    bool is_given_ = false;
};

/// None if the row has neither bus. Throws `InputError`.
std::optional<BranchEnds> read_branch_ends(const Table& table, int row);

} // namespace gridrisk
