#include "gridrisk/io/files/workbook.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/files/workbook_cells.hpp"
#include "gridrisk/io/files/workbook_package.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <fmt/core.h>
#include <map>
#include <utility>
#include <vector>

namespace gridrisk::workbook {
namespace {

constexpr int most_rows = 1'048'576;
constexpr int most_columns = 16'384;
constexpr std::size_t most_parts = 1000;

/// -1 unless it is a count.
int to_count(std::string_view text) {
    int count = -1;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    return end == text.data() + text.size() && count >= 0 ? count : -1;
}

/// `AB12` is in column 28.
int column_of(std::string_view reference) {
    int column = 0;
    for (const char letter :
         reference.substr(0, std::min<std::size_t>(reference.find_first_of("0123456789"), 4))) {
        column = 26 * column + (letter - 'A' + 1);
    }
    return column;
}

/// `AB12` is in row 12, and so does `A1:AB12` end.
int row_of(std::string_view reference) {
    return to_count(reference.substr(reference.find_last_not_of("0123456789") + 1));
}

/// Gathers the runs of a string, without the reading aids that Japanese text carries.
struct RichText {
    std::string text;
    bool in_reading_aid = false;

    void open(const Element& element) { in_reading_aid = in_reading_aid || element.name == "rPh"; }
    void close(std::string_view name, std::string_view content) {
        in_reading_aid = in_reading_aid && name != "rPh";
        text += name == "t" && !in_reading_aid ? content : "";
    }
};

struct Sheet {
    std::string name;
    std::string part;
    bool is_visible = true;
};

/// Notes are named so, or are lines of words in one column.
bool holds_notes(const std::string& name, std::string_view text) {
    constexpr std::array<std::string_view, 14> names{
        "note", "notes", "readme", "info",     "information",  "about",    "legend",
        "key",  "help",  "cover",  "comments", "instructions", "metadata", "remarks"};
    if (std::ranges::count(names, folded(name)) > 0) {
        return true;
    }
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        if (trimmed(line).find('\t') != std::string_view::npos || parse_number(trimmed(line))) {
            return false;
        }
        text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
    return true;
}

class Workbook {
public:
    Workbook(const std::string& file, std::string_view bytes) : file_(file), package_(file, bytes) {
        if (!package_.has("xl/workbook.xml")) {
            throw InputError({file},
                             "this is an archive or another kind of workbook; expected .xlsx, or text");
        }
        read_sheet_list(read_relations());
    }

    std::string text(std::string_view wanted, InputLog& log) {
        const auto names = [](const std::vector<Sheet>& sheets) {
            return listed(column(sheets, [](const Sheet& sheet) { return in_quotes(sheet.name); }), 20);
        };
        if (!wanted.empty()) {
            auto sheet = std::ranges::find(sheets_, wanted, &Sheet::name);
            if (sheet == sheets_.end()) {
                sheet = std::ranges::find(sheets_, folded(wanted),
                                          [](const Sheet& each) { return folded(each.name); });
            }
            if (sheet == sheets_.end()) {
                throw InputError({file_}, fmt::format("there is no sheet {}; expected one of {}",
                                                      in_quotes(wanted), names(sheets_)));
            }
            return read_sheet(*sheet);
        }
        std::string text;
        std::string text_of_notes;
        std::vector<Sheet> filled;
        std::vector<Sheet> notes;
        for (const Sheet& sheet : sheets_) {
            if (std::string cells = sheet.is_visible ? read_sheet(sheet) : ""; !cells.empty()) {
                const bool is_for_notes = holds_notes(sheet.name, cells);
                (is_for_notes ? text_of_notes : text) = std::move(cells);
                (is_for_notes ? notes : filled).push_back(sheet);
            }
        }
        if (filled.empty()) {
            filled = notes;
            text = std::move(text_of_notes);
        } else if (filled.size() == 1 && !notes.empty()) {
            log.warn({file_}, fmt::format("the sheet {} was read, and {} passed over as notes", names(filled),
                                          names(notes)));
        }
        if (filled.size() > 1) {
            throw InputError({file_},
                             fmt::format("the workbook has the sheets {}; expected the one to read after "
                                         "the file's name, as in {}",
                                         names(filled), in_quotes("book.xlsx#" + filled.front().name)));
        }
        return text;
    }

private:
    /// Returns the worksheets' parts by their ids, having read the parts that they share.
    std::map<std::string, std::string, std::less<>> read_relations() {
        std::map<std::string, std::string, std::less<>> worksheets;
        std::string strings;
        std::string styles;
        package_.parse("xl/_rels/workbook.xml.rels", {[&](const Element& relation) {
                           const std::string_view target = relation["Target"];
                           const std::string_view type = relation["Type"];
                           const std::string part = target.starts_with('/') ? std::string(target.substr(1))
                                                                            : "xl/" + std::string(target);
                           strings = type.ends_with("/sharedStrings") ? part : strings;
                           styles = type.ends_with("/styles") ? part : styles;
                           if (type.ends_with("/worksheet") &&
                               worksheets.emplace(relation["Id"], part).second &&
                               worksheets.size() > most_parts) {
                               throw package_.damaged(fmt::format("it has more than {} sheets", most_parts));
                           }
                       }});
        if (package_.has(strings)) {
            read_strings(strings);
        }
        if (package_.has(styles)) {
            read_styles(styles);
        }
        return worksheets;
    }

