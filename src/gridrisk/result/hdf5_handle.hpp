#pragma once

#include <cstdint>
#include <string>
#include <utility>

namespace gridrisk {

/// Starts HDF5 without its final clean-up, which crashes on a file that a full disk kept from closing. Call
/// it before MPI starts, or HDF5 ties that clean-up to MPI's end instead.
void start_hdf5();

/// Owns an HDF5 identifier of any kind.
class Hdf5Handle {
public:
    explicit Hdf5Handle(std::int64_t id) : id_(id) {}
    Hdf5Handle(Hdf5Handle&& other) noexcept : id_(other.release()) {}
    ~Hdf5Handle();

    std::int64_t get() const { return id_; }
    std::int64_t release() { return std::exchange(id_, -1); }

private:
    std::int64_t id_;
};

enum class ValueType { float64, float32, int32, int64, text };

/// Turns the failures of HDF5 calls on one file into exceptions that name it. Only the main thread may call
/// HDF5.
class Hdf5Checker {
public:
    enum class Use { reading, writing };

    Hdf5Checker(std::string file, Use use);

    /// A failure to read is an `InputError`.
    template <class Code>
    Code operator()(Code code) const {
        if (code < 0) {
            fail();
        }
        return code;
    }

    Hdf5Handle own(std::int64_t id) const { return Hdf5Handle((*this)(id)); }

    /// The type in memory. Text is UTF-8 padded to `text_width` bytes, or of any length if that is 0.
    Hdf5Handle type(ValueType type, std::size_t text_width = 0) const;
    /// Settings for opening or creating the file.
    Hdf5Handle file_access() const;

    const std::string& file() const { return file_; }

private:
    [[noreturn]] void fail() const;

    std::string file_;
    Use use_;
};

} // namespace gridrisk
