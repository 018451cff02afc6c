#pragma once

#include "gridrisk/numeric/mixed_integer_program.hpp"

#include <iosfwd>
#include <map>
#include <string>

namespace gridrisk {

/// A program for another solver. Any column or row may have a label, which may be any text.
struct LabelledProgram {
    std::string name;
    MixedIntegerProgram program;
    std::map<int, std::string> column_labels = {};
    std::map<int, std::string> row_labels = {};

    /// `x` and the column's number from 1, then its label in characters that every solver takes: `x7_on_3`.
    std::string column_name(int column) const;
    /// The same with `r`.
    std::string row_name(int row) const;
};

/// Free-format MPS, to be minimised, with every number exact.
void write_mps(std::ostream& out, const LabelledProgram& labelled);

} // namespace gridrisk
