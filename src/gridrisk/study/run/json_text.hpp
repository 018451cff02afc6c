#pragma once

#include <string>

namespace gridrisk {

/// An nlohmann JSON value as a command prints it. In plain ASCII, no name from the input can steer a
/// terminal.
template <class Json>
std::string json_text(const Json& value) {
    return value.dump(2, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace) + "\n";
}

} // namespace gridrisk
