#pragma once

#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// Reads a study file, or a bare network file or folder, with its network, its first year's profiles and its
/// contingencies. It makes no collective call. Throws `InputError`.
Study load_study(const StudyRequest& request);

} // namespace gridrisk
