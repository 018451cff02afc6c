#pragma once

#include "gridrisk/core/random.hpp"
#include "gridrisk/io/toml/settings.hpp"

#include <optional>

namespace gridrisk {

struct AxisValue {
    std::string given; ///< As `--set` takes it.
    std::string label; ///< As the resolved study has it, though a string has no quotes.
    std::optional<double> number;
};

/// A study key, and the values that a sweep gives it.
struct SweepAxis {
    std::string key;
    std::vector<AxisValue> values;
};

/// Where axes were written.
struct AxisSource {
    const Settings& settings;
    SourceLine where;
    std::filesystem::path folder; ///< That their paths count from.
};

/// Reads `KEY = A, B, C` or `KEY = FROM:TO:COUNT[:log]`, and checks each value against its key. Throws
/// `InputError`.
SweepAxis read_grid_axis(std::string_view text, const AxisSource& source);

/// The same for a Latin hypercube, which also takes `KEY = FROM:TO[:log]`. The range or list is cut into
/// `samples` equal strata, and the axis has one value from each, in random order.
SweepAxis draw_hypercube_axis(std::string_view text, const AxisSource& source, int samples, Random& random);

} // namespace gridrisk
