#include "gridrisk/result/result_reader.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/result/fletcher32.hpp"
#include "gridrisk/result/result_attributes.hpp"

#include <fmt/core.h>
#include <hdf5.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace gridrisk {
namespace {

constexpr std::size_t band_values = 65536;

Hdf5Handle open_result(const Hdf5Checker& check) {
    const SourceLine where{check.file()};
    Hdf5Handle file = check.own(H5Fopen(check.file().c_str(), H5F_ACC_RDONLY, check.file_access().get()));
    const std::optional<std::int32_t> stated = number_attribute(check, file, "format_version");
    if (text_attribute(check, file, "program") != "gridrisk" || !stated) {
        throw InputError(where, "is an HDF5 file, but not a gridrisk result");
    }
    const int version = *stated;
    if (version < 1 || version > result_format_version) {
        throw InputError(where,
                         fmt::format("has format version {}, and this gridrisk reads up to version {}; use "
                                     "a newer gridrisk",
                                     version, result_format_version));
    }
    return file;
}

/// HDF5 takes a missing group on the way for an error.
bool exists(const Hdf5Checker& check, const Hdf5Handle& file, const std::string& path) {
    for (std::size_t end = 0; end != std::string::npos;) {
        end = path.find('/', end + 1);
        if (check(H5Lexists(file.get(), path.substr(0, end).c_str(), H5P_DEFAULT)) == 0) {
            return false;
        }
    }
    return true;
}

} // namespace

DatasetReader::DatasetReader(Hdf5Checker check, Hdf5Handle dataset)
    : check_(std::move(check)), dataset_(std::move(dataset)) {
    const Hdf5Handle type = check_.own(H5Dget_type(dataset_.get()));
    const Hdf5Handle space = check_.own(H5Dget_space(dataset_.get()));
    value_size_ = H5Tget_size(type.get());
    dimensions_ = check_(H5Sget_simple_extent_ndims(space.get()));
    const H5T_class_t kind = check_(H5Tget_class(type.get()));
    const bool is_text = kind == H5T_STRING && check_(H5Tis_variable_str(type.get())) == 0;
    const bool is_known = is_text || kind == H5T_INTEGER || kind == H5T_FLOAT;
    if (dimensions_ > 2 || !is_known || value_size_ == 0) {
        throw InputError({check_.file()}, "has a dataset of a shape or type that gridrisk does not write");
    }

    if (is_text) {
        type_ = ValueType::text;
    } else if (kind == H5T_INTEGER) {
        type_ = value_size_ == 4 ? ValueType::int32 : ValueType::int64;
    } else {
        type_ = value_size_ == 4 ? ValueType::float32 : ValueType::float64;
    }
    std::array<hsize_t, 2> shape{1, 1};
    check_(H5Sget_simple_extent_dims(space.get(), shape.data(), nullptr));
    rows_ = shape[0];
    columns_ = shape[1];
}

std::size_t DatasetReader::band_rows() const {
    const Hdf5Handle settings = check_.own(H5Dget_create_plist(dataset_.get()));
    std::array<hsize_t, 2> chunk{1, 1};
    if (check_(H5Pget_layout(settings.get())) == H5D_CHUNKED) {
        check_(H5Pget_chunk(settings.get(), 2, chunk.data()));
    }
    const std::size_t wanted = band_values / std::max<std::size_t>(columns_, 1);
    return std::max<std::size_t>(wanted / chunk[0], 1) * chunk[0];
}

std::string DatasetReader::attribute(const std::string& name) const {
    return text_attribute(check_, dataset_, name);
}

std::vector<double> DatasetReader::numbers(std::size_t first_row, std::size_t count) const {
    std::vector<double> values(count * columns_);
    read(check_.type(ValueType::float64), first_row, count, values.data());
    return values;
}

std::vector<std::int64_t> DatasetReader::integers(std::size_t first_row, std::size_t count) const {
    std::vector<std::int64_t> values(count * columns_);
    read(check_.type(ValueType::int64), first_row, count, values.data());
    return values;
}

