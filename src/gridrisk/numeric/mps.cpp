// Readers of MPS disagree about the default bounds of an integer column and of one with a negative upper
// bound, so such columns get both bounds. The objective's constant is minus its row's right-hand side.
//
// CoinUtils' writer is not used because it rounds numbers to 16 digits where a double needs 17
// (bench/mps_digits.cpp), and reports success after a write that was cut short.

#include "gridrisk/numeric/mps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace gridrisk {
namespace {

using Entry = LinearProgram::Entry;

constexpr std::size_t longest_label = 60;

std::string plain(std::string_view label) {
    std::string text(label.substr(0, longest_label));
    const auto is_other = [](char c) {
        return (c < '0' || c > '9') && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z');
    };
    std::ranges::replace_if(text, is_other, '_');
    return text;
}

std::string name_of(char kind, int index, const std::map<int, std::string>& labels) {
    const auto label = labels.find(index);
    return fmt::format("{}{}{}", kind, index + 1, label == labels.end() ? "" : "_" + plain(label->second));
}

char sense_of(const LinearProgram::Row& row) {
    if (std::isfinite(row.upper)) {
        return row.lower == row.upper ? 'E' : 'L';
    }
    return std::isfinite(row.lower) ? 'G' : 'N';
}

/// By column, and with one at each place.
std::vector<Entry> merged_entries(std::vector<Entry> entries) {
    const auto place = [](const Entry& entry) { return std::pair(entry.column, entry.row); };
    std::ranges::stable_sort(entries, {}, place);
    std::vector<Entry> merged;
    for (const Entry& entry : entries) {
        if (!merged.empty() && place(merged.back()) == place(entry)) {
            merged.back().value += entry.value;
        } else {
            merged.push_back(entry);
        }
    }
    return merged;
}

class MpsWriter {
public:
    MpsWriter(std::ostream& out, const LabelledProgram& labelled)
        : out_(out), labelled_(labelled), program_(labelled.program.relaxation),
          is_integer_(program_.columns.size()) {
        for (const int column : labelled.program.integer_columns) {
            is_integer_[column] = true;
        }
    }

    void write() {
        out_ << "NAME " << (labelled_.name.empty() ? "program" : plain(labelled_.name)) << " FREE\n";
        write_rows();
        write_columns();
        write_sides();
        out_ << "BOUNDS\n";
        for (int column = 0; column < std::ssize(program_.columns); ++column) {
            write_bounds(column);
        }
        out_ << "ENDATA\n";
    }

private:
    void write_value(std::string_view first, std::string_view second, double value) {
        out_ << fmt::format(" {} {} {}\n", first, second, value + 0.0);
    }

    void write_rows() {
        out_ << "ROWS\n N objective\n";
        for (int row = 0; row < std::ssize(program_.rows); ++row) {
            row_names_.push_back(labelled_.row_name(row));
            out_ << ' ' << sense_of(program_.rows[row]) << ' ' << row_names_.back() << '\n';
        }
    }

    void write_columns() {
        out_ << "COLUMNS\n";
        const std::vector<Entry> entries = merged_entries(program_.entries);
        auto entry = entries.begin();
        const int count = static_cast<int>(program_.columns.size());
        for (int column = 0; column < count; ++column) {
            if (is_integer_[column] && (column == 0 || !is_integer_[column - 1])) {
                out_ << " MARKER 'MARKER' 'INTORG'\n";
            }
            const std::string name = labelled_.column_name(column);
            write_value(name, "objective", program_.columns[column].cost);
            for (; entry != entries.end() && entry->column == column; ++entry) {
                if (entry->value != 0) {
                    write_value(name, row_names_[entry->row], entry->value);
                }
            }
            if (is_integer_[column] && (column + 1 == count || !is_integer_[column + 1])) {
                out_ << " MARKER 'MARKER' 'INTEND'\n";
            }
        }
    }

    void write_sides() {
        out_ << "RHS\n";
        if (program_.constant != 0) {
            write_value("side", "objective", -program_.constant);
        }
        for (std::size_t row = 0; row < row_names_.size(); ++row) {
            const auto [lower, upper] = program_.rows[row];
            if (const double side = std::isfinite(upper) ? upper : lower; std::isfinite(side) && side != 0) {
                write_value("side", row_names_[row], side);
            }
        }
        out_ << "RANGES\n";
        for (std::size_t row = 0; row < row_names_.size(); ++row) {
            const double range = program_.rows[row].upper - program_.rows[row].lower;
            if (std::isfinite(range) && range != 0) {
                write_value("range", row_names_[row], range);
            }
        }
    }

    void write_bounds(int column) {
        const auto [lower, upper, cost] = program_.columns[column];
        const std::string name = labelled_.column_name(column);
        if (lower == upper) {
            write_value("FX bound", name, lower);
            return;
        }
        if (!std::isfinite(lower)) {
            out_ << (std::isfinite(upper) ? " MI" : " FR") << " bound " << name << '\n';
        } else if (lower != 0) {
            write_value("LO bound", name, lower);
        }
        if (std::isfinite(upper)) {
            write_value("UP bound", name, upper);
        } else if (is_integer_[column] && std::isfinite(lower)) {
            out_ << " PL bound " << name << '\n';
        }
    }

    std::ostream& out_;
    const LabelledProgram& labelled_;
    const LinearProgram& program_;
    std::vector<bool> is_integer_;
    std::vector<std::string> row_names_;
};

} // namespace

std::string LabelledProgram::column_name(int column) const {
    return name_of('x', column, column_labels);
}

std::string LabelledProgram::row_name(int row) const {
    return name_of('r', row, row_labels);
}

void write_mps(std::ostream& out, const LabelledProgram& labelled) {
    MpsWriter(out, labelled).write();
}

} // namespace gridrisk
