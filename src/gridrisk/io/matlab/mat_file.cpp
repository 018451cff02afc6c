#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/files/text_encoding.hpp"
#include "gridrisk/io/matlab/matlab_data.hpp"

#include <fmt/core.h>
#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace gridrisk {
namespace {

constexpr std::size_t header_bytes = 128;
constexpr std::size_t compressed_element = 15;

std::size_t read_word(std::string_view bytes, bool is_little_endian) {
    std::size_t word = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        word = word << 8U | static_cast<unsigned char>(bytes[is_little_endian ? bytes.size() - 1 - at : at]);
    }
    return word;
}

/// Adds to `unpacked`, until that passes the limit. Returns whether the stream is sound so far.
bool inflates(std::istream& file, std::size_t size, std::size_t& unpacked) {
    z_stream stream{};
    int status = inflateInit(&stream);
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
    std::vector<char> input(limits::mebibyte / 16);
    std::vector<Bytef> output(input.size());
    while (status == Z_OK && unpacked <= limits::unpacked_bytes) {
        if (stream.avail_in == 0) {
            file.read(input.data(), static_cast<std::streamsize>(std::min(size, input.size())));
            stream.next_in = reinterpret_cast<Bytef*>(input.data());
            stream.avail_in = static_cast<uInt>(file.gcount());
            size -= stream.avail_in;
        }
        stream.next_out = output.data();
        stream.avail_out = static_cast<uInt>(output.size());
        status = inflate(&stream, Z_NO_FLUSH);
        unpacked += output.size() - stream.avail_out;
    }
    return status == Z_OK || status == Z_STREAM_END;
}

/// matio fills in zeros where a file is cut short, and checks no checksum. This throws `InputError` unless
/// each variable of a MAT-file of version 5 to 7 is whole, and all unpack within the limit.
void check_mat_framing(const std::filesystem::path& path, const std::string& name) {
    std::ifstream file(path, std::ios::binary);
    std::string header(header_bytes, '\0');
    file.read(header.data(), header_bytes);
    const bool is_little_endian = header.ends_with(std::string_view("\0\1IM", 4));
    if (!is_little_endian && !header.ends_with(std::string_view("\1\0MI", 4))) {
        return;
    }
    const std::size_t file_size = std::filesystem::file_size(path);
    std::size_t unpacked = 0;
    for (std::size_t at = header_bytes; at < file_size;) {
        std::array<char, 8> tag{};
        file.seekg(static_cast<std::streamoff>(at)).read(tag.data(), tag.size());
        const std::size_t size = read_word({&tag[4], 4}, is_little_endian);
        const bool is_compressed = read_word({tag.data(), 4}, is_little_endian) == compressed_element;
        at += tag.size() + size;
        if (at > file_size || (is_compressed && !inflates(file, size, unpacked))) {
            throw InputError({name}, "the MAT-file is damaged or cut short");
        }
        if (unpacked > limits::unpacked_bytes) {
            throw InputError({name}, fmt::format("the MAT-file unpacks to more than the limit of {} MiB",
                                                 limits::unpacked_bytes / limits::mebibyte));
        }
    }
}

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports damage only to its log, and goes on with zeros.
thread_local std::string first_complaint;

void note_complaint(int level, char* message) { // NOLINT(readability-non-const-parameter): matio's signature.
    if (level <= MATIO_LOG_LEVEL_CRITICAL && first_complaint.empty()) {
        first_complaint = message;
    }
}

/// As a double, so that no size can overflow it.
double cell_count(const matvar_t& variable) {
    double count = variable.rank > 0 && variable.dims != nullptr ? 1 : 0;
    for (int axis = 0; count > 0 && axis < variable.rank; ++axis) {
        count *= static_cast<double>(variable.dims[axis]);
    }
    return count;
}

/// The cells of a cell array, or the fields of a struct.
std::span<matvar_t* const> members(const matvar_t& variable) {
    if ((variable.class_type != MAT_C_CELL && variable.class_type != MAT_C_STRUCT) ||
        variable.data == nullptr) {
        return {};
    }
    return {static_cast<matvar_t* const*>(variable.data), variable.nbytes / sizeof(matvar_t*)};
}

