#pragma once

#include "gridrisk/maintenance/relaxation.hpp"

namespace gridrisk {

/// The relaxed linear program with dynamic programming and heuristic of Jiang et al. (2006), section 3. The
/// options in `required` are kept. `dp_share` is the speed control, as `fill_knapsack` takes it.
Choice select_by_rlp_dph(const Packing& packing, Relaxation relaxation, const Choice& required,
                         double dp_share);

} // namespace gridrisk
