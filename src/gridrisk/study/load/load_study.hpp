#pragma once

#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// Reads a study file, or a bare network file or folder, with its network, its first year's profiles and its
/// contingencies. It makes no collective call. Throws `InputError`.
Study load_study(const StudyRequest& request);

/// The same for a study that several jobs will ask for, as the stages of a plan do. They then get copies of
/// it.
std::shared_ptr<const Study> load_shared_study(const StudyRequest& request);

/// The contingency that `name` gives by its own label, or as `parse_contingency` reads it, whether or not the
/// study lists it. Throws `InputError`.
Contingency find_contingency(const Study& study, const std::string& name);

/// For a command that reads no prices, hours or outage rates: what a study assumes about them is only noise.
void drop_unused_notes(Study& study);

} // namespace gridrisk