    void read_sheet_list(std::map<std::string, std::string, std::less<>> worksheets) {
        package_.parse("xl/workbook.xml", {[&](const Element& element) {
                           if (element.name == "workbookPr" && !element["date1904"].empty()) {
                               counts_from_1904_ =
                                   element["date1904"] == "1" || element["date1904"] == "true";
                           } else if (element.name == "calcPr") {
                               awaits_calculation_ =
                                   element["fullCalcOnLoad"] == "1" || element["fullCalcOnLoad"] == "true";
                           } else if (const auto part = worksheets.find(element["id"]);
                                      element.name == "sheet" && part != worksheets.end()) {
                               sheets_.push_back({std::string(element["name"]), part->second,
                                                  element["state"].empty() || element["state"] == "visible"});
                               worksheets.erase(part);
                           }
                       }});
    }

    void read_strings(const std::string& part) {
        RichText item;
        package_.parse(part, {[&](const Element& element) { item.open(element); },
                              [&](std::string_view name, std::string_view content) {
                                  item.close(name, content);
                                  if (name == "si") {
                                      strings_ += cell_text(std::exchange(item.text, {}));
                                      string_ends_.push_back(static_cast<std::uint32_t>(strings_.size()));
                                  }
                              }});
    }

    void read_styles(const std::string& part) {
        std::map<int, NumberKind> own_formats;
        bool in_cell_styles = false;
        const auto open = [&](const Element& element) {
            const int format = to_count(element["numFmtId"]);
            in_cell_styles = in_cell_styles || element.name == "cellXfs";
            if (element.name == "numFmt") {
                own_formats.emplace(format, kind_of_format(element["formatCode"]));
            } else if (element.name == "xf" && in_cell_styles) {
                const auto own = own_formats.find(format);
                kinds_.push_back(own != own_formats.end() ? own->second : kind_of_format(format));
            }
        };
        package_.parse(part, {open, [&](std::string_view name, std::string_view /*content*/) {
                                  in_cell_styles = in_cell_styles && name != "cellXfs";
                              }});
    }

    struct Cell {
        int row = 0;
        int column = 0;
        std::string type;
        int style = 0;
        std::string value;
        bool has_formula = false;
        RichText own_text;
    };

    std::string text_of(const Cell& cell) const {
        if (cell.type == "inlineStr") {
            return cell_text(cell.own_text.text);
        }
        if (cell.value.empty()) { // A program that writes formulas often leaves them to be worked out.
            return cell.has_formula && cell.type != "str" ? "#FORMULA WITHOUT A SAVED VALUE" : "";
        }
        // XlsxWriter stores 0 for each, and asks for them all to be calculated on opening.
        if (cell.has_formula && awaits_calculation_ && cell.value == "0") {
            return "#FORMULA NEVER CALCULATED (fullCalcOnLoad)";
        }
        if (cell.type == "s") {
            const int index = to_count(cell.value);
            if (index < 0 || index + 1 >= std::ssize(string_ends_)) {
                throw package_.damaged(
                    fmt::format("a cell in row {} names a text that is not there", cell.row));
            }
            return strings_.substr(string_ends_[index], string_ends_[index + 1] - string_ends_[index]);
        }
        if (cell.type == "b") {
            return cell.value == "0" ? "FALSE" : "TRUE";
        }
        const bool is_styled = cell.style >= 0 && cell.style < std::ssize(kinds_);
        return cell.type.empty() || cell.type == "n"
                   ? number_text(trimmed(cell.value), is_styled ? kinds_[cell.style] : NumberKind::plain,
                                 counts_from_1904_)
                   : cell_text(cell.value);
    }

