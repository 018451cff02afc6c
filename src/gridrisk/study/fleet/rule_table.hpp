#pragma once

#include "gridrisk/health/condition_rules.hpp"
#include "gridrisk/io/files/text_file.hpp"

namespace gridrisk {

constexpr int most_states = 100;

/// Reads `state,measure` rows with `above` or `below`, and optionally `quantity` and `group`.
/// Throws `InputError`.
ConditionRules read_rule_table(TextFile file, InputLog& log);

/// Those that a mode's `rules` may name: the 2019 scheme for gases, or data/rules/NAME.csv as it was when the
/// program was built.
ConditionRules built_in_rules(const std::string& name);

} // namespace gridrisk
