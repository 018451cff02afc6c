#pragma once

#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/sweep_axis.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace gridrisk {

constexpr std::int64_t most_points = 1000000;

/// One of the pieces into which a job array cuts a sweep.
struct SweepPart {
    static constexpr int most = 1000000;
    int number = 1; ///< From 1.
    int count = 1;
};

/// Reads `I/N`. Throws `InputError`.
SweepPart parse_part(const std::string& text);

/// Which command runs at which points, each counted from 0. A grid's last axis varies fastest.
class SweepPoints {
public:
    /// Reads the section `sweep`. Throws `InputError`.
    SweepPoints(const Settings& settings, const Request& request);

    const AxisValue& value(std::size_t axis, std::int64_t point) const;
    /// The command's job at a point. Throws `InputError`.
    std::unique_ptr<Job> job(std::int64_t point) const;
    /// The same, with an error that names the point and its values.
    std::unique_ptr<Job> checked_job(std::int64_t point) const;

    /// The first point with each combination of the values that may decide which files are read.
    std::vector<std::int64_t> with_new_files(const Settings& settings) const;
    /// A part's points in the order to run them: those that differ in the command's cheap keys alone are
    /// neighbours, and in one part.
    std::vector<std::int64_t> of_part(SweepPart part) const;

    const Command& command;
    std::vector<SweepAxis> axes;
    bool is_hypercube;
    std::int64_t count;

private:
    void add_axis(SweepAxis axis, const SourceLine& where);
    /// The point's values on the chosen axes, as one text.
    std::string values_on(const std::vector<bool>& chosen, std::int64_t point) const;

    Request common_; ///< What all points have in common.
};

} // namespace gridrisk
