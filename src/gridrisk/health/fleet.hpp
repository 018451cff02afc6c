#pragma once

#include "gridrisk/core/error.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/health/condition_rules.hpp"
#include "gridrisk/health/weibull.hpp"

#include <variant>

namespace gridrisk {

/// Maintenance or a failure.
struct AssetEvent {
    Seconds time = 0;
    std::optional<int> task; ///< None for a failure.
    int failed_mode = -1;
    bool is_year = false; ///< Only its year is known.

    auto operator<=>(const AssetEvent&) const = default;
};

struct Asset {
    std::string name;
    SourceLine where;
    std::string kind = {};
    std::string element = {}; ///< What its failure takes out of the network, as written; may be empty.
    std::optional<Seconds> in_service = {};
    std::optional<Seconds> observed_from = {}; ///< Since when its failures were recorded; none for always.
    std::optional<Seconds> retired = {};
    double other_failures_per_year = 0;  ///< From causes that no failure mode stands for.
    std::vector<AssetEvent> events = {}; ///< In order of time.
    std::optional<BranchEnds> ends = {}; ///< In place of an element.
    bool is_off_network = false;         ///< The register says that it has no element.
    bool retired_is_year = false;        ///< Only the year of its retirement is known.
    bool is_idle = false;                ///< The register says that it is out of service, but not since when.
};

struct MaintenanceTask {
    std::string name;
    std::vector<int> modes;         ///< Those that it acts on.
    std::optional<int> state_after; ///< If not given, it is estimated.
    double age_kept = 0;            ///< The share of an asset's age that is left after it.
};

/// What it means when a state improves with no event before it.
enum class Improvement {
    noise,       ///< The better sample is wrong, and the worst state so far holds.
    maintenance, ///< A task was done, and not recorded.
    real,        ///< The worse samples showed something that passed. Only a state that lasts counts.
};

/// A failure mode that measurements show coming.
struct ConditionModel {
    ConditionRules rules;                     ///< Empty for a chain with no records.
    std::vector<std::vector<Sample>> samples; ///< For each asset of the fleet, in order of time.
    std::vector<double> step_probabilities;   ///< If not given, the rates are estimated.
    bool by_mean_sojourn = false;
    bool jumps = false; ///< Whether each worse state has a rate, or only the next.
    Improvement recovery = Improvement::noise;

    int states() const {
        return rules.measures.empty() ? static_cast<int>(step_probabilities.size()) + 1 : rules.states();
    }
};

/// A failure mode that age brings on. With neither member, the hazard is fitted to the fleet's own events.
struct AgeModel {
    std::optional<Weibull> given;
    std::vector<Lifetime> lifetimes;
};

struct FailureMode {
    std::string name;
    std::vector<int> assets = {}; ///< In rising order.
    std::variant<ConditionModel, AgeModel> model = {};
    std::optional<double> repair_hours = {};
};

/// Assets, the ways in which they fail, and their histories up to `now`.
struct Fleet {
    std::vector<Asset> assets;
    std::vector<FailureMode> modes;
    std::vector<MaintenanceTask> tasks;
    Seconds now = 0;
    Horizon horizon;

    bool is_retired(int asset) const { return assets[asset].retired && *assets[asset].retired <= now; }
    Seconds end_of_history(int asset) const { return is_retired(asset) ? *assets[asset].retired : now; }
    /// The tasks that act on a mode.
    std::vector<int> tasks_for(int mode) const;
    /// An asset's failures in a mode, and its tasks that act on that mode.
    std::vector<AssetEvent> events_for(int asset, int mode) const;
};

/// After its first day.
constexpr Seconds rest_of_year = 364 * seconds_per_day;

/// Moves each event and retirement of which only the year is known from the first day of that year to the
/// middle of the part of it in which it can have happened. So no life shrinks to nothing by rounding.
void place_within_years(Fleet& fleet);

/// A date with no clock time stands for the whole day: this is its last second. Other times stay as they are.
constexpr Seconds end_of_date(Seconds time) {
    return time % seconds_per_day == 0 ? time + seconds_per_day - 1 : time;
}

} // namespace gridrisk