    /// The text so far, and the place of its last cell.
    struct Grid {
        std::string text;
        int row = 1;
        int column = 0;
    };

    void add(const Cell& cell, Grid& grid) const {
        const std::string text = text_of(cell);
        if (text.empty()) {
            return;
        }
        if (std::pair(cell.row, cell.column) <= std::pair(grid.row, grid.column) || cell.column < 1) {
            throw package_.damaged(fmt::format("the cells of row {} are out of order", cell.row));
        }
        grid.text.append(cell.row - grid.row, '\n');
        grid.text.append(cell.column - (cell.row > grid.row ? 1 : std::max(grid.column, 1)), '\t')
            .append(text);
        grid.row = cell.row;
        grid.column = cell.column;
        // Empty cells and repeated texts take no room until now.
        if (grid.text.size() > limits::unpacked_bytes / 2) {
            throw package_.too_large();
        }
    }

    std::string read_sheet(const Sheet& sheet) {
        Grid grid;
        Cell cell;
        std::vector<MergedRows> merged;
        const auto open = [&](const Element& element) {
            cell.own_text.open(element);
            cell.has_formula = cell.has_formula || element.name == "f";
            if (element.name == "row") {
                cell.row = element["r"].empty() ? cell.row + 1 : to_count(element["r"]);
                cell.column = 0;
            } else if (element.name == "mergeCell") {
                const std::string_view range = element["ref"];
                merged.push_back({column_of(range), row_of(range.substr(0, range.find(':'))), row_of(range)});
            } else if (element.name == "c") {
                cell = {cell.row,
                        element["r"].empty() ? cell.column + 1 : column_of(element["r"]),
                        std::string(element["t"]),
                        element["s"].empty() ? 0 : to_count(element["s"]),
                        {},
                        false,
                        {}};
            }
            if (cell.row > most_rows || cell.column > most_columns) {
                throw package_.damaged("a cell lies beyond the largest sheet");
            }
        };
        package_.parse(sheet.part, {open, [&](std::string_view name, std::string_view content) {
                                        cell.own_text.close(name, content);
                                        if (name == "v") {
                                            cell.value = content;
                                        } else if (name == "c") {
                                            add(cell, grid);
                                        }
                                    }});
        if (!grid.text.empty()) {
            grid.text += '\n';
        }
        if (!fill_merged_rows(grid.text, std::move(merged), limits::unpacked_bytes / 2)) {
            throw package_.too_large();
        }
        return std::move(grid.text);
    }

    const std::string& file_;
    Package package_;
    std::vector<Sheet> sheets_;
    std::string strings_; ///< The shared ones, end to end.
    std::vector<std::uint32_t> string_ends_{0};
    std::vector<NumberKind> kinds_; ///< Of each style.
    bool counts_from_1904_ = false;
    bool awaits_calculation_ = false;
};

} // namespace
} // namespace gridrisk::workbook

namespace gridrisk {

SheetPath split_sheet_path(const std::filesystem::path& path) {
    const std::string name = path.filename().string();
    for (std::size_t mark = name.find('#'); mark != std::string::npos; mark = name.find('#', mark + 1)) {
        const std::filesystem::path file = path.parent_path() / name.substr(0, mark);
        if (const std::string kind = folded(file.extension().string()); kind == "xlsx" || kind == "xlsm") {
            return {file, name.substr(mark + 1)};
        }
    }
    return {path, {}};
}

std::string workbook_sheet_text(const std::string& file, std::string_view bytes, std::string_view sheet,
                                InputLog& log) {
    return workbook::Workbook(file, bytes).text(sheet, log);
}

} // namespace gridrisk
