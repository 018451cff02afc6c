#pragma once

#include "gridrisk/health/likelihood.hpp"
#include "gridrisk/health/outlook.hpp"

#include <optional>
#include <span>
#include <string>

namespace gridrisk {

/// A test of one measure, or of the sum of several.
struct Limit {
    std::vector<int> measures;
    /// 0 to test the level; else the change per this many days is tested.
    double per_days = 0;
    std::optional<double> above;
    std::optional<double> below;
};

/// An asset that passes all of these limits is in this state, or a worse one.
struct ConditionRule {
    int state = 0;
    std::vector<Limit> limits;
    std::string text; ///< For people, such as `h2 > 100`.
};

enum class Scheme {
    table,         ///< The user's own, or that of clearances.
    older_gases,   ///< The table of conditions in IEEE Std C57.104 of 1991 or 2008.
    gases_of_2019, ///< It has no table of rules: see `screen_gases`.
};

/// The deterioration function of Jiang et al. (2006), section 5.
struct ConditionRules {
    std::vector<std::string> measures;
    std::vector<ConditionRule> rules;
    Scheme scheme = Scheme::table;
    /// A change counts from the latest sample that is at least this old, so that the noise of a monitor is
    /// not divided by a few hours.
    double change_window_days = 30;

    /// With the failed one.
    int states() const;
    /// Whether some measure is a gas dissolved in oil.
    bool has_gases() const;
    /// Whether the rules fear only low values of this measure, as of a clearance.
    bool lower_is_worse(int measure) const;
};

struct Sample {
    Seconds time = 0;
    std::vector<double> values;            ///< By measure; NaN if not measured.
    double oxygen_to_nitrogen = not_known; ///< This and the asset's age choose among the limits for gases.
    double age_years = not_known;
};

/// The zones of Duval's triangle 1, the more urgent later.
enum class GasFault { none, pd, t1, t2, t3, dt, d1, d2 };

struct Reading {
    Seconds time = 0;
    int state = 0;         ///< In the chain. From DGA, never the failed one.
    int status = 0;        ///< What the rules give, from 0. For DGA it may be above the state.
    std::string rule = {}; ///< The first that gives this status.
    GasFault fault = GasFault::none;
};

/// The state of each of one asset's samples, which are in order of time, with no maintenance between them.
/// A value that was not measured is the one before it.
std::vector<Reading> classify(const ConditionRules& rules, std::span<const Sample> samples);

} // namespace gridrisk
