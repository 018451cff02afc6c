#include "gridrisk/result/result_writer.hpp"

#include "gridrisk/core/version.hpp"
#include "gridrisk/result/fletcher32.hpp"
#include "gridrisk/result/result_attributes.hpp"

#include <hdf5.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <unistd.h>

namespace gridrisk {
namespace {

constexpr hsize_t growing_chunk_length = 1024;
constexpr std::size_t list_chunk_bytes = 262144;
/// A message in a dataset's header has less than 64 KiB.
constexpr std::size_t most_compact_bytes = 65000;

Hdf5Handle dataset_settings(const Hdf5Checker& check) {
    Hdf5Handle settings = check.own(H5Pcreate(H5P_DATASET_CREATE));
    check(H5Pset_obj_track_times(settings.get(), false));
    return settings;
}

Hdf5Handle compressed_settings(const Hdf5Checker& check, int dimensions, const hsize_t* chunk) {
    Hdf5Handle settings = dataset_settings(check);
    check(H5Pset_chunk(settings.get(), dimensions, chunk));
    check(H5Pset_deflate(settings.get(), 1));
    check(H5Pset_fletcher32(settings.get()));
    return settings;
}

Hdf5Handle list_settings(const Hdf5Checker& check, const Values& values) {
    Hdf5Handle settings = dataset_settings(check);
    if (values.count() > 0) {
        // Of one length, as the last chunk is stored whole too.
        const std::size_t chunks = values.count() * values.value_size() / list_chunk_bytes + 1;
        const hsize_t length = (values.count() + chunks - 1) / chunks;
        check(H5Pset_chunk(settings.get(), 1, &length));
        check(H5Pset_fletcher32(settings.get()));
    }
    return settings;
}

/// At most `width` bytes, and no part of a UTF-8 character.
std::string_view cut(std::string_view text, std::size_t width) {
    while (width > 0 && width < text.size() && (static_cast<unsigned char>(text[width]) & 0xC0U) == 0x80U) {
        --width;
    }
    return text.substr(0, width);
}

} // namespace

Values::Values(const std::vector<std::string>& texts, std::size_t width)
    : type_(ValueType::text), value_size_(std::max<std::size_t>(width, 1)) {
    if (width == 0) {
        for (const std::string& text : texts) {
            value_size_ = std::max(value_size_, text.size());
        }
    }
    bytes_.resize(texts.size() * value_size_);
    for (std::size_t index = 0; index < texts.size(); ++index) {
        const std::string_view text = cut(texts[index], value_size_);
        std::memcpy(&bytes_[index * value_size_], text.data(), text.size());
    }
}

void BandedDataset::write_band(std::size_t first_row, ByteReader& packed) {
    for (std::size_t column = 0; column < grid_.columns; column += grid_.chunk_columns) {
        const std::array<hsize_t, 2> corner{first_row, column};
        const auto chunk = packed.get_bytes();
        check_(H5Dwrite_chunk(dataset_.get(), H5P_DEFAULT, 0, corner.data(), chunk.size(), chunk.data()));
    }
}

void GrowingDataset::append(const Values& values) {
    const hsize_t start = length_;
    const hsize_t count = values.count();
    const hsize_t end = start + count;
    if (count == 0) {
        return;
    }
    check_(H5Dset_extent(dataset_.get(), &end));
    const Hdf5Handle in_file = check_.own(H5Dget_space(dataset_.get()));
    check_(H5Sselect_hyperslab(in_file.get(), H5S_SELECT_SET, &start, nullptr, &count, nullptr));
    const Hdf5Handle in_memory = check_.own(H5Screate_simple(1, &count, nullptr));
    const Hdf5Handle type = check_.type(values.type(), values.value_size());
    check_(H5Dwrite(dataset_.get(), type.get(), in_memory.get(), in_file.get(), H5P_DEFAULT, values.data()));
    length_ = end;
}

ResultWriter::ResultWriter(std::shared_ptr<PendingFile> pending, const std::string& name,
                           const std::filesystem::path& path)
    : pending_(std::move(pending)), check_(name, Hdf5Checker::Use::writing),
      file_(std::make_shared<Hdf5Handle>(
          check_(H5Fcreate((pending_ ? pending_->temporary() : path).c_str(), H5F_ACC_TRUNC, H5P_DEFAULT,
                           check_.file_access().get())))) {}

ResultWriter ResultWriter::temporary() {
    std::string path = std::filesystem::temp_directory_path() / "gridrisk-XXXXXX";
    const int descriptor = mkstemp(path.data());
    if (descriptor < 0) {
        throw std::system_error(errno, std::generic_category(), path + ": cannot write");
    }
    close(descriptor);
    ResultWriter writer(nullptr, path, path);
    std::filesystem::remove(path);
    return writer;
}

ResultWriter::ResultWriter(const std::filesystem::path& file, bool may_replace, const std::string& command)
    : ResultWriter(std::make_shared<PendingFile>(file, may_replace), file.string(), {}) {
    set_attribute(check_, *file_, "format_version", result_format_version);
    set_attribute(check_, *file_, "program", "gridrisk");
    set_attribute(check_, *file_, "program_version", program_version());
    set_attribute(check_, *file_, "command", command);
}

void ResultWriter::write(const DatasetInfo& info, const Values& values) {
    const hsize_t count = values.count();
    fill(info, values, check_.own(H5Screate_simple(1, &count, nullptr)), list_settings(check_, values));
}

// A single value can have no filter. The checksum of its header covers it if it fits in there.
void ResultWriter::write_single(const DatasetInfo& info, const Values& value) {
    const bool is_compact = value.value_size() <= most_compact_bytes;
    const Hdf5Handle settings = dataset_settings(check_);
    check_(H5Pset_layout(settings.get(), is_compact ? H5D_COMPACT : H5D_CONTIGUOUS));
    const Hdf5Handle dataset = fill(info, value, check_.own(H5Screate(H5S_SCALAR)), settings);
    if (!is_compact) {
        set_attribute(check_, dataset, "fletcher32",
                      static_cast<std::int32_t>(fletcher32({value.data(), value.value_size()})));
    }
}

BandedDataset ResultWriter::add_banded(const DatasetInfo& info, ValueType type, const ChunkGrid& grid) {
    const int dimensions = info.columns.empty() ? 1 : 2;
    const std::array<hsize_t, 2> shape{grid.rows, grid.columns};
    const std::array<hsize_t, 2> chunk{grid.chunk_rows, grid.chunk_columns};
    const Hdf5Handle space = check_.own(H5Screate_simple(dimensions, shape.data(), nullptr));
    const Hdf5Handle settings =
        grid.columns == 0 ? dataset_settings(check_) : compressed_settings(check_, dimensions, chunk.data());
    return {check_, create(info, check_.type(type), space, settings), grid};
}

GrowingDataset ResultWriter::add_growing(const DatasetInfo& info, const Values& like) {
    const hsize_t empty = 0;
    const hsize_t unlimited = H5S_UNLIMITED;
    return {check_, create(info, check_.type(like.type(), like.value_size()),
                           check_.own(H5Screate_simple(1, &empty, &unlimited)),
                           compressed_settings(check_, 1, &growing_chunk_length))};
}

ResultReader ResultWriter::reader() const {
    ResultReader reader(check_, check_.own(H5Freopen(file_->get())));
    reader.look_in(group_);
    return reader;
}

void ResultWriter::copy(const ResultReader& from, const std::string& group) {
    check_(H5Ocopy(from.file_.get(), group.c_str(), file_->get(), group.c_str(), H5P_DEFAULT, H5P_DEFAULT));
}

void ResultWriter::commit() {
    if (check_(H5Fget_obj_count(file_->get(), H5F_OBJ_ALL)) != 1) {
        throw std::logic_error("a result was committed while part of it was open");
    }
    check_(H5Fclose(file_->release()));
    pending_->commit();
}

Hdf5Handle ResultWriter::create(const DatasetInfo& info, const Hdf5Handle& type, const Hdf5Handle& space,
                                const Hdf5Handle& settings) {
    const Hdf5Handle linking = check_.own(H5Pcreate(H5P_LINK_CREATE));
    check_(H5Pset_create_intermediate_group(linking.get(), 1));
    Hdf5Handle dataset = check_.own(H5Dcreate2(file_->get(), (group_ + info.path).c_str(), type.get(),
                                               space.get(), linking.get(), settings.get(), H5P_DEFAULT));
    set_attribute(check_, dataset, "units", info.units);
    for (const auto& [name, axis] : {std::pair{"rows", info.rows}, std::pair{"columns", info.columns}}) {
        set_attribute(check_, dataset, name, axis.empty() || group_.empty() ? axis : reader().resolved(axis));
    }
    return dataset;
}

Hdf5Handle ResultWriter::fill(const DatasetInfo& info, const Values& values, const Hdf5Handle& space,
                              const Hdf5Handle& settings) {
    const Hdf5Handle type = check_.type(values.type(), values.value_size());
    Hdf5Handle dataset = create(info, type, space, settings);
    if (values.count() > 0) {
        check_(H5Dwrite(dataset.get(), type.get(), H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    }
    return dataset;
}

} // namespace gridrisk
