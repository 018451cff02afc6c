// h5py gives a text as `str` only if its length is variable, and HDF5 keeps those in a heap that has no
// checksum. So each is stored again at a fixed width, in its owner's header, which has one. That copy is
// read.
#include "gridrisk/result/result_attributes.hpp"

#include <hdf5.h>

#include <memory>

namespace gridrisk {
namespace {

std::string copy_of(const std::string& name) {
    return name + "_copy";
}

void write(const Hdf5Checker& check, const Hdf5Handle& owner, const std::string& name, const Hdf5Handle& type,
           const void* value) {
    const Hdf5Handle space = check.own(H5Screate(H5S_SCALAR));
    const Hdf5Handle attribute =
        check.own(H5Acreate2(owner.get(), name.c_str(), type.get(), space.get(), H5P_DEFAULT, H5P_DEFAULT));
    check(H5Awrite(attribute.get(), type.get(), value));
}

std::optional<Hdf5Handle> open_single(const Hdf5Checker& check, const Hdf5Handle& owner,
                                      const std::string& name) {
    if (check(H5Aexists(owner.get(), name.c_str())) == 0) {
        return std::nullopt;
    }
    Hdf5Handle attribute = check.own(H5Aopen(owner.get(), name.c_str(), H5P_DEFAULT));
    if (check(H5Sget_simple_extent_npoints(check.own(H5Aget_space(attribute.get())).get())) != 1) {
        return std::nullopt;
    }
    return attribute;
}

std::string read_text(const Hdf5Checker& check, const Hdf5Handle& attribute) {
    const Hdf5Handle type = check.own(H5Aget_type(attribute.get()));
    if (check(H5Tget_class(type.get())) != H5T_STRING) {
        return {};
    }
    if (check(H5Tis_variable_str(type.get())) == 0) {
        std::string text(H5Tget_size(type.get()), '\0');
        check(H5Aread(attribute.get(), type.get(), text.data()));
        return text.substr(0, text.find('\0'));
    }
    char* text = nullptr;
    check(H5Aread(attribute.get(), type.get(), static_cast<void*>(&text)));
    const std::unique_ptr<char, herr_t (*)(void*)> owned(text, H5free_memory);
    return text == nullptr ? "" : text;
}

} // namespace

void set_attribute(const Hdf5Checker& check, const Hdf5Handle& owner, const std::string& name,
                   std::int32_t value) {
    write(check, owner, name, check.type(ValueType::int32), &value);
}

void set_attribute(const Hdf5Checker& check, const Hdf5Handle& owner, const std::string& name,
                   const std::string& text) {
    if (const char* start = text.c_str(); !text.empty()) {
        write(check, owner, name, check.type(ValueType::text), static_cast<const void*>(&start));
        write(check, owner, copy_of(name), check.type(ValueType::text, text.size()), start);
    }
}

std::optional<std::int32_t> number_attribute(const Hdf5Checker& check, const Hdf5Handle& owner,
                                             const std::string& name) {
    const std::optional<Hdf5Handle> attribute = open_single(check, owner, name);
    if (!attribute) {
        return std::nullopt;
    }
    std::int32_t value = 0;
    check(H5Aread(attribute->get(), H5T_NATIVE_INT32, &value));
    return value;
}

std::string text_attribute(const Hdf5Checker& check, const Hdf5Handle& owner, const std::string& name) {
    for (const std::string& stored : {copy_of(name), name}) {
        if (const std::optional<Hdf5Handle> attribute = open_single(check, owner, stored)) {
            return read_text(check, *attribute);
        }
    }
    return {};
}

} // namespace gridrisk
