#pragma once

#include "gridrisk/health/weibull.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

/// Reads `age_years,failed` rows, with an optional `entry_age_years`. Throws `InputError`.
std::vector<Lifetime> read_lifetimes(TextFile file, InputLog& log);

} // namespace gridrisk
