#pragma once

#include "gridrisk/commands/stabilize/machine_sources.hpp"
#include "gridrisk/io/psse_fields.hpp"

namespace gridrisk {

enum class DyrRole { machine, exciter, governor, other };

struct DyrModel {
    std::string_view name;
    DyrRole role;
    int constants;
    /// Returns what was lost on the way, or nothing. Throws `InputError`.
    std::string_view (*reduce)(const PsseRecord& record, MachineData& machine);
};

/// The bus, the model and the id come before a record's constants.
inline constexpr int dyr_first_constant = 3;

/// Null if the model, in capitals, is not one that is read.
const DyrModel* find_dyr_model(std::string_view name);

/// Tells the exciters and governors among the other models by their names.
DyrRole guess_dyr_role(std::string_view name);

} // namespace gridrisk
