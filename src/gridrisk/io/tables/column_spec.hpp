#pragma once

#include "gridrisk/io/tables/units.hpp"

#include <initializer_list>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

namespace gridrisk {

/// A column that a reader asks for.
struct ColumnSpec {
    std::string name;
    std::vector<std::string> other_names; ///< That plainly mean it, the likeliest first.
    std::string unit;                     ///< Of the numbers wanted. If empty, the one that ends the name.

    ColumnSpec(const char* own_name) : name(own_name) {}
    ColumnSpec(std::string own_name, std::vector<std::string> others = {}, std::string own_unit = {})
        : name(std::move(own_name)), other_names(std::move(others)), unit(std::move(own_unit)) {}
};

struct ColumnSpecs : std::vector<ColumnSpec> {
    ColumnSpecs() = default;
    ColumnSpecs(std::initializer_list<ColumnSpec> specs) : vector(specs) {}
    ColumnSpecs(std::vector<ColumnSpec> specs) : vector(std::move(specs)) {}
    ColumnSpecs(const std::vector<std::string>& names) : vector(names.begin(), names.end()) {}
    template <std::random_access_iterator Iterator>
    ColumnSpecs(Iterator first, Iterator end) : vector(first, end) {}
};

/// The header that stands for a `ColumnSpec`.
struct ColumnMatch {
    int column = -1;                   ///< -1 if none does.
    std::optional<MeasureUnit> wanted; ///< None for names, counts and plain ratios.
    std::string doubt; ///< Why the column cannot be used, although it seems to be meant. Usually empty.
};

/// One match for each of `specs`. No header stands for two.
std::vector<ColumnMatch> match_columns(std::span<const std::string> headers,
                                       std::span<const ColumnSpec> specs);

/// `value` in the unit `wanted`. Without one, per cent and thousands of dollars become plain numbers.
std::optional<double> in_wanted_unit(double value, const MeasureUnit& given,
                                     const std::optional<MeasureUnit>& wanted);

} // namespace gridrisk
