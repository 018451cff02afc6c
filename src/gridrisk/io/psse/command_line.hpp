#pragma once

#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/psse/fields.hpp"

#include <initializer_list>

namespace gridrisk::psse {

/// A line of a CON or SUB file, taken word by word. Keywords match in any case.
class CommandLine {
public:
    /// The next line that is neither blank nor a comment.
    static std::optional<CommandLine> next(PsseScanner& scanner);

    /// The same, within the block that this line opens. Throws `InputError` if the file ends.
    CommandLine next_within(PsseScanner& scanner) const;

    bool at_end() const { return at_ >= record_.size(); }
    /// Steps over the next word if it is one of these.
    bool take(std::initializer_list<std::string_view> keywords);
    /// Throws `InputError` unless it is.
    void expect(std::initializer_list<std::string_view> keywords);
    void expect_end() const;

    std::string_view text(std::string_view expected);
    /// All the words that are left, with a blank between them.
    std::string rest();
    double number();
    bool at_number() const;
    /// By its number, or by its name and base voltage in quotes.
    BusIndex bus(const ElementFinder& finder);

    int line() const { return record_.line(); }
    /// Names the line's text, and the entry that it belongs to.
    InputError error(std::string_view cause) const;
    InputError unexpected(std::string_view expected) const;
    void belong_to(std::string entry) { entry_ = std::move(entry); }

private:
    CommandLine(PsseRecord record, std::string_view text) : record_(std::move(record)), text_(text) {}

    PsseRecord record_;
    std::string_view text_;
    std::string entry_;
    int at_ = 0;
};

/// Reads the rest of a line that selects buses as one JOIN group does, such as `AREA 1` or `ZONE 3 KV 230`.
PerBus<bool> read_bus_selection(CommandLine& line, const ElementFinder& finder);

} // namespace gridrisk::psse
