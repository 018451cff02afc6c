#pragma once

#include "gridrisk/io/files/text_file.hpp"
#include "gridrisk/io/network/element_finder.hpp"

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace gridrisk {

/// A field of a record: its position, from 0, and its name in PSS/E's manual.
struct PsseColumn {
    int position = 0;
    std::string_view name;
};

/// The fields of one record in PSS/E's free format. A field that is not of the kind asked for throws
/// `InputError` with the record's line. The file must outlive the record.
class PsseRecord {
public:
    struct Field {
        std::string_view text; ///< Without its quotes and the blanks within them.
        bool quoted = false;
    };

    PsseRecord(const std::string& file, int line) : file_(&file), line_(line) {}

    /// Adds the fields of a line. Commas or blanks separate them, and a slash outside quotes ends them.
    void add_line(std::string_view line);

    /// Up to the last field that is given.
    int size() const { return static_cast<int>(fields_.size()); }
    bool has(int at) const { return at < size() && (fields_[at].quoted || !fields_[at].text.empty()); }
    bool is_quoted(int at) const { return at < size() && fields_[at].quoted; }
    /// Empty if the field is left out.
    std::string_view text(int at) const { return at < size() ? fields_[at].text : std::string_view(); }
    /// The id of a circuit, machine or load, as `psse_id` gives it.
    std::string id(int at) const;

    /// Finite. Without a `preset` the field must be given.
    double number(PsseColumn column, std::optional<double> preset = {}) const;
    std::int64_t whole(PsseColumn column, std::optional<std::int64_t> preset = {}) const;
    /// A whole number from `least` to `most`.
    int code(PsseColumn column, int preset, int least, int most) const;
    /// A status of 0 or 1, and 1 if left out.
    bool is_on(PsseColumn column) const { return code(column, 1, 0, 1) == 1; }

    /// What follows the slash, if there is one.
    const std::optional<std::string_view>& comment() const { return comment_; }

    SourceLine where() const { return {*file_, line_}; }
    int line() const { return line_; }
    InputError error(const std::string& cause) const { return {where(), cause}; }
    InputError bad_field(PsseColumn column, std::string_view expected) const;

private:
    Field take_quoted(std::string_view& rest) const;

    const std::string* file_;
    int line_;
    std::vector<Field> fields_;
    std::optional<std::string_view> comment_;
};

/// Goes through a RAW, DYR, CON or SUB file. Lines that start with `@!` are passed over everywhere.
class PsseScanner {
public:
    /// The file must outlive the scanner and its records.
    explicit PsseScanner(const TextFile& file);

    bool at_end() const { return rest_.empty(); }
    /// The line that comes next, and its place.
    std::string_view peek_line() const { return rest_.substr(0, rest_.find('\n')); }
    SourceLine where() const { return {file_->name, line_}; }
    void skip_line();

    /// The next line, even if it is blank.
    std::optional<PsseRecord> next_line();
    /// The next line that has a field.
    std::optional<PsseRecord> next_record();
    /// The fields up to the next slash, over any number of lines, as in a DYR file. If the file ends first,
    /// the record has no `comment`.
    std::optional<PsseRecord> next_until_slash();

private:
    void skip_headings();

    const TextFile* file_;
    std::string_view rest_;
    int line_ = 1;
};

} // namespace gridrisk