double values_within(const matvar_t& variable, int depth) {
    double count = depth > limits::nesting               ? HUGE_VAL
                   : variable.class_type == MAT_C_SPARSE ? 0
                                                         : cell_count(variable);
    for (const matvar_t* member : members(variable)) {
        count += member == nullptr || std::isinf(count) ? 0 : values_within(*member, depth + 1);
    }
    return count;
}

template <class Stored>
std::vector<double> widened(const void* data, std::size_t bytes) {
    const std::span cells(static_cast<const Stored*>(data), data == nullptr ? 0 : bytes / sizeof(Stored));
    return {cells.begin(), cells.end()};
}

/// Column by column, as they are stored.
std::vector<double> stored_numbers(const matvar_t& variable, const void* data) {
    switch (variable.data_type) {
    case MAT_T_DOUBLE:
        return widened<double>(data, variable.nbytes);
    case MAT_T_SINGLE:
        return widened<float>(data, variable.nbytes);
    case MAT_T_INT8:
        return widened<std::int8_t>(data, variable.nbytes);
    case MAT_T_UINT8:
    case MAT_T_UTF8:
        return widened<std::uint8_t>(data, variable.nbytes);
    case MAT_T_INT16:
        return widened<std::int16_t>(data, variable.nbytes);
    case MAT_T_UINT16:
    case MAT_T_UTF16:
        return widened<std::uint16_t>(data, variable.nbytes);
    case MAT_T_INT32:
        return widened<std::int32_t>(data, variable.nbytes);
    case MAT_T_UINT32:
    case MAT_T_UTF32:
        return widened<std::uint32_t>(data, variable.nbytes);
    case MAT_T_INT64:
        return widened<std::int64_t>(data, variable.nbytes);
    case MAT_T_UINT64:
        return widened<std::uint64_t>(data, variable.nbytes);
    default:
        return {};
    }
}

/// A value with an imaginary part becomes NaN, which is refused wherever it is used.
std::vector<double> real_numbers(const matvar_t& variable) {
    if (variable.isComplex == 0 || variable.data == nullptr) {
        return stored_numbers(variable, variable.data);
    }
    const auto& parts = *static_cast<const mat_complex_split_t*>(variable.data);
    std::vector<double> numbers = stored_numbers(variable, parts.Re);
    const std::vector<double> imaginary = stored_numbers(variable, parts.Im);
    for (std::size_t at = 0; at < std::min(numbers.size(), imaginary.size()); ++at) {
        numbers[at] = imaginary[at] == 0 ? numbers[at] : not_a_number;
    }
    return numbers;
}

/// One string for each row of a matrix of characters.
std::vector<std::string> text_rows(const matvar_t& variable) {
    const std::vector<double> units = real_numbers(variable);
    // Four bytes a letter, so that those of a row can be picked out.
    std::string letters;
    if (variable.data_type == MAT_T_UTF8) {
        letters = convert_text(std::string(units.begin(), units.end()), "UTF-8", "UTF-32LE").text;
    } else {
        for (const double unit : units) {
            const auto code = static_cast<std::uint32_t>(
                unit >= 0 && unit <= 0x10FFFF && (unit < 0xD800 || unit > 0xDFFF) ? unit : 0xFFFD);
            letters += {static_cast<char>(code), static_cast<char>(code >> 8U),
                        static_cast<char>(code >> 16U), '\0'};
        }
    }
    const std::size_t count = letters.size() / 4;
    std::vector<std::string> rows(count == 0 ? 0 : std::min(variable.dims[0], count));
    for (std::size_t at = 0; !rows.empty() && at < count; ++at) {
        rows[at % rows.size()].append(letters, 4 * at, 4);
    }
    for (std::string& row : rows) {
        row = convert_text(std::move(row), "UTF-32LE", "UTF-8").text;
        std::ranges::replace(row, '\0', ' ');
    }
    return rows;
}

