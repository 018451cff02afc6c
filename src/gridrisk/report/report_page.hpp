#pragma once

#include <string>
#include <string_view>

namespace gridrisk {

/// One HTML file that needs nothing else. `data` is JSON from `report_data`.
std::string report_page(std::string_view data);

} // namespace gridrisk
