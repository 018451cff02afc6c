#pragma once

#include "gridrisk/io/toml/settings.hpp"

#include <functional>

namespace gridrisk {

/// Finds the key of that name, or throws.
using KeyFinder = std::function<const StudyKey&(const std::string& name, const SourceLine& where)>;

struct GivenValue {
    std::string key;
    KeyValue value;
    SourceLine where;
};

/// Every value in a TOML file, in the file's order, each checked against its key. Throws `InputError`.
std::vector<GivenValue> read_toml_values(const TextFile& file, const KeyFinder& find_key);

/// One value as TOML spells it, though a string may go without quotes. Throws `InputError`.
KeyValue parse_toml_value(const StudyKey& key, std::string_view text, const SourceLine& where);

std::string format_toml_value(const KeyValue& value);

} // namespace gridrisk