class MatReader {
public:
    explicit MatReader(const std::filesystem::path& path) : file_(nullptr, Mat_Close) {
        data_.file = printable(path.string());
        check_mat_framing(path, data_.file);
        first_complaint.clear();
        Mat_LogInitFunc("gridrisk", note_complaint);
        file_.reset(Mat_Open(path.c_str(), MAT_ACC_RDONLY));
        if (!file_) {
            throw InputError({data_.file},
                             "this is not a MAT-file; expected one that MATLAB's save writes, or "
                             "Octave's save -v7");
        }
    }

    /// The sizes are checked before any values are unpacked.
    MatlabData read() {
        double values = 0;
        while (const Variable outline = next(Mat_VarReadNextInfo)) {
            values += values_within(*outline, 0);
            if (values > static_cast<double>(limits::matlab_values)) {
                throw InputError(
                    {data_.file},
                    fmt::format("the file holds more than the limit of {} values, or nests them more "
                                "than {} deep",
                                limits::matlab_values, limits::nesting));
            }
        }
        Mat_Rewind(file_.get());
        while (const Variable variable = next(Mat_VarReadNext)) {
            add(*variable, "");
        }
        return std::move(data_);
    }

private:
    Variable next(matvar_t* (*read_next)(mat_t*)) const {
        Variable variable(read_next(file_.get()), Mat_VarFree);
        if (!first_complaint.empty()) {
            throw InputError({data_.file},
                             "the MAT-file is damaged or cut short: " + printable(first_complaint));
        }
        return variable;
    }

    void add(const matvar_t& variable, const std::string& prefix) {
        const std::string name = prefix + printable(variable.name == nullptr ? "" : variable.name);
        if (variable.class_type == MAT_C_STRUCT && cell_count(variable) == 1) {
            for (const matvar_t* field : members(variable)) {
                if (field != nullptr) {
                    add(*field, name + '.');
                }
            }
            return;
        }
        MatlabField& field = data_.variables.emplace_back();
        field.name = name;
        if (cell_count(variable) == 0) {
            return;
        }
        const bool is_numeric = variable.class_type >= MAT_C_DOUBLE && variable.class_type <= MAT_C_UINT64;
        if (variable.class_type == MAT_C_CHAR) {
            field.strings = text_rows(variable);
            lay_out(field, std::vector(field.strings.size(), not_a_number), field.strings.size());
        } else if (variable.class_type == MAT_C_CELL && variable.rank == 2) {
            add_cells(field, variable);
        } else if (is_numeric && variable.rank == 2) {
            lay_out(field, real_numbers(variable), variable.dims[0]);
        } else {
            lay_out(field, {not_a_number}, 1); // No table, so it is refused if it is needed.
        }
    }

    void add_cells(MatlabField& field, const matvar_t& variable) const {
        const std::span cells = members(variable);
        const std::size_t rows = variable.dims[0];
        lay_out(field, std::vector(cells.size(), not_a_number), rows);
        field.strings.resize(cells.size());
        for (std::size_t at = 0; at < cells.size(); ++at) {
            if (cells[at] != nullptr && cells[at]->class_type == MAT_C_CHAR && cell_count(*cells[at]) > 0) {
                const std::vector<std::string> texts = text_rows(*cells[at]);
                field.strings[field.rows[at % rows].first + at / rows] = texts.empty() ? "" : texts.front();
            }
        }
    }

    void lay_out(MatlabField& field, const std::vector<double>& by_column, std::size_t rows) const {
        if (by_column.empty() || by_column.size() % rows != 0) {
            throw InputError({data_.file},
                             fmt::format("the MAT-file is damaged: {} lacks values", field.name));
        }
        const std::size_t columns = by_column.size() / rows;
        for (std::size_t row = 0; row < rows; ++row) {
            field.rows.push_back({field.numbers.size(), static_cast<int>(columns), 0});
            for (std::size_t column = 0; column < columns; ++column) {
                field.numbers.push_back(by_column[column * rows + row]);
            }
        }
    }

    std::unique_ptr<mat_t, int (*)(mat_t*)> file_;
    MatlabData data_;
};

} // namespace

MatlabData read_mat_file(const std::filesystem::path& path) {
    return MatReader(path).read();
}

} // namespace gridrisk
