#pragma once

#include "gridrisk/study/study.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"

namespace gridrisk {

/// The study of a point, for a command that dispatches hours; or one year of it. Throws `InputError`.
Study load_point(PointInput point, std::optional<int> year = {});

/// The years of a point, one after the other.
class PointYears {
public:
    explicit PointYears(PointInput point);

    /// Nothing after the last. Collective.
    std::optional<Study> next();

private:
    PointInput point_;
    std::optional<Study> first_;
    Study whole_;
    std::size_t taken_ = 0;
};

} // namespace gridrisk
