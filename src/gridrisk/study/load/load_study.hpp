#pragma once

#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// Reads a study file, or a bare network file or folder, with its network, its first year's profiles and its
/// contingencies. It makes no collective call. Throws `InputError`.
Study load_study(const StudyRequest& request);

/// The contingency that `name` gives by its label or its elements, whether or not the study lists it. Throws
/// `InputError`.
Contingency find_contingency(const Study& study, const std::string& name);

} // namespace gridrisk
