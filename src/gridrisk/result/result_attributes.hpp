#pragma once

#include "gridrisk/result/hdf5_handle.hpp"

#include <cstdint>
#include <optional>
#include <string>

namespace gridrisk {

void set_attribute(const Hdf5Checker& check, const Hdf5Handle& owner, const std::string& name,
                   std::int32_t value);
/// An empty text is left out.
void set_attribute(const Hdf5Checker& check, const Hdf5Handle& owner, const std::string& name,
                   const std::string& text);

std::optional<std::int32_t> number_attribute(const Hdf5Checker& check, const Hdf5Handle& owner,
                                             const std::string& name);
/// Empty if there is none.
std::string text_attribute(const Hdf5Checker& check, const Hdf5Handle& owner, const std::string& name);

} // namespace gridrisk