std::vector<std::string> DatasetReader::texts(std::size_t first_row, std::size_t count) const {
    std::string padded(count * columns_ * value_size_, '\0');
    read(check_.type(ValueType::text, value_size_), first_row, count, padded.data());
    if (const auto sum = dimensions_ == 0 ? number_attribute(check_, dataset_, "fletcher32") : std::nullopt;
        sum && count > 0 &&
        static_cast<std::uint32_t>(*sum) != fletcher32(std::as_bytes(std::span(padded)))) {
        throw InputError({check_.file()}, "is damaged: a text does not match its checksum");
    }
    std::vector<std::string> values;
    for (std::size_t at = 0; at < padded.size(); at += value_size_) {
        const std::string_view value = std::string_view(padded).substr(at, value_size_);
        values.emplace_back(value.substr(0, value.find('\0')));
    }
    return values;
}

void DatasetReader::read(const Hdf5Handle& type, std::size_t first_row, std::size_t count, void* into) const {
    if (count * columns_ == 0) {
        return;
    }
    const std::array<hsize_t, 2> start{first_row, 0};
    const std::array<hsize_t, 2> shape{count, columns_};
    const Hdf5Handle in_file = check_.own(H5Dget_space(dataset_.get()));
    if (dimensions_ > 0) {
        check_(
            H5Sselect_hyperslab(in_file.get(), H5S_SELECT_SET, start.data(), nullptr, shape.data(), nullptr));
    }
    const Hdf5Handle in_memory =
        check_.own(H5Screate_simple(std::max(dimensions_, 1), shape.data(), nullptr));
    check_(H5Dread(dataset_.get(), type.get(), in_memory.get(), in_file.get(), H5P_DEFAULT, into));
}

ResultReader::ResultReader(const std::filesystem::path& file)
    : check_(file.string(), Hdf5Checker::Use::reading), file_(open_result(check_)) {}

std::vector<std::string> ResultReader::dataset_paths() const {
    std::vector<std::string> paths;
    const auto keep = [](hid_t, const char* path, const H5O_info_t* object, void* kept) -> herr_t {
        if (object->type == H5O_TYPE_DATASET) {
            static_cast<std::vector<std::string>*>(kept)->push_back(std::string("/") + path);
        }
        return 0;
    };
    // In any other order HDF5 1.10 builds a table of links, and crashes as it frees one that damage cut
    // short.
#if H5_VERSION_GE(1, 12, 0)
    check_(H5Ovisit3(file_.get(), H5_INDEX_NAME, H5_ITER_NATIVE, keep, &paths, H5O_INFO_BASIC));
#else
    check_(H5Ovisit2(file_.get(), H5_INDEX_NAME, H5_ITER_NATIVE, keep, &paths, H5O_INFO_BASIC));
#endif
    for (std::string& path : paths) {
        path.erase(0, path.starts_with(group_ + "/") ? group_.size() : 0);
    }
    std::ranges::sort(paths);
    paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
    return paths;
}

void ResultReader::verify() const {
    for (const std::string& path : dataset_paths()) {
        const DatasetReader each = dataset(path);
        const std::size_t band = each.band_rows();
        for (std::size_t first = 0; first < each.rows(); first += band) {
            const std::size_t count = std::min(band, each.rows() - first);
            if (each.type() == ValueType::text) {
                each.texts(first, count);
            } else {
                each.numbers(first, count);
            }
        }
    }
}

DatasetReader ResultReader::dataset(const std::string& path) const {
    return {check_, check_.own(H5Dopen2(file_.get(), resolved(path).c_str(), H5P_DEFAULT))};
}

bool ResultReader::has(const std::string& path) const {
    return exists(check_, file_, resolved(path));
}

std::string ResultReader::resolved(const std::string& path) const {
    return !group_.empty() && exists(check_, file_, group_ + path) ? group_ + path : path;
}

} // namespace gridrisk
