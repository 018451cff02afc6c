#pragma once

#include "gridrisk/maintenance/packing.hpp"

#include <optional>

namespace gridrisk {

/// A feasible plan of the required tasks alone, if one is found.
std::optional<Choice> try_to_place_required(const Packing& packing);

/// The same, or an `InputError` that names some required tasks that cannot all fit.
Choice place_required(const SelectionProblem& problem, const Packing& packing);

/// As much of an earlier plan as is feasible in this packing, the most valuable tasks first. Throws as
/// `place_required` does.
Choice keep_what_fits(const SelectionProblem& problem, const Packing& packing, const TaskStarts& earlier);

} // namespace gridrisk
