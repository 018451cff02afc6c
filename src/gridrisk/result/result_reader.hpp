#pragma once

#include "gridrisk/result/hdf5_handle.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace gridrisk {

/// Rises only when a reader of the last version would misread the file.
constexpr int result_format_version = 1;

/// A dataset of no, one or two dimensions, seen as rows and columns. Values come row by row.
class DatasetReader {
public:
    DatasetReader(Hdf5Checker check, Hdf5Handle dataset);

    ValueType type() const { return type_; }
    bool is_matrix() const { return dimensions_ == 2; }
    std::size_t rows() const { return rows_; }
    std::size_t columns() const { return columns_; }
    /// How many rows to read at a time, so that memory is bounded and no chunk is inflated twice.
    std::size_t band_rows() const;
    /// Empty if there is none.
    std::string attribute(const std::string& name) const;

    std::vector<double> numbers(std::size_t first_row, std::size_t count) const;
    std::vector<std::int64_t> integers(std::size_t first_row, std::size_t count) const;
    std::vector<std::string> texts(std::size_t first_row, std::size_t count) const;

    std::vector<double> numbers() const { return numbers(0, rows_); }
    std::vector<std::int64_t> integers() const { return integers(0, rows_); }
    std::vector<std::string> texts() const { return texts(0, rows_); }

private:
    void read(const Hdf5Handle& type, std::size_t first_row, std::size_t count, void* into) const;

    Hdf5Checker check_;
    Hdf5Handle dataset_;
    ValueType type_ = ValueType::float64;
    std::size_t value_size_ = 0;
    int dimensions_ = 0;
    std::size_t rows_ = 1;
    std::size_t columns_ = 1;
};

class ResultReader {
public:
    /// Throws `InputError` unless the file is a result in a format that this version knows.
    explicit ResultReader(const std::filesystem::path& file);
    /// Reads a file that is open already.
    ResultReader(Hdf5Checker check, Hdf5Handle file) : check_(std::move(check)), file_(std::move(file)) {}

    const std::string& name() const { return check_.file(); }
    /// Of every dataset, in alphabetical order, each with a leading slash.
    std::vector<std::string> dataset_paths() const;
    DatasetReader dataset(const std::string& path) const;
    /// Whether there is a dataset or a group of that name.
    bool has(const std::string& path) const;
    /// Throws `InputError` if any dataset is damaged. Without this, only what is read is checked.
    void verify() const;

    /// From now on, what is in `group` is also seen as if it were at the top, and hides its namesakes there.
    void look_in(std::string group) { group_ = std::move(group); }

private:
    friend class ResultWriter;

    std::string resolved(const std::string& path) const;

    Hdf5Checker check_;
    Hdf5Handle file_;
    std::string group_;
};

} // namespace gridrisk
