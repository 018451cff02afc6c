#pragma once

#include "gridrisk/core/index.hpp"

#include <string>
#include <tuple>

namespace gridrisk::outages {

/// A task whose block is known. One of several blocks is out throughout them.
struct GivenTask {
    std::string name;
    std::vector<BranchIndex> branches; ///< Rising.
    int block = 0;
    int blocks = 1;
    int hours = 0; ///< In each of its blocks.

    static auto members(auto& self) {
        return std::tie(self.name, self.branches, self.block, self.blocks, self.hours);
    }
};

struct GivenTasks {
    int first_hour = 0; ///< Of the first block.
    int block_hours = 168;
    std::vector<GivenTask> tasks;

    static auto members(auto& self) { return std::tie(self.first_hour, self.block_hours, self.tasks); }
};

} // namespace gridrisk::outages
