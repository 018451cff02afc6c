#pragma once

#include "gridrisk/io/files/text_file.hpp"

#include <string>
#include <vector>

namespace gridrisk {

/// A number, a string, a matrix or a cell array, as rows of cells.
struct MatlabField {
    struct Row {
        std::size_t first = 0; ///< Position of its first cell.
        int size = 0;
        int line = 0;
    };

    std::string name; ///< Of the variable, with the struct that holds it: `mpc.bus`, `mpc.reserves.zones`.
    int line = 0;     ///< 0 in a MAT-file, like those of the rows.
    std::vector<Row> rows;
    std::vector<double> numbers;      ///< Every cell, row by row; NaN for a string.
    std::vector<std::string> strings; ///< By the same positions, up to the last string; empty for a number.
};

/// What a MATLAB file defines.
struct MatlabData {
    std::string file;
    std::vector<std::string> outputs;   ///< What its function returns; none for a script or a MAT-file.
    std::vector<MatlabField> variables; ///< In the order in which they were set.
    std::vector<int> changing_lines;    ///< Of the statements that changed a variable that had a value.
};

/// Works out the assignments of a function or a script: tables, arithmetic, and MATPOWER's named columns.
/// Nothing is run: any other statement throws `InputError`.
MatlabData read_matlab_source(const TextFile& file);

/// The numbers, strings and lists of strings in a MAT-file, and in its structs. Throws `InputError`.
MatlabData read_mat_file(const std::filesystem::path& path);

} // namespace gridrisk
