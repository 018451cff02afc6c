#pragma once

#include "gridrisk/io/files/pending_file.hpp"
#include "gridrisk/result/chunks.hpp"
#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/result/sheet.hpp"

#include <memory>
#include <optional>
#include <span>

namespace gridrisk {

/// Values as HDF5 takes them.
class Values {
public:
    Values(const std::vector<double>& values) : Values(ValueType::float64, values) {}
    Values(const std::vector<std::int32_t>& values) : Values(ValueType::int32, values) {}
    Values(const std::vector<std::int64_t>& values) : Values(ValueType::int64, values) {}
    /// Padded to the longest, or else padded or cut to `width` bytes.
    Values(const std::vector<std::string>& texts, std::size_t width = 0);

    ValueType type() const { return type_; }
    std::size_t value_size() const { return value_size_; }
    std::size_t count() const { return bytes_.size() / value_size_; }
    const std::byte* data() const { return bytes_.data(); }

private:
    template <class Number>
    Values(ValueType type, const std::vector<Number>& values) : type_(type), value_size_(sizeof(Number)) {
        const auto bytes = std::as_bytes(std::span(values));
        bytes_.assign(bytes.begin(), bytes.end());
    }

    ValueType type_;
    std::size_t value_size_;
    Bytes bytes_;
};

/// A dataset that is filled with chunks that `pack_band` made.
class BandedDataset {
public:
    BandedDataset(Hdf5Checker check, Hdf5Handle dataset, const ChunkGrid& grid)
        : check_(std::move(check)), dataset_(std::move(dataset)), grid_(grid) {}

    void write_band(std::size_t first_row, ByteReader& packed);

private:
    Hdf5Checker check_;
    Hdf5Handle dataset_;
    ChunkGrid grid_;
};

/// A list whose length is not known in advance.
class GrowingDataset {
public:
    GrowingDataset(Hdf5Checker check, Hdf5Handle dataset)
        : check_(std::move(check)), dataset_(std::move(dataset)) {}

    void append(const Values& values);

private:
    Hdf5Checker check_;
    Hdf5Handle dataset_;
    std::size_t length_ = 0;
};

/// A result file under construction. It has its name only after `commit`. Copies write the same file, each
/// into a group of its own.
class ResultWriter {
public:
    ResultWriter(const std::filesystem::path& file, bool may_replace, const std::string& command);
    /// One that never gets a name, and goes with its last copy.
    static ResultWriter temporary();

    void write(const DatasetInfo& info, const Values& values);
    void write_single(const DatasetInfo& info, const Values& value);
    /// It has two dimensions if `info` names its columns, else one.
    BandedDataset add_banded(const DatasetInfo& info, ValueType type, const ChunkGrid& grid);
    /// For values of the type and width of `like`.
    GrowingDataset add_growing(const DatasetInfo& info, const Values& like);

    /// Copies a group at the top of another result.
    void copy(const ResultReader& from, const std::string& group);

    /// Datasets go into `group` from now on, or with an empty name to the top again.
    void write_into(std::string group) { group_ = std::move(group); }

    /// Sees all that has been written so far.
    ResultReader reader() const;

    /// The datasets and readers of this file must be gone by now.
    void commit();

private:
    ResultWriter(std::shared_ptr<PendingFile> pending, const std::string& name,
                 const std::filesystem::path& path);

    Hdf5Handle create(const DatasetInfo& info, const Hdf5Handle& type, const Hdf5Handle& space,
                      const Hdf5Handle& settings);
    Hdf5Handle fill(const DatasetInfo& info, const Values& values, const Hdf5Handle& space,
                    const Hdf5Handle& settings);

    std::shared_ptr<PendingFile> pending_;
    Hdf5Checker check_;
    std::shared_ptr<Hdf5Handle> file_;
    std::string group_;
};

} // namespace gridrisk
