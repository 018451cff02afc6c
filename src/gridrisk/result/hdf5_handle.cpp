#include "gridrisk/result/hdf5_handle.hpp"

#include "gridrisk/core/error.hpp"

#include <hdf5.h>

#include <string_view>

namespace gridrisk {
namespace {

/// The innermost entry of HDF5's error stack, cut down to the system's words where it quotes them.
std::string last_cause() {
    std::string cause = "unknown error";
    const auto keep_first = [](unsigned depth, const H5E_error2_t* entry, void* kept) -> herr_t {
        if (depth == 0 && entry->desc != nullptr) {
            *static_cast<std::string*>(kept) = entry->desc;
        }
        return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);

    constexpr std::string_view quotation = "error message = '";
    if (const std::size_t at = cause.rfind(quotation); at != std::string::npos) {
        cause.erase(0, at + quotation.size());
        return cause.substr(0, cause.find('\''));
    }
    return cause;
}

} // namespace

void start_hdf5() {
    H5dont_atexit(); // It fails, harmlessly, when repeated.
    if (H5open() < 0) {
        throw std::runtime_error("HDF5 failed to start");
    }
}

Hdf5Handle::~Hdf5Handle() {
    if (id_ >= 0) {
        H5Idec_ref(id_);
    }
}

Hdf5Checker::Hdf5Checker(std::string file, Use use) : file_(std::move(file)), use_(use) {
    start_hdf5();
    (*this)(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
}

Hdf5Handle Hdf5Checker::type(ValueType type, std::size_t text_width) const {
    switch (type) {
    case ValueType::float64:
        return own(H5Tcopy(H5T_NATIVE_DOUBLE));
    case ValueType::float32:
        return own(H5Tcopy(H5T_NATIVE_FLOAT));
    case ValueType::int32:
        return own(H5Tcopy(H5T_NATIVE_INT32));
    case ValueType::int64:
        return own(H5Tcopy(H5T_NATIVE_INT64));
    case ValueType::text:
        break;
    }
    Hdf5Handle text = own(H5Tcopy(H5T_C_S1));
    (*this)(H5Tset_cset(text.get(), H5T_CSET_UTF8));
    (*this)(H5Tset_size(text.get(), text_width > 0 ? text_width : H5T_VARIABLE));
    (*this)(H5Tset_strpad(text.get(), text_width > 0 ? H5T_STR_NULLPAD : H5T_STR_NULLTERM));
    return text;
}

Hdf5Handle Hdf5Checker::file_access() const {
    Hdf5Handle settings = own(H5Pcreate(H5P_FILE_ACCESS));
    // Many cluster file systems have no locks, and a result never changes once it has its name.
    (*this)(H5Pset_file_locking(settings.get(), false, true));
    if (use_ == Use::writing) {
        // From this format on, all of the file's structure has checksums.
        (*this)(H5Pset_libver_bounds(settings.get(), H5F_LIBVER_V110, H5F_LIBVER_V110));
        // A handle's destructor cannot report a failed write, so no cache may leave it one to make.
        (*this)(H5Pset_sieve_buf_size(settings.get(), 0));
        (*this)(H5Pset_cache(settings.get(), 0, 0, 0, 1.0));
    }
    return settings;
}

void Hdf5Checker::fail() const {
    if (use_ == Use::reading) {
        const std::string cause = last_cause();
        const bool is_damaged = cause.find("checksum") != std::string::npos;
        throw InputError({file_}, (is_damaged ? "is damaged: " : "cannot be read as a result: ") + cause);
    }
    throw std::runtime_error(file_ + ": cannot write the result: " + last_cause());
}

} // namespace gridrisk
